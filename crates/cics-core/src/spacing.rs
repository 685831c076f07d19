use std::ops::Range;

/// Up to `most` evenly spaced numbers of `range`, rising. Two or more include both its ends.
///
/// ```
/// assert_eq!(cics_core::spaced(10..21, 3).collect::<Vec<_>>(), [10, 15, 20]);
/// assert_eq!(cics_core::spaced(0..2, 5).collect::<Vec<_>>(), [0, 1]);
/// ```
pub fn spaced(range: Range<usize>, most: usize) -> impl Iterator<Item = usize> {
    let count = range.len().min(most);
    (0..count).map(move |step| {
        let (width, steps) = (range.len() as u128 - 1, (count as u128 - 1).max(1));
        range.start + (step as u128 * width / steps) as usize
    })
}
