use cics_core::Distribution;

/// Walker's alias table, built by Vose's method: a value's position from 64 random bits, in O(1).
///
/// For each of n equal slices it holds the share, out of 2^64, that the slice keeps, and the
/// position that has the rest.
#[derive(Clone)]
pub(crate) struct Alias(std::sync::Arc<[(u64, usize)]>);

impl Alias {
    pub(crate) fn new(value: &Distribution) -> Self {
        let mut shares: Vec<_> = value
            .pairs()
            .map(|pair| pair.1 * value.atoms().len() as f64)
            .collect();
        let mut table: Box<[_]> = (0..shares.len()).map(|slice| (u64::MAX, slice)).collect();
        let (mut short, mut long): (Vec<_>, Vec<_>) =
            (0..shares.len()).partition(|&slice| shares[slice] < 1.0);
        while let Some((slice, &donor)) = short.pop().zip(long.last()) {
            table[slice] = ((shares[slice] * u64::MAX as f64) as u64, donor);
            shares[donor] -= 1.0 - shares[slice];
            short.extend(long.pop_if(|donor| shares[*donor] < 1.0));
        }
        Self(table.into())
    }

    #[inline]
    pub(crate) fn locate(&self, bits: u64) -> usize {
        let scaled = u128::from(bits) * self.0.len() as u128;
        let (slice, within) = ((scaled >> 64) as usize, scaled as u64);
        std::hint::select_unpredictable(within < self.0[slice].0, slice, self.0[slice].1)
    }
}

#[test]
fn evenly_spread_draws_give_each_value_its_probability() {
    const DRAWS: u32 = 100_000;
    for size in 1..20 {
        let value =
            Distribution::from_weights((0..size).map(|i| (f64::from(i), f64::from(1 + i * i % 7))))
                .unwrap();
        let (alias, mut shares) = (Alias::new(&value), vec![0.0; value.atoms().len()]);
        (0..DRAWS).for_each(|draw| {
            shares[alias.locate(u64::MAX / u64::from(DRAWS) * u64::from(draw))] +=
                1.0 / f64::from(DRAWS)
        });
        assert!(
            value
                .pairs()
                .zip(shares)
                .all(|((_, chance), share)| (chance - share).abs() < 2e-4)
        );
    }
}
