//! Float constants as LIST shows them.

use basc_num::{Format, Num, ibm};

/// The listing of a single's 4 or a double's 8 stored bytes, and whether it reads back to them.
pub fn list(bytes: &[u8]) -> (Vec<u8>, bool) {
    let (format, suffix, signs): (_, _, &[u8]) =
        if bytes.len() == 4 { (Format::Single, b'!', b".E") } else { (Format::Double, b'#', b"D") };
    let number = Num::from_bytes(format, bytes);
    let mut text = vec![];
    ibm::print(number, &mut text);
    text.retain(|&byte| byte != b' ');
    if !text.iter().any(|byte| signs.contains(byte)) {
        text.push(suffix);
    }
    let reads_back = number.sign() >= 0 && ibm::read(&text).value == Ok(number);
    (text, reads_back)
}
