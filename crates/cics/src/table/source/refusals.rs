//! Why a workbook is refused.

use std::fmt::Display;

use crate::Error;
use crate::limits::table::MOST_MEBIBYTES;
use crate::text::short;

pub(super) fn damaged(detail: impl Display) -> Error {
    Error::new(format_args!(
        "this workbook is damaged or has a password ({}); save it again without one, or as CSV",
        short(&detail.to_string())
    ))
}

pub(super) fn too_many_cells(most: usize) -> Error {
    Error::new(format_args!(
        "it spans more than {most} cells, which is the limit; delete any stray cells far from the table, or save it as CSV"
    ))
}

pub(super) fn too_large() -> Error {
    Error::new(format_args!(
        "it unpacks to more than {MOST_MEBIBYTES} MiB, which is the limit"
    ))
}
