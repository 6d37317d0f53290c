//! The optimiser: the list of passes, in order.

mod flags;
mod liveness;
mod promote;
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
    ("flags", flags::thread),
    ("ranges", ranges::narrow),
    ("simplify", simplify::simplify),
    ("dead-stores", |unit| {
        liveness::drop_dead_stores(unit);
        simplify::simplify(unit);
    }),
    ("subscripts", subscripts::unguard),
    ("tight-loops", tight_loops::tighten),
];

pub fn optimise(unit: &mut Unit) {
    run(PASSES.iter(), unit);
}

/// Keeps every variable's memory up to date, since that is what a debugger shows.
pub fn optimise_for_debugger(unit: &mut Unit) {
    run(PASSES.iter().filter(|(name, _)| !["dead-stores", "tight-loops"].contains(name)), unit);
}

/// A debug build verifies the IR between passes.
fn run<'a>(passes: impl Iterator<Item = &'a Pass>, unit: &mut Unit) {
    debug_assert_eq!(verify(unit), Ok(()), "after lowering");
    for (name, pass) in passes {
        pass(unit);
        debug_assert_eq!(verify(unit), Ok(()), "after {name}");
    }
}
