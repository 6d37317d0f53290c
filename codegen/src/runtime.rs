//! Finds the runtime's archives: the host's inside `basc`, and another target's in a folder.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use crate::{Result, Target};

const VERSION: &str = env!("BASC_RUNTIME_VERSION");
/// The archive without the interpreter, and the one with it.
const ARCHIVES: [(&str, &[u8]); 2] = [
    ("native.a", include_bytes!(concat!(env!("OUT_DIR"), "/native.a"))),
    ("interpreting.a", include_bytes!(concat!(env!("OUT_DIR"), "/interpreting.a"))),
];

pub(crate) enum Runtime {
    Embedded,
    Installed(PathBuf),
}

impl Runtime {
    /// Takes the first folder that holds this version of the target's runtime.
    pub fn find(target: &Target) -> Result<Runtime> {
        if target.is_host() {
            return Ok(Runtime::Embedded);
        }
        let (triple, places) = (target.to_string(), places());
        let mut stale = None;
        for folder in places.iter().map(|place| place.join(&triple)) {
            let Ok(version) = fs::read_to_string(folder.join("version")) else { continue };
            if version.trim() != VERSION {
                let version: String = version.trim().escape_debug().take(40).collect();
                stale.get_or_insert(format!(
                    "the runtime in {} has version {version}, and this basc needs {VERSION}",
                    folder.display()
                ));
            } else if ARCHIVES.iter().all(|(name, _)| folder.join(name).is_file()) {
                return Ok(Runtime::Installed(folder));
            }
        }
        let fault = stale.unwrap_or_else(|| {
            let places: Vec<_> = places.iter().map(|place| place.to_string_lossy()).collect();
            format!("there is no runtime for {triple} in {}", places.join(" or "))
        });
        Err(format!(
            "{fault}; build it in this basc's source with `cargo run -p basc-cross runtime {triple}`"
        ))
    }

    /// Puts an archive at `path`.
    pub fn write(&self, has_interpreter: bool, path: &Path) -> io::Result<()> {
        let (name, embedded) = ARCHIVES[usize::from(has_interpreter)];
        match self {
            Runtime::Embedded => fs::write(path, embedded),
            Runtime::Installed(folder) => fs::write(path, fs::read(folder.join(name))?),
        }
    }
}

/// `BASC_RUNTIMES`, or else `lib/basc` under `~/.local` and under the prefix of `basc` itself.
fn places() -> Vec<PathBuf> {
    if let Some(folder) = env::var_os("BASC_RUNTIMES").filter(|folder| !folder.is_empty()) {
        return vec![folder.into()];
    }
    let own = env::current_exe().ok().and_then(|path| Some(path.ancestors().nth(2)?.to_owned()));
    let prefixes = [env::home_dir().map(|home| home.join(".local")), own].into_iter().flatten();
    let mut places: Vec<_> = prefixes.map(|prefix| prefix.join("lib").join("basc")).collect();
    places.dedup();
    places
}
