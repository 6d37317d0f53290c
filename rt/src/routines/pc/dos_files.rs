//! The services of DOS 2 that take a path or a handle, and report a failure in the carry flag.

use basc_cpu::i8086::Byte::{Ah, Al, Cl, Dl};
use basc_cpu::i8086::Word::{Ax, Bx, Cx, Di, Ds, Dx, Es, Si};
use basc_cpu::i8086::{CARRY, Cpu, Far};
use basc_disk::{DiskError, Entry, File, Mode};

use super::bios::unknown;
use super::computer::Computer;
use super::dos::{COMMAND_LINE, show};
use crate::routines::{Fault, Served, control_block, print};
use crate::{Machine, Result};

/// DOS's error codes.
const BAD_FUNCTION: u16 = 1;
const TOO_MANY_FILES: u16 = 4;
const ACCESS_DENIED: u16 = 5;
const BAD_HANDLE: u16 = 6;
const NO_MEMORY: u16 = 8;
const NO_MORE_FILES: u16 = 18;

const VOLUME_LABEL: u8 = 0x08;
const DIRECTORY: u8 = 0x10;
const ARCHIVE: u8 = 0x20;
/// The time and date of every file, since the drives keep none: the start of 1980.
pub const STAMP: [u8; 4] = [0, 0, 0x21, 0];

/// Handles below this are the keyboard, the screen twice, the serial port and the printer.
const FIRST_FILE: u16 = 5;
const PRINTER: u16 = 4;
const IS_CONSOLE: u16 = 0x80D3;
/// A folder looks like an empty disk of 32 MB, the most that this DOS knew.
const CLUSTER_SECTORS: u16 = 4;
const SECTOR_BYTES: u16 = 512;
const CLUSTERS: u16 = 0x4000;
const LARGEST_FILE: u64 = 32 << 20;
/// How many searches may be under way at once.
const SEARCHES: usize = 256;

type Found = Vec<([u8; 11], Entry)>;

pub struct State {
    /// The disk transfer area.
    pub buffer: Far,
    /// The code of an extended key whose zero has been read.
    pub second_byte: Option<u8>,
    /// What a search by control block has yet to give, last first.
    pub block_search: Found,
    /// A search by path keeps its index here and its progress in the transfer area, so that
    /// programs can nest them.
    searches: Vec<Found>,
    search_count: usize,
    files: [Option<File>; 15],
}

impl Default for State {
    fn default() -> Self {
        State {
            buffer: COMMAND_LINE,
            second_byte: None,
            block_search: Vec::new(),
            searches: Vec::new(),
            search_count: 0,
            files: Default::default(),
        }
    }
}

enum Failure {
    Code(u16),
    Fault(Fault),
}

type Outcome<T = ()> = std::result::Result<T, Failure>;

impl From<crate::Signal> for Failure {
    fn from(signal: crate::Signal) -> Failure {
        Failure::Fault(signal.into())
    }
}

impl From<DiskError> for Failure {
    fn from(error: DiskError) -> Failure {
        Failure::Code(match error {
            DiskError::NotFound | DiskError::BadName => 2,
            DiskError::PathNotFound => 3,
            DiskError::NoSuchDrive => 15,
            DiskError::AcrossDrives => 17,
            _ => ACCESS_DENIED,
        })
    }
}

pub fn serve(pc: &mut Computer, cpu: &mut Cpu) -> Served {
    let outcome = match cpu.byte(Ah) {
        0x36 => free_space(pc.m, cpu),
        0x39..=0x3D | 0x41 | 0x43 | 0x4E | 0x56 | 0x5B => on_path(pc, cpu),
        0x3E..=0x40 | 0x42 | 0x57 | 0x68 => on_handle(pc, cpu),
        0x44 if cpu.byte(Al) == 0 => on_handle(pc, cpu),
        0x47 => current_directory(pc, cpu),
        // BASIC owns all memory, and no other program can be started.
        0x48 => {
            cpu[Bx] = 0;
            Err(Failure::Code(NO_MEMORY))
        }
        0x4B => Err(Failure::Code(NO_MEMORY)),
        0x4F => next_entry(pc),
        _ => Err(Failure::Fault(unknown(0x21, cpu))),
    };
    cpu.set_flag(CARRY, outcome.is_err());
    match outcome {
        Ok(()) => {}
        Err(Failure::Code(code)) => cpu[Ax] = code,
        Err(Failure::Fault(fault)) => return Err(fault),
    }
    Ok(())
}

fn on_path(pc: &mut Computer, cpu: &mut Cpu) -> Outcome {
    let path = pc.load_until(cpu.far(Ds, Dx), 0);
    let mode = match cpu.byte(Ah) {
        0x3C => Mode::Create,
        0x3D if cpu.byte(Al) & 7 == 0 => Mode::Read,
        0x3D => Mode::Update,
        0x5B => Mode::CreateNew,
        0x39 => return Ok(pc.m.drives()?.make_dir(&path)?),
        0x3A => return Ok(pc.m.drives()?.remove_dir(&path)?),
        0x3B => return Ok(pc.m.drives()?.change_dir(&path)?),
        0x41 => {
            // This call takes no wildcards.
            pc.m.drives()?.entry(&path)?;
            return Ok(pc.m.drives()?.remove(&path)?);
        }
        0x43 => {
            let actual = attributes(&pc.m.drives()?.entry(&path)?);
            let is_change = cpu.byte(Al) != 0 && (cpu.byte(Cl) ^ actual) & !ARCHIVE != 0;
            cpu[Cx] = actual.into();
            return if is_change { Err(Failure::Code(ACCESS_DENIED)) } else { Ok(()) };
        }
        0x4E => return first_entry(pc, &path, cpu.byte(Cl)),
        _ => {
            let new = pc.load_until(cpu.far(Es, Di), 0);
            return Ok(pc.m.drives()?.rename(&path, &new)?);
        }
    };
    let free = pc.m.routines.pc.dos.files.iter().position(Option::is_none);
    let index = free.ok_or(Failure::Code(TOO_MANY_FILES))?;
    pc.m.routines.pc.dos.files[index] = Some(pc.m.drives()?.open(&path, mode)?);
    cpu[Ax] = FIRST_FILE + index as u16;
    Ok(())
}

fn on_handle(pc: &mut Computer, cpu: &mut Cpu) -> Outcome {
    let (function, address, count) = (cpu.byte(Ah), cpu.far(Ds, Dx), cpu[Cx]);
    let mut bytes = if function == 0x40 { pc.load(address, count) } else { Vec::new() };
    let Some(index) = cpu[Bx].checked_sub(FIRST_FILE) else { return on_device(pc, cpu, &bytes) };
    let slot = pc.m.routines.pc.dos.files.get_mut(usize::from(index));
    let Some(slot @ Some(_)) = slot else { return Err(Failure::Code(BAD_HANDLE)) };
    let Some(file) = slot.as_mut().filter(|_| function != 0x3E) else {
        *slot = None;
        return Ok(());
    };
    match function {
        0x3F => {
            bytes.resize(count.into(), 0);
            cpu[Ax] = file.read(&mut bytes)? as u16;
            pc.store(address, &bytes[..cpu[Ax].into()]);
        }
        0x40 if file.position() > LARGEST_FILE => cpu[Ax] = 0,
        0x40 => {
            // Writing nothing ends the file there.
            if count == 0 {
                file.set_len(file.position())?
            } else {
                file.write(&bytes)?
            }
            file.flush()?;
            cpu[Ax] = count;
        }
        0x42 => {
            let bases = [0, file.position(), file.len()];
            let base = bases.get(usize::from(cpu.byte(Al))).ok_or(Failure::Code(BAD_FUNCTION))?;
            let position = (*base as u32).wrapping_add(u32::from(count) << 16 | u32::from(cpu[Dx]));
            file.seek(position.into());
            (cpu[Dx], cpu[Ax]) = ((position >> 16) as u16, position as u16);
        }
        0x44 => cpu[Dx] = 0,
        0x57 => {
            [cpu[Cx], cpu[Dx]] = [0, 2].map(|at| u16::from_le_bytes([STAMP[at], STAMP[at + 1]]))
        }
        _ => file.flush()?,
    }
    Ok(())
}

fn on_device(pc: &mut Computer, cpu: &mut Cpu, written: &[u8]) -> Outcome {
    match (cpu.byte(Ah), cpu[Bx]) {
        (0x3F, ..=2) => {
            let mut line = pc.m.hardware.read_line(true).map_err(crate::Signal::Stop)?;
            line.extend(b"\r\n");
            line.truncate(cpu[Cx].into());
            pc.store(cpu.far(Ds, Dx), &line);
            cpu[Ax] = line.len() as u16;
        }
        (0x40, handle @ (..=2 | PRINTER)) => {
            if handle == PRINTER {
                print(pc.m, written)
            } else {
                show(pc.m, written)
            }
            cpu[Ax] = cpu[Cx];
        }
        (0x44, _) => cpu[Dx] = IS_CONSOLE,
        (0x3E, _) => {}
        _ => return Err(Failure::Code(ACCESS_DENIED)),
    }
    Ok(())
}

/// The path of the drive in DL, where 0 is the default one.
fn drive_path(cpu: &Cpu) -> Vec<u8> {
    match cpu.byte(Dl) {
        0 => Vec::new(),
        drive => vec![b'@' + drive.min(26), b':'],
    }
}

fn free_space(m: &mut Machine, cpu: &mut Cpu) -> Outcome {
    let free = m.drives()?.free_bytes(&drive_path(cpu)).map_err(|_| Failure::Code(0xFFFF))?;
    let clusters = free.unwrap_or(u64::MAX) / u64::from(CLUSTER_SECTORS * SECTOR_BYTES);
    cpu[Bx] = clusters.min(CLUSTERS.into()) as u16;
    (cpu[Ax], cpu[Cx], cpu[Dx]) = (CLUSTER_SECTORS, SECTOR_BYTES, CLUSTERS);
    Ok(())
}

fn current_directory(pc: &mut Computer, cpu: &Cpu) -> Outcome {
    let path = pc.m.drives()?.current_dir(&drive_path(cpu))?.to_ascii_uppercase();
    pc.store(cpu.far(Ds, Si), &[&path["A:\\".len()..path.len().min(66)], b"\0"].concat());
    Ok(())
}

pub fn attributes(entry: &Entry) -> u8 {
    if entry.is_dir { DIRECTORY } else { ARCHIVE }
}

/// What fits a pattern and the attributes that are wanted. No drive has a label.
pub fn list(m: &mut Machine, pattern: &[u8], wanted: u8) -> Result<Found> {
    let mut found = control_block::list(m, pattern)?;
    found.retain(|(_, entry)| wanted != VOLUME_LABEL && (!entry.is_dir || wanted & DIRECTORY != 0));
    Ok(found)
}

fn first_entry(pc: &mut Computer, pattern: &[u8], wanted: u8) -> Outcome {
    let found = list(pc.m, pattern, wanted)?;
    let state = &mut pc.m.routines.pc.dos;
    let (index, buffer) = (state.search_count % SEARCHES, state.buffer);
    state.search_count += 1;
    state.searches.resize_with(state.search_count.min(SEARCHES), Vec::new);
    state.searches[index] = found;
    buffer.write_far(pc, Far(index as u16, 0));
    next_entry(pc)
}

fn next_entry(pc: &mut Computer) -> Outcome {
    let buffer = pc.m.routines.pc.dos.buffer;
    let Far(index, position) = buffer.read_far(pc);
    let search = pc.m.routines.pc.dos.searches.get(usize::from(index));
    let found = search.and_then(|found| found.get(usize::from(position)));
    let (_, entry) = found.ok_or(Failure::Code(NO_MORE_FILES))?;
    let (size, mut name) = ((entry.size as u32).to_le_bytes(), entry.name.to_ascii_uppercase());
    name.resize(13, 0);
    let fields = [&[attributes(entry)][..], &STAMP, &size, &name].concat();
    buffer.write_word(pc, position.saturating_add(1));
    pc.store(buffer.plus(21), &fields);
    Ok(())
}
