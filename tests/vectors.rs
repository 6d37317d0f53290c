//! Runs the recorded arithmetic of `tests/vectors` through compiled loops, where it is inline.

mod support;

use libtest_mimic::{Arguments, Failed, Trial};
use support::formats::Format;
use support::listing::Listing;
use support::{Scratch, difference, project};

/// The rows for reading, printing and RND are the number crate's alone.
const OPERATIONS: [(&str, &str); 16] = [
    ("add", "A+B"),
    ("sub", "A-B"),
    ("mul", "A*B"),
    ("div", "A/B"),
    ("pow", "A^B"),
    ("int", "INT(A)"),
    ("csng", "CSNG(A)"),
    ("sqr", "SQR(A)"),
    ("sqrt", "SQR(A)"),
    ("log", "LOG(A)"),
    ("exp", "EXP(A)"),
    ("sin", "SIN(A)"),
    ("cos", "COS(A)"),
    ("tan", "TAN(A)"),
    ("atn", "ATN(A)"),
    ("atan", "ATN(A)"),
];

fn main() {
    let trials = Format::ALL.map(|format| Trial::test(format.name(), move || check(format)));
    libtest_mimic::run(&Arguments::from_args(), trials.into()).exit()
}

fn check(format: Format) -> Result<(), Failed> {
    let path = project(&format!("tests/vectors/{}.tsv", format.dialect()));
    let table = std::fs::read_to_string(path)?;
    let rows: Vec<Vec<&str>> = table.lines().filter_map(|line| fields(format, line)).collect();
    let (mut listing, mut expected) = (Listing::default(), Vec::new());
    listing.push(format.prelude());
    for (name, expression) in OPERATIONS {
        let rows: Vec<&Vec<&str>> = rows.iter().filter(|row| row[0] == name).collect();
        if !rows.is_empty() {
            write_loop(&mut listing, format, name, expression, rows.len());
        }
        for (index, row) in rows.iter().enumerate() {
            let items: Vec<String> = row[1..4].iter().map(|it| data(format, it)).collect();
            listing.push(format!("DATA {}", items.join(",")));
            expected.extend(row.get(4).filter(|it| **it != "-").map(|it| format!("WARNING {it}")));
            let verdict = error(row[3]).map_or("SAME".into(), |code| format!("ERROR {code}"));
            expected.push(format!("{name} {} {verdict}", index + 1));
        }
    }
    assert!(expected.len() > 200, "the table has changed its shape");

    let scratch = Scratch::with("rows.bas", listing.finish());
    let output = scratch.basc(format!("run rows.bas {}", format.flags()).split(' ')).expect(0);
    let lines = output.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
    let actual: Vec<String> = lines.filter(|line| !line.is_empty()).collect();
    difference(&expected, &actual).map_or(Ok(()), |text| Err(text.into()))
}

/// A row's operation, operands, result and warning, if it is of this format.
fn fields(format: Format, line: &str) -> Option<Vec<&str>> {
    let rest = match format {
        Format::Single | Format::Double => line.strip_prefix(&format.name())?,
        Format::Bazic(digits) => line.strip_prefix(&digits.to_string())?,
        _ => line,
    };
    Some(rest.trim_start().split('\t').collect())
}

fn write_loop(listing: &mut Listing, format: Format, name: &str, expression: &str, rows: usize) {
    let [handler, differs, next, end] = [(); 4].map(|()| listing.label());
    let trap = format.trap(handler);
    listing.push(format!("FOR I=1 TO {rows}"));
    for variable in ["A", "B", "C"] {
        format.read(listing, variable);
    }
    trap.iter().for_each(|(statement, _)| listing.push(statement));
    listing.push(format!("G={}", format.spell(expression)));
    listing.push(format!("IF G<>C THEN {differs}"));
    listing.push(format!("PRINT \"{name} \";I;\" SAME\":GOTO {next}"));
    listing.place(differs);
    listing.push(format!("PRINT \"{name} \";I;\" GIVES \";G"));
    listing.place(next);
    listing.push(format!("NEXT I\nGOTO {end}"));
    if let Some((_, code)) = trap {
        listing.place(handler);
        listing.push(format!("PRINT \"{name} \";I;\" ERROR \";{code}:{}", format.resume(next)));
    }
    listing.place(end);
    listing.push("REM");
}

fn error(result: &str) -> Option<&str> {
    match result {
        "overflow" => Some("6"),
        "division-by-zero" => Some("11"),
        "domain" => Some("5"),
        _ => result.strip_prefix("error "),
    }
}

/// A field as DATA items. Zero stands in for a missing operand and for an error.
fn data(format: Format, field: &str) -> String {
    let field = if field == "-" || error(field).is_some() { "00" } else { field };
    let stored = |size: usize| -> Vec<u8> {
        // The result of CSNG is a single, which a double extends with low bytes of zero.
        let hex = format!("{field:0>width$}", width = 2 * size);
        (0..size).map(|at| u8::from_str_radix(&hex[2 * at..][..2], 16).unwrap()).collect()
    };
    match format {
        Format::Single => Format::data(&stored(4)),
        Format::Double => Format::data(&stored(8)),
        Format::Tdl => Format::data(&stored(6)),
        Format::Cbasic => {
            let bytes = stored(8);
            let digits: String = bytes[1..].iter().rev().map(|it| format!("{it:02X}")).collect();
            let sign = if bytes[0] > 127 { "-" } else { "" };
            format!("{sign}.{digits}E{}", i32::from(bytes[0] & 127) - 64)
        }
        Format::Bazic(_) | Format::Ssb => field.into(),
    }
}
