//! One module for each command.

pub mod batch;
pub mod build;
pub mod check;
pub mod compare;
pub mod disk;
pub mod list;
pub mod manual;
pub mod run;
