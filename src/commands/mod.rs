//! One module for each command.

pub mod build;
pub mod check;
pub mod list;
pub mod run;
