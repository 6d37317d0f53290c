//! `basc manual`: the man pages and shell completions, made from the command line's definition.

use std::fs::create_dir_all;
use std::io;
use std::path::Path;

use clap::CommandFactory;
use clap_complete::{Generator, Shell};

use crate::cli::Cli;
use crate::{Outcome, report};

const COMPLETIONS: [(Shell, &str, &str); 3] = [
    (Shell::Bash, "share/bash-completion/completions", "basc"),
    (Shell::Zsh, "share/zsh/vendor-completions", "_basc"),
    (Shell::Fish, "share/fish/vendor_completions.d", "basc.fish"),
];

pub fn manual(prefix: &Path) -> Outcome {
    let failure = |cause| report::about(prefix, &format!("it cannot be written: {cause}"));
    write_under(prefix).map(|()| 0).map_err(failure)
}

fn write_under(prefix: &Path) -> io::Result<()> {
    let pages = prefix.join("share/man/man1");
    create_dir_all(&pages)?;
    clap_mangen::generate_to(Cli::command(), pages)?;

    let mut command = Cli::command().bin_name("basc");
    command.build();
    for (shell, folder, name) in COMPLETIONS {
        let mut script = Vec::new();
        shell.try_generate(&command, &mut script)?;
        create_dir_all(prefix.join(folder))?;
        std::fs::write(prefix.join(folder).join(name), script)?;
    }
    Ok(())
}
