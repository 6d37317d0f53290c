//! The command that builds the runtime, or `basc` itself, for another target.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;
use std::{env, fs};

use basc_cross::{ARCHIVES, Result, Toolchain, build_archives, root, version};

const USAGE: &str = "\
usage: cargo run -p basc-cross runtime TRIPLE [FOLDER]
           installs the runtime that `basc build --target TRIPLE` needs, in FOLDER/TRIPLE;
           the folder is by default BASC_RUNTIMES, or else ~/.local/lib/basc
       cargo run -p basc-cross basc TRIPLE
           builds a basc that runs on TRIPLE";

fn main() -> ExitCode {
    let arguments: Vec<OsString> = env::args_os().skip(1).collect();
    let words: Vec<_> = arguments.iter().map(|it| it.to_str().unwrap_or_default()).collect();
    let outcome = match words[..] {
        ["runtime", target] | ["runtime", target, _] => runtime(target, arguments.get(2).cloned()),
        ["basc", target] => Toolchain::find(target).and_then(|it| it.build_basc(&work()?)),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match outcome {
        Ok(path) => println!("{}", path.display()),
        Err(cause) => {
            eprintln!("error: {cause}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn runtime(target: &str, folder: Option<OsString>) -> Result<PathBuf> {
    let folder = folder.or_else(|| env::var_os("BASC_RUNTIMES")).filter(|it| !it.is_empty());
    let in_home = || Some(env::home_dir()?.join(".local/lib/basc"));
    let folder = folder.map(PathBuf::from).or_else(in_home).ok_or("name a folder")?.join(target);
    let (toolchain, version) = (Toolchain::find(target)?, version()?);
    let work = work()?;
    let built = work.join(target);
    fs::create_dir_all(&built)?;
    build_archives(&toolchain, &work, &built)?;

    let install = || {
        fs::create_dir_all(&folder)?;
        // If this is cut short, the folder has no version, and `basc` does not take it.
        let _ = fs::remove_file(folder.join("version"));
        for name in ARCHIVES {
            fs::copy(built.join(name), folder.join(name))?;
        }
        fs::write(folder.join("version"), version + "\n")
    };
    install().map_err(|cause| format!("{} cannot be written: {cause}", folder.display()))?;
    Ok(folder)
}

/// Apart from the host's builds, which another Rust may have made.
fn work() -> Result<PathBuf> {
    let target = env::var_os("CARGO_TARGET_DIR").map_or(root().join("target"), PathBuf::from);
    Ok(std::path::absolute(target.join("cross"))?)
}
