//! Each `passes/PASS.WHAT.bas` is lowered and optimised up to that pass, and its loops' IR is held
//! to the `.ir` file beside it. It is IBM BASIC, unless its name ends in `.bazic.bas`.
//! `UPDATE_SNAPSHOTS=1` writes those files anew.

use std::path::Path;

use basc_frontend::flow::{Context, Flow};
use basc_frontend::ir::{Listing, verify::verify};
use basc_frontend::lower::lower;
use basc_frontend::parse::{Settings, parse};
use basc_frontend::passes::PASSES;
use basc_rt::{DialectId, Language};

fn ir_after(text: &[u8], dialect: DialectId, last_pass: &str) -> String {
    let program = parse(text, Settings::new(Language::new(dialect.dialect())));
    let context = Context::alone();
    let mut unit = lower(&Flow::new(&program, &context), &context).unwrap();
    let count = PASSES.iter().position(|(name, _)| *name == last_pass).expect("a pass's name") + 1;
    for (name, pass) in &PASSES[..count] {
        pass(&mut unit);
        assert_eq!(verify(&unit), Ok(()), "after {name}");
    }
    unit.functions.retain(|function| function.is_hot);
    Listing { unit: &unit, program: &program }.to_string()
}

#[test]
fn passes_give_their_snapshots() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/passes");
    let mut untested: Vec<&str> = PASSES.iter().map(|(name, _)| *name).collect();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().unwrap() != "bas" {
            continue;
        }
        let pass = path.file_name().unwrap().to_str().unwrap().split('.').next().unwrap();
        untested.retain(|name| *name != pass);
        let is_decimal = path.to_str().unwrap().ends_with(".bazic.bas");
        let dialect = if is_decimal { DialectId::Bazic } else { DialectId::Ibm };
        let (actual, snapshot) =
            (ir_after(&std::fs::read(&path).unwrap(), dialect, pass), path.with_extension("ir"));
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            std::fs::write(&snapshot, &actual).unwrap();
        }
        let expected = std::fs::read_to_string(&snapshot).unwrap_or_default();
        assert!(actual == expected, "{} has changed to:\n{actual}", snapshot.display());
    }
    assert_eq!(untested, [""; 0], "these passes have no snapshot");
}
