use cics_core::Distribution;

/// Walker's alias table, built by Vose's method: a value's position from one uniform draw, in O(1).
///
/// For each unit slice of \[0, n) it holds the draw from which the slice gives way, and the position that takes over.
pub(crate) struct Alias(Box<[(f64, usize)]>);

impl Alias {
    pub(crate) fn new(value: &Distribution) -> Self {
        let mut shares: Vec<_> = value.pairs().map(|pair| pair.1 * value.atoms().len() as f64).collect();
        let mut table: Box<[_]> = (0..shares.len()).map(|slice| (f64::INFINITY, slice)).collect();
        let (mut short, mut long): (Vec<_>, Vec<_>) = (0..shares.len()).partition(|&slice| shares[slice] < 1.0);
        while let Some((slice, &donor)) = short.pop().zip(long.last()) {
            table[slice] = (slice as f64 + shares[slice], donor);
            shares[donor] -= 1.0 - shares[slice];
            short.extend(long.pop_if(|donor| shares[*donor] < 1.0));
        }
        Self(table)
    }

    #[inline]
    pub(crate) fn locate(&self, draw: f64) -> usize {
        let scaled = draw * f64::from(self.0.len() as u32);
        let slice = (scaled as u32 as usize).min(self.0.len() - 1);
        std::hint::select_unpredictable(scaled < self.0[slice].0, slice, self.0[slice].1)
    }
}

#[test]
fn evenly_spread_draws_give_each_value_its_probability() {
    const DRAWS: u32 = 100_000;
    for size in 1..20 {
        let value = Distribution::from_weights((0..size).map(|i| (f64::from(i), f64::from(1 + i * i % 7)))).unwrap();
        let (alias, mut shares) = (Alias::new(&value), vec![0.0; value.atoms().len()]);
        (0..DRAWS).for_each(|draw| shares[alias.locate(f64::from(draw) / f64::from(DRAWS))] += 1.0 / f64::from(DRAWS));
        assert!(value.pairs().zip(shares).all(|((_, chance), share)| (chance - share).abs() < 2e-4));
    }
}
