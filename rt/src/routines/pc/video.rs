//! INT 10h, on the screen that BASIC's statements use. All text goes to the active page.

use basc_cpu::i8086::Byte::{Ah, Al, Bh, Bl, Ch, Cl, Dh, Dl};
use basc_cpu::i8086::Word::{Ax, Bp, Bx, Cx, Dx, Es};
use basc_cpu::i8086::{Cpu, Far};

use super::bios::unknown;
use super::computer::Computer;
use crate::routines::{Served, print};

/// The BIOS's own data.
const MODE: Far = Far(0x40, 0x49);
const CURSOR_SHAPE: Far = Far(0x40, 0x60);
const PAGE: Far = Far(0x40, 0x62);
const HIDDEN_CURSOR: u8 = 0x20;

pub fn serve(pc: &mut Computer, cpu: &mut Cpu) -> Served {
    let place = |row, column| (usize::from(cpu.byte(row)), usize::from(cpu.byte(column)));
    let (first, last, pixel) = (place(Ch, Cl), place(Dh, Dl), (cpu[Cx].into(), cpu[Dx].into()));
    let (value, attribute) = (cpu.byte(Al), cpu.byte(Bl));
    let console = &mut pc.m.hardware.console;
    // As in the BIOS, a setting that the mode does not have changes nothing.
    match cpu.byte(Ah) {
        0x00 => set_mode(pc, cpu)?,
        0x01 => {
            _ = console.locate(None, None, Some((cpu.byte(Ch) & HIDDEN_CURSOR == 0).into()));
            CURSOR_SHAPE.write_word(pc, cpu[Cx]);
        }
        0x02 => console.move_to(last.0, last.1),
        0x03 => {
            let (row, column) = console.screen.cursor();
            (cpu[Dx], cpu[Cx]) = ((row << 8 | column) as u16, CURSOR_SHAPE.read_word(pc));
        }
        0x05 => _ = pc.m.hardware.set_mode([None, None, Some(value), Some(value)]),
        0x06 => console.scroll_window(first, last, value.into(), cpu.byte(Bh)),
        0x07 => console.scroll_window(first, last, -isize::from(value), cpu.byte(Bh)),
        0x08 => {
            let (row, column) = console.screen.cursor();
            let cell = console.read_cell(row as u8 + 1, column as u8 + 1).unwrap_or_default();
            cpu[Ax] = u16::from_le_bytes(cell.into());
        }
        0x09 => console.fill_cells(value, Some(attribute), cpu[Cx].into()),
        0x0A => console.fill_cells(value, None, cpu[Cx].into()),
        0x0B if console.screen.is_graphic() => {
            let (paper, palette) = (cpu.byte(Bh) == 0, cpu.byte(Bh) != 0);
            _ = console.colour([paper.then_some(attribute), palette.then_some(attribute), None]);
        }
        // The border is not shown.
        0x0B => {}
        0x0C => console.set_pixel(pixel, value),
        0x0D => cpu.set_byte(Al, console.pixel(pixel)),
        0x0E => pc.m.hardware.teletype(value),
        0x0F => {
            cpu[Ax] = MODE.read_word(pc);
            cpu.set_byte(Bh, pc.load(PAGE, 1)[0]);
        }
        0x10 if value == 0 => _ = console.set_palette(attribute, cpu.byte(Bh)),
        0x10 if value == 3 => console.set_blinking(attribute != 0),
        // An EGA in colour with 256 KB, which has none of the VGA's services.
        0x12 if attribute == 0x10 => (cpu[Bx], cpu[Cx]) = (3, 9),
        0x12 | 0x1A | 0x1B | 0x4F => {}
        0x13 => write_string(pc, cpu, last),
        _ => return Err(unknown(0x10, cpu)),
    }
    Ok(())
}

fn set_mode(pc: &mut Computer, cpu: &Cpu) -> Served {
    let (mode, columns) = match cpu.byte(Al) & 0x7F {
        0 | 1 => (0, 40),
        2 | 3 | 7 => (0, 80),
        4 | 5 => (1, 40),
        6 => (2, 80),
        0x0D => (7, 40),
        0x0E => (8, 80),
        0x10 => (9, 80),
        _ => return Err(unknown(0x10, cpu)),
    };
    pc.m.hardware.set_mode([Some(mode), None, Some(0), Some(0)])?;
    pc.m.hardware.console.set_width(columns)?;
    Ok(pc.m.hardware.console.cls(Some(0))?)
}

/// Bit 0 of AL leaves the cursor after the text, and bit 1 gives each character an attribute.
fn write_string(pc: &mut Computer, cpu: &Cpu, (row, column): (usize, usize)) {
    let (kind, cursor) = (cpu.byte(Al), pc.m.hardware.console.screen.cursor());
    let size = 1 + u16::from(kind & 2 != 0);
    let text = pc.load(cpu.far(Es, Bp), cpu[Cx].saturating_mul(size));
    let hardware = &mut pc.m.hardware;
    hardware.console.move_to(row, column);
    for cell in text.chunks(size.into()) {
        if !b"\x07\x08\n\r".contains(&cell[0]) {
            hardware.console.fill_cells(cell[0], cell.get(1).copied().or(Some(cpu.byte(Bl))), 1);
        }
        hardware.teletype(cell[0]);
    }
    if kind & 1 == 0 {
        hardware.console.move_to(cursor.0, cursor.1);
    }
}

/// INT 5.
pub fn print_screen(pc: &mut Computer) {
    for row in 1..=25 {
        let console = &pc.m.hardware.console;
        let cells = (1..).map_while(|column| console.read_cell(row, column).ok());
        let line: Vec<u8> = cells.map(|(byte, _)| byte.max(b' ')).chain(*b"\r\n").collect();
        print(pc.m, &line);
    }
}
