use crate::Frugal;
use crate::constraint::Covering;

/// The two frugal algorithms for set cover.
///
/// Greedy takes the least price per newly covered element (Chvátal). Primal-dual raises the dual
/// prices of all uncovered elements together and takes the set whose price they reach first, so
/// what its covered elements paid comes off its price (Bar-Yehuda and Even).
#[derive(Debug, Clone)]
pub(crate) struct Cover {
    covering: Covering,
    primal_dual: bool,
    /// Each element's dual price, or `None` while it is uncovered.
    duals: Vec<Option<f64>>,
    uncovered: usize,
    past_negative_prices: bool,
}

impl Cover {
    pub(crate) fn new(covering: &Covering, primal_dual: bool) -> Self {
        let mut cover = Self {
            covering: covering.clone(),
            primal_dual,
            duals: Vec::new(),
            uncovered: 0,
            past_negative_prices: false,
        };
        cover.restart();
        cover
    }
}

impl Frugal for Cover {
    fn restart(&mut self) {
        self.duals.clear();
        self.duals.extend(
            self.covering
                .fallback
                .iter()
                .map(|fallback| fallback.is_finite().then_some(0.0)),
        );
        self.uncovered = self.duals.iter().filter(|dual| dual.is_none()).count();
        self.past_negative_prices = false;
    }

    fn score(&mut self, alternative: usize, price: f64) -> Option<f64> {
        let (mut paid, mut fresh) = (0.0, 0_u32);
        for &(element, _) in self.covering.reach.get(alternative)? {
            let dual = self.duals[element as usize];
            paid += dual.unwrap_or(0.0);
            fresh += u32::from(dual.is_none());
        }
        if price < 0.0 {
            Some(price)
        } else {
            (fresh > 0).then(|| (price - paid) / f64::from(fresh))
        }
    }

    fn take(&mut self, alternative: usize, price: f64) {
        let Some(score) = self.score(alternative, price) else {
            return;
        };
        let dual = if self.primal_dual {
            score.max(0.0)
        } else {
            0.0
        };
        for &(element, _) in &self.covering.reach[alternative] {
            self.uncovered -= usize::from(self.duals[element as usize].is_none());
            self.duals[element as usize].get_or_insert(dual);
        }
        self.past_negative_prices = price >= 0.0;
    }

    fn is_done(&self) -> bool {
        self.uncovered == 0 && self.past_negative_prices
    }
}
