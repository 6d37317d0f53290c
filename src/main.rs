//! The `basc` command.

mod advice;
mod assembly;
mod batch;
mod cli;
mod collection;
mod commands;
mod compare;
mod compile;
mod entry;
mod files;
mod naming;
mod package;
mod plan;
mod progress;
mod report;
mod source;
mod xref;

use std::num::NonZeroU8;
use std::process::ExitCode;

use clap::Parser;

use cli::{Cli, Command};

/// Enough for the deepest nesting that the parsers allow, even in a debug build.
const STACK_BYTES: usize = 64 << 20;

/// A command's exit status, or why it failed, which is status 1.
type Outcome = Result<u8, String>;

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        // On Windows the main thread's stack is too small, and signals need no main thread.
        Command::Interpret(arguments) if cfg!(windows) => {
            on_workers(None, || commands::run::interpret(&arguments))
        }
        Command::Witness(arguments) if cfg!(windows) => {
            on_workers(None, || compare::witness::interpret(&arguments))
        }
        // These three take over the terminal and its signals, which belong to the main thread.
        Command::Interpret(arguments) => commands::run::interpret(&arguments),
        Command::Witness(arguments) => compare::witness::interpret(&arguments),
        Command::Run { target, arguments } => {
            on_workers(None, || commands::run::prepare(&arguments, target.as_deref()))
                .and_then(|prepared| commands::run::start(&prepared, &arguments))
        }
        Command::Build(arguments) => on_workers(None, || commands::build::build(&arguments)),
        Command::Compare(arguments) => {
            on_workers(arguments.jobs, || commands::compare::compare(&arguments))
        }
        Command::Batch(arguments) => {
            on_workers(arguments.jobs, || commands::batch::batch(&arguments))
        }
        Command::Check(arguments) => on_workers(None, || commands::check::check(&arguments)),
        Command::List(arguments) => commands::list::list(&arguments),
        Command::Manual { prefix } => commands::manual::manual(&prefix),
        Command::Disk(action) => commands::disk::disk(action),
    };
    ExitCode::from(outcome.unwrap_or_else(|message| {
        report::complain(&message);
        1
    }))
}

/// Runs a job in a pool of threads with deep stacks, by default one for each core.
fn on_workers<T: Send>(
    count: Option<NonZeroU8>,
    job: impl FnOnce() -> Result<T, String> + Send,
) -> Result<T, String> {
    let threads = count.map_or(0, |count| count.get().into());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    pool.map_err(|cause| format!("error: no threads could be started: {cause}"))?.install(job)
}
