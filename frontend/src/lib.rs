//! The front end: text, then one AST for all dialects, then SSA IR and its passes.

pub mod ast;
pub mod diagnostic;
pub mod flow;
pub mod ir;
pub mod lower;
pub mod parse;
pub mod passes;
