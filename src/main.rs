//! The `basc` command.

mod cli;
mod commands;
mod compile;
mod locate;
mod package;
mod report;
mod source;

use std::process::ExitCode;

use clap::Parser;

use cli::{Cli, Command};

/// Enough for the deepest nesting that the parsers allow, even in a debug build.
const STACK_BYTES: usize = 64 << 20;

/// A command's exit status, or why it failed, which is status 1.
type Outcome = Result<u8, String>;

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let outcome = match command {
        // These two take over the terminal and its signals, which belong to the main thread.
        Command::Interpret(arguments) => commands::run::interpret(&arguments),
        Command::Run(arguments) => on_workers(|| commands::run::prepare(&arguments))
            .and_then(|executable| commands::run::start(&executable, &arguments)),
        Command::Build(arguments) => on_workers(|| commands::build::build(&arguments)),
        Command::Check(arguments) => on_workers(|| commands::check::check(&arguments)),
        Command::List(arguments) => commands::list::list(&arguments),
    };
    ExitCode::from(outcome.unwrap_or_else(|message| {
        report::complain(&message);
        1
    }))
}

/// Runs a job in a pool of threads with deep stacks.
fn on_workers<T: Send>(job: impl FnOnce() -> Result<T, String> + Send) -> Result<T, String> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    pool.map_err(|cause| format!("error: no threads could be started: {cause}"))?.install(job)
}
