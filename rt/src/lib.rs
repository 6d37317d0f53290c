//! The runtime: everything that compiled programs and the interpreter share.
//!
//! A [`Machine`] holds the state of a run. Statements are [`Builtin`] functions on it, and
//! [`driver::run`] passes control between an engine, the error traps and chained programs.

pub mod abi;
mod attachment;
pub mod builtin;
pub mod chain;
pub mod control;
pub mod cpm;
mod dialect;
pub mod driver;
pub mod image;
pub mod items;
pub mod layout;
mod machine;
pub mod memory;
pub mod microsoft;
pub mod numbers;
pub mod routines;
mod shell;
mod signal;
pub mod stack;
pub mod store;
pub mod strings;
pub mod tables;
pub mod using;
mod value;
pub mod whole;

pub mod bazic;
pub mod cbasic;
pub mod ibm;
pub mod ssb;
pub mod tdl;

pub use builtin::{Builtin, Effects};
pub use dialect::{
    ArrayRules, Condition, Conversion, Dialect, DialectId, FunctionRules, Hooks, Language,
    LoopRules, Math, NextFinds, Replaces, SavedParameters, ZeroStep,
};
pub use machine::Machine;
pub use signal::{Code, NodeId, Result, Signal};
pub use store::{Place, SymbolId};
pub use value::{DefaultTypes, Operand, Type, Value};

/// What a file of builtins usually needs.
pub(crate) mod prelude {
    pub use basc_macros::builtin;
    pub use basc_num::{Format, Num};

    pub use crate::builtin::{Double, Real, Single};
    pub use crate::{Code, Condition, Machine, NodeId, Operand, Place, Result, Signal};
    pub use crate::{SymbolId, Type};
}
