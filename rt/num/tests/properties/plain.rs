//! Each operation as the original does it, step by step and with no regard for speed.

use basc_num::{Format, Operator};

/// `mantissa * 2^(exponent - 128 - bits)`, or `0.mantissa * 10^exponent`. Zero is the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Parts {
    pub negative: bool,
    pub mantissa: u128,
    pub exponent: i32,
}

/// Combines two numbers. There is no result on overflow or division by zero.
pub fn binary(format: Format, a: Parts, operator: Operator, b: Parts) -> Option<Parts> {
    let negative = a.negative != b.negative;
    match operator {
        Operator::Sub => binary(
            format,
            a,
            Operator::Add,
            Parts { negative: !b.negative && b.mantissa != 0, ..b },
        ),
        Operator::Add if a.mantissa == 0 => Some(b),
        Operator::Add if b.mantissa == 0 => Some(a),
        Operator::Add if a.exponent < b.exponent => binary(format, b, operator, a),
        Operator::Add if format.is_decimal() => decimal_add(format, a, b),
        Operator::Add => binary_add(format, a, b),
        Operator::Div if b.mantissa == 0 => None,
        _ if a.mantissa == 0 || b.mantissa == 0 => Some(Parts::default()),
        Operator::Mul if format.is_decimal() => decimal_mul(format, negative, a, b),
        Operator::Div if format.is_decimal() => decimal_div(format, negative, a, b),
        Operator::Mul if format == Format::Tdl && a.exponent + b.exponent - 128 > 255 => None,
        Operator::Mul => {
            let exponent = a.exponent + b.exponent - 128 - bits(format) as i32 + 8;
            round_binary(
                format,
                negative,
                a.mantissa * b.mantissa,
                exponent,
                format == Format::Double,
            )
        }
        Operator::Div if format == Format::Tdl && a.exponent - b.exponent <= -127 => {
            Some(Parts::default())
        }
        Operator::Div => {
            let (quotient, rest) =
                ((a.mantissa << 70) / b.mantissa, (a.mantissa << 70) % b.mantissa);
            let exponent = a.exponent - b.exponent + 128 + bits(format) as i32 + 8 - 70;
            round_binary(format, negative, quotient | u128::from(rest != 0), exponent, true)
        }
        Operator::Pow => unreachable!("powers have only one implementation"),
    }
}

pub fn bits(format: Format) -> u32 {
    (format.size() as u32 - 1) * 8
}

fn binary_add(format: Format, a: Parts, b: Parts) -> Option<Parts> {
    let mut distance = (a.exponent - b.exponent) as u32;
    if distance > bits(format) {
        return Some(a);
    }
    let mut n = b.mantissa << 8;
    while distance >= 8 {
        let old = n & 0xFF;
        n >>= 8;
        distance -= 8;
        match format {
            Format::Single if old != 0 || n & 0x1F != 0 => n |= 0x20,
            Format::Double if old & 0x20 != 0 => n |= 0x20,
            _ => {}
        }
    }
    for _ in 0..distance {
        n >>= 1;
        if format != Format::Tdl && n & 0x10 != 0 {
            n |= 0x20;
        }
    }
    let m = a.mantissa << 8;
    let x = if a.negative == b.negative { m + n } else { m.abs_diff(n) };
    round_binary(format, if m < n { b.negative } else { a.negative }, x, a.exponent, false)
}

/// Normalises to a mantissa and a guard byte, then rounds. If `exact`, no lost bit is forgotten.
fn round_binary(
    format: Format,
    negative: bool,
    mut x: u128,
    mut exponent: i32,
    exact: bool,
) -> Option<Parts> {
    if x == 0 {
        return Some(Parts::default());
    }
    let top = 1 << (bits(format) + 7);
    while x >= top * 2 {
        x = x >> 1 | x & u128::from(exact);
        exponent += 1;
    }
    while x < top {
        x <<= 1;
        exponent -= 1;
    }
    let guard = x & if format == Format::Single && !exact { 0xE0 } else { 0xFF };
    let up = guard > 0x80 || guard == 0x80 && (format == Format::Tdl || x & 0x100 != 0);
    let mut mantissa = (x >> 8) + u128::from(up);
    if exponent < 1 && format != Format::Single {
        return Some(Parts::default());
    }
    if mantissa >> bits(format) != 0 {
        mantissa >>= 1;
        exponent += 1;
    }
    match exponent {
        ..1 => Some(Parts::default()),
        256.. => None,
        _ => Some(Parts { negative, mantissa, exponent }),
    }
}

fn decimal_add(format: Format, a: Parts, b: Parts) -> Option<Parts> {
    let signed = |x: Parts| if x.negative { -(x.mantissa as i128) } else { x.mantissa as i128 };
    let power = 10_i128.pow((a.exponent - b.exponent).min(30) as u32);
    let tenths = if format == Format::Ssb {
        signed(a) * 10 + (signed(b) * 10).div_euclid(power)
    } else {
        (signed(a) + (signed(b) + signed(b).signum() * (power / 2)) / power) * 10
    };
    round_decimal(
        format,
        tenths < 0,
        tenths.unsigned_abs(),
        a.exponent - format.digits() as i32 - 1,
    )
}

fn decimal_mul(format: Format, negative: bool, a: Parts, b: Parts) -> Option<Parts> {
    let exponent = a.exponent + b.exponent;
    match format {
        Format::Cbasic if exponent > 63 => None,
        Format::Ssb => {
            let digit = |i| a.mantissa / 10_u128.pow(8 - i) % 10;
            let sum = (0..9).map(|i| digit(i) * (b.mantissa * 10 / 10_u128.pow(i))).sum();
            round_decimal(format, negative, sum, exponent - 11)
        }
        _ => {
            let exponent = exponent - 2 * format.digits() as i32;
            round_decimal(format, negative, a.mantissa * b.mantissa, exponent)
        }
    }
}

fn decimal_div(format: Format, negative: bool, a: Parts, b: Parts) -> Option<Parts> {
    let exponent = a.exponent - b.exponent;
    if format != Format::Cbasic {
        let quotient = a.mantissa * 10_u128.pow(20) / b.mantissa;
        return round_decimal(format, negative, quotient, exponent - 20);
    }
    if exponent + 1 > 63 {
        return None;
    }
    let (mut r, mut v, mut q) = (100 * a.mantissa, 100 * b.mantissa, 0);
    for _ in 0..16 {
        q = 10 * q + r / v;
        r %= v;
        if r >= 10_u128.pow(15) {
            v /= 10;
        } else {
            r = r / 100 * 1000 + r % 100;
        }
    }
    round_decimal(format, negative, q, exponent - 15)
}

/// Rounds `x * 10^exponent` to the format.
fn round_decimal(format: Format, negative: bool, mut x: u128, mut exponent: i32) -> Option<Parts> {
    if x == 0 {
        return Some(Parts::default());
    }
    let limit = 10_u128.pow(format.digits());
    while x < limit {
        x *= 10;
        exponent -= 1;
    }
    while x >= limit {
        let is_last = x < limit * 10;
        x = x / 10 + u128::from(is_last && format != Format::Ssb && x % 10 >= 5);
        exponent += 1;
    }
    match (format, exponent + format.digits() as i32) {
        (Format::Ssb, 101..) => Some(Parts { negative, mantissa: limit - 1, exponent: 100 }),
        (Format::Ssb, exponent @ -98..) | (_, exponent @ -63..=63) => {
            Some(Parts { negative, mantissa: x, exponent })
        }
        (_, 64..) => None,
        _ => Some(Parts::default()),
    }
}
