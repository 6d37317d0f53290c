//! The optimiser: the list of passes, in order.

mod counted;
mod entrances;
mod flags;
mod liveness;
mod loops;
mod promote;
mod ranges;
mod remainders;
mod simplify;
mod subscripts;
mod ticks;
mod tight_loops;
mod unroll;
mod whole;

use crate::ir::{Unit, verify::verify};

/// A pass, by the name under which tests show its result.
pub type Pass = (&'static str, fn(&mut Unit));

pub const PASSES: &[Pass] = &[
    ("merge", simplify::merge_blocks),
    ("promote", promote::promote),
    ("whole", whole::infer),
    ("remainders", remainders::fuse),
    ("flags", flags::thread),
    ("entrances", entrances::move_checks),
    ("ranges", ranges::narrow),
    ("simplify", simplify::simplify),
    ("unroll", unroll::unroll),
    ("dead-stores", |unit| {
        liveness::drop_dead_stores(unit);
        simplify::simplify(unit);
    }),
    ("subscripts", subscripts::unguard),
    ("counted", counted::specialise),
    ("ticks", ticks::move_to_headers),
    ("tight-loops", tight_loops::tighten),
];

pub fn optimise(unit: &mut Unit) {
    run(PASSES.iter().copied(), unit);
}

/// Keeps every variable's memory up to date, since that is what a debugger shows.
pub fn optimise_for_debugger(unit: &mut Unit) {
    let plain = PASSES.iter().filter_map(|&pass| match pass.0 {
        "unroll" | "dead-stores" | "counted" | "ticks" | "tight-loops" => None,
        "whole" => Some((pass.0, whole::infer_unscaled as _)),
        _ => Some(pass),
    });
    run(plain, unit);
}

/// A debug build verifies the IR between passes.
fn run(passes: impl Iterator<Item = Pass>, unit: &mut Unit) {
    debug_assert_eq!(verify(unit), Ok(()), "after lowering");
    for (name, pass) in passes {
        pass(unit);
        debug_assert_eq!(verify(unit), Ok(()), "after {name}");
    }
}
