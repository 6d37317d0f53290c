//! The 8086 and the 6800, an instruction at a time. Neither counts cycles nor takes interrupts.

pub mod i8086;
pub mod m6800;

/// What a processor is wired to.
pub trait Bus {
    fn read(&mut self, address: u32) -> u8;
    fn write(&mut self, address: u32, byte: u8);
}

/// The separate address space of the Intel family's devices.
pub trait Ports: Bus {
    fn input(&mut self, port: u16) -> u8;
    fn output(&mut self, port: u16, byte: u8);
}

/// Why a processor cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// An instruction that its maker did not document, by its first byte after any prefixes.
    UnknownOpcode(u8),
    /// It waits for an interrupt.
    Waiting,
}
