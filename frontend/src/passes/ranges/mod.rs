//! Finds the range of every integer, across loops of any shape, and removes the checks and the
//! branches that the ranges decide.

mod analysis;
mod interval;
mod rewrite;

use basc_rt::Type;
use basc_rt::image::Holding;

use crate::ir::{Home, Outside, Ty, Unit};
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
    let mut cells = widest.clone();
    for _ in 0..ROUNDS {
        let initial = |(cell, &widest): (&crate::ir::Cell, _)| {
            if cell.outside == Outside::Nothing { Range::of(0) } else { widest }
        };
        let mut stored: Vec<Range> = unit.cells.iter().zip(&widest).map(initial).collect();
        for function in &mut unit.functions {
            let mut analysis = Analysis::new(function, &cells, unit.language);
            analysis.solve(function);
            analysis.rewrite(function, &mut stored);
        }
        cells =
            stored.into_iter().zip(&widest).map(|(stored, &widest)| stored.meet(widest)).collect();
    }
    for (cell, range) in unit.cells.iter_mut().zip(cells) {
        let Home::Symbol(id) = cell.home else { continue };
        let symbol = &mut unit.image.symbols[id.0 as usize];
        if cell.ty == Ty::Int
            && symbol.rank > 0
            && range.is_within(Range::new(i32::MIN.into(), i32::MAX.into()))
        {
            (cell.is_narrow, symbol.holding) = (true, Holding::Narrow);
        }
    }
}
