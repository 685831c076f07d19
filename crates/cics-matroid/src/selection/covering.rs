//! The best set of a few sites, by branch and bound with Khumawala's two reduction rules, and the
//! Lagrangian relaxation for many.

use crate::constraint::Covering;

struct Search<'a> {
    covering: &'a Covering,
    prices: &'a [f64],
    order: Vec<usize>,
    /// For each depth, each client's distance to the nearest site from that depth on.
    nearest_left: Vec<Vec<f64>>,
    chosen: Vec<usize>,
    best: (f64, Option<Vec<usize>>),
    work: usize,
}

impl Covering {
    /// The selection of least price plus distance, if any is feasible, and the work that took.
    pub(crate) fn best(&self, prices: &[f64]) -> (Option<Vec<usize>>, usize) {
        let order = super::cheapest_first(prices);
        let mut nearest_left = vec![vec![f64::INFINITY; self.clients()]; order.len() + 1];
        for (depth, &site) in order.iter().enumerate().rev() {
            nearest_left[depth] = nearest_left[depth + 1].clone();
            self.serve(site, &mut nearest_left[depth]);
        }
        let work = 100 + 3 * self.clients() * order.len();
        let mut search = Search {
            covering: self,
            prices,
            order,
            nearest_left,
            chosen: Vec::new(),
            best: (f64::INFINITY, None),
            work,
        };
        search.branch(0, 0.0, &self.fallback);
        (search.best.1, search.work)
    }

    /// The Lagrangian that prices "every client is served", with one multiplier per client.
    pub(crate) fn dual(&self, prices: &[f64], multipliers: &[f64], slope: &mut [f64]) -> f64 {
        let mut value = 0.0;
        for ((multiplier, fallback), slope) in multipliers
            .iter()
            .zip(self.fallback.iter())
            .zip(slope.iter_mut())
        {
            value += multiplier.min(*fallback);
            *slope = f64::from(multiplier < fallback);
        }
        for (own, price) in self.reach.iter().zip(prices) {
            let surplus =
                |&(client, far): &(u32, f64)| (multipliers[client as usize] - far).max(0.0);
            let reduced = price - own.iter().map(surplus).sum::<f64>();
            if reduced < 0.0 {
                value += reduced;
                own.iter()
                    .filter(|pair| multipliers[pair.0 as usize] >= pair.1)
                    .for_each(|pair| slope[pair.0 as usize] -= 1.0);
            }
        }
        value
    }

    /// Each client's least distance plus an even share of that site's price.
    pub(crate) fn first_multipliers(&self, prices: &[f64]) -> Vec<f64> {
        let mut multipliers = self.fallback.to_vec();
        for (own, price) in self.reach.iter().zip(prices) {
            let share = price.max(0.0) / own.len() as f64;
            own.iter().for_each(|&(client, far)| {
                multipliers[client as usize] = multipliers[client as usize].min(far + share)
            });
        }
        multipliers
    }
}

impl Search<'_> {
    /// The depth is at most the number of sites.
    fn branch(&mut self, depth: usize, paid: f64, nearest: &[f64]) {
        self.work += 10 + 3 * nearest.len();
        let least = paid
            + nearest
                .iter()
                .zip(&self.nearest_left[depth])
                .map(|(now, left)| now.min(*left))
                .sum::<f64>();
        // Negative prices come first and are always taken, so no selection is recorded while any is
        // left.
        if least >= self.best.0 {
            return;
        }
        let Some(&site) = self.order.get(depth) else {
            self.best = (least, Some(self.chosen.clone()));
            return;
        };
        let (mut most_saved, mut least_saved) = (0.0, 0.0);
        for &(client, far) in &self.covering.reach[site] {
            let now = nearest[client as usize];
            most_saved += (now - far).max(0.0);
            least_saved += (now.min(self.nearest_left[depth + 1][client as usize]) - far).max(0.0);
        }
        let price = self.prices[site];
        if most_saved > price {
            let mut nearer = nearest.to_vec();
            self.covering.serve(site, &mut nearer);
            self.chosen.push(site);
            self.branch(depth + 1, paid + price, &nearer);
            self.chosen.pop();
        }
        if most_saved <= price || least_saved < price {
            self.branch(depth + 1, paid, nearest);
        }
    }
}
