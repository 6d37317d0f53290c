//! Builds the two runtime archives that the compiler embeds.

use std::path::PathBuf;
use std::{env, fs};

use basc_cross::{ARCHIVES, Result, Toolchain, build_archives, root, sources, version};

fn main() -> Result<()> {
    let (out, target) = (PathBuf::from(env::var("OUT_DIR")?), env::var("TARGET")?);
    for source in sources().chain([root().join("Cargo.toml")]) {
        println!("cargo::rerun-if-changed={}", source.display());
    }
    println!("cargo::rerun-if-env-changed=CLIPPY_ARGS");
    println!("cargo::rerun-if-env-changed=BASC_QUICK_RUNTIME");
    println!("cargo::rustc-env=BASC_HOST={target}");
    println!("cargo::rustc-env=BASC_RUNTIME_VERSION={}", version()?);

    // Clippy only looks at the code, so it need not wait for the archives.
    if env::var_os("CLIPPY_ARGS").is_some() {
        return Ok(ARCHIVES.iter().try_for_each(|name| fs::write(out.join(name), []))?);
    }
    // One folder for all profiles, beside theirs: OUT_DIR is PROFILE/build/PACKAGE/out.
    let work = out.ancestors().nth(4).unwrap_or(&out).join("embedded");
    build_archives(&Toolchain::find(&target)?, &work, &out)
}
