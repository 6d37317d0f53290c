//! The number formats of the five dialects, bit for bit.
//!
//! [`Num`] is a number of any format. The modules [`single`], [`double`], [`tdl`] and [`decimal`]
//! do the same arithmetic on raw bits, and a module per dialect reads, prints and draws numbers.
//!
//! Generated code works on [`Num::bits`] inline, so the layouts are fixed. Zero is always 0.
//!
//! | Format | Bits |
//! | --- | --- |
//! | `Int16` | sign-extended |
//! | `Single`, `Tdl` | the `f64` of the same value |
//! | `Double` | sign, exponent byte, the 55 mantissa bits below the hidden 1 |
//! | decimal | `coefficient << 8 \| exponent`, both signed, not normalised |
//! | `Ieee32`, `Ieee64` | the `f32` (in the low half) or `f64` |

pub mod bazic;
pub mod cbasic;
mod convert;
pub mod decimal;
mod digits;
pub mod double;
mod float;
pub mod ibm;
mod ieee;
mod int16;
mod num;
pub mod single;
pub mod ssb;
mod stored;
pub mod tdl;

pub use digits::Digits;
pub use num::{Fault, FaultKind, Format, Function, Num, Operator, Reading, Rounding};
