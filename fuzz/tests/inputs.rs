//! Each target takes every input that once broke it, which `found/TARGET` keeps, and some seeds.

use std::path::Path;

use basc_fuzz::TARGETS;

/// As much as `basc` gives its parsers.
const STACK_BYTES: usize = 64 << 20;

#[test]
fn no_target_panics() {
    for target in &TARGETS {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("found").join(target.name);
        let paths = folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
        let found = paths.map(|path| (path.display().to_string(), std::fs::read(path).unwrap()));
        let seeds = (target.seeds)();
        assert!(!seeds.is_empty(), "{} has no seeds", target.name);
        let sample = seeds.iter().step_by(seeds.len().div_ceil(12));
        for (name, input) in found.chain(sample.map(|it| (target.name.to_owned(), it.clone()))) {
            let thread = std::thread::Builder::new().name(name).stack_size(STACK_BYTES);
            thread.spawn(move || (target.check)(&input)).unwrap().join().unwrap();
        }
    }
}
