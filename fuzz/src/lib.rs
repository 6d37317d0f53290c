//! The fuzz targets. Each takes any bytes, and must return soon, in little memory, without a panic.

mod archive;
mod image;
mod parsers;
mod statements;
mod stored;

use basc_rt::DialectId::{Bazic, Cbasic, Ibm, Ssb, Tdl};

pub struct Target {
    pub name: &'static str,
    pub check: fn(&[u8]),
    /// Sound inputs for the fuzzer to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

pub static TARGETS: [Target; 11] = [
    Target { name: "ibm", check: |it| parsers::check(Ibm, it), seeds: || parsers::seeds(Ibm) },
    Target {
        name: "cbasic",
        check: |it| parsers::check(Cbasic, it),
        seeds: || parsers::seeds(Cbasic),
    },
    Target { name: "tdl", check: |it| parsers::check(Tdl, it), seeds: || parsers::seeds(Tdl) },
    Target {
        name: "bazic",
        check: |it| parsers::check(Bazic, it),
        seeds: || parsers::seeds(Bazic),
    },
    Target { name: "ssb", check: |it| parsers::check(Ssb, it), seeds: || parsers::seeds(Ssb) },
    Target { name: "stored", check: stored::check, seeds: stored::seeds },
    Target { name: "using", check: statements::using, seeds: statements::using_seeds },
    Target { name: "draw", check: statements::draw, seeds: statements::draw_seeds },
    Target { name: "play", check: statements::play, seeds: statements::play_seeds },
    Target { name: "image", check: image::check, seeds: image::seeds },
    Target { name: "archive", check: archive::check, seeds: archive::seeds },
];
