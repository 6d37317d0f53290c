//! Finds the range of every integer, across loops of any shape, and removes the checks and the
//! branches that the ranges decide.

mod analysis;
mod interval;
mod rewrite;

use basc_rt::Type;
use basc_rt::image::Holding;

use super::liveness::reads_first_zero;
use crate::ir::{Cell, Home, Outside, Ty, Unit};
use analysis::Analysis;
use interval::Range;

/// Each round takes the cells' ranges from the last, so a bound moves one assignment further.
const ROUNDS: usize = 3;

/// Needs `whole`. Leaves unused instructions and blocks for `simplify`.
pub fn narrow(unit: &mut Unit) {
    let is_word = |home| matches!(home, Home::Symbol(id) if unit.image.symbols[id.0 as usize].ty() == Type::INTEGER);
    let widest: Vec<Range> = unit
        .cells
        .iter()
        .map(|it| if is_word(it.home) { Range::WORD } else { Range::FULL })
        .collect();
    let first = |((cell, &widest), is_zero_read): ((&Cell, &Range), bool)| match cell.outside {
        Outside::Nothing if is_zero_read => Range::of(0),
        Outside::Nothing => Range::EMPTY,
        _ => widest,
    };
    let firsts: Vec<Range> =
        unit.cells.iter().zip(&widest).zip(reads_first_zero(unit)).map(first).collect();
    let mut cells = widest.clone();
    for _ in 0..ROUNDS {
        let mut stored = firsts.clone();
        for function in &mut unit.functions {
            let mut analysis = Analysis::new(function, &cells, unit.language);
            analysis.solve(function);
            analysis.rewrite(function, &mut stored);
        }
        // A cell that is never stored is loaded only where no run goes.
        let limited = |(stored, &widest): (Range, &Range)| {
            if stored.is_empty() { Range::of(0) } else { stored.meet(widest) }
        };
        cells = stored.into_iter().zip(&widest).map(limited).collect();
    }
    for (cell, range) in unit.cells.iter_mut().zip(cells) {
        let Home::Symbol(id) = cell.home else { continue };
        let symbol = &mut unit.image.symbols[id.0 as usize];
        if cell.ty == Ty::Int
            && symbol.rank > 0
            && !matches!(symbol.holding, Holding::Scaled(_))
            && range.is_within(Range::new(i32::MIN.into(), i32::MAX.into()))
        {
            (cell.is_narrow, symbol.holding) = (true, Holding::Narrow);
        }
    }
}
