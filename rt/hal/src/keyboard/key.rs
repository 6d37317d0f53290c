//! A key press as the IBM PC reported it.

/// One key press.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// A key with a code in code page 437. Enter is 13.
    Char(u8),
    /// A key that INKEY$ gives as a zero and this code. A terminal's keyboard has none.
    Extended(u8),
}

/// The keys of each row, from the scan code of its first: plain, and shifted.
const ROWS: [(u8, &[u8], &[u8]); 5] = [
    (1, b"\x1b1234567890-=\x08\t", b"\x1b!@#$%^&*()_+"),
    (16, b"qwertyuiop[]\r", b"QWERTYUIOP{}"),
    (30, b"asdfghjkl;'`", b"ASDFGHJKL:\"~"),
    (43, b"\\zxcvbnm,./", b"|ZXCVBNM<>?"),
    (57, b" ", b""),
];

impl Key {
    pub const ENTER: Key = Key::Char(13);
    pub const ESCAPE: Key = Key::Char(27);
    pub const BACKSPACE: Key = Key::Char(8);
    pub const HOME: Key = Key::Extended(71);
    pub const UP: Key = Key::Extended(72);
    pub const PAGE_UP: Key = Key::Extended(73);
    pub const LEFT: Key = Key::Extended(75);
    pub const RIGHT: Key = Key::Extended(77);
    pub const END: Key = Key::Extended(79);
    pub const DOWN: Key = Key::Extended(80);
    pub const PAGE_DOWN: Key = Key::Extended(81);
    pub const INSERT: Key = Key::Extended(82);
    pub const DELETE: Key = Key::Extended(83);

    /// The bits of the BIOS's shift state.
    pub const SHIFT: u8 = 2;
    pub const CONTROL: u8 = 4;
    pub const ALT: u8 = 8;

    /// The key's character, which is 0 for an extended key.
    pub fn byte(self) -> u8 {
        match self {
            Key::Char(byte) => byte,
            Key::Extended(_) => 0,
        }
    }

    /// Function key `number`, from 1 to 12.
    pub fn function(number: u8) -> Key {
        Key::Extended(if number <= 10 { 58 + number } else { 122 + number })
    }

    /// This key, pressed while holding the keys of a shift state.
    pub(crate) fn with(self, shifts: u8) -> Key {
        let held = |bit| shifts & bit != 0;
        match self {
            Key::Extended(code @ 59..=68) if held(Key::ALT) => Key::Extended(code + 45),
            Key::Extended(code @ 59..=68) if held(Key::CONTROL) => Key::Extended(code + 35),
            Key::Extended(code @ 59..=68) if held(Key::SHIFT) => Key::Extended(code + 25),
            Key::Extended(code) if held(Key::CONTROL) => {
                CONTROLLED.iter().find(|pair| pair.0 == code).map_or(self, |p| Key::Extended(p.1))
            }
            Key::Char(b'\t') if held(Key::SHIFT) => Key::Extended(15),
            Key::Char(b'!'..=b'~') if held(Key::ALT) => match self.scan().0 {
                digit @ 2..=13 => Key::Extended(digit + 118),
                code => Key::Extended(code),
            },
            Key::Char(byte @ b'A'..=b'z') if held(Key::CONTROL) => Key::Char(byte & 0x1F),
            _ => self,
        }
    }

    /// The scan code and shift state that type this key on the PC's keyboard.
    pub fn scan(self) -> (u8, u8) {
        let byte = match self {
            Key::Extended(15) => return (15, Key::SHIFT),
            Key::Extended(code @ 16..=53) => return (code, Key::ALT),
            Key::Extended(code @ 84..=93) => return (code - 25, Key::SHIFT),
            Key::Extended(code @ 94..=103) => return (code - 35, Key::CONTROL),
            Key::Extended(code @ 104..=113) => return (code - 45, Key::ALT),
            Key::Extended(code @ 120..=131) => return (code - 118, Key::ALT),
            Key::Extended(code) => {
                let plain = CONTROLLED.iter().find(|pair| pair.1 == code);
                return plain.map_or((code, 0), |pair| (pair.0, Key::CONTROL));
            }
            Key::Char(byte) => byte,
        };
        for (first, plain, shifted) in ROWS {
            for (keys, shifts) in [(plain, 0), (shifted, Key::SHIFT)] {
                if let Some(at) = keys.iter().position(|&key| key == byte) {
                    return (first + at as u8, shifts);
                }
            }
        }
        if byte < 32 { (Key::Char(byte + 64).scan().0, Key::CONTROL) } else { (0, 0) }
    }
}

/// The codes of the cursor keys, without and with Ctrl.
const CONTROLLED: [(u8, u8); 6] =
    [(71, 119), (73, 132), (75, 115), (77, 116), (79, 117), (81, 118)];

/// The mouse, which stands in for the light pen. Its place is in 65,536ths of the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pointer {
    pub x: u16,
    pub y: u16,
    pub down: bool,
}

impl Pointer {
    /// The middle of one of `count` pixels or cells.
    pub fn fraction(at: usize, count: usize) -> u16 {
        ((2 * at.min(count - 1) + 1) * 0x8000 / count) as u16
    }
}
