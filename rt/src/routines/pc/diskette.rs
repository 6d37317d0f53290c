//! INT 13h: the sectors of a mounted diskette image, which routines may read but not write.

use basc_cpu::i8086::Byte::{Ah, Al, Ch, Cl, Dh, Dl};
use basc_cpu::i8086::Word::{Bx, Es};
use basc_cpu::i8086::{CARRY, Cpu};

use super::bios::unknown;
use super::computer::Computer;
use crate::routines::Served;

const SECTOR: usize = 512;
/// Each kind of diskette's size in kilobytes, its sides, and the sectors in a track.
const GEOMETRIES: [(usize, usize, usize); 7] =
    [(160, 1, 8), (180, 1, 9), (320, 2, 8), (360, 2, 9), (720, 2, 9), (1200, 2, 15), (1440, 2, 18)];

const WRITE_PROTECTED: u8 = 0x03;
const NO_SUCH_SECTOR: u8 = 0x04;
const NOT_READY: u8 = 0x80;

pub fn serve(pc: &mut Computer, cpu: &mut Cpu) -> Served {
    let status = match cpu.byte(Ah) {
        0 => Ok(()),
        2..=5 => {
            let drive = cpu.byte(Dl);
            let image = pc.m.drives()?.image_bytes(b'A' + (drive & 1)).filter(|_| drive < 2);
            image.ok_or(NOT_READY).and_then(|image| transfer(pc, cpu, &image))
        }
        _ => return Err(unknown(0x13, cpu)),
    };
    cpu.set_byte(Ah, status.err().unwrap_or(0));
    cpu.set_flag(CARRY, status.is_err());
    Ok(())
}

/// Reads, writes, verifies or formats.
fn transfer(pc: &mut Computer, cpu: &Cpu, image: &[u8]) -> Result<(), u8> {
    let geometry = GEOMETRIES.into_iter().find(|geometry| geometry.0 * 1024 == image.len());
    let (_, sides, sectors) = geometry.ok_or(NOT_READY)?;
    let [function, count, track, side, sector] =
        [Ah, Al, Ch, Dh, Cl].map(|it| usize::from(cpu.byte(it)));
    if matches!(function, 3 | 5) {
        return Err(WRITE_PROTECTED);
    }
    if side >= sides || !(1..=sectors).contains(&sector) {
        return Err(NO_SUCH_SECTOR);
    }
    let first = (track * sides + side) * sectors + sector - 1;
    let bytes = image.get(first * SECTOR..(first + count) * SECTOR).ok_or(NO_SUCH_SECTOR)?;
    if function == 2 {
        pc.store(cpu.far(Es, Bx), bytes);
    }
    Ok(())
}
