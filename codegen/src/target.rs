//! The machine that code is generated for.

use std::str::FromStr;

use cranelift_codegen::isa::{self, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use target_lexicon::{Architecture, OperatingSystem, Triple};

use crate::Result;

#[derive(Clone)]
pub struct Target {
    pub(crate) triple: Triple,
    /// For loops, and for the rest, where the time to compile matters more than the time to run.
    pub(crate) optimising: OwnedTargetIsa,
    pub(crate) quick: OwnedTargetIsa,
    /// For a second copy of the loops that do arithmetic, which runs where the processor has AVX2.
    pub(crate) recent: Option<OwnedTargetIsa>,
    /// Whether objects get debugging information.
    pub is_debugged: bool,
}

impl Target {
    /// The target of a triple, or else the machine that `basc` runs on.
    pub fn new(triple: Option<&str>) -> Result<Self> {
        let name = triple.unwrap_or(env!("BASC_HOST"));
        let triple = Triple::from_str(name).map_err(|cause| format!("target {name}: {cause}"))?;
        let isa = |level, allocator, processor| {
            build_isa(&triple, level, allocator, processor)
                .map_err(|cause| format!("target {name}: {cause}"))
        };
        // Not the host's own features: an executable must run on other machines. The older level
        // has the rounding instructions, and dates from 2008.
        let is_x86 = triple.architecture == Architecture::X86_64;
        let oldest = is_x86.then_some("nehalem");
        Ok(Target {
            optimising: isa("speed", "backtracking", oldest)?,
            quick: isa("none", "single_pass", oldest)?,
            recent: is_x86.then(|| isa("speed", "backtracking", Some("haswell"))).transpose()?,
            triple,
            is_debugged: false,
        })
    }

    pub fn is_host(&self) -> bool {
        self.triple.to_string() == env!("BASC_HOST")
    }

    pub fn is_windows(&self) -> bool {
        self.triple.operating_system == OperatingSystem::Windows
    }

    /// What the name of an executable ends in.
    pub fn suffix(&self) -> &'static str {
        if self.is_windows() { ".exe" } else { "" }
    }
}

impl std::fmt::Display for Target {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.triple.fmt(f)
    }
}

fn build_isa(
    triple: &Triple,
    level: &str,
    allocator: &str,
    processor: Option<&str>,
) -> std::result::Result<OwnedTargetIsa, Box<dyn std::error::Error>> {
    let mut flags = settings::builder();
    flags.set("opt_level", level)?;
    flags.set("regalloc_algorithm", allocator)?;
    flags.set("is_pic", "true")?;
    flags.set("unwind_info", "false")?;
    flags.set("preserve_frame_pointers", "true")?;
    flags.set("enable_probestack", "true")?;
    flags.set("probestack_strategy", "inline")?;
    flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" })?;
    let mut builder = isa::lookup(triple.clone())?;
    if let Some(processor) = processor {
        builder.enable(processor)?;
    }
    Ok(builder.finish(settings::Flags::new(flags))?)
}
