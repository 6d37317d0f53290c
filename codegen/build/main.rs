//! Builds the two runtime archives that the compiler embeds, always optimised.

mod slim;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// What the archives are made from, beside the frontend's parsers.
const SOURCES: &[&str] = &[
    "rt/src",
    "rt/archive",
    "rt/cpu",
    "rt/disk/src",
    "rt/hal/src",
    "rt/macros/src",
    "rt/num/src",
    "frontend/src/ast.rs",
    "frontend/src/parse",
    "frontend/stored/src",
    "interp/src",
    "Cargo.toml",
];

fn main() {
    let variable = |name| env::var(name).unwrap_or_else(|_| panic!("cargo sets {name}"));
    let (out, target) = (PathBuf::from(variable("OUT_DIR")), variable("TARGET"));
    let root = Path::new(&variable("CARGO_MANIFEST_DIR")).join("..");
    for source in SOURCES.iter().map(|source| root.join(source)).filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", source.display());
    }
    println!("cargo::rustc-env=BASC_HOST={target}");

    // One folder for all profiles, beside theirs: OUT_DIR is PROFILE/build/PACKAGE/out.
    let folder = out.ancestors().nth(4).unwrap_or(&out).join("embedded");
    // For work on the runtime: one incremental build, whose executables are larger and slower.
    let is_quick = env::var_os("BASC_QUICK_RUNTIME").is_some_and(|value| value == "1");
    let (profile, least) =
        if is_quick { ("quick-runtime", "interpreter") } else { ("runtime", "") };
    for (name, features) in [("native", least), ("interpreting", "interpreter")] {
        // Clippy only looks at the code, so it need not wait for the archives.
        if env::var_os("CLIPPY_ARGS").is_some() {
            fs::write(out.join(name), []).expect("OUT_DIR is writable");
            continue;
        }
        let status = Command::new(variable("CARGO"))
            .current_dir(&root)
            .args(["build", "--package", "basc-archive", "--profile", profile])
            .args(["--target", &target, "--features", features, "--target-dir"])
            .arg(&folder)
            .env_remove("CARGO_ENCODED_RUSTFLAGS")
            .env_remove("RUSTC_WORKSPACE_WRAPPER")
            .status()
            .expect("cargo starts");
        assert!(status.success(), "the runtime does not build");
        let archive = folder.join(&target).join(profile).join("libbasc_archive.a");
        let mut bytes = fs::read(archive).expect("cargo made the archive");
        if target.contains("linux") && !is_quick {
            bytes = slim::slim(&bytes).expect("the archive holds ELF objects");
        }
        fs::write(out.join(name), bytes).expect("OUT_DIR is writable");
    }
    println!("cargo::rerun-if-env-changed=CLIPPY_ARGS");
    println!("cargo::rerun-if-env-changed=BASC_QUICK_RUNTIME");
}
