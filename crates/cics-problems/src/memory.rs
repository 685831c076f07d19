//! Refusing work that would run out of memory, since a failed allocation ends the process.

use crate::ReadError;
use crate::limits::SMALL_MEMORY;

/// Asks the system for `bytes` and gives them back untouched, which costs next to nothing.
///
/// ```
/// assert!(cics_problems::memory::ensure(usize::MAX).is_err());
/// ```
///
/// # Errors
/// If they are not available.
pub fn ensure(bytes: usize) -> Result<(), ReadError> {
    if bytes < SMALL_MEMORY {
        return Ok(());
    }
    let mut room = Vec::<u8>::new();
    let granted = room.try_reserve_exact(bytes);
    // Without a use, the compiler may leave the request out.
    std::hint::black_box(&mut room);
    granted.map_err(|_| {
        ReadError::new(format_args!(
            "this needs about {} MiB more memory, which is not available",
            bytes >> 20
        ))
    })
}

/// Appends `item`. Before the list doubles, makes sure that there is room for as much again, given
/// that an item owns about `owned` bytes elsewhere.
///
/// # Errors
/// As [`ensure`].
#[inline]
pub fn push<T>(list: &mut Vec<T>, item: T, owned: usize) -> Result<(), ReadError> {
    if list.len() == list.capacity() {
        ensure(
            list.len()
                .saturating_mul(owned.saturating_add(2 * size_of::<T>())),
        )?;
    }
    list.push(item);
    Ok(())
}
