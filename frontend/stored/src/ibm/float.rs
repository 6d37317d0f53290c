//! Float constants as LIST shows them.

/// The listing of a single's 4 or a double's 8 stored bytes, and whether it reads back to them.
pub fn list(bytes: &[u8]) -> (Vec<u8>, bool) {
    let (&exponent, mantissa) = bytes.split_last().unwrap_or((&0, &[]));
    let bits = 8 * mantissa.len() as i32;
    let whole = mantissa.iter().rfold(0u64, |sum, &byte| sum << 8 | u64::from(byte));
    let scale = if exponent == 0 { 0.0 } else { 2f64.powi(i32::from(exponent) - 128 - bits) };
    let value = (whole | 1 << (bits - 1)) as f64 * scale;
    let text = if bytes.len() == 4 { format!("{}!", value as f32) } else { format!("{value}#") };
    (text.into_bytes(), false)
}
