//! The command line.

use std::ffi::OsString;
use std::num::NonZeroU8;
use std::path::PathBuf;

use basc_num::Format;
use basc_rt::{DialectId, Math};
use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

/// Compiles BASIC programs of 1977-1987 into native executables, with the originals' digits.
#[derive(Parser)]
#[command(name = "basc", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program and run it
    Run {
        /// Compile for another machine, and run under qemu-user, Wine or BASC_RUNNER
        #[arg(long, value_name = "TRIPLE")]
        target: Option<String>,
        #[command(flatten)]
        arguments: Run,
    },
    /// Write a standalone executable, or an earlier stage
    Build(Build),
    /// Run a program in the reference interpreter
    Interpret(Run),
    /// Run programs both natively and interpreted, and show where they differ
    Compare(Compare),
    /// Compile every program in folders, disk images and archives
    Batch(Batch),
    /// Report what is wrong with programs, without building them
    Check(Check),
    /// Print any stored form of a program as text
    List(List),
    /// Look into disk images, and edit them
    #[command(subcommand)]
    Disk(crate::commands::disk::Action),
    /// Write the man pages and shell completions under a prefix, such as ~/.local
    Manual { prefix: PathBuf },
    /// The interpreted side of `compare`
    #[command(hide = true)]
    Witness(Witness),
}

/// How programs are read and compiled.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Compile flags")]
pub struct Flags {
    /// The dialect [default: detected]
    #[arg(long, value_parser = dialects())]
    pub dialect: Option<DialectId>,
    /// `exact` gives the original's digits; `fast` uses the processor's floating point
    #[arg(long, default_value = "exact", value_parser = maths())]
    pub math: Math,
    /// How many digits baZic's numbers have [default: 8]
    #[arg(long, value_parser = precisions())]
    pub digits: Option<Format>,
    /// Find IBM keywords anywhere, as in FORI=1TO9
    #[arg(long)]
    pub crunched: bool,
    /// More programs that CHAIN may reach
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub with: Vec<PathBuf>,
    /// Run at the original machine's speed
    #[arg(long)]
    pub pace: bool,
    /// Let a CBASIC executable obey TRACE on its command line
    #[arg(long)]
    pub traceable: bool,
}

#[derive(Args)]
pub struct Run {
    pub program: PathBuf,
    /// Run-time flags and the program's own arguments; `-- --help` lists the flags
    #[arg(last = true, value_name = "RUN-TIME FLAGS")]
    pub arguments: Vec<OsString>,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Args)]
pub struct Build {
    pub program: PathBuf,
    /// Where to write [default: the program's name in the current folder; text is printed]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// What to write
    #[arg(long, default_value = "exe")]
    pub emit: Emit,
    /// The machine to compile for [default: this one]
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Keep debugging information
    #[arg(short = 'g')]
    pub debug: bool,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    Exe,
    Obj,
    Ir,
    Clif,
    Asm,
}

#[derive(Args)]
pub struct Compare {
    /// Programs, folders, disk images and archives
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The keys to type [default: answers are made up]
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// End each run after N backward jumps, polls and clock reads [default: 200000]
    #[arg(long, value_name = "N")]
    pub budget: Option<u64>,
    /// Compare with another interpreter; `{}` stands for the program
    #[arg(long, value_name = "CMD {}", value_parser = words)]
    pub against: Option<Words>,
    /// Save in DIR what was typed to each program that differs
    #[arg(long, value_name = "DIR")]
    pub save_keys: Option<PathBuf>,
    /// How many programs to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroU8>,
    #[command(flatten)]
    pub flags: Flags,
}

/// A command, split as a shell would split it. There is at least one word.
#[derive(Clone)]
pub struct Words(pub Vec<String>);

#[derive(Args)]
pub struct Witness {
    pub brief: PathBuf,
    pub record: PathBuf,
    pub index: usize,
    /// Make up answers
    #[arg(long)]
    pub seed: Option<u64>,
    #[arg(last = true)]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
pub struct Batch {
    /// Programs, folders, disk images and archives
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The folder for the executables and their data files
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// How many programs to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroU8>,
    /// The machine to compile for [default: this one]
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Say what became of each program; may be given more than once
    #[arg(long, value_name = "FILE.json|FILE.html", value_parser = PathBufValueParser::new().try_map(report_path))]
    pub report: Vec<PathBuf>,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Args)]
pub struct Check {
    /// Programs, folders, disk images and archives
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[arg(long, default_value = "human")]
    pub format: ReportFormat,
    /// List where each variable and each line is used
    #[arg(long)]
    pub xref: bool,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    Human,
    Json,
}

#[derive(Args)]
pub struct List {
    pub program: PathBuf,
    #[command(flatten)]
    pub flags: Flags,
}

fn words(command: &str) -> Result<Words, &'static str> {
    let words = shlex::split(command).ok_or("a quote is not closed")?;
    if words.is_empty() { Err("it is empty") } else { Ok(Words(words)) }
}

fn report_path(path: PathBuf) -> Result<PathBuf, &'static str> {
    let text = path.to_string_lossy();
    let is_known = [".json", ".html", ".htm"].iter().any(|end| text.to_lowercase().ends_with(end));
    if is_known { Ok(path) } else { Err("the name must end in .json or .html") }
}

fn dialects() -> impl TypedValueParser<Value = DialectId> {
    one_of(DialectId::ALL.map(|id| (id.name(), id)))
}

fn maths() -> impl TypedValueParser<Value = Math> {
    one_of([("exact", Math::Exact), ("fast", Math::Fast)])
}

fn precisions() -> impl TypedValueParser<Value = Format> {
    use Format::{Bazic8, Bazic10, Bazic12, Bazic14};
    one_of([("8", Bazic8), ("10", Bazic10), ("12", Bazic12), ("14", Bazic14)])
}

fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let pick =
        move |name: String| choices.iter().find(|it| it.0 == name).map_or(choices[0].1, |it| it.1);
    PossibleValuesParser::new(choices.map(|it| it.0)).map(pick)
}
