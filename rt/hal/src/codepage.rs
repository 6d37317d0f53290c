//! Code page 437, with the pictures that a screen shows for control codes.

const TEXT: &str = concat!(
    " ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼",
    " !\"#$%&'()*+,-./0123456789:;<=>?",
    "@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_",
    "`abcdefghijklmnopqrstuvwxyz{|}~⌂",
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ",
    "áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐",
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀",
    "αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
);

pub(crate) static CODE_POINTS: [u16; 256] = code_points();

/// The character that a screen shows for a byte.
pub fn to_char(byte: u8) -> char {
    char::from_u32(CODE_POINTS[usize::from(byte)].into()).unwrap_or(' ')
}

/// The byte for a character, if the code page has it. ASCII stands for itself.
pub fn from_char(character: char) -> Option<u8> {
    if character.is_ascii() {
        return Some(character as u8);
    }
    CODE_POINTS.iter().position(|&point| u32::from(point) == character as u32).map(|at| at as u8)
}

pub(crate) fn push_utf8(text: &mut Vec<u8>, byte: u8) {
    text.extend_from_slice(to_char(byte).encode_utf8(&mut [0; 4]).as_bytes());
}

const fn code_points() -> [u16; 256] {
    let bytes = TEXT.as_bytes();
    let mut points = [0; 256];
    let (mut index, mut at) = (0, 0);
    while index < 256 {
        let lead = bytes[at];
        points[index] = (lead & (0x7F >> lead.leading_ones())) as u16;
        at += 1;
        while at < bytes.len() && bytes[at] & 0xC0 == 0x80 {
            points[index] = points[index] << 6 | (bytes[at] & 0x3F) as u16;
            at += 1;
        }
        index += 1;
    }
    assert!(at == bytes.len());
    points
}
