//! The crate against brute force and closed forms.
#![allow(clippy::unwrap_used)]

mod common;
mod copies;
mod expectations;
mod matroids;
mod misuse;
mod own;
mod policies;
mod rare;
mod searches;
mod units;
