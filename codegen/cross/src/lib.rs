//! Builds the runtime's archives: for `basc` to embed, or for it to find when it cross-compiles.

mod slim;
mod sources;
mod toolchain;

use std::fs;
use std::path::Path;

pub use sources::{root, sources, version};
pub use toolchain::Toolchain;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The archive without the interpreter, and the one with it.
pub const ARCHIVES: [&str; 2] = ["native.a", "interpreting.a"];

/// Writes both archives to `folder`, always optimised. Cargo keeps its own files in `work`.
pub fn build_archives(toolchain: &Toolchain, work: &Path, folder: &Path) -> Result<()> {
    // For work on the runtime: one incremental build, whose executables are larger and slower.
    let is_quick = std::env::var_os("BASC_QUICK_RUNTIME").is_some_and(|value| value == "1");
    let (profile, least) =
        if is_quick { ("quick-runtime", "interpreter") } else { ("runtime", "") };
    let target = toolchain.target();
    for (name, features) in ARCHIVES.into_iter().zip([least, "interpreter"]) {
        let mut cargo = toolchain.cargo("build", work);
        cargo.args(["--package", "basc-archive", "--profile", profile, "--features", features]);
        toolchain::run(&mut cargo)?;
        let mut bytes = fs::read(work.join(target).join(profile).join("libbasc_archive.a"))?;
        if target.contains("linux") && !is_quick {
            bytes = slim::slim(&bytes)?;
        }
        fs::write(folder.join(name), bytes)?;
    }
    Ok(())
}
