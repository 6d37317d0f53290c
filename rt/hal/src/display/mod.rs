//! The places where a screen can be shown.

mod terminal;

pub use terminal::Terminal;
