//! Smoke Signal BASIC's functions, step for step. Its multiplication does not commute.

use crate::decimal::{self, Term, constant, constants};
use crate::num::Approximation;
use crate::{Fault, FaultKind, Format};

const ONE: u64 = constant("1");
const LN_10: u64 = constant("2.3025851");

/// Arithmetic saturates, so the only overflow is an argument far too large for EXP.
pub(crate) fn approximate(which: Approximation, x: u64) -> Result<u64, Fault> {
    let x = Term::new(Format::Ssb, x);
    match which {
        Approximation::Sqr if x.sign() == 0 => x,
        Approximation::Sqr => exp(log(x) * const { constant(".5") }),
        Approximation::Log => log(x),
        Approximation::Exp => exp(x),
        Approximation::Sin => sin(x),
        Approximation::Cos => cos(x),
        Approximation::Tan => tan(x),
        Approximation::Atn => atan(x),
    }
    .result()
}

pub(crate) fn pow(a: u64, b: u64) -> Result<u64, Fault> {
    let (a, b) = (Term::new(Format::Ssb, a), Term::new(Format::Ssb, b));
    if a.sign() == 0 {
        return a.integer((b.sign() == 0).into()).result();
    }
    let power = exp(log(a) * b.abs());
    if b.sign() < 0 { a.like(ONE) / power } else { power }.result()
}

fn log(x: Term) -> Term {
    const SERIES: [u64; 9] = constants([
        ".0588235294",
        ".0666666667",
        ".0769230769",
        ".0909090909",
        ".111111111",
        ".142857143",
        ".2",
        ".333333333",
        "1",
    ]);
    const TWO: u64 = constant("2");
    if x.sign() <= 0 {
        return x.integer(0).failing(FaultKind::Domain);
    }
    let (mantissa, order) = x.normalised();
    let decades = order - i32::from(mantissa < 300_000_000);
    let step = x.like(LN_10).negated_if(decades < 0);
    let offset = (0..decades.abs()).fold(x.integer(0), |sum, _| sum + step);
    let u = x.shifted(-decades) - ONE;
    let z = u / (u + TWO);
    (z * z).polynomial(&SERIES) * z * TWO + offset
}

fn exp(x: Term) -> Term {
    const SERIES: [u64; 10] = constants([
        "2.75573192E-6",
        "2.48015873E-5",
        "1.98412698E-4",
        "1.38888889E-3",
        "8.33333333E-3",
        ".0416666667",
        ".166666667",
        ".5",
        "1",
        "1",
    ]);
    let decades = (x / LN_10).floor();
    if decades.abs().to_i64() > 255 {
        return x.failing(FaultKind::Overflow);
    }
    let root = ((x - decades * LN_10) * const { constant(".25") }).polynomial(&SERIES);
    let square = root * root;
    round_to_seven(square * square).shifted(decades.to_i64() as i32)
}

fn sin(x: Term) -> Term {
    const SERIES: [u64; 7] = constants([
        "1.60590438E-10",
        "-2.50521084E-8",
        "2.75573192E-6",
        "-1.98412698E-4",
        "8.33333333E-3",
        "-.166666667",
        "1",
    ]);
    let r = reduce(x);
    round_to_seven((r * r).polynomial(&SERIES) * r)
}

fn cos(x: Term) -> Term {
    const SERIES: [u64; 7] = constants([
        "2.0876757E-9",
        "-2.75573192E-7",
        "2.48015873E-5",
        "-1.38888889E-3",
        ".0416666667",
        "-.5",
        "1",
    ]);
    let r = reduce(x);
    let cosine = round_to_seven((r * r).polynomial(&SERIES));
    if cosine.abs() < const { constant("1E-7") } { x.integer(0) } else { cosine }
}

fn tan(x: Term) -> Term {
    let cosine = cos(x);
    round_to_seven(if cosine.sign() == 0 { sin(x).shifted(103) } else { sin(x) / cosine })
}

fn atan(x: Term) -> Term {
    const SERIES: [u64; 7] = constants([
        ".006812411",
        "-.03360627",
        ".07962632",
        "-.1323351",
        ".1980787",
        "-.3331738",
        ".9999961",
    ]);
    let inverted = x.abs() >= ONE;
    let z = if inverted { x.like(ONE) / x.abs() } else { x.abs() };
    let p = (z * z).polynomial(&SERIES) * z;
    let angle = if inverted { -p + const { constant("1.57079632") } } else { p };
    round_to_seven(angle.negated_if(x.sign() < 0))
}

/// Brings an angle between -pi and pi.
fn reduce(x: Term) -> Term {
    const TURN: u64 = constant("6.2831853");
    let r = x - (x / TURN).floor() * TURN;
    if r < const { constant("3.14159265") } { r } else { r - TURN }
}

/// Adds 50 to the signed mantissa, then cuts its last two digits towards minus infinity.
fn round_to_seven(x: Term) -> Term {
    if x.sign() == 0 {
        return x;
    }
    let (mantissa, order) = x.normalised();
    let raised = x.with_parts(mantissa + 50, order - 9);
    let (mantissa, order) = decimal::normalise(x.format, raised.bits);
    x.with_parts(mantissa.div_euclid(100), order - 7)
}
