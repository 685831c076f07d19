use super::Service;
use crate::Frugal;

/// The two frugal algorithms for set cover.
///
/// Greedy takes the least price per newly covered element (Chvátal). Primal-dual raises the dues of
/// all uncovered elements together and takes the set whose price they reach first, so what its
/// covered elements paid comes off its price (Bar-Yehuda and Even).
#[derive(Debug, Clone)]
pub(crate) struct Cover {
    service: Service,
    primal_dual: bool,
    /// `None` while an element is uncovered.
    dues: Vec<Option<f64>>,
    uncovered: usize,
    past_negative_prices: bool,
}

impl Cover {
    pub(crate) fn new(service: &Service, primal_dual: bool) -> Self {
        let mut cover = Self {
            service: service.clone(),
            primal_dual,
            dues: Vec::new(),
            uncovered: 0,
            past_negative_prices: false,
        };
        cover.restart();
        cover
    }
}

impl Frugal for Cover {
    fn restart(&mut self) {
        self.dues.clear();
        self.dues.extend(
            self.service
                .fallback
                .iter()
                .map(|fallback| fallback.is_finite().then_some(0.0)),
        );
        self.uncovered = self.dues.iter().filter(|due| due.is_none()).count();
        self.past_negative_prices = false;
    }

    fn score(&mut self, alternative: usize, price: f64) -> Option<f64> {
        let (mut paid, mut fresh) = (0.0, 0_u32);
        for &(element, _) in self.service.reach.get(alternative)? {
            let due = self.dues[element as usize];
            paid += due.unwrap_or(0.0);
            fresh += u32::from(due.is_none());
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
        let due = if self.primal_dual {
            score.max(0.0)
        } else {
            0.0
        };
        for &(element, _) in &self.service.reach[alternative] {
            self.uncovered -= usize::from(self.dues[element as usize].is_none());
            self.dues[element as usize].get_or_insert(due);
        }
        self.past_negative_prices = price >= 0.0;
    }

    fn is_done(&self) -> bool {
        self.uncovered == 0 && self.past_negative_prices
    }
}
