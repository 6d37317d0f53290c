//! The PC's input and output ports: speaker, timer, keyboard, joystick, video, printer and serial.

use super::Hardware;
use crate::clock::SECOND;
use crate::screen::STANDARD_PALETTE;
use crate::{LineSettings, Parity, Stop};

const TIMER_HERTZ: u64 = 1_193_182;
const FRAME_MICROS: u64 = SECOND / 60;
/// A frame passes in this many reads of the video status, and the last four are its retrace.
const STATUS_READS: u8 = 64;

/// What the chips behind the ports remember.
#[derive(Default)]
pub(super) struct Chips {
    speaker_gate: u8,
    tone_divisor: u16,
    /// The timer's 16-bit registers pass as two bytes, the low one first.
    is_high_byte_next: bool,
    status_reads: u8,
    /// How many more times the key buffer looks empty.
    pub empty_buffer_reads: u8,
    sequencer_index: u8,
    graphics_index: u8,
    /// The line control register and the speed divisor of COM1 and COM2.
    serial: [(u8, u16); 2],
}

impl Hardware {
    /// INP.
    pub fn read_pc_port(&mut self, port: u16) -> Result<u8, Stop> {
        Ok(match port {
            0x00..=0x3F => 0,
            0x40 => {
                self.tick(1)?;
                let count = !(self.clock.elapsed() * TIMER_HERTZ / SECOND) as u16;
                self.chips.is_high_byte_next ^= true;
                count.to_le_bytes()[usize::from(!self.chips.is_high_byte_next)]
            }
            0x60 => self.scan_code()?,
            0x61 => self.chips.speaker_gate,
            0x201 => {
                self.poll_controls()?;
                let released = |(bit, button)| u8::from(!self.is_button_down(button)) << (4 + bit);
                [0, 2, 1, 3].into_iter().enumerate().map(released).sum()
            }
            // The printer is selected and ready.
            0x379 | 0x3BD => 0xDF,
            0x3BA | 0x3DA => self.video_status()?,
            0x2F8..=0x2FF | 0x3F8..=0x3FF => self.read_uart(port)?,
            _ => 0xFF,
        })
    }

    /// OUT.
    pub fn write_pc_port(&mut self, port: u16, byte: u8) {
        let (chips, screen) = (&mut self.chips, &mut self.console.screen);
        match port {
            0x42 => {
                chips.tone_divisor = chips.tone_divisor >> 8 | u16::from(byte) << 8;
                chips.is_high_byte_next ^= true;
                if !chips.is_high_byte_next && chips.speaker_gate & 3 == 3 {
                    self.gate_speaker();
                }
            }
            0x43 => chips.is_high_byte_next = false,
            0x61 if std::mem::replace(&mut chips.speaker_gate, byte) & 3 != byte & 3 => {
                self.gate_speaker()
            }
            // A failure is reported when the run ends.
            0x378 | 0x3BC => _ = self.printer.write(&[byte]),
            0x3C4 => chips.sequencer_index = byte,
            0x3C5 if chips.sequencer_index == 2 => screen.write_planes = byte,
            0x3CE => chips.graphics_index = byte,
            0x3CF if chips.graphics_index == 4 => screen.read_plane = byte,
            0x3D8 => self.console.take_terminal().blinks = byte & 0x20 != 0,
            0x3D9 if screen.mode == 1 => {
                self.console.take_terminal().select_cga_colours(Some(byte), Some(byte >> 5))
            }
            0x3D9 if screen.mode == 2 => {
                self.console.take_terminal().palette[1] = STANDARD_PALETTE[usize::from(byte & 15)]
            }
            0x2F8..=0x2FF | 0x3F8..=0x3FF => self.write_uart(port, byte),
            _ => {}
        }
    }

    fn gate_speaker(&mut self) {
        match (self.chips.speaker_gate & 3, u64::from(self.chips.tone_divisor)) {
            // The BIOS leaves the timer at the pitch of its beep.
            (3, 0) => self.hold_tone(896),
            (3, divisor) => self.hold_tone((TIMER_HERTZ / divisor) as u32),
            _ => self.silence(),
        }
    }

    /// The last key's scan code, with the top bit set once it is released.
    fn scan_code(&mut self) -> Result<u8, Stop> {
        if self.keyboard.is_live() || self.held_key().is_some() {
            self.poll_controls()?;
        } else {
            // A program that watches this port may never take a piped key from the buffer.
            self.keyboard.typed.clear();
            self.key_waiting()?;
        }
        let released = if self.held_key().is_some() { 0 } else { 0x80 };
        Ok(self.last_key().map_or(0, |key| key.scan().0 | released))
    }

    /// Bit 0 flickers with the rows. Bit 3 comes sixty times a second where someone can see it.
    fn video_status(&mut self) -> Result<u8, Stop> {
        let reads = (self.chips.status_reads + 1) % STATUS_READS;
        self.chips.status_reads = reads;
        if reads == STATUS_READS - 4 && (self.clock.is_virtual() || self.is_attended()) {
            self.wait_until((self.clock.elapsed() + 1).next_multiple_of(FRAME_MICROS))?;
        }
        Ok(if reads >= STATUS_READS - 4 { 0x89 } else { reads & 1 })
    }

    fn read_uart(&mut self, port: u16) -> Result<u8, Stop> {
        let number = uart_number(port);
        let (control, divisor) = self.chips.serial[usize::from(number - 1)];
        let Some(serial) = self.serial(number) else { return Ok(0xFF) };
        Ok(match port & 7 {
            register @ (0 | 1) if control >= 0x80 => divisor.to_le_bytes()[usize::from(register)],
            0 => serial.read().unwrap_or(0),
            3 => control,
            // The transmitter is always empty.
            5 if serial.waiting() > 0 => 0x61,
            5 => self.note_empty_serial_poll(number).map(|()| 0x60)?,
            // Carrier, DSR and CTS are on.
            6 => 0xB0,
            _ => 0,
        })
    }

    fn write_uart(&mut self, port: u16, byte: u8) {
        let number = uart_number(port);
        let (control, divisor) = &mut self.chips.serial[usize::from(number - 1)];
        match port & 7 {
            0 if *control >= 0x80 => *divisor = *divisor & 0xFF00 | u16::from(byte),
            1 if *control >= 0x80 => *divisor = *divisor & 0xFF | u16::from(byte) << 8,
            0 => _ = self.serial(number).map(|serial| serial.write(&[byte])),
            3 => {
                *control = byte;
                let Some(baud) = 115_200u32.checked_div((*divisor).into()) else { return };
                let parities = [Parity::Odd, Parity::Even, Parity::Mark, Parity::Space];
                let parity =
                    if byte & 8 == 0 { Parity::None } else { parities[usize::from(byte >> 4 & 3)] };
                let settings = LineSettings {
                    baud,
                    parity,
                    data_bits: 5 + (byte & 3),
                    stop_bits: 1 + (byte >> 2 & 1),
                };
                _ = self.serial(number).map(|serial| serial.configure(settings));
            }
            _ => {}
        }
    }
}

fn uart_number(port: u16) -> u8 {
    if port >= 0x300 { 1 } else { 2 }
}
