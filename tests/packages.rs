//! `cargo install`, the .tar.gz and the .deb each give a `basc` that works without the checkout.

mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use support::{Scratch, basc, children, outcome, project};

/// The name of the repository that is installed from, and so of Cargo's copies of it.
const REPOSITORY: &str = "basc-install-test";

#[test]
fn both_packages_work() {
    let scratch = Scratch::with("sum.bas", "10 PRINT 6*7\n");
    let mut build = scratch.command(project("packaging/build"));
    outcome(build.arg("dist").env("BASC", basc()), b"").expect(0);
    scratch.shell("mkdir tar && tar xf dist/*.tar.gz -C tar --strip-components 1").expect(0);
    scratch.shell("dpkg-deb -x dist/*.deb deb").expect(0);

    for prefix in ["tar", "deb/usr"] {
        let shell = |line: &str| scratch.shell(&line.replace("PREFIX", prefix)).expect(0);
        assert_eq!(shell("PREFIX/bin/basc build sum.bas && ./sum && rm sum"), " 42 \n");
        assert!(shell("zcat PREFIX/share/man/man1/basc-build.1.gz").contains(r"\-\-emit"));
        let completion = "source PREFIX/share/bash-completion/completions/basc; \
            COMP_WORDS=(basc inter); COMP_CWORD=1; _basc basc inter basc; echo $COMPREPLY";
        assert_eq!(shell(completion), "interpret\n");
    }
}

#[test]
fn cargo_installs_from_git() {
    let scratch = Scratch::with("sum.bas", "10 PRINT 6*7\n");
    let repository = scratch.path().join(REPOSITORY);
    commit_working_tree(&repository);

    // The target folder must be new: Cargo confuses the crates of different checkouts in a shared one.
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["install", "--locked", "--debug", "--root", ".", "--target-dir", "target"]);
    cargo.args(["--config", r#"profile.dev.package."*".opt-level=0"#]);
    cargo.arg("--git").arg(format!("file://{}", repository.display())).arg("basc");
    let installed = outcome(cargo.current_dir(scratch.path()).env("BASC_QUICK_RUNTIME", "1"), b"");
    remove_checkouts(&repository);
    installed.expect(0);

    assert_eq!(
        scratch.shell("rm -r target && bin/basc build sum.bas && ./sum").expect(0),
        " 42 \n"
    );
}

/// Makes a repository of the project as it is now, committed or not.
fn commit_working_tree(repository: &Path) {
    let script = r#"git init --quiet --bare "$1" && export GIT_DIR=$1 GIT_WORK_TREE=. &&
        git add --all && git -c user.name=test -c user.email= commit --quiet --message=test"#;
    let mut shell = Command::new("sh");
    outcome(shell.args(["-c", script, "sh"]).arg(repository).current_dir(project("")), b"")
        .expect(0);
}

fn remove_checkouts(repository: &Path) {
    let usual = || std::env::home_dir().unwrap().join(".cargo");
    let git = std::env::var_os("CARGO_HOME").map_or_else(usual, PathBuf::from).join("git");
    let copies = ["db", "checkouts"].into_iter().flat_map(|it| children(&git.join(it)));
    let is_ours = |it: &PathBuf| it.file_name().unwrap().to_string_lossy().starts_with(REPOSITORY);
    for folder in copies.filter(is_ours).chain([repository.into()]).filter(|it| it.exists()) {
        fs::remove_dir_all(folder).unwrap();
    }
}
