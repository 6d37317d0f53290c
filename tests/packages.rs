//! The .tar.gz and the .deb each hold a `basc` that works far from the checkout, and its manual.

mod support;

use support::{Scratch, basc, outcome, project};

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
