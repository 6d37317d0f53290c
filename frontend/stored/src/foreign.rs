//! Binary files that are not ours, and what they seem to be.

/// The BASIC whose tokenised program `bytes` seem to be.
pub fn basic_of(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xFC, 0, 1, ..] => Some("QuickBASIC (fast-load form)"),
        // C64, VIC-20, PET, Plus/4 and C128 files start with their load address.
        [1, page @ (0x04 | 0x08 | 0x10 | 0x12 | 0x1C), rest @ ..] if is_linked_at(rest, *page) => {
            Some("Commodore BASIC (tokenised)")
        }
        // DOS 3.3 puts the length first, and ProDOS does not.
        [_, _, rest @ ..] if is_linked_at(bytes, 0x08) || is_linked_at(rest, 0x08) => {
            Some("Applesoft BASIC (tokenised)")
        }
        [0, 0, 0, 1, _, 1..=9, _, 1..=9, ..] => Some("Atari BASIC (tokenised)"),
        [b'\r', 0, _, len, ..] if bytes.get(usize::from(*len)) == Some(&b'\r') && *len > 4 => {
            Some("BBC BASIC (tokenised)")
        }
        _ => None,
    }
}

/// What a binary file that is no program seems to be.
pub fn kind_of(bytes: &[u8]) -> &'static str {
    const SIGNATURES: [(&[u8], &str); 10] = [
        (b"MZ", "a DOS or Windows executable"),
        (b"\x7FELF", "an executable"),
        (b"PK\x03\x04", "a zip archive"),
        (b"\x76\xFE", "a crunched CP/M file"),
        (b"\xFD", "a memory image that BSAVE wrote"),
        (b"%PDF", "a PDF document"),
        (b"\x89PNG", "a picture"),
        (b"\xFF\xD8\xFF", "a picture"),
        (b"GIF8", "a picture"),
        (b"IMD ", "an ImageDisk file, which must first be converted to plain sectors"),
    ];
    let known = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature));
    known.map_or("binary data", |(_, kind)| kind)
}

/// Whether `bytes` start with a line that, put at offset 1 of `page`, ends where its link says.
fn is_linked_at(bytes: &[u8], page: u8) -> bool {
    let [low, high, _, _, text @ ..] = bytes else { return false };
    let link = usize::from(u16::from_le_bytes([*low, *high]));
    let len = text.iter().take(256).position(|&byte| byte == 0);
    len.is_some_and(|len| link == usize::from(page) * 256 + 1 + len + 5)
}
