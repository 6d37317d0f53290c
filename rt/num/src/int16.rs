//! CBASIC's integer arithmetic, in which nothing checks for overflow.

use crate::{Fault, FaultKind, Num, Operator};

pub(crate) fn binary(a: i16, operator: Operator, b: i16) -> Result<i16, Fault> {
    Ok(match operator {
        Operator::Add => a.wrapping_add(b),
        Operator::Sub => a.wrapping_sub(b),
        Operator::Mul => a.wrapping_mul(b),
        Operator::Div if b == 0 => {
            let substitute = Num::int(if a < 0 { -i16::MAX } else { i16::MAX });
            return Err(Fault { kind: FaultKind::DivisionByZero, substitute });
        }
        Operator::Div => a.wrapping_div(b),
        Operator::Pow => u32::try_from(b).map_or(0, |exponent| a.wrapping_pow(exponent)),
    })
}
