//! The builtins that lowering calls, for the parts of core statements that are not inline.
//!
//! Those that take addresses trust them, so only generated code may call these.

use std::ptr;

use crate::layout;
use crate::prelude::*;
use crate::stack::{FrameKind, Tag};
use crate::store::Text;

#[builtin(ends)]
fn fail(_: &mut Machine, code: i32) -> Result {
    Err(Code(code as u16).into())
}

/// Pushes the frame of a call that was inlined, for which room has been checked.
#[builtin]
fn record_call(m: &mut Machine, return_point: NodeId) {
    let _ = m.push_frame(FrameKind::Gosub, return_point, [0; 3]);
}

/// The same for a loop, whose frame generated code has already filled in but for its variable.
#[builtin]
fn record_loop(m: &mut Machine, opening: NodeId, variable: Place) {
    m.record_for(opening, variable);
}

#[builtin]
fn divide_by_zero(m: &mut Machine, dividend: i32) -> Result<u64> {
    Ok(m.divide_word_by_zero(dividend.into())?.bits)
}

/// The subscripts that generated code has rounded and listed, once their range is checked.
pub(super) fn listed_subscripts(m: &Machine, count: u64) -> Result<Vec<i64>> {
    let words = &m.store.words[layout::SUBSCRIPTS..][..count as usize];
    let check = |&word: &u64| match m.language.to_index.range {
        Some((low, high, code)) if !(low.into()..=high.into()).contains(&(word as i64)) => {
            Err(code.into())
        }
        _ => Ok(word as i64),
    };
    words.iter().map(check).collect()
}

#[builtin]
fn dimension(m: &mut Machine, array: u64, rank: u64) -> Result {
    let bounds = listed_subscripts(m, rank)?;
    m.store.dimension(SymbolId(array as u32), &bounds)
}

/// # Safety
/// `address` must be that of a string variable to which no other reference is in use.
unsafe fn variable<'a>(address: u64) -> &'a mut Text {
    // SAFETY: as the caller promises.
    unsafe { &mut *ptr::with_exposed_provenance_mut(address as usize) }
}

/// Where in a variable a string lies, if it is part of it.
fn offset_in(text: &Text, address: u64) -> Option<usize> {
    Some((address as usize).wrapping_sub(text.bytes().as_ptr().addr()))
        .filter(|&at| at < text.bytes().len())
}

#[builtin]
fn assign_text(_: &mut Machine, target: u64, length: u64, address: u64) {
    // SAFETY: generated code passes the address of one of the store's strings.
    let target = unsafe { variable(target) };
    target.mark = 0;
    match offset_in(target, address) {
        Some(start) => target.edit(|bytes| {
            bytes.truncate(start + length as usize);
            bytes.drain(..start);
        }),
        // SAFETY: generated code passes a live string, and it is no part of the target.
        None => target.set(unsafe { super::text(length, address) }),
    }
}

#[builtin]
fn append_text(_: &mut Machine, target: u64, length: u64, address: u64) {
    // SAFETY: generated code passes the address of one of the store's strings.
    let target = unsafe { variable(target) };
    target.mark = 0;
    match offset_in(target, address) {
        Some(start) => {
            target.edit(|bytes| bytes.extend_from_within(start..start + length as usize))
        }
        // SAFETY: generated code passes a live string, and it is no part of the target.
        None => target.append(unsafe { super::text(length, address) }),
    }
}

#[builtin]
fn swap_texts(m: &mut Machine, first: u64, second: u64) {
    if first != second {
        // SAFETY: generated code passes the addresses of two of the store's strings.
        let (first, second) = unsafe { (variable(first), variable(second)) };
        m.store.marks_moved |= first.mark | second.mark != 0;
        std::mem::swap(first, second);
    }
}

#[builtin(moves_stack)]
fn drop_replaced(m: &mut Machine, key: u64, by_variable: u64) {
    m.drop_older_loop(|frame| {
        if by_variable == 0 { frame.tag == Tag(key) } else { frame.payload[0] == key }
    });
}

/// Pushes a FOR's frame, whose limit and step generated code then fills in.
#[builtin(moves_stack)]
fn open_loop(m: &mut Machine, variable: Place) -> Result {
    m.open_for(m.node(), variable, Num::int(0), Num::int(0))
}

#[builtin(moves_stack)]
fn leave_subroutine(m: &mut Machine) -> Result<u64> {
    m.leave_subroutine().map(u64::from)
}

#[builtin(moves_stack)]
fn leave_function(m: &mut Machine) -> Result<u64> {
    m.leave_function().map(u64::from)
}

#[builtin(moves_stack)]
fn save(m: &mut Machine, variable: u64) -> Result {
    m.save(SymbolId(variable as u32))
}

#[builtin(moves_stack)]
fn restore(m: &mut Machine) {
    m.restore();
}

#[builtin(moves_stack)]
fn find_while(m: &mut Machine, opening: NodeId) -> Result {
    m.find_while(opening)
}

#[builtin(moves_stack)]
fn uncover_loop(m: &mut Machine, named: Option<Place>, paired: Option<NodeId>) -> Result<u64> {
    m.uncover_for(named, paired).map(u64::from)
}

/// The whole of a NEXT. Gives the node to go on at.
#[builtin(moves_stack)]
fn next(m: &mut Machine, named: Option<Place>, paired: Option<NodeId>) -> Result<u64> {
    let Some(body) = m.next(named, paired)? else { return Ok(u64::from(m.node()) + 1) };
    m.count_jump()?;
    Ok(body.into())
}
