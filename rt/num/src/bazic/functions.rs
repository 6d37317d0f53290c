//! baZic's functions, step for step. Every constant is cut to the format's digits.

use crate::decimal::{Term, constant, constants};
use crate::num::Approximation;
use crate::{Fault, FaultKind, Format};

const ONE: u64 = constant("1");
const HALF: u64 = constant(".5");
const HALF_PI: u64 = constant("1.5707963267949");
const TWICE_LOG10_E: u64 = constant(".8685889638065");

pub(crate) fn approximate(which: Approximation, format: Format, x: u64) -> Result<u64, Fault> {
    let x = Term::new(format, x);
    match which {
        Approximation::Sqr => sqrt(x),
        Approximation::Log => log(x),
        Approximation::Exp => exp(x),
        Approximation::Sin => sin(x),
        Approximation::Cos => sin(x + HALF_PI),
        Approximation::Tan => sin(x) / sin(x + HALF_PI),
        Approximation::Atn => atn(x),
    }
    .result()
}

pub(crate) fn pow(format: Format, a: u64, b: u64) -> Result<u64, Fault> {
    let (a, b) = (Term::new(format, a), Term::new(format, b));
    match b.to_i64() {
        _ if a.sign() == 0 => a,
        _ if b.sign() == 0 => a.like(ONE),
        count @ 1..=30 if b == b.floor().bits => (1..count).fold(a, |power, _| power * a),
        _ => exp(b * log(a)),
    }
    .result()
}

fn sqrt(x: Term) -> Term {
    match x.sign() {
        0 => return x,
        -1 => return x.failing(FaultKind::Domain),
        _ => {}
    }
    let centuries = (x.normalised().1 + 1).div_euclid(2);
    let m = x.shifted(-2 * centuries);
    let guess = m * const { constant("1.15442") } + const { constant(".115442") };
    (0..4).fold(guess, |y, _| y + (m / y - y) * HALF).shifted(centuries)
}

fn exp(x: Term) -> Term {
    const SHORT: (&[u64], &[u64]) =
        (&constants(["20.04143276", "842.4903868"]), &constants(["1", "180.49793", "1684.980774"]));
    const LONG: (&[u64], &[u64]) = (
        &constants([".033287364651641", "14.008299756282", "504.46488950587"]),
        &constants(["1", "112.09408109662", "1008.9297790117"]),
    );
    const ROOT_10: u64 = constant("3.1622776601684");
    if x.sign() == 0 {
        return x.like(ONE);
    }
    if x <= const { constant("-147.365") } {
        return x.integer(0);
    }
    if x > const { constant("145.062") } {
        return x.failing(FaultKind::Domain);
    }
    let (p, q) = if x.format.digits() <= 10 { SHORT } else { LONG };
    let n = (x * TWICE_LOG10_E + HALF).floor();
    let r = (x - n * const { constant("1.151") }) - n * const { constant("2.9254649702284E-4") };
    let square = r * r;
    let odd = r * square.polynomial(p);
    let half = odd / (square.polynomial(q) - odd) + HALF;
    let power = match n.to_i64() % 2 {
        0 => half + half,
        1 => (half + half) * ROOT_10,
        _ => (half + half) / ROOT_10,
    };
    power.shifted(n.to_i64() as i32 / 2)
}

fn log(x: Term) -> Term {
    const SHORT: (&[u64], &[u64]) = (
        &constants(["-.6735816015", "3.163034915", "-2.915681438"]),
        &constants(["1", "-8.190800455", "16.9669814", "-10.070407"]),
    );
    const LONG: (&[u64], &[u64]) = (
        &constants(["-.71433382153226", "6.2503651127908", "-13.682370241503", "8.5167319872389"]),
        &constants([
            "1",
            "-13.210478350156",
            "47.925256043873",
            "-64.906682740943",
            "29.415750172323",
        ]),
    );
    let mut decades = x.normalised().1;
    if x.shifted(-decades) < const { constant(".31622776601684") } {
        decades -= 1;
    }
    if x.sign() <= 0 || decades == -64 {
        return x.failing(FaultKind::Domain);
    }
    let (p, q) = if x.format.digits() <= 10 { SHORT } else { LONG };
    let m = x.shifted(-decades);
    let z = ((m - HALF) - HALF) / (m + ONE);
    let g = z * z;
    let fraction = (g * g.polynomial(p) / g.polynomial(q) + TWICE_LOG10_E) * z;
    (fraction + x.integer(decades.into())) / const { constant(".43429448190325") }
}

fn sin(x: Term) -> Term {
    const SHORT: &[u64] =
        &constants(["2.601903E-6", "-1.9807419E-4", "8.3330251E-3", "-.16666657"]);
    const LONG: &[u64] = &constants([
        "-7.3706627750711E-13",
        "1.6047844632382E-10",
        "-2.5051870883471E-8",
        "2.7557316421293E-6",
        "-1.9841269823222E-4",
        "8.3333333332759E-3",
        "-.16666666666666",
    ]);
    let angle = x.abs();
    let n = (angle / const { constant("3.1415926535898") } + HALF).floor();
    if n.to_i64() > 65535 {
        return x.failing(FaultKind::Domain);
    }
    let r =
        (angle - n * const { constant("3.141") }) - n * const { constant("5.9265358979324E-4") };
    let g = r * r;
    let y = r + g.polynomial(if x.format.digits() == 8 { SHORT } else { LONG }) * g * r;
    y.negated_if((n.to_i64() % 2 == 1) ^ (x.sign() < 0))
}

fn atn(x: Term) -> Term {
    const SERIES: [u64; 11] = constants([
        ".00109111540906",
        "-.00719940499973",
        ".02227439439215",
        "-.04435753387529",
        ".06716109576648",
        "-.08798772607785",
        ".11054501276748",
        "-.14279159632913",
        ".1999960463605",
        "-.33333323935248",
        ".99999999962823",
    ]);
    let inverted = x.abs() >= ONE;
    let a = if inverted { x.like(ONE) / x.abs() } else { x.abs() };
    let y = (a * a).polynomial(&SERIES) * a;
    if inverted { x.like(HALF_PI) - y } else { y }.negated_if(x.sign() < 0)
}
