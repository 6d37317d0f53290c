//! A parser, and then lowering and the passes, which verify the IR in a build with assertions.
//!
//! An input is a byte of flags and a program.

use std::path::Path;

use basc_frontend::flow::{Context, Flow};
use basc_frontend::lower::lower;
use basc_frontend::parse::{Settings, family, parse};
use basc_frontend::passes::optimise;
use basc_num::Format;
use basc_rt::{DialectId, Language, Math};

pub fn check(dialect: DialectId, input: &[u8]) {
    let [flags, bytes @ ..] = input else { return };
    let Ok(decoded) = basc_stored::decode(bytes, Some(family(dialect))) else { return };
    let has = |bit: u8| flags >> bit & 1 != 0;
    let dialect = if dialect == DialectId::Cbasic && has(0) { DialectId::Cbasic1 } else { dialect };
    let mut language = Language::new(dialect.dialect());
    if dialect == DialectId::Bazic && has(0) {
        language.real = Format::Bazic14;
    }
    if has(1) {
        language.math = Math::Fast;
    }
    let settings = Settings {
        language,
        crunched: has(0),
        is_guessed: has(2),
        pace: has(3),
        traceable: has(4),
        include: &|name| (name.len() % 2 == 0).then(|| b"INCLUDED=1\n".to_vec()),
    };
    let program = parse(decoded.source(), settings);
    for span in program.diagnostics.iter().filter_map(|it| it.span) {
        assert!(span.start <= span.end && span.end <= program.text.len(), "{span:?} is no excerpt");
    }
    let context = Context::alone();
    if !program.has_errors()
        && let Ok(mut unit) = lower(&Flow::new(&program, &context), &context)
    {
        optimise(&mut unit);
    }
}

pub fn seeds(dialect: DialectId) -> Vec<Vec<u8>> {
    listings(dialect).iter().map(|text| [b"0", &text[..]].concat()).collect()
}

/// The dialect's test cases, in pieces that are short enough to try many times a second.
pub fn listings(dialect: DialectId) -> Vec<Vec<u8>> {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases");
    let folders = ["", "-own"].map(|kind| cases.join(format!("{}{kind}", dialect.name())));
    let entries = folders.iter().flat_map(|folder| folder.read_dir().expect("the test cases"));
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|it| it == "bas"));
    paths.sort();
    let pieces = |text: Vec<u8>| {
        let lines: Vec<_> = text.split_inclusive(|&byte| byte == b'\n').collect();
        lines.chunks(20).take(4).map(<[&[u8]]>::concat).collect::<Vec<_>>()
    };
    paths.iter().flat_map(std::fs::read).flat_map(pieces).collect()
}
