//! The libFuzzer executable. `FUZZ_TARGET` names the target, so that one link serves them all.

#![no_main]

use std::sync::LazyLock;

use basc_fuzz::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = std::env::var("FUZZ_TARGET").unwrap_or_default();
    TARGETS.iter().find(|it| it.name == name).expect("FUZZ_TARGET names a target")
});

libfuzzer_sys::fuzz_target!(init: write_seeds(), |input: &[u8]| (TARGET.check)(input));

/// Puts the target's seeds in the folder `FUZZ_SEEDS`, if that is new.
fn write_seeds() {
    let Some(folder) = std::env::var_os("FUZZ_SEEDS").map(std::path::PathBuf::from) else { return };
    if std::fs::create_dir(&folder).is_ok() {
        for (index, seed) in (TARGET.seeds)().iter().enumerate() {
            std::fs::write(folder.join(format!("seed-{index}")), seed).expect("room for a seed");
        }
    }
}
