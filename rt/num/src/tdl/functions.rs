//! TDL's functions, step for step. Constants are the original's stored bytes.

use super::{add, constant, div, mul, sub};
use crate::num::Approximation;
use crate::{Fault, FaultKind, Format, Rounding, float};

const HALF_PI: f64 = constant(0x21A2_DA0F_4981);
const DOMAIN: Fault = FaultKind::Domain.with(Format::Tdl, 0);

pub(crate) fn approximate(which: Approximation, x: f64) -> Result<f64, Fault> {
    match which {
        Approximation::Sqr => pow(x, 0.5),
        Approximation::Log => log(x),
        Approximation::Exp => exp(x),
        Approximation::Sin => sin(x),
        Approximation::Cos => sin(add(x, HALF_PI)?),
        Approximation::Tan => div(sin(x)?, sin(add(x, HALF_PI)?)?),
        Approximation::Atn => atn(x),
    }
}

/// Whole powers get no special treatment, so 2^9 is 512.00000001.
pub(crate) fn pow(x: f64, y: f64) -> Result<f64, Fault> {
    if y == 0.0 {
        return Ok(1.0);
    }
    if x == 0.0 {
        return Ok(0.0);
    }
    if x < 0.0 && floor(y) != y {
        return Err(DOMAIN);
    }
    let power = exp(mul(log(x.abs())?, y)?)?;
    Ok(if x < 0.0 && floor(y / 2.0) != y / 2.0 { 0.0 - power } else { power })
}

fn log(x: f64) -> Result<f64, Fault> {
    const ROOT_2: f64 = constant(0xFA33_F304_3581);
    const LN_2: f64 = constant(0xD2F7_1772_3180);
    const SERIES: [f64; 6] = constants([
        0x2385_ACC3_117F,
        0x53CB_9EB7_237F,
        0xCCFE_A60D_537F,
        0xCB5C_60BB_1380,
        0xDDE3_4E38_7680,
        0x5C29_3BAA_3882,
    ]);
    if x <= 0.0 {
        return Err(DOMAIN);
    }
    let twos = float::exponent(x) - 128;
    let t = sub(1.0, div(ROOT_2, add(x * float::power_of_two(-twos), ROOT_2 / 2.0)?)?)?;
    mul(add(sub(odd_polynomial(t, &SERIES)?, 0.5)?, twos.into())?, LN_2)
}

fn exp(x: f64) -> Result<f64, Fault> {
    const LOG2_E: f64 = constant(0x5C29_3BAA_3881);
    const SERIES: [f64; 10] = constants([
        0xCCD5_4556_156A,
        0xCF37_A092_276D,
        0xF595_EE93_0071,
        0xD0FC_A778_2174,
        0xB121_82C4_2E77,
        0x8258_5895_1D7A,
        0x6DCB_4658_637C,
        0xE9FB_EFFD_757E,
        0xD2F7_1772_3180,
        0x0000_0000_0081,
    ]);
    let y = mul(x, LOG2_E)?;
    if y >= 128.0 {
        return Err(float::too_large(FaultKind::Overflow, Format::Tdl, 1.0));
    }
    if y <= -128.0 {
        return Ok(0.0);
    }
    let n = floor(y);
    float::in_range(Format::Tdl, polynomial(sub(y, n)?, &SERIES)? * float::power_of_two(n as i32))
}

fn sin(x: f64) -> Result<f64, Fault> {
    const SERIES: [f64; 7] = constants([
        0x90BA_3476_6A82,
        0xE4E9_E74B_F184,
        0xB14F_7F3B_2886,
        0x31B6_6469_9987,
        0xE436_E335_2387,
        0x2431_E75D_A586,
        0x21A2_DA0F_4983,
    ]);
    let turns = div(x, HALF_PI * 4.0)?;
    let t = sub(0.25, sub(turns, floor(turns))?)?;
    let folded = if t >= 0.0 { sub(0.25, t)? } else { sub(add(t, 0.5)?.abs(), 0.25)? };
    odd_polynomial(folded, &SERIES)
}

fn atn(x: f64) -> Result<f64, Fault> {
    const SERIES: [f64; 13] = constants([
        0x1407_BAFE_6275,
        0x5116_CED8_D678,
        0x4CBD_7DD1_3E7A,
        0x01CB_23C4_D77B,
        0xDC3A_0A17_347C,
        0x36C1_A381_F77C,
        0xEB16_61AE_197D,
        0x5D78_8F60_B97D,
        0xA244_1272_637D,
        0x1662_FB47_927E,
        0xC0F0_BFCC_4C7E,
        0x7E8E_AAAA_AA7F,
        0xF6FF_FFFF_7F80,
    ]);
    let angle = if x.abs() < 1.0 {
        odd_polynomial(x.abs(), &SERIES)?
    } else {
        sub(HALF_PI, odd_polynomial(div(1.0, x.abs())?, &SERIES)?)?
    };
    Ok(if x < 0.0 { 0.0 - angle } else { angle })
}

fn polynomial(x: f64, coefficients: &[f64]) -> Result<f64, Fault> {
    coefficients[1..].iter().try_fold(coefficients[0], |total, &next| add(mul(total, x)?, next))
}

fn odd_polynomial(x: f64, coefficients: &[f64]) -> Result<f64, Fault> {
    mul(polynomial(mul(x, x)?, coefficients)?, x)
}

fn floor(x: f64) -> f64 {
    float::whole(x, Rounding::Floor)
}

const fn constants<const N: usize>(bytes: [u64; N]) -> [f64; N] {
    float::constants(bytes, 6)
}
