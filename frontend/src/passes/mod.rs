//! The optimiser: the list of passes, in order.

mod promote;
mod range;
mod ranges;
mod simplify;
mod subscripts;
mod tight_loops;
mod whole;

use crate::ir::{Unit, verify::verify};

/// A pass, by the name under which tests show its result.
pub type Pass = (&'static str, fn(&mut Unit));

pub const PASSES: &[Pass] = &[
    ("merge", simplify::merge_blocks),
    ("promote", promote::promote),
    ("whole", whole::infer),
    ("ranges", ranges::narrow),
    ("simplify", simplify::simplify),
    ("subscripts", subscripts::unguard),
    ("tight-loops", tight_loops::tighten),
];

/// Runs the passes. A debug build verifies the IR between them.
pub fn optimise(unit: &mut Unit) {
    debug_assert_eq!(verify(unit), Ok(()), "after lowering");
    for (name, pass) in PASSES {
        pass(unit);
        debug_assert_eq!(verify(unit), Ok(()), "after {name}");
    }
}
