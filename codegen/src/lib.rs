//! The back end: IR to Cranelift, to an object file, to an executable.

mod calls;
mod cold_call;
mod debug;
mod function;
mod launcher;
mod link;
mod memory;
mod numbers;
mod object;
mod products;
mod program;
mod runtime;
mod target;
mod twins;

pub use debug::Source;
pub use launcher::launcher;
pub use link::{Link, check_linking, link};
pub use program::{Identity, Stage, compile, listing};
pub use target::Target;

/// Why code could not be generated or linked, in words for the user.
pub type Result<T> = std::result::Result<T, String>;
