//! GW-BASIC's functions, step for step, on singles held in an `f64`.
//!
//! Constants are the original's stored bytes.

use super::steps::{product, quotient, sum};
use crate::float::{self, SIGN};
use crate::num::Approximation;
use crate::{Fault, FaultKind, Format, Function, Rounding, double, single};

const LN_2: f64 = constant(0x1872_3180);
const TWO_PI: f64 = constant(0xDB0F_4983);

#[inline]
pub(crate) fn approximate(which: Approximation, x: f64) -> Result<f64, Fault> {
    match which {
        Approximation::Sqr => sqr(x),
        Approximation::Log => log(x),
        Approximation::Exp => exp(x),
        Approximation::Sin => Ok(sin(x)),
        Approximation::Cos => Ok(cos(x)),
        Approximation::Tan => tan(x),
        Approximation::Atn => Ok(atn(x)),
    }
}

/// The same without a detour through [`crate::Num`], unless there is a fault.
#[inline]
pub fn usual_function(function: Function, x: f64) -> Option<f64> {
    approximate(function.approximation()?, x).ok()
}

#[inline]
pub fn sqr(x: f64) -> Result<f64, Fault> {
    if x < 0.0 { Err(DOMAIN) } else { Ok(single::round_half_away(x.sqrt())) }
}

pub fn log(x: f64) -> Result<f64, Fault> {
    const P: [f64; 4] = constants([0x9AF7_1983, 0x2463_4383, 0x75CD_8D84, 0xA97F_8382]);
    const Q: [f64; 4] = constants([0x0000_0081, 0xE2B0_4D83, 0x0A72_1183, 0xF404_357F]);
    if x <= 0.0 {
        return Err(DOMAIN);
    }
    if x == 1.0 {
        return Ok(0.0);
    }
    let twos = float::exponent(x) - 128;
    let f = x * float::power_of_two(-twos);
    Ok(product(sum(quotient(polynomial(f, P), polynomial(f, Q)), twos.into()), LN_2))
}

pub fn exp(x: f64) -> Result<f64, Fault> {
    const LOG2_E: f64 = constant(0x3BAA_3881);
    const P: [f64; 7] = constants([
        0x7C88_5974,
        0xE097_2677,
        0xC41D_1E7A,
        0x5E50_637C,
        0x1AFE_757E,
        0x1872_3180,
        0x0000_0081,
    ]);
    let y = single::product(x, LOG2_E);
    if y >= 127.0 {
        return Err(float::too_large(FaultKind::Overflow, Format::Single, 1.0));
    }
    match float::exponent(y) {
        0x88.. => Ok(0.0),
        ..0x68 => Ok(1.0),
        _ => {
            let n = float::to_i64(y, Rounding::Floor);
            single::in_range(polynomial(sum(y, -n as f64), P) * float::power_of_two(n as i32))
        }
    }
}

pub fn sin(x: f64) -> f64 {
    sine_given(x, turn(x))
}

pub fn cos(x: f64) -> f64 {
    cosine_of_turn(turn(x))
}

pub fn tan(x: f64) -> Result<f64, Fault> {
    let turn = turn(x);
    single::div(sine_given(x, turn), cosine_of_turn(turn))
}

pub fn atn(x: f64) -> f64 {
    const TAN_PI_12: f64 = constant(0xA230_097F);
    const ROOT_3: f64 = constant(0xD7B3_5D81);
    const PI_6: f64 = constant(0x920A_0680);
    const PI_2: f64 = constant(0xDB0F_4981);
    const P: [f64; 4] = constants([0x6235_837E, 0x5024_4C7E, 0x79A9_AA7F, 0x0000_0081]);
    // A square too small for a step is also too small to matter.
    let series = |z: f64| single::product(z, polynomial(product(z, z), P));
    let inverted = x.abs() >= 1.0;
    let z = if inverted { single::quotient(1.0, x.abs()) } else { x.abs() };
    let y = if z >= TAN_PI_12 {
        sum(series(quotient(sum(product(z, ROOT_3), -1.0), sum(z, ROOT_3))), PI_6)
    } else {
        series(z)
    };
    if inverted { sum(PI_2, -y) } else { y }.copysign(x)
}

pub fn pow(x: f64, y: f64) -> Result<f64, Fault> {
    if y < 0.0 {
        return match pow(x, -y) {
            Ok(power) => single::div(1.0, power),
            Err(fault) if fault.kind == FaultKind::Domain => Err(fault),
            Err(fault) => {
                let inverse = single::div(1.0, fault.substitute.to_f64())?;
                Err(fault.kind.with(Format::Single, inverse.to_bits()))
            }
        };
    }
    let is_whole = float::whole(y, Rounding::Trunc) == y;
    let negative = x < 0.0 && is_whole && y < 1e9 && y as i64 % 2 == 1;
    let overflow = |_| float::too_large(FaultKind::Overflow, Format::Single, -f64::from(negative));
    if is_whole && y < 32768.0 {
        return whole_power(x, y as u32).map_err(overflow);
    }
    if x == 0.0 {
        return Ok(0.0);
    }
    let logarithm = log(if is_whole { x.abs() } else { x })?;
    let power = exp(single::product(y, logarithm)).map_err(overflow)?;
    Ok(if negative { 0.0 - power } else { power })
}

fn whole_power(mut square: f64, mut exponent: u32) -> Result<f64, Fault> {
    let mut power = 1.0;
    loop {
        if exponent & 1 == 1 {
            power = single::mul(power, square)?;
        }
        exponent >>= 1;
        if exponent == 0 {
            return Ok(power);
        }
        square = single::mul(square, square)?;
    }
}

/// The fraction of a full turn in an angle's magnitude, as a double.
#[inline]
fn turn(x: f64) -> u64 {
    const PER_RADIAN: u64 = double::constant(0x0B44_4E6E_83F9_227E);
    double::fraction(double::mul(double::from_single(x.abs()), PER_RADIAN).unwrap_or(0))
}

#[inline]
fn sine_given(x: f64, turn: u64) -> f64 {
    if float::exponent(x) < 0x77 {
        return x;
    }
    f64::from_bits(sine_of_turn(turn).to_bits() ^ x.to_bits() & SIGN) + 0.0
}

#[inline]
fn cosine_of_turn(turn: u64) -> f64 {
    const QUARTER: u64 = double::from_single(0.25);
    sine_of_turn(double::fraction(double::add(turn, QUARTER).unwrap_or(0)))
}

#[inline]
fn sine_of_turn(turn: u64) -> f64 {
    const P: [f64; 5] =
        constants([0xFBD7_1E86, 0x6526_9987, 0x5834_2387, 0xE15D_A586, 0xDB0F_4983]);
    // From a quarter turn on, folding into the first quadrant is exact in 64-bit fixed point.
    let (folded, negative) = match double::exponent(turn) {
        exponent @ 127.. => {
            let fixed = (turn << 8 | SIGN) >> (128 - exponent);
            let distance = ((fixed << 1) as i64).unsigned_abs();
            // Clearing low bits keeps the conversion from rounding into the first 25.
            let cut = distance & !(distance >> 30);
            (cut as f64 * float::power_of_two(-65), fixed & SIGN != 0)
        }
        0 => (0.0, false),
        _ => (double::cut_to_f64(turn), false),
    };
    let v = single::round_half_away(folded);
    let factor = if float::exponent(v) < 0x74 { TWO_PI } else { polynomial(product(v, v), P) };
    let sine = product(v, factor);
    if negative { 0.0 - sine } else { sine }
}

#[inline(always)]
fn polynomial<const N: usize>(x: f64, coefficients: [f64; N]) -> f64 {
    coefficients[1..].iter().fold(coefficients[0], |total, &next| sum(product(total, x), next))
}

const DOMAIN: Fault = FaultKind::Domain.with(Format::Single, 0);

pub(super) const fn constant(bytes: u64) -> f64 {
    float::constant(bytes, 4)
}

const fn constants<const N: usize>(bytes: [u64; N]) -> [f64; N] {
    float::constants(bytes, 4)
}
