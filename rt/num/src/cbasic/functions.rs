//! CBASIC's functions, step for step.

use crate::decimal::{self, Term, constant, constants};
use crate::digits::POWERS_OF_TEN;
use crate::num::Approximation;
use crate::{Fault, FaultKind, Format};

const ONE: u64 = constant("1");
const HALF: u64 = constant(".5");
const HALF_PI: u64 = constant("1.5707963267949");

/// After a domain fault SQR goes on with the root of the magnitude, and LOG with its argument.
pub(crate) fn approximate(which: Approximation, x: u64) -> Result<u64, Fault> {
    let x = Term::new(Format::Cbasic, x);
    match which {
        Approximation::Sqr if x.sign() < 0 => sqr(-x).failing(FaultKind::Domain),
        Approximation::Sqr => sqr(x),
        Approximation::Log if x.sign() <= 0 => x.failing(FaultKind::Domain),
        Approximation::Log => log(x),
        Approximation::Exp => exp(x),
        Approximation::Sin => sin(x),
        Approximation::Cos => sin(x + HALF_PI),
        Approximation::Tan => sin(x) / sin(x + HALF_PI),
        Approximation::Atn => atn(x),
    }
    .result()
}

/// A negative base is a domain fault, after which its magnitude is used.
pub(crate) fn pow(x: u64, y: u64) -> Result<u64, Fault> {
    let (x, y) = (Term::new(Format::Cbasic, x), Term::new(Format::Cbasic, y));
    match (x.sign(), y.sign()) {
        (_, 0) => x.like(ONE),
        (0, _) => x,
        (1, _) => exp(log(x) * y),
        _ => exp(log(-x.failing(FaultKind::Domain)) * y),
    }
    .result()
}

fn sqr(x: Term) -> Term {
    const GUESSES: [i64; 9] = [37, 48, 57, 67, 74, 81, 87, 92, 97];
    const TAIL: i64 = POWERS_OF_TEN[12] as i64;
    if x.sign() == 0 {
        return x;
    }
    let (mantissa, order) = x.normalised();
    let guess = GUESSES[(mantissa / TAIL / 10) as usize - 1] * TAIL + mantissa % TAIL;
    let mut y = x.with_parts(guess, order.div_euclid(2) - 14);
    if order % 2 != 0 {
        y = y * const { constant("3.1") };
    }
    let half = x * HALF;
    (0..4).fold(y, |y, _| half / y + y * HALF)
}

fn exp(x: Term) -> Term {
    const SERIES: [u64; 16] = constants([
        "7.6471637318201E-13",
        "1.147074559773E-11",
        "1.6059043836822E-10",
        "2.0876756987868E-9",
        "2.5052108385442E-8",
        "2.7557319223986E-7",
        "2.7557319223986E-6",
        "2.4801587301589E-5",
        "1.9841269841269E-4",
        ".0013888888888889",
        ".0083333333333335",
        ".041666666666668",
        ".16666666666668",
        ".49999999999999",
        ".99999999999992",
        "1",
    ]);
    const POWERS: [(i64, u64); 4] = [
        (64, constant("6.2351490808064E27")),
        (10, constant("22026.465794804")),
        (4, constant("54.598150033141")),
        (1, constant("2.718281828459")),
    ];
    let magnitude = x.abs();
    // Anything from here on overflows alike.
    let mut whole = magnitude.to_i64().min(192);
    let mut power = (magnitude - magnitude.floor()).polynomial(&SERIES);
    for (step, factor) in POWERS {
        power = (0..whole / step).fold(power, |power, _| power * factor);
        whole %= step;
    }
    match x.sign() {
        -1 if power.bits == decimal::largest(x.format, false) => x.integer(0),
        -1 => x.like(ONE) / power,
        _ => power,
    }
}

fn log(x: Term) -> Term {
    const N: [u64; 4] =
        constants(["-22.764761571152", "197.64462970354", "-429.4834828658", "265.5224908516"]);
    const D: [u64; 5] = constants([
        "1",
        "-31.416484482822",
        "158.60189627273",
        "-258.99548991999",
        "132.76124542588",
    ]);
    let (mantissa, order) = x.normalised();
    let u = x.with_parts(mantissa, -13) * const { constant(".31622776601681") };
    let z = (u - ONE) / (u + ONE);
    let w = z * z;
    let decades = (x.integer((order - 1).into()) + HALF) * const { constant("2.3025850929941") };
    decades + w.polynomial(&N) / w.polynomial(&D) * z
}

fn sin(x: Term) -> Term {
    const SERIES: [u64; 7] = constants([
        "5.458987832E-8",
        "-3.59559815334E-6",
        "1.6043892990712E-4",
        "-.0046817533260576",
        ".079692626106853",
        "-.64596409749716",
        "0",
    ]);
    let Some((rest, odd)) = (x.sign() != 0).then(|| subtract_half_turns(x.abs())).flatten() else {
        return x.integer(0);
    };
    let raised = rest + HALF_PI;
    let (folded, flipped) =
        if raised.sign() > 0 { (raised - HALF_PI, false) } else { (raised + HALF_PI, true) };
    let v = folded.negated_if((x.sign() < 0) ^ odd ^ flipped);
    if v.abs() < const { constant("1E-5") } {
        return v;
    }
    let t = v / HALF_PI;
    (t * t).polynomial(&SERIES) * t + v
}

/// Subtracts pi until the angle is negative, and tells whether that took an odd number of steps.
/// There is no answer for an angle so large that subtracting pi leaves it unchanged.
fn subtract_half_turns(mut angle: Term) -> Option<(Term, bool)> {
    const PI: u64 = constant("3.1415926535898");
    let mut steps = 0;
    while angle.sign() >= 0 {
        let (mantissa, order) = angle.normalised();
        if order > 1 {
            // Within a decade every step subtracts the same rounded pi, so they go in one.
            let step = decimal::unpack(PI).0;
            let step = decimal::to_i64(decimal::pack(step, 1 - order), crate::Rounding::HalfAway);
            let count = (mantissa - POWERS_OF_TEN[13] as i64).checked_div(step)?;
            angle = angle.with_parts(mantissa - count * step, order - 14);
            steps += count;
        }
        angle = angle - PI;
        steps += 1;
    }
    Some((angle, steps % 2 == 1))
}

fn atn(x: Term) -> Term {
    const SERIES: [u64; 9] = constants([
        ".0028662257",
        "-.0161657367",
        ".0429096138",
        "-.07528964",
        ".1065626393",
        "-.1420889944",
        ".1999355085",
        "-.3333314528",
        "0",
    ]);
    let magnitude = x.abs();
    let (z, base) = if magnitude < ONE {
        (magnitude, magnitude)
    } else {
        let z = (magnitude - ONE) / (magnitude + ONE);
        (z, z + const { constant(".78539816339745") })
    };
    ((z * z).polynomial(&SERIES) * z + base).negated_if(x.sign() < 0)
}
