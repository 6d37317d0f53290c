//! An 8 by 8 font for code page 437. In each row the lowest bit is the leftmost pixel.

use font8x8::legacy::{
    BASIC_LEGACY, BLOCK_LEGACY, BOX_LEGACY, GREEK_LEGACY, LATIN_LEGACY, MISC_LEGACY,
};

use crate::codepage::CODE_POINTS;

pub type Glyph = [u8; 8];

pub static FONT: [Glyph; 256] = {
    let mut font = [[0; 8]; 256];
    let mut byte = 0;
    while byte < 256 {
        font[byte] = glyph(CODE_POINTS[byte] as usize);
        byte += 1;
    }
    font
};

/// Row `y` of a character in a cell of 8 or 14 rows.
pub fn glyph_row(byte: u8, y: usize, cell_height: usize) -> u8 {
    const TALL: [usize; 14] = [0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 7];
    FONT[usize::from(byte)][if cell_height == 8 { y } else { TALL[y] }]
}

const fn glyph(point: usize) -> Glyph {
    match point {
        0x20..0x7F => BASIC_LEGACY[point],
        0xA0..0x100 => LATIN_LEGACY[point - 0xA0],
        0x390..0x3CA => GREEK_LEGACY[point - 0x390],
        0x2500..0x2580 => BOX_LEGACY[point - 0x2500],
        0x2580..0x25A0 => BLOCK_LEGACY[point - 0x2580],
        0x20A7 => MISC_LEGACY[0],
        0x0192 => MISC_LEGACY[1],
        0x2310 => MISC_LEGACY[4],
        0x2264 => MISC_LEGACY[5],
        0x2265 => MISC_LEGACY[6],
        _ => drawn(char::from_u32(point as u32).unwrap()).to_be_bytes(),
    }
}

/// The characters that font8x8 lacks, with the top row first.
const fn drawn(character: char) -> u64 {
    match character {
        '☺' => 0x3C42_A581_A599_423C,
        '☻' => 0x3C7E_DBFF_DBE7_7E3C,
        '♥' => 0x0036_7F7F_3E1C_0800,
        '♦' => 0x081C_3E7F_3E1C_0800,
        '♣' => 0x1C1C_6B7F_6B08_1C00,
        '♠' => 0x081C_3E7F_7F2A_081C,
        '•' => 0x0000_3C3C_3C3C_0000,
        '◘' => 0xFFFF_C3C3_C3C3_FFFF,
        '○' => 0x003C_4242_4242_3C00,
        '◙' => 0xFFC3_BDBD_BDBD_C3FF,
        '♂' => 0x7860_5E33_3333_1E00,
        '♀' => 0x1E33_331E_0C3F_0C00,
        '♪' => 0x1838_6818_181E_0F06,
        '♫' => 0x7C7C_4444_6677_3300,
        '☼' => 0x082A_1C77_1C2A_0800,
        '►' => 0x030F_3F7F_3F0F_0300,
        '◄' => 0x6078_7E7F_7E78_6000,
        '↕' => 0x0C1E_3F0C_3F1E_0C00,
        '‼' => 0x3636_3636_3600_3600,
        '▬' => 0x0000_0000_7F7F_7F00,
        '↨' => 0x0C1E_3F0C_3F1E_0C3F,
        '↑' => 0x0C1E_3F0C_0C0C_0C00,
        '↓' => 0x0C0C_0C0C_3F1E_0C00,
        '→' => 0x0010_307F_7F30_1000,
        '←' => 0x0004_067F_7F06_0400,
        '∟' => 0x0003_0303_037F_7F00,
        '↔' => 0x0024_66FF_FF66_2400,
        '▲' => 0x0008_1C1C_3E3E_7F00,
        '▼' => 0x007F_3E3E_1C1C_0800,
        '⌂' => 0x0008_1422_4141_7F00,
        '∞' => 0x0000_3649_4936_0000,
        '∩' => 0x001C_3663_6363_6300,
        '≡' => 0x007F_007F_007F_0000,
        '⌠' => 0x0070_D818_1818_1818,
        '⌡' => 0x1818_1818_181B_0E00,
        '≈' => 0x0026_1900_2619_0000,
        '∙' => 0x0000_001C_1C00_0000,
        '√' => 0x7010_1013_161C_1800,
        'ⁿ' => 0x0D13_1111_0000_0000,
        '■' => 0x0000_3E3E_3E3E_0000,
        _ => panic!("a character of the code page has no glyph"),
    }
}
