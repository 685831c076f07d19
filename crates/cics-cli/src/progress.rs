//! A progress bar on standard error, if that is a terminal.

use std::time::Instant;

use cics::Options;
use indicatif::{ProgressBar, ProgressStyle};

use crate::limits::QUIET_TIME;

/// Runs `work` with options that move a bar, which counts `units`.
pub(crate) fn shown<T>(options: Options, units: &str, work: impl FnOnce(&Options) -> T) -> T {
    let style = ProgressStyle::with_template(&format!(
        "{{bar:40}} {{percent}}% of {{human_len}} {units}, {{eta}} left"
    ));
    let bar =
        ProgressBar::no_length().with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    if bar.is_hidden() {
        return work(&options);
    }
    let (began, moved) = (Instant::now(), bar.clone());
    let result = work(&options.with_progress(move |done, total| {
        if began.elapsed() >= QUIET_TIME {
            if moved.length() != Some(total) {
                moved.set_length(total);
            }
            moved.set_position(done);
        }
    }));
    bar.finish_and_clear();
    result
}
