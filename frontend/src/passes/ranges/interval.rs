//! Intervals of integers, and what each operation does to them.

use basc_num::Format;
use basc_rt::whole::{limit, quotient_limit};

use crate::ast::Relation;
use crate::ir::{Guard, IntOp, WholeOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const FULL: Range = Range::new(i64::MIN, i64::MAX);
    pub const EMPTY: Range = Range::new(i64::MAX, i64::MIN);
    pub const WORD: Range = Range::new(i16::MIN as i64, i16::MAX as i64);

    pub const fn new(low: i64, high: i64) -> Self {
        Range { low, high }
    }

    pub const fn of(value: i64) -> Self {
        Range::new(value, value)
    }

    /// The whole numbers that a format's integer form holds as they are.
    pub const fn small(format: Format) -> Self {
        Range::new(1 - limit(format), limit(format) - 1)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn only(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_within(self, outer: Range) -> bool {
        outer.low <= self.low && self.high <= outer.high
    }

    pub fn join(self, other: Range) -> Range {
        Range::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// Takes in `more`. An end that must move goes to that of `bound`, or else as far as it can.
    pub fn widened(self, more: Range, bound: Range) -> Range {
        let lows =
            [self.low, bound.low, 0].into_iter().filter(|&low| low <= more.low.min(self.low));
        let highs =
            [self.high, bound.high].into_iter().filter(|&high| high >= more.high.max(self.high));
        Range::new(lows.max().unwrap_or(i64::MIN), highs.min().unwrap_or(i64::MAX))
    }

    pub fn meet(self, other: Range) -> Range {
        let both = Range::new(self.low.max(other.low), self.high.min(other.high));
        if both.is_empty() { Range::EMPTY } else { both }
    }

    /// The part that stands in a relation to some value of `other`.
    pub fn related(self, relation: Relation, other: Range) -> Range {
        self.meet(match relation {
            Relation::Equal => other,
            Relation::Less if other.high == i64::MIN => Range::EMPTY,
            Relation::Less => Range::new(i64::MIN, other.high - 1),
            Relation::LessOrEqual => Range::new(i64::MIN, other.high),
            Relation::Greater if other.low == i64::MAX => Range::EMPTY,
            Relation::Greater => Range::new(other.low + 1, i64::MAX),
            Relation::GreaterOrEqual => Range::new(other.low, i64::MAX),
            Relation::NotEqual => {
                self.related(Relation::Less, other).join(self.related(Relation::Greater, other))
            }
        })
    }

    pub fn int(self, op: IntOp, other: Range) -> Range {
        let (a, b) = (self, other);
        let magnitude = |it: Range| it.low.saturating_abs().max(it.high.saturating_abs());
        match op {
            IntOp::Add | IntOp::Sub | IntOp::Mul => {
                let (low, high) =
                    exact(op, (a.low.into(), a.high.into()), (b.low.into(), b.high.into()));
                i64::try_from(low)
                    .ok()
                    .zip(i64::try_from(high).ok())
                    .map_or(Range::FULL, |it| Range::new(it.0, it.1))
            }
            IntOp::Div | IntOp::UnsignedDiv if a.low >= 0 && b.low > 0 => {
                Range::new(a.low / b.high, a.high / b.low)
            }
            IntOp::Div | IntOp::UnsignedDiv => Range::new(-magnitude(a), magnitude(a)),
            IntOp::Rem | IntOp::UnsignedRem => {
                let most = (magnitude(b) - 1).max(0);
                Range::new(a.low.clamp(-most, 0), a.high.clamp(0, most))
            }
            IntOp::Min => Range::new(a.low.min(b.low), a.high.min(b.high)),
            IntOp::Max => Range::new(a.low.max(b.low), a.high.max(b.high)),
            _ if let Some((a, b)) = a.only().zip(b.only()) => Range::of(match op {
                IntOp::And => a & b,
                IntOp::Or => a | b,
                _ => a ^ b,
            }),
            IntOp::And if a.low >= 0 || b.low >= 0 => Range::new(
                0,
                [a, b].into_iter().filter(|it| it.low >= 0).map(|it| it.high).min().unwrap_or(0),
            ),
            // No bit is set above those of the operands, apart from copies of the sign.
            _ => {
                let all = a.join(b);
                let mask =
                    (u64::MAX >> 1 >> (all.high.max(!all.low).max(1).leading_zeros() - 1)) as i64;
                Range::new(if all.low >= 0 { 0 } else { !mask }, mask)
            }
        }
    }

    /// The result of an operation on integer forms, and the checks that it needs.
    pub fn whole(op: WholeOp, format: Format, a: Range, b: Range) -> (Range, Guard) {
        let small = match op {
            WholeOp::Convert(from) => Range::small(format).meet(Range::small(from)),
            _ => Range::small(format),
        };
        let (is_a_small, is_b_small) = (a.is_within(small), b.is_within(small));
        let [true_a, true_b] = [a, b].map(|it| it.true_bounds(small));
        let ((low, high), operands) = match op {
            WholeOp::Add => (exact(IntOp::Add, true_a, true_b), !is_a_small && !is_b_small),
            WholeOp::Sub => (exact(IntOp::Sub, true_a, true_b), !is_a_small && !is_b_small),
            WholeOp::Mul | WholeOp::Rescale => {
                (exact(IntOp::Mul, true_a, true_b), a.int(IntOp::Mul, b) == Range::FULL)
            }
            WholeOp::Convert(_) | WholeOp::Value => (true_a, false),
            WholeOp::RoundedQuotient { .. } => {
                let guard = Guard { above: true, below: a.low < 0, operands: false };
                return (if guard.below { Range::FULL } else { Range::new(0, i64::MAX) }, guard);
            }
            WholeOp::Quotient(_) | WholeOp::Remainder(_) => {
                let most = quotient_limit(format) - 1;
                let guard = Guard {
                    above: a.high > most,
                    below: a.low < 0,
                    operands: !b.is_within(Range::new(1, most)),
                };
                let range = match () {
                    _ if matches!(op, WholeOp::Remainder(_)) => {
                        if guard == Guard::NONE {
                            a.int(IntOp::Rem, b)
                        } else {
                            Range::FULL
                        }
                    }
                    _ if guard == Guard::NONE => a.int(IntOp::Div, b),
                    _ if b.low >= 1 => a.join(Range::of(0)),
                    _ => Range::FULL,
                };
                return (range, guard);
            }
        };
        let guard =
            Guard { above: high > small.high.into(), below: low < small.low.into(), operands };
        // Rounding a large result never takes it past half the limit.
        let low = if guard.below { i64::MIN } else { low.min((small.high / 2).into()) as i64 };
        let high = if guard.above { i64::MAX } else { high.max((small.low / 2).into()) as i64 };
        (Range::new(low, high), guard)
    }

    /// Bounds on the numbers that these integer forms stand for.
    fn true_bounds(self, small: Range) -> (i128, i128) {
        const HUGE: i128 = 1 << 62;
        let low = if self.low < small.low { -HUGE } else { self.low.min(small.high / 2).into() };
        let high = if self.high > small.high { HUGE } else { self.high.max(small.low / 2).into() };
        (low, high)
    }
}

fn exact(op: IntOp, a: (i128, i128), b: (i128, i128)) -> (i128, i128) {
    match op {
        IntOp::Add => (a.0 + b.0, a.1 + b.1),
        IntOp::Sub => (a.0 - b.1, a.1 - b.0),
        _ => {
            let corners = [a.0 * b.0, a.0 * b.1, a.1 * b.0, a.1 * b.1];
            corners
                .into_iter()
                .fold((i128::MAX, i128::MIN), |(low, high), it| (low.min(it), high.max(it)))
        }
    }
}

impl Relation {
    pub(super) fn negated(self) -> Relation {
        use Relation::*;
        [NotEqual, Equal, GreaterOrEqual, Greater, LessOrEqual, Less][self as usize]
    }

    /// The relation that holds with the operands exchanged.
    pub(super) fn mirrored(self) -> Relation {
        use Relation::*;
        [Equal, NotEqual, Greater, GreaterOrEqual, Less, LessOrEqual][self as usize]
    }
}
