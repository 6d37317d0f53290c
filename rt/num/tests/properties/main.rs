//! Holds the tuned arithmetic to the plain version, on seeded operands rich in edge cases.

mod plain;

use basc_num::{Format, Function, Num, Operator, Rounding, bazic, cbasic, decimal, ibm, ssb, tdl};
use plain::Parts;

const EXACT: [Format; 9] = [
    Format::Single,
    Format::Double,
    Format::Tdl,
    Format::Cbasic,
    Format::Bazic8,
    Format::Bazic10,
    Format::Bazic12,
    Format::Bazic14,
    Format::Ssb,
];

#[test]
fn arithmetic_matches_the_plain_version() {
    let mut random = Random(1);
    for format in EXACT {
        for _ in 0..if format.is_decimal() { 8_000 } else { 40_000 } {
            let (a, b) = (random.number(format), random.number(format));
            for operator in [Operator::Add, Operator::Sub, Operator::Mul, Operator::Div] {
                let expected = plain::binary(format, parts(a), operator, parts(b));
                let actual = a.binary(operator, b).ok();
                assert_eq!(actual.map(parts), expected, "{a:x?} {operator:?} {b:x?}");
                assert!(actual.is_none_or(|result| result.sign() != 0 || result.bits == 0));
            }
        }
    }
}

#[test]
fn fused_rounding_matches_its_steps() {
    let mut random = Random(6);
    for format in EXACT.into_iter().filter(|format| format.is_decimal()) {
        for i in 0..8_000 {
            let [a, b, c] = [(); 3].map(|()| random.number(format));
            let c = [0, decimal::pack(5, -1), c.bits][i % 3];
            let steps = a
                .binary(Operator::Div, b)
                .and_then(|quotient| quotient.binary(Operator::Add, Num { format, bits: c }))
                .and_then(|sum| sum.apply(Function::Floor));
            let fused = decimal::floor_of_quotient_plus(format, a.bits, b.bits, c);
            assert_eq!(fused, steps.map(|result| result.bits), "{a:x?} {b:x?} {c:x}");
        }
    }
}

#[test]
fn order_and_whole_parts_match_the_host() {
    let mut random = Random(2);
    for format in EXACT {
        for _ in 0..3_000 {
            let (a, b) = (random.number(format), random.number(format));
            let (x, y) = (a.to_f64(), b.to_f64());
            if format == Format::Double && Num::from_f64(format, x) != a {
                continue;
            }
            assert_eq!(parts(Num::from_f64(format, x)), parts(a));
            assert!(x == y || a.compare(b) == x.total_cmp(&y), "{a:x?} {b:x?}");
            assert_eq!(a.apply(Function::Floor).unwrap().to_f64(), x.floor());
            assert_eq!(a.apply(Function::Trunc).unwrap().to_f64(), x.trunc());
            if !(1e15..1e19).contains(&x.abs()) {
                let expected = [x.round(), x.floor(), x.trunc()].map(|whole| whole as i64);
                assert_eq!(Rounding::ALL.map(|rounding| a.to_i64(rounding)), expected, "{a:x?}");
            }
        }
    }
}

#[test]
fn functions_ignore_spelling() {
    let mut random = Random(3);
    for format in EXACT.into_iter().filter(|format| format.is_decimal()) {
        for _ in 0..200 {
            let short = random.number(format);
            let Parts { negative, mantissa, exponent } = parts(short);
            let long =
                decimal_number(format, negative, mantissa, exponent - format.digits() as i32);
            for function in Function::ALL {
                let outcome = |x: Num| x.apply(function).map(parts).map_err(|fault| fault.kind);
                assert_eq!(outcome(short), outcome(long), "{function:?} {short:x?}");
            }
        }
    }
}

/// The folding of an angle into the first quadrant, against the original's double arithmetic.
#[test]
fn sine_matches_the_plain_reduction() {
    let stored =
        |format, bytes: u64| Num::from_bytes(format, &bytes.to_be_bytes()[8 - format.size()..]);
    let op = |a: Num, operator, b| a.binary(operator, b).unwrap();
    let double = |x| Num::from_f64(Format::Double, x);
    let fraction = |x: Num| op(x, Operator::Sub, x.apply(Function::Floor).unwrap());
    let mut random = Random(4);
    for i in 0..5_000 {
        let near_axis = (random.below(64) + 1) as f64 * std::f64::consts::FRAC_PI_2;
        let angle = if i % 4 == 0 { near_axis } else { random.below(1 << 24) as f64 / 4e5 + 0.01 };
        let x = Num::from_f64(Format::Single, angle);
        let per_radian = stored(Format::Double, 0x0B44_4E6E_83F9_227E);
        let turn = fraction(op(x.convert(Format::Double).unwrap(), Operator::Mul, per_radian));
        let quarters = op(turn, Operator::Mul, double(4.0));
        let quadrant = quarters.to_i64(Rounding::Floor);
        let u = fraction(quarters);
        let u = if quadrant % 2 == 1 { op(double(1.0), Operator::Sub, u) } else { u };
        let v = op(u, Operator::Div, double(4.0)).convert(Format::Single).unwrap();
        let series = [0xFBD7_1E86, 0x6526_9987, 0x5834_2387, 0xE15D_A586, 0xDB0F_4983];
        let square = op(v, Operator::Mul, v);
        let factor = series[if parts(v).exponent < 0x74 { 4 } else { 0 }..]
            .iter()
            .map(|&bytes| stored(Format::Single, bytes))
            .reduce(|sum, next| op(op(sum, Operator::Mul, square), Operator::Add, next));
        let sine = op(v, Operator::Mul, factor.unwrap()).to_f64();
        assert_eq!(ibm::sin(x.to_f64()), if quadrant >= 2 { -sine } else { sine }, "{angle}");
    }
}

#[test]
fn any_bytes_give_a_usable_number() {
    let mut random = Random(5);
    let mut out = Vec::new();
    for format in Format::ALL {
        for _ in 0..300 {
            let [a, b] = [(); 2].map(|()| Num::from_bytes(format, &random.next().to_le_bytes()));
            let outcomes = (Function::ALL.map(|function| a.apply(function)).into_iter())
                .chain(Operator::ALL.map(|operator| a.binary(operator, b)))
                .chain(Format::ALL.map(|other| a.convert(other)));
            for result in outcomes.map(|outcome| outcome.unwrap_or_else(|fault| fault.substitute)) {
                let mut bytes = [0; 8];
                result.to_bytes(&mut bytes);
                assert!(Num::from_bytes(result.format, &bytes).compare(result).is_eq(), "{a:x?}");
            }
            out.clear();
            let read_back = match format {
                Format::Tdl => {
                    tdl::print(a, tdl::DIGITS, &mut out);
                    tdl::read(out.trim_ascii())
                }
                Format::Cbasic => {
                    cbasic::print(a, &mut out);
                    cbasic::read(&out)
                }
                Format::Ssb => {
                    ssb::print(a, 0, &mut out);
                    ssb::read(&out)
                }
                _ if format.is_decimal() => {
                    bazic::print(a, &mut out);
                    bazic::read(format, out.trim_ascii())
                }
                Format::Ieee32 | Format::Ieee64 => continue,
                _ => {
                    ibm::print(a, &mut out);
                    ibm::read(&out)
                }
            };
            // TDL cannot read back the smallest numbers that it prints.
            if let Ok(value) = read_back.value {
                let error = (value.to_f64() - a.to_f64()).abs();
                assert!(error <= a.to_f64().abs() * 1e-6, "{a:x?} printed {out:?}");
            }
        }
    }
}

fn parts(number: Num) -> Parts {
    let format = number.format;
    if number.sign() == 0 {
        return Parts::default();
    }
    let negative = number.sign() < 0;
    if format.is_decimal() {
        let (coefficient, exponent) = decimal::unpack(number.bits);
        let count = coefficient.unsigned_abs().ilog10() + 1;
        let mantissa =
            u128::from(coefficient.unsigned_abs()) * 10_u128.pow(format.digits() - count);
        return Parts { negative, mantissa, exponent: exponent + count as i32 };
    }
    let mut bytes = [0; 16];
    number.to_bytes(&mut bytes);
    let (stored, bits) = (u128::from_le_bytes(bytes), plain::bits(format));
    let mantissa = stored & ((1 << bits) - 1) | 1 << (bits - 1);
    Parts { negative, mantissa, exponent: (stored >> bits) as i32 }
}

fn decimal_number(format: Format, negative: bool, magnitude: u128, exponent: i32) -> Num {
    let coefficient = if negative { -(magnitude as i64) } else { magnitude as i64 };
    Num { format, bits: (coefficient << 8) as u64 | u64::from(exponent as u8) }
}

/// SplitMix64.
struct Random(u64);

impl Random {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ z >> 31
    }

    fn below(&mut self, limit: u64) -> u64 {
        self.next() % limit
    }

    /// Mostly of moderate size, with long runs of equal bits or digits, so that ties are common.
    fn number(&mut self, format: Format) -> Num {
        if format.is_decimal() {
            let count = self.below(u64::from(format.digits()) + 1) as i32;
            let filler = [0, 9, 5, 10][self.below(4) as usize];
            let magnitude = (0..count).fold(0, |n, i| {
                let is_free = filler == 10 || self.below(4) == 0;
                n * 10
                    + u128::from(if is_free { self.below(10) } else { filler }.max((i == 0).into()))
            });
            let span = [5, 17, 127][self.below(3) as usize];
            let order = self.below(span) as i32 - span as i32 / 2;
            return decimal_number(format, self.below(2) == 0, magnitude, order - count);
        }
        let sparse = self.next() & self.next() & self.next();
        let mantissa = match self.below(6) {
            0 => sparse,
            1 => !sparse,
            2 => sparse >> self.below(64),
            3 => self.next() << self.below(64),
            _ => self.next(),
        };
        let bits = plain::bits(format);
        let span = [6, u64::from(bits) * 2, 256][self.below(3) as usize];
        let exponent = 128 + self.below(span) - span / 2;
        let stored = exponent << bits | self.below(2) << (bits - 1) | mantissa >> (65 - bits);
        Num::from_bytes(format, &stored.to_le_bytes())
    }
}
