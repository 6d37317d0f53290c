//! Hardware arithmetic for `--math fast`. A result that is not finite is a fault.

use crate::num::Approximation;
use crate::{Fault, FaultKind, Format, Num, Operator};

/// An `f64` has over twice the bits of an `f32`, so rounding twice gives the `f32` result.
pub(crate) fn binary(a: Num, operator: Operator, b: Num) -> Result<Num, Fault> {
    let (x, y) = (a.to_f64(), b.to_f64());
    let divides_by_zero = |sign: f64| {
        let substitute = Num::from_f64(a.format, if sign < 0.0 { f64::MIN } else { f64::MAX });
        Err(Fault { kind: FaultKind::DivisionByZero, substitute })
    };
    let result = match operator {
        Operator::Add => x + y,
        Operator::Sub => x - y,
        Operator::Mul => x * y,
        Operator::Div if y == 0.0 => return divides_by_zero(x),
        Operator::Div => x / y,
        Operator::Pow if x == 0.0 && y < 0.0 => return divides_by_zero(1.0),
        Operator::Pow => {
            let power = x.powf(y);
            if power.is_nan() {
                return domain(a.format, x.abs().powf(y));
            }
            power
        }
    };
    checked(a.format, result)
}

/// Generated code makes the same calls.
fn of_single(which: Approximation, x: f32) -> Option<f32> {
    let result = match which {
        Approximation::Sqr => x.sqrt(),
        Approximation::Log => x.ln(),
        Approximation::Exp => x.exp(),
        Approximation::Sin => x.sin(),
        Approximation::Cos => x.cos(),
        Approximation::Tan => x.tan(),
        Approximation::Atn => x.atan(),
    };
    result.is_normal().then_some(result)
}

pub(crate) fn approximate(which: Approximation, argument: Num) -> Result<Num, Fault> {
    let (format, x) = (argument.format, argument.to_f64());
    if format == Format::Ieee32
        && let Some(result) = of_single(which, x as f32)
    {
        return Ok(Num { format, bits: result.to_bits().into() });
    }
    let result = match which {
        Approximation::Sqr if x < 0.0 => return domain(format, x.abs().sqrt()),
        Approximation::Log if x <= 0.0 => return domain(format, x),
        Approximation::Sqr => x.sqrt(),
        Approximation::Log => x.ln(),
        Approximation::Exp => x.exp(),
        Approximation::Sin => x.sin(),
        Approximation::Cos => x.cos(),
        Approximation::Tan => x.tan(),
        Approximation::Atn => x.atan(),
    };
    checked(format, result)
}

/// Rounds to `Ieee32` or `Ieee64`.
pub(crate) fn checked(format: Format, x: f64) -> Result<Num, Fault> {
    let (finite, bits) = if format == Format::Ieee32 {
        let narrow = x as f32;
        (narrow.is_finite(), (narrow.clamp(f32::MIN, f32::MAX) + 0.0).to_bits().into())
    } else {
        (x.is_finite(), (x.clamp(f64::MIN, f64::MAX) + 0.0).to_bits())
    };
    match (finite, x.is_nan()) {
        (true, _) => Ok(Num { format, bits }),
        (_, true) => Err(FaultKind::Domain.with(format, 0)),
        _ => Err(FaultKind::Overflow.with(format, bits)),
    }
}

fn domain(format: Format, substitute: f64) -> Result<Num, Fault> {
    Err(Fault { kind: FaultKind::Domain, substitute: Num::from_f64(format, substitute) })
}
