//! Short programs whose results follow from the makers' manuals.

use basc_cpu::i8086::Word::{Ax, Bx, Cx, Di, Dx, Sp};
use basc_cpu::{Bus, Halt, Ports, i8086, m6800};

const START: u16 = 0x100;

struct Memory(Vec<u8>);

impl Memory {
    fn with(code: &[u8]) -> Memory {
        let mut bytes = vec![0; 1 << 20];
        bytes[START.into()..][..code.len()].copy_from_slice(code);
        Memory(bytes)
    }
}

impl Bus for Memory {
    fn read(&mut self, address: u32) -> u8 {
        self.0[address as usize]
    }

    fn write(&mut self, address: u32, byte: u8) {
        self.0[address as usize] = byte;
    }
}

impl Ports for Memory {
    fn input(&mut self, port: u16) -> u8 {
        port as u8
    }

    fn output(&mut self, _: u16, _: u8) {}
}

fn run_8086(code: &[u8]) -> (i8086::Cpu, Halt) {
    let (mut cpu, mut memory) = (i8086::Cpu::default(), Memory::with(code));
    cpu.ip = START;
    let halt = (0..1000).find_map(|_| cpu.step(&mut memory).err());
    (cpu, halt.expect("the program halts"))
}

fn run_6800(code: &[u8]) -> (m6800::Cpu, Halt) {
    let mut cpu = m6800::Cpu { pc: START, sp: 0xFF, ..Default::default() };
    let mut memory = Memory::with(code);
    let halt = (0..1000).find_map(|_| cpu.step(&mut memory).err());
    (cpu, halt.expect("the program halts"))
}

#[test]
fn the_8086_loops_multiplies_and_divides() {
    // MOV CX,8; INC AX; MUL CX; LOOP back; MOV BX,1000; DIV BX; HLT
    let code = [0xB9, 8, 0, 0x40, 0xF7, 0xE1, 0xE2, 0xFC, 0xBB, 0xE8, 3, 0xF7, 0xF3, 0xF4];
    let (cpu, halt) = run_8086(&code);
    assert_eq!((cpu[Ax], cpu[Dx], halt), (40, 320, Halt::Waiting));
}

#[test]
fn the_8086_scans_a_string() {
    // MOV DI,100h; MOV AL,0AEh; DEC CX; REPNE SCASB; IN AX,41h; HLT
    let (cpu, _) = run_8086(&[0xBF, 0, 1, 0xB0, 0xAE, 0x49, 0xF2, 0xAE, 0xE5, 0x41, 0xF4]);
    assert_eq!((cpu[Di], cpu[Cx], cpu[Ax]), (0x105, 0xFFFA, 0x4241));
}

#[test]
fn the_8086_takes_a_division_error_through_its_vector() {
    // MOV WORD [0],109h; DIV BL; HLT; POP BX; then an opcode of later processors.
    let (cpu, halt) = run_8086(&[0xC7, 6, 0, 0, 9, 1, 0xF6, 0xF3, 0xF4, 0x5B, 0x0F]);
    assert_eq!((cpu[Bx], cpu[Sp], halt), (0x108, 0xFFFC, Halt::UnknownOpcode(0x0F)));
}

#[test]
fn the_6800_adds_in_decimal() {
    // LDAB #12; BSR add; DECB; BNE back; WAI; add: ADDA #7; DAA; RTS
    let (cpu, halt) = run_6800(&[0xC6, 12, 0x8D, 4, 0x5A, 0x26, 0xFB, 0x3E, 0x8B, 7, 0x19, 0x39]);
    assert_eq!((cpu.a, cpu.sp, halt), (0x84, 0xFF, Halt::Waiting));
}

#[test]
fn the_6800_stores_the_high_byte_first() {
    // LDX #1234h; STX 10h; LDAA 10h; LDAB 11h; then an opcode of the 6801.
    let (cpu, halt) = run_6800(&[0xCE, 0x12, 0x34, 0xDF, 0x10, 0x96, 0x10, 0xD6, 0x11, 0x3D]);
    assert_eq!((cpu.a, cpu.b, halt), (0x12, 0x34, Halt::UnknownOpcode(0x3D)));
}
