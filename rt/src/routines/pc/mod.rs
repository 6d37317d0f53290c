//! Routines on the PC: CALL, CALLS and USR.

mod bios;
mod computer;
mod diskette;
mod dos;
mod dos_blocks;
mod dos_files;
mod video;

use basc_cpu::i8086::Word::{Ax, Bx, Dx};
use basc_cpu::i8086::{Cpu, Far};
use computer::Computer;
pub(crate) use computer::{HANDLER_CODE, VECTORS};

use crate::ibm::checks::word;
use crate::ibm::errors::{ILLEGAL_FUNCTION_CALL, TYPE_MISMATCH};
use crate::ibm::numbers::as_typed;
use crate::memory::DATA_SEGMENT;
use crate::prelude::*;

/// Places in BASIC's segment: the accumulator's eight bytes, and a string that is no variable.
const ACCUMULATOR: Far = Far(DATA_SEGMENT, 0x49F);
const TEMPORARY_DESCRIPTOR: Far = Far(DATA_SEGMENT, 0xFC);
const TEMPORARY_TEXT: Far = Far(DATA_SEGMENT, 0x100);
/// What AL says for a string. For a number it is the size.
const STRING: u16 = 3;

#[derive(Default)]
pub(super) struct State {
    /// What DEF USR set.
    addresses: [Option<u16>; 10],
    /// Whether DOS's prefix of the program is in memory.
    has_prefix: bool,
    dos: dos_files::State,
}

/// Starts CALL.
#[builtin]
pub fn begin_call(m: &mut Machine, offset: Num) -> Result {
    m.routines.address = word(offset)?;
    m.routines.arguments.clear();
    Ok(())
}

/// One argument of CALL, or of CALLS if `is_far` is not 0.
#[builtin(exposes)]
pub fn push_address(m: &mut Machine, variable: Place, is_far: i32) -> Result {
    let offset = offset_of(m, variable)?;
    m.routines.arguments.extend((is_far != 0).then_some(DATA_SEGMENT).into_iter().chain([offset]));
    Ok(())
}

/// Ends CALL.
#[builtin(writes_files)]
pub fn call(m: &mut Machine) -> Result {
    let (offset, words) = (m.routines.address, m.routines.arguments.clone());
    super::with_variables(m, |m| Computer::new(m).run(Cpu::default(), offset, &words))
}

/// DEF USR.
#[builtin]
pub fn define_usr(m: &mut Machine, number: i32, offset: Num) -> Result {
    m.routines.pc.addresses[number as usize] = Some(word(offset)?);
    Ok(())
}

/// USR of an integer or a single, with the letters for [`as_typed`].
#[builtin(writes_files)]
pub fn usr(
    m: &mut Machine,
    number: i32,
    argument: Operand,
    letters: Option<i32>,
) -> Result<Single> {
    let result = usr_of_number(m, number, as_typed(m, argument, letters))?;
    m.convert(result, Format::Single).map(Single)
}

#[builtin(writes_files)]
pub fn usr_of_double(m: &mut Machine, number: i32, argument: Operand) -> Result<Double> {
    let result = usr_of_number(m, number, argument)?;
    m.convert(result, Format::Double).map(Double)
}

/// USR of a string variable, which the routine may change.
#[builtin(exposes, writes_files)]
pub fn usr_of_variable(m: &mut Machine, number: i32, variable: Place) -> Result<Vec<u8>> {
    let descriptor = offset_of(m, variable)?;
    usr_of_descriptor(m, number, Far(DATA_SEGMENT, descriptor))
}

/// USR of any other string.
#[builtin(writes_files)]
pub fn usr_of_text(m: &mut Machine, number: i32, text: &[u8]) -> Result<Vec<u8>> {
    let mut computer = Computer::new(m);
    let [low, high] = TEMPORARY_TEXT.1.to_le_bytes();
    computer.store(TEMPORARY_DESCRIPTOR, &[text.len() as u8, low, high]);
    computer.store(TEMPORARY_TEXT, text);
    usr_of_descriptor(m, number, TEMPORARY_DESCRIPTOR)
}

fn offset_of(m: &mut Machine, variable: Place) -> Result<u16> {
    Ok((m.address_of(variable)? - Far(DATA_SEGMENT, 0).linear()) as u16)
}

fn usr_of_number(m: &mut Machine, number: i32, argument: Operand) -> Result<Num> {
    let offset = usr_offset(m, number)?;
    let Operand::Number(argument) = argument else { return Err(TYPE_MISMATCH.into()) };
    super::with_variables(m, |m| {
        let mut computer = Computer::new(m);
        computer.set_accumulator(argument);
        computer.run(usr_registers(argument.format.size() as u16, 0), offset, &[])?;
        computer.accumulator()
    })
}

fn usr_of_descriptor(m: &mut Machine, number: i32, descriptor: Far) -> Result<Vec<u8>> {
    let offset = usr_offset(m, number)?;
    super::with_variables(m, |m| {
        let mut computer = Computer::new(m);
        ACCUMULATOR.plus(4).write_word(&mut computer, descriptor.1);
        computer.run(usr_registers(STRING, descriptor.1), offset, &[])?;
        let length = computer.load(descriptor, 1)[0];
        let text = descriptor.plus(1).read_word(&mut computer);
        Ok(computer.load(Far(DATA_SEGMENT, text), length.into()))
    })
}

fn usr_offset(m: &Machine, number: i32) -> Result<u16> {
    Ok(m.routines.pc.addresses[number as usize].ok_or(ILLEGAL_FUNCTION_CALL)?)
}

fn usr_registers(kind: u16, descriptor: u16) -> Cpu {
    let mut cpu = Cpu::default();
    (cpu[Ax], cpu[Bx], cpu[Dx]) = (kind, ACCUMULATOR.plus(4).1, descriptor);
    cpu
}

impl Computer<'_> {
    fn set_accumulator(&mut self, number: Num) {
        let mut bytes = [0; 8];
        number.to_bytes(&mut bytes[start_of(number.format)..]);
        self.store(ACCUMULATOR, &bytes);
        self.accumulator_format = Some(number.format);
    }

    fn accumulator(&mut self) -> Result<Num> {
        let format = self.accumulator_format.ok_or(TYPE_MISMATCH)?;
        Ok(Num::from_bytes(format, &self.load(ACCUMULATOR, 8)[start_of(format)..][..format.size()]))
    }
}

/// Only a double uses the accumulator's first four bytes.
fn start_of(format: Format) -> usize {
    if format == Format::Double { 0 } else { 4 }
}
