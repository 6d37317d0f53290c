//! The progress bar of the commands that work through many programs.

use indicatif::{ProgressBar, ProgressStyle};

/// It shows on standard error, and only if that is a terminal.
pub fn bar(programs: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("[{bar:32}] {pos}/{len} {wide_msg}").expect("it is valid");
    ProgressBar::new(programs as u64).with_style(style.progress_chars("=> "))
}
