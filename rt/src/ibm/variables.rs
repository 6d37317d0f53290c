//! CLEAR, ERASE and OPTION BASE, and the record of variables that SWAP needs.

use super::checks::{require, word};
use super::errors::ILLEGAL_FUNCTION_CALL;
use super::files;
use crate::DefaultTypes;
use crate::prelude::*;

/// Which of the simple variables that the parser follows exist.
#[derive(Default)]
pub struct Created {
    symbols: Vec<SymbolId>,
    /// After a CHAIN any of them may.
    is_unknown: bool,
}

impl Created {
    pub(super) fn after_chain() -> Created {
        Created { symbols: Vec::new(), is_unknown: true }
    }
}

/// Notes that a simple variable is about to be assigned.
#[builtin]
pub fn create(m: &mut Machine, variable: SymbolId) {
    if !m.ibm.created.symbols.contains(&variable) {
        m.ibm.created.symbols.push(variable);
    }
}

/// SWAP fails if it had to make its second variable, since that may have moved the first.
/// A mismatch of types, which the swap itself raises, comes before that.
#[builtin]
pub fn require_created(m: &mut Machine, first: SymbolId, second: SymbolId) -> Result {
    let existed = m.ibm.created.is_unknown || m.ibm.created.symbols.contains(&second);
    create(m, second);
    require(existed || m.store.ty(first) != m.store.ty(second))
}

/// CLEAR, and the start of RUN. Memory is not limited here, so the sizes only bear on FRE.
#[builtin(clears, moves_stack)]
pub fn clear(m: &mut Machine, memory: Option<Num>, stack: Option<Num>) -> Result {
    let memory = memory.map(word).transpose()?;
    stack.map(word).transpose()?;
    m.ibm.memory_size = memory.or(m.ibm.memory_size);
    m.store.clear();
    m.clear_stack();
    m.set_default_types(DefaultTypes::default());
    m.next_datum = 0;
    m.ibm.created = Created::default();
    super::restart(m);
    files::close_all(m)
}

/// ERASE.
#[builtin(erases)]
pub fn erase(m: &mut Machine, array: SymbolId) -> Result {
    if m.store.extents(array).is_empty() {
        return Err(ILLEGAL_FUNCTION_CALL.into());
    }
    m.store.reset(array);
    Ok(())
}

/// OPTION BASE. An earlier one, or any array, settles the base.
#[builtin(sets_base)]
pub fn option_base(m: &mut Machine, base: i32) -> Result {
    let has_arrays = m.store.symbols().any(|symbol| !m.store.extents(symbol).is_empty());
    if base as u32 != m.store.base && (m.ibm.has_option_base || has_arrays) {
        return m.fail(Condition::AlreadyDimensioned);
    }
    (m.store.base, m.ibm.has_option_base) = (base as u32, true);
    Ok(())
}
