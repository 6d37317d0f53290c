//! The front end: text, then one AST for all dialects, then SSA IR and its passes.

pub mod ast;
pub mod diagnostic;
pub mod parse;
