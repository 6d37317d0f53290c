//! Finds a Rust that can compile for a target, if need be by building its standard library.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Result, root};

pub struct Toolchain {
    target: String,
    cargo: PathBuf,
    rustc: PathBuf,
    /// The standard library's source, if it is not installed compiled.
    library: Option<PathBuf>,
}

impl Toolchain {
    /// Prefers an installed standard library, and the Rust in use to others on `PATH`.
    pub fn find(target: &str) -> Result<Toolchain> {
        let named = |variable, name: &str| env::var_os(variable).unwrap_or(name.into()).into();
        let in_use = (named("CARGO", "cargo"), named("RUSTC", "rustc"));
        let path = env::var_os("PATH").unwrap_or_default();
        let others = env::split_paths(&path).map(|it| (it.join("cargo"), it.join("rustc")));
        let mut from_source = None;
        for (cargo, rustc) in [in_use].into_iter().chain(others) {
            let Some(sysroot) = sysroot(&rustc) else { continue };
            let toolchain = Toolchain { target: target.into(), cargo, rustc, library: None };
            if sysroot.join("lib/rustlib").join(target).join("lib").is_dir() {
                return Ok(toolchain);
            }
            let library = Some(sysroot.join("lib/rustlib/src/rust/library"));
            if from_source.is_none() && library.as_ref().is_some_and(|it| it.is_dir()) {
                from_source = Some(Toolchain { library, ..toolchain });
            }
        }
        let advice = format!(
            "no Rust on PATH has a standard library for {target}, or its source: \
             `rustup target add {target}`, or on Debian `apt install cargo-web rust-web-src`"
        );
        Ok(from_source.ok_or(advice)?)
    }

    pub fn target(&self) -> &str {
        &self.target
    }

    /// A Cargo command for the target, in the checkout, that keeps its files in `work`.
    pub(crate) fn cargo(&self, subcommand: &str, work: &Path) -> Command {
        let mut cargo = Command::new(&self.cargo);
        cargo.current_dir(root()).env("RUSTC", &self.rustc);
        // A build script inherits these, which were meant for its own crate.
        cargo.env_remove("CARGO_ENCODED_RUSTFLAGS").env_remove("RUSTC_WORKSPACE_WRAPPER");
        cargo.args([subcommand, "--target", &self.target, "--target-dir"]).arg(work);
        if self.library.is_some() {
            cargo.env("RUSTC_BOOTSTRAP", "1");
            cargo.args(["-Zbuild-std=std,panic_abort", "-Zbuild-std-features="]);
        }
        cargo
    }

    /// Makes a release build of `basc` that runs on the target, and gives its path.
    pub fn build_basc(&self, work: &Path) -> Result<PathBuf> {
        let (is_windows, folder) = (self.target.contains("windows"), work.join(&self.target));
        let mut cargo = self.cargo("rustc", work);
        cargo.args(["--release", "--locked", "--bin", "basc"]);
        let linker =
            format!("CARGO_TARGET_{}_LINKER", self.target.to_uppercase().replace('-', "_"));
        if !is_windows && env::var_os(&linker).is_none() {
            cargo.env(linker, format!("{}-gcc", self.target.replace("-unknown", "")));
        }
        if let Some(library) = self.library.as_ref().filter(|_| is_windows) {
            // Cargo builds the standard library without the objects that begin and end a program.
            std::fs::create_dir_all(&folder)?;
            for name in ["rsbegin", "rsend"] {
                let mut rustc = Command::new(&self.rustc);
                rustc.env("RUSTC_BOOTSTRAP", "1").args(["--emit=obj", "--target", &self.target]);
                rustc.arg(library.join(format!("rtstartup/{name}.rs")));
                run(rustc.arg("-o").arg(folder.join(format!("{name}.o"))))?;
            }
            cargo.args(["--", "-L"]).arg(&folder);
        }
        run(&mut cargo)?;
        Ok(folder.join(if is_windows { "release/basc.exe" } else { "release/basc" }))
    }
}

fn sysroot(rustc: &Path) -> Option<PathBuf> {
    let output = Command::new(rustc).args(["--print", "sysroot"]).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
}

pub(crate) fn run(command: &mut Command) -> Result<()> {
    let name = command.get_program().display().to_string();
    let status = command.status().map_err(|cause| format!("{name} did not start: {cause}"))?;
    if status.success() { Ok(()) } else { Err(format!("{name} failed ({status})").into()) }
}
