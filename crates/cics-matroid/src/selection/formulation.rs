//! Matching, set cover and facility location as linear programs, with rows that are added when a
//! point breaks them.

use super::simplex::Simplex;
use crate::constraint::{Covering, Kind, Matching};
use crate::limits::MOST_TABLEAU_CELLS;

/// A value this close to a whole number is whole, and a row that is missed by less is met.
pub(super) const WHOLE: f64 = 1e-6;

/// The first columns say whether each alternative is selected.
#[derive(Debug)]
pub(super) enum Formulation {
    /// One row for each node, and Edmonds's for odd sets of nodes.
    Matching(Matching),
    /// One row for each element.
    Cover,
    /// One more column for each client's distance, with Benders cuts (Fischetti, Ljubić and Sinnl).
    Facilities(Vec<Client>),
}

#[derive(Debug)]
pub(super) struct Client {
    /// The sites that are nearer than the accepted ones, nearest first, each with how much farther
    /// it is than the nearest.
    sites: Vec<(u32, f64)>,
    /// The same for the farthest at which it can end up.
    farthest: f64,
    nearest: f64,
    /// What 1 stands for in its column, so that the rows' numbers are near 1.
    unit: f64,
}

/// The sites of each client, with their distances.
fn by_client(covering: &Covering) -> Vec<Vec<(u32, f64)>> {
    let mut sites = vec![Vec::new(); covering.clients()];
    for (site, reach) in (0..).zip(covering.reach.iter()) {
        for &(client, far) in reach {
            sites[client as usize].push((site, far));
        }
    }
    sites
}

impl Client {
    fn new(mut sites: Vec<(u32, f64)>, fallback: f64) -> Self {
        sites.retain(|site| site.1 < fallback);
        sites.sort_by(|a, b| a.1.total_cmp(&b.1));
        let nearest = sites.first().map_or(fallback, |site| site.1);
        sites.iter_mut().for_each(|site| site.1 -= nearest);
        let farthest = match fallback.is_finite() {
            true => fallback - nearest,
            false => sites.last().map_or(0.0, |site| site.1),
        };
        let mut steps = sites.iter().skip(2).map(|site| site.1).chain([farthest]);
        Self {
            unit: steps.find(|&step| step > 0.0).unwrap_or(1.0),
            sites,
            farthest,
            nearest,
        }
    }

    /// The farthest that it is in a best selection, since it could open another site. So a vast
    /// distance never enters the program.
    fn limit(&self, prices: &[f64]) -> f64 {
        let mut limit = self.farthest;
        for &(site, far) in &self.sites {
            if far >= limit {
                break;
            }
            limit = limit.min(2.0 * (far + prices[site as usize].max(0.0)) + self.unit);
        }
        limit
    }

    /// For any distance D, the client's is at least D less what the open sites save on D. The
    /// strongest D is where the nearest sites of `point` add up to one.
    fn cut(&self, column: usize, point: &[f64], prices: &[f64]) -> Option<Row> {
        let mut open = 0.0;
        let critical = self.sites.iter().find(|site| {
            open += point[site.0 as usize];
            open >= 1.0 - WHOLE
        });
        let radius = critical
            .map_or(self.farthest, |site| site.1)
            .min(self.limit(prices));
        let nearer = self.sites.iter().take_while(|site| site.1 < radius);
        let savings = nearer.map(|&(site, far)| (site, 1.0 - far / radius));
        let terms = savings.chain([(column as u32, self.unit / radius)]);
        let sum: f64 = terms
            .clone()
            .map(|(at, own)| own * point[at as usize])
            .sum();
        (radius > 0.0 && sum < 1.0 - WHOLE / 10.0).then(|| Row {
            terms: terms.collect(),
            least: 1.0,
        })
    }
}

struct Row {
    terms: Vec<(u32, f64)>,
    least: f64,
}

impl Row {
    /// At least one of `columns`.
    fn any_of(columns: impl Iterator<Item = u32>) -> Self {
        Self {
            least: 1.0,
            terms: columns.map(|column| (column, 1.0)).collect(),
        }
    }

    fn at_most(count: usize, columns: impl Iterator<Item = u32>) -> Self {
        Self {
            least: -(count as f64),
            terms: columns.map(|column| (column, -1.0)).collect(),
        }
    }
}

impl Formulation {
    /// With its first rows, and how many they are. `None` if `kind` has no linear program, or its
    /// tableau would be too large.
    pub(super) fn new(kind: &Kind, size: usize) -> Option<(Self, Simplex, usize)> {
        let fits = |rows: usize, columns: usize| rows.saturating_mul(columns) <= MOST_TABLEAU_CELLS;
        let mut simplex = Simplex::new(size);
        let (formulation, rows): (_, Vec<_>) = match kind {
            Kind::Matching(graph) if fits(graph.nodes(), size) => {
                let mut touching = vec![Vec::new(); graph.nodes()];
                for (edge, ends) in (0..).zip(graph.edges.iter()) {
                    ends.iter()
                        .for_each(|&end| touching[end as usize].push(edge));
                }
                let rows = touching.into_iter().filter(|edges| edges.len() > 1);
                let rows = rows.map(|edges| Row::at_most(1, edges.into_iter()));
                (Self::Matching(graph.clone()), rows.collect())
            }
            Kind::Cover { covering, .. } if fits(covering.clients(), size) => {
                let elements = by_client(covering)
                    .into_iter()
                    .zip(covering.fallback.iter());
                let rows = elements
                    .filter(|element| element.1.is_infinite())
                    .map(|element| Row::any_of(element.0.into_iter().map(|set| set.0)));
                (Self::Cover, rows.collect())
            }
            Kind::Facilities(covering)
                if fits(4 * covering.clients(), size + covering.clients()) =>
            {
                let clients = by_client(covering)
                    .into_iter()
                    .zip(covering.fallback.iter());
                let clients: Vec<_> = clients.map(|own| Client::new(own.0, *own.1)).collect();
                simplex = Simplex::new(size + clients.len());
                let units = clients.iter().map(|client| client.unit);
                simplex.set_costs(std::iter::repeat_n(0.0, size).chain(units));
                let needs_one = covering.fallback.iter().any(|far| far.is_infinite());
                let rows = needs_one.then(|| Row::any_of(0..size as u32));
                (Self::Facilities(clients), rows.into_iter().collect())
            }
            Kind::Matching(_)
            | Kind::Cover { .. }
            | Kind::Facilities(_)
            | Kind::Laminar(_)
            | Kind::Matroid(_)
            | Kind::Knapsack(_)
            | Kind::Custom { .. } => return None,
        };
        for row in &rows {
            simplex.add_row(&row.terms, row.least);
        }
        Some((formulation, simplex, rows.len()))
    }

    /// The part of every selection's loss that the columns leave out.
    pub(super) fn constant(&self) -> f64 {
        match self {
            Self::Matching(_) | Self::Cover => 0.0,
            Self::Facilities(clients) => clients.iter().map(|client| client.nearest).sum(),
        }
    }

    /// Sets the costs and the limits of the columns. A price above `ceiling` rules its alternative
    /// out.
    pub(super) fn load(&self, simplex: &mut Simplex, prices: &[f64], ceiling: f64) {
        let is_wanted = |alternative: usize| match self {
            Self::Matching(graph) => {
                let [from, to] = graph.edges[alternative];
                from != to && prices[alternative] < 0.0
            }
            Self::Cover | Self::Facilities(_) => prices[alternative] <= ceiling.min(f64::MAX),
        };
        for alternative in 0..prices.len() {
            simplex.set_bounds(alternative, 0.0, f64::from(is_wanted(alternative)));
        }
        if let Self::Facilities(clients) = self {
            for (column, client) in (prices.len()..).zip(clients) {
                simplex.set_bounds(column, 0.0, client.limit(prices) / client.unit);
            }
            simplex.limit_rows();
        }
        let costs = prices.iter().enumerate();
        simplex.set_costs(costs.map(|(own, &price)| if is_wanted(own) { price } else { 0.0 }));
    }

    /// Adds rows that `point` breaks, while there is room, and says whether it added any.
    pub(super) fn cut(&self, simplex: &mut Simplex, point: &[f64], prices: &[f64]) -> bool {
        let rows = match self {
            Self::Cover => Vec::new(),
            Self::Matching(graph) => odd_sets(graph, point),
            Self::Facilities(clients) => {
                let cuts = (prices.len()..).zip(clients);
                cuts.filter_map(|(column, client)| client.cut(column, point, prices))
                    .collect()
            }
        };
        simplex.work += 10 * point.len();
        let has_room = simplex.cells() + rows.len() * point.len() <= 2 * MOST_TABLEAU_CELLS;
        for row in rows.iter().filter(|_| has_room) {
            simplex.add_row(&row.terms, row.least);
        }
        has_room && !rows.is_empty()
    }
}

/// The rows of the odd components of the fractional edges that hold more than a matching can.
fn odd_sets(graph: &Matching, point: &[f64]) -> Vec<Row> {
    let fractional = || {
        let edges = graph.edges.iter().zip(point);
        edges.filter(|edge| (WHOLE..1.0 - WHOLE).contains(edge.1))
    };
    if fractional().next().is_none() {
        return Vec::new();
    }
    // Few edges are fractional, so relabelling is quick enough.
    let mut component: Vec<_> = (0..graph.nodes()).collect();
    for (ends, _) in fractional() {
        let [from, to] = ends.map(|end| component[end as usize]);
        let members = component.iter_mut().filter(|own| **own == from);
        members.for_each(|own| *own = to);
    }
    let (mut nodes, mut weights) = (vec![0; graph.nodes()], vec![0.0; graph.nodes()]);
    component.iter().for_each(|&own| nodes[own] += 1);
    fractional().for_each(|(ends, weight)| weights[component[ends[0] as usize]] += weight);
    let broken = (0..graph.nodes()).filter(|&own| weights[own] > (nodes[own] / 2) as f64 + WHOLE);
    let row = |own: usize| {
        let inside = |ends: &[u32; 2]| ends.iter().all(|&end| component[end as usize] == own);
        let edges = (0..).zip(graph.edges.iter()).filter(|edge| inside(edge.1));
        Row::at_most(nodes[own] / 2, edges.map(|edge| edge.0))
    };
    broken.map(row).collect()
}
