use crate::Frugal;
use crate::constraint::Covering;

/// The greedy algorithm for facility location of Jain, Mahdian, Markakis, Saberi and Vazirani: take
/// the star of least cost per client, after which its site is free.
///
/// A star's cost per client only rises, so it serves as a clock. A client leaves when the clock
/// reaches its distance to an open site. A closed site's score is the time t at which the clients
/// still there, each offering t less its distance, first meet the price.
#[derive(Debug, Clone)]
pub(crate) struct StarGreedy {
    covering: Covering,
    /// When each client leaves, unless another site opens.
    leaves: Vec<f64>,
    /// The clients, earliest to leave first.
    order: Vec<u32>,
    /// The distance of each client that is making an offer to the site being scored.
    offering: Vec<Option<f64>>,
}

impl StarGreedy {
    pub(crate) fn new(covering: &Covering) -> Self {
        let clients = covering.clients();
        let (leaves, order) = (vec![0.0; clients], (0..clients as u32).collect());
        let mut stars = Self {
            covering: covering.clone(),
            leaves,
            order,
            offering: vec![None; clients],
        };
        stars.restart();
        stars
    }

    fn sort(&mut self) {
        self.order.sort_unstable_by(|&a, &b| {
            self.leaves[a as usize]
                .total_cmp(&self.leaves[b as usize])
                .then(a.cmp(&b))
        });
    }
}

impl Frugal for StarGreedy {
    fn restart(&mut self) {
        self.leaves.copy_from_slice(&self.covering.fallback);
        self.sort();
    }

    fn score(&mut self, alternative: usize, price: f64) -> Option<f64> {
        let reach = self.covering.reach.get(alternative)?;
        if price < 0.0 {
            return Some(price);
        }
        self.offering.fill(None);
        let mut joining = reach
            .iter()
            .filter(|&&(client, far)| far < self.leaves[client as usize])
            .peekable();
        let mut leaving = self
            .order
            .iter()
            .map(|&client| (client as usize, self.leaves[client as usize]))
            .peekable();
        let (mut members, mut distances) = (0.0, 0.0);
        loop {
            let join = joining.peek().map_or(f64::INFINITY, |pair| pair.1);
            let leave = leaving.peek().map_or(f64::INFINITY, |pair| pair.1);
            let time = (price + distances) / members;
            if members > 0.0 && time <= join && time < leave {
                return Some(time);
            }
            if join < leave {
                let &(client, far) = joining.next()?;
                self.offering[client as usize] = Some(far);
                (members, distances) = (members + 1.0, distances + far);
            } else if let Some(far) = self.offering[leaving.next()?.0] {
                members -= 1.0;
                distances = if members > 0.0 { distances - far } else { 0.0 };
            }
        }
    }

    fn take(&mut self, alternative: usize, price: f64) {
        let Some(time) = self.score(alternative, price) else {
            return;
        };
        for &(client, far) in &self.covering.reach[alternative] {
            self.leaves[client as usize] = self.leaves[client as usize].min(far.max(time));
        }
        self.sort();
    }
}
