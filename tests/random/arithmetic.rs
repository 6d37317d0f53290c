//! Writes a program that puts every pair of some awkward numbers through each operation.

use fastrand::Rng;

use crate::support::formats::Format;
use crate::support::listing::{Label, Listing};

const OPERANDS: usize = 48;
const OF_TWO: [&str; 5] = ["A+B", "A-B", "A*B", "A/B", "INT(A/B)"];
/// Constants get code of their own.
const OF_ONE: [&str; 24] = [
    "-A",
    "ABS(A)",
    "SGN(A)",
    "INT(A)",
    "INT(A+.5)",
    "A*A",
    "A+A",
    "A*2",
    "2*A",
    "A*.5",
    "A/2",
    "A/256",
    "A*10",
    "A/10",
    "A*100",
    "A/100",
    "A*3",
    "A/3",
    "A/12",
    "A+1",
    "1-A",
    "1/A",
    "ABS(A)^2",
    "SQR(ABS(A))",
];
const CONVERSIONS: [&str; 6] = ["CSNG(A)", "CDBL(A)*3", "CINT(A)", "FIX(A)", "A\\3", "A AND 255"];

pub fn program(format: Format, rng: &mut Rng) -> String {
    let mut listing = Listing::default();
    listing.push(format.prelude());
    listing.push(format!("DIM H({OPERANDS})\nFOR I=1 TO {OPERANDS}"));
    format.read(&mut listing, "H(I)");
    listing.push("NEXT I");
    let mut handlers = Vec::new();
    let mut compute = |listing: &mut Listing, expression: &str| {
        handlers.push(operation(listing, format, expression));
    };

    listing.push(format!("FOR I=1 TO {OPERANDS}\nA=H(I)"));
    let conversions = CONVERSIONS.iter().filter(|_| format.dialect() == "ibm");
    OF_ONE.iter().chain(conversions).for_each(|expression| compute(&mut listing, expression));
    listing.push(format!("FOR J=1 TO {OPERANDS}\nB=H(J)\nK=0"));
    OF_TWO.iter().for_each(|expression| compute(&mut listing, expression));
    for (bit, relation) in ["<", "<=", "=", "<>", ">=", ">"].iter().enumerate() {
        listing.push(format!("IF A{relation}B THEN K=K+{}", 1 << bit));
    }
    listing.push("PRINT I;J;K\nNEXT J\nNEXT I");

    let end = listing.label();
    listing.push(format!("GOTO {end}"));
    for (handler, next) in handlers {
        if let Some((_, code)) = format.trap(handler) {
            listing.place(handler);
            listing.push(format!("PRINT \"ERROR\";{code}:{}", format.resume(next)));
        }
    }
    for operand in operands(format, rng) {
        listing.push(format!("DATA {operand}"));
    }
    listing.place(end);
    listing.push("END");
    listing.finish()
}

/// Gives the label of the operation's handler, and of the line where that goes on.
fn operation(listing: &mut Listing, format: Format, expression: &str) -> (Label, Label) {
    let (handler, next) = (listing.label(), listing.label());
    match (format.trap(handler), expression.split_once('/')) {
        (Some((statement, _)), _) => listing.push(statement),
        (None, Some((_, divisor))) if format == Format::Ssb => {
            listing.push(format!("IF {}=0 THEN {next}", divisor.trim_end_matches(')')));
        }
        _ => {}
    }
    listing.push(format!("C={}", format.spell(expression)));
    listing.push(format.show("C"));
    listing.place(next);
    (handler, next)
}

/// Zero, then numbers with long runs of one digit, often next to the one before.
fn operands(format: Format, rng: &mut Rng) -> Vec<String> {
    let ((radix, digits), (least, greatest)) = (format.precision(), format.exponents());
    let (smallest, width) = (radix.pow(digits - 1), digits as i32);
    let (mut mantissa, mut exponent) = (smallest, 1);
    let mut all = vec![item(format, false, 0, 0)];
    while all.len() < OPERANDS {
        if rng.u8(..4) == 0 {
            mantissa = (mantissa + rng.u64(..5) - 2).clamp(smallest, smallest * radix - 1);
        } else {
            mantissa = runs(radix, digits, rng);
            exponent = match rng.u8(..12) {
                0 => least + rng.i32(0..3),
                1 => greatest - rng.i32(0..3),
                2 => [least, greatest][rng.usize(..2)] / 2 + rng.i32(-1..=1),
                3..=5 => rng.i32(-3..=width + 3),
                6 => (exponent - width + rng.i32(-2..=1)).max(least),
                _ => rng.i32(-1..=4),
            };
        }
        all.push(item(format, rng.u8(..3) == 0, mantissa, exponent));
    }
    all
}

/// A mantissa whose first digit is not zero.
fn runs(radix: u64, digits: u32, rng: &mut Rng) -> u64 {
    let (mut mantissa, mut kind) = (rng.u64(1..radix), rng.u8(..4));
    for _ in 1..digits {
        if rng.u32(..digits) < 2 {
            kind = rng.u8(..5);
        }
        let digit = match kind {
            0 => 0,
            1 => radix - 1,
            4 => {
                kind = 0;
                radix / 2
            }
            _ => rng.u64(..radix),
        };
        mantissa = mantissa * radix + digit;
    }
    mantissa
}

fn item(format: Format, is_negative: bool, mantissa: u64, exponent: i32) -> String {
    let (radix, digits) = format.precision();
    if radix == 10 {
        let sign = if is_negative { "-" } else { "" };
        return if mantissa == 0 { "0".into() } else { format!("{sign}.{mantissa}E{exponent}") };
    }
    let sign = 1 << (digits - 1);
    let biased = if mantissa == 0 { 0 } else { (exponent + 128) as u64 };
    let bits = biased << digits | mantissa & !sign | if is_negative { sign } else { 0 };
    Format::data(&bits.to_le_bytes()[..=digits as usize / 8])
}
