//! The files that the runtime is made from, and the version that they give it.

use std::path::{Path, PathBuf};
use std::{fs, io};

const SOURCES: &[&str] = &[
    "rt/src",
    "rt/archive/src",
    "rt/cpu/src",
    "rt/disk/src",
    "rt/hal/src",
    "rt/macros/src",
    "rt/num/src",
    "frontend/src/ast.rs",
    "frontend/src/parse",
    "frontend/stored/src",
    "interp/src",
];

/// The checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("the crate lies two deep")
}

/// Files and folders.
pub fn sources() -> impl Iterator<Item = PathBuf> {
    SOURCES.iter().map(|source| root().join(source))
}

/// The release, and a hash of the sources. Generated code knows the runtime's symbols and layouts,
/// so it may be linked only with archives of its own version, whichever Rust compiled them.
pub fn version() -> io::Result<String> {
    let hash = sources().try_fold(0xCBF2_9CE4_8422_2325, |hash, path| absorb(hash, &path))?;
    Ok(format!("{}+{hash:016x}", env!("CARGO_PKG_VERSION")))
}

/// FNV-1a, since the standard library's hash may change between its releases.
fn absorb(hash: u64, path: &Path) -> io::Result<u64> {
    if path.is_dir() {
        let children = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
        let mut children = children.collect::<io::Result<Vec<_>>>()?;
        children.sort();
        return children.iter().try_fold(hash, |hash, child| absorb(hash, child));
    }
    if path.extension().is_none_or(|extension| extension != "rs") {
        return Ok(hash);
    }
    // Git may end lines with CR LF on Windows.
    let bytes = fs::read(path)?.into_iter().filter(|&byte| byte != b'\r');
    Ok(bytes.fold(hash, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)))
}
