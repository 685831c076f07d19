#![doc = include_str!("../README.md")]

mod compare;
mod replay;
#[cfg(test)]
mod seal;

pub use replay::broken_promises;
