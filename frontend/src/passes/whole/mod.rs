//! Finds the numbers that are always whole, and the decimals that always have few places, and
//! moves them to integer arithmetic.
//!
//! Rounding a sum or a product never gives it more places, so this needs no ranges: the integer
//! form of `basc_rt::whole` can hold any of them.

mod places;
mod rewrite;

use basc_rt::image::Holding;

use crate::ir::{Home, Ty, Unit};
use places::Places;
use rewrite::Rewriter;

/// Needs `promote`, to follow a variable that is whole in one loop only. Every operation that it
/// makes has all its guards; `ranges` removes them.
pub fn infer(unit: &mut Unit) {
    convert(unit, true);
}

/// Leaves every fraction in a form that a debugger can show.
pub fn infer_unscaled(unit: &mut Unit) {
    convert(unit, false);
}

fn convert(unit: &mut Unit, may_scale: bool) {
    let places = Places::find(unit, may_scale);
    for (cell, &places) in unit.cells.iter_mut().zip(places.of_cells()) {
        let Some(places) = places.filter(|_| cell.ty != Ty::Int) else { continue };
        (cell.ty, cell.is_narrow) = (Ty::Int, false);
        if let Home::Symbol(symbol) = cell.home {
            let holding = if places == 0 { Holding::Whole } else { Holding::Scaled(places) };
            unit.image.symbols[symbol.0 as usize].holding = holding;
        }
    }
    let wraps = unit.language.to_word.range.is_none();
    for (index, function) in unit.functions.iter_mut().enumerate() {
        Rewriter::new(function, &unit.cells, &places, index, wraps).rewrite();
    }
}
