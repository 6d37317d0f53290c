//! Which simple variables exist, as far as SWAP must know: its second one has to.
//!
//! A variable that an earlier line assigns is taken to exist. Only the others are followed at run
//! time, so that ordinary programs pay nothing.

use std::collections::HashMap;

use basc_rt::ibm::variables;

use super::Parser;
use super::expression::reference;
use crate::ast::{Expr, Name, Reference};
use crate::parse::parser::Parsed;

/// For each spelling that has been assigned or swapped, whether it is followed at run time.
pub type Followed = HashMap<u32, bool>;

/// A variable or an element that the statement assigns.
pub fn target(p: &mut Parser) -> Parsed<Reference> {
    let target = reference(p)?;
    if target.subscripts.is_empty() {
        create(p, target.name);
    }
    Ok(target)
}

/// Notes that the statement makes a simple variable.
pub fn create(p: &mut Parser, name: Name) {
    if *p.state.followed.entry(name.spelling).or_insert(false) {
        p.call(&variables::CREATE, [symbol(&name.into())]);
    }
}

/// Checks SWAP's second variable, if that may not exist.
pub fn require_second(p: &mut Parser, first: &Reference, second: &Reference) {
    if second.subscripts.is_empty() && *p.state.followed.entry(second.name.spelling).or_insert(true)
    {
        p.call(&variables::REQUIRE_CREATED, [symbol(first), symbol(second)]);
    }
}

fn symbol(variable: &Reference) -> Expr {
    Expr::Symbol { name: variable.name, is_array: !variable.subscripts.is_empty() }
}
