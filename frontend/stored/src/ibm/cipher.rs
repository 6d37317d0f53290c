//! The cipher of `SAVE "NAME",P`.

const KEY_13: [u8; 13] =
    [0xA9, 0x84, 0x8D, 0xCD, 0x75, 0x83, 0x43, 0x63, 0x24, 0x83, 0x19, 0xF7, 0x9A];
const KEY_11: [u8; 11] = [0x1E, 0x1D, 0xC4, 0x77, 0x26, 0x97, 0xE0, 0x74, 0x59, 0x88, 0x7C];

pub fn decipher(body: &[u8]) -> Vec<u8> {
    let plain = |(at, byte): (usize, &u8)| {
        (byte.wrapping_sub(countdown(at, 11)) ^ key(at)).wrapping_add(countdown(at, 13))
    };
    body.iter().enumerate().map(plain).collect()
}

pub fn encipher(body: &[u8]) -> Vec<u8> {
    let secret = |(at, byte): (usize, &u8)| {
        (byte.wrapping_sub(countdown(at, 13)) ^ key(at)).wrapping_add(countdown(at, 11))
    };
    body.iter().enumerate().map(secret).collect()
}

fn key(at: usize) -> u8 {
    KEY_13[at % 13] ^ KEY_11[at % 11]
}

fn countdown(at: usize, period: usize) -> u8 {
    (period - at % period) as u8
}
