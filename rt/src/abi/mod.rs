//! The C boundary between generated code and the runtime.

pub mod native;
pub mod slow_paths;
pub mod support;

use std::ptr;

use basc_num::{Format, Num};

use crate::builtin::{Argument, Outcome, Parameter, ParameterKind, Returned};
use crate::{Machine, Operand, layout};

/// The machine, while generated code runs.
static mut MACHINE: *mut Machine = ptr::null_mut();

/// The block of words, for generated code that is not passed it.
#[unsafe(export_name = "basc_block")]
static mut BLOCK: *mut u64 = ptr::null_mut();

/// # Safety
/// Only an entry point that generated code called may use this, and for one borrow at a time.
#[inline(always)]
pub(crate) unsafe fn machine<'a>() -> &'a mut Machine {
    // SAFETY: the native engine lends the machine before it enters generated code.
    unsafe { &mut *MACHINE }
}

/// Reads the one or two words of an argument.
///
/// # Safety
/// The words of a string must be its length and the address of that many bytes.
#[inline(always)]
pub(crate) unsafe fn argument<'a, P: Parameter<'a>>(first: u64, second: u64) -> Argument<'a> {
    let is_number = match P::KIND {
        _ if P::OPTIONAL && first == layout::ABSENT => return Argument::Absent,
        ParameterKind::Number => true,
        ParameterKind::Text => false,
        ParameterKind::Operand => first >= layout::NUMBER_MARK,
        _ => return Argument::Word(first),
    };
    Argument::Operand(if is_number {
        Operand::Number(Num { format: Format::ALL[usize::from(first as u8)], bits: second })
    } else {
        // SAFETY: as the caller promises.
        Operand::Text(unsafe { text(first, second) })
    })
}

/// # Safety
/// `address` must be that of `length` bytes, which stay unchanged while the result is in use.
#[inline(always)]
unsafe fn text<'a>(length: u64, address: u64) -> &'a [u8] {
    let address = ptr::with_exposed_provenance(address as usize);
    // SAFETY: as the caller promises.
    unsafe { std::slice::from_raw_parts(address, length as usize) }
}

/// Copies a string argument, which may be part of the variable that the builtin changes.
///
/// # Safety
/// As for [`machine`].
#[inline]
pub(crate) unsafe fn detach(argument: Argument) -> Argument {
    let Argument::Operand(Operand::Text(borrowed)) = argument else { return argument };
    // SAFETY: as the caller promises; a temporary's bytes stay put until the next statement.
    unsafe {
        let machine = machine();
        let mut copy = machine.buffer();
        copy.extend_from_slice(borrowed);
        Argument::Operand(Operand::Text(text(borrowed.len() as u64, keep(machine, copy))))
    }
}

/// Holds a string until the next statement, and gives its address.
#[inline]
fn keep(machine: &mut Machine, text: Vec<u8>) -> u64 {
    let address = text.as_ptr().expose_provenance() as u64;
    machine.recycle(text);
    machine.store.words[layout::TEMPORARIES] += 1;
    address
}

/// Turns a builtin's result into the word that generated code receives.
///
/// # Safety
/// As for [`machine`].
#[inline(always)]
pub(crate) unsafe fn finish<'a>(outcome: impl Outcome<'a>) -> u64 {
    // SAFETY: as the caller promises.
    let machine = unsafe { machine() };
    match outcome.returned() {
        Ok(Returned::Nothing) => 0,
        Ok(Returned::Word(word)) => word,
        Ok(Returned::Whole(count)) => count as u64,
        Ok(Returned::Number(number)) => number.bits,
        Ok(Returned::Borrowed(text)) => {
            machine.store.words[layout::RESULT] = text.len() as u64;
            text.as_ptr().expose_provenance() as u64
        }
        Ok(Returned::Owned(text)) => {
            machine.store.words[layout::RESULT] = text.len() as u64;
            keep(machine, text)
        }
        Err(signal) => {
            machine.signal = signal;
            machine.store.words[layout::FAILED] = 1;
            0
        }
    }
}
