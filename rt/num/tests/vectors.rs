//! Checks every row of arithmetic recorded from the originals.

use basc_num::{Fault, FaultKind, Format, Function, Num, Operator, bazic, cbasic, ibm, ssb, tdl};

#[test]
fn ibm_rows() {
    check("ibm", |[kind, op, a, b, expected]| {
        let format = if kind == "single" { Format::Single } else { Format::Double };
        let outcome = match op {
            "str" => return (text(|out| ibm::print(stored(format, a), out)), expected.into()),
            "using" => return (ibm_using(stored(format, a), b), expected.into()),
            "literal" => ibm::read(a.as_bytes()).value.and_then(|n| n.convert(format)),
            "val" => ibm::read_double(a.as_bytes()).value,
            "csng" => stored(format, a).convert(Format::Single),
            "rnd" => {
                Ok(Num::from_f64(format, ibm::Random::default().rnd(stored(format, a).to_f64())))
            }
            _ => compute(op, a, b, |operand| stored(format, operand)),
        };
        (shown(outcome, hex, ["overflow", "division-by-zero", "domain"]), expected.into())
    });
}

#[test]
fn tdl_rows() {
    check("tdl", |[op, a, b, expected]| {
        let number = |operand: &str| stored(Format::Tdl, operand);
        let drawn = |x| Ok(Num::from_f64(Format::Tdl, x));
        let outcome = match op {
            "str" => return (text(|out| tdl::print(number(a), tdl::DIGITS, out)), expected.into()),
            "val" => tdl::read(a.as_bytes()).value,
            "rndseed" => drawn(tdl::Random::default().rnd(number(a).to_f64())),
            "rndnext" => drawn(tdl::Random(number(a).to_f64()).rnd(1.0)),
            _ => compute(op, a, b, number),
        };
        (shown(outcome, hex, ["error 6", "error 11", "error 5"]).to_lowercase(), expected.into())
    });
}

#[test]
fn cbasic_rows() {
    check("cbasic", |[op, a, b, result, warning]| {
        let number = |operand: &str| stored(Format::Cbasic, operand);
        let actual = match op {
            "str" => text(|out| cbasic::print(number(a), out)) + " -",
            _ => match compute(op, a, b, number) {
                Ok(value) => hex(value) + " -",
                Err(fault) => hex(fault.substitute) + [" OF", " DZ", " NE"][fault.kind as usize],
            },
        };
        (actual, format!("{result} {warning}"))
    });
}

#[test]
fn bazic_rows() {
    check("bazic", |[digits, op, a, b, expected]| {
        let format = match digits {
            "8" => Format::Bazic8,
            "10" => Format::Bazic10,
            "12" => Format::Bazic12,
            _ => Format::Bazic14,
        };
        let read = |operand: &str| bazic::read(format, operand.as_bytes()).value;
        let outcome = match op {
            "rnd" => bazic::Random::default().rnd(read(a).unwrap(), || 0),
            _ => compute(op, a, b, |operand| read(operand).unwrap()),
        };
        let expected = read(expected).map_or(expected.into(), hex);
        (shown(outcome, hex, ["error 14", "error 9", "error 3"]), expected)
    });
}

#[test]
fn ssb_rows() {
    let mut random = ssb::Random::default();
    check("ssb", |[op, a, b, expected]| {
        let number = |operand: &str| ssb::read(operand.as_bytes()).value.unwrap();
        let outcome =
            if op == "rnd" { Ok(random.rnd(number(a))) } else { compute(op, a, b, number) };
        let print = |value| text(|out| ssb::print(value, 0, out));
        (shown(outcome, print, ["error 1", "error 8", "error 28"]), expected.into())
    });
}

/// Runs each row of a file through `row`, which gives the actual and the expected text.
fn check<const N: usize>(dialect: &str, mut row: impl FnMut([&str; N]) -> (String, String)) {
    let path = format!("{}/../../tests/vectors/{dialect}.tsv", env!("CARGO_MANIFEST_DIR"));
    let table = std::fs::read_to_string(path).unwrap();
    let mut failures = Vec::new();
    for line in table.lines().skip(1) {
        let (actual, expected) = row(line.split('\t').collect::<Vec<_>>().try_into().unwrap());
        if actual != expected {
            failures.push(format!("{line}: got {actual}"));
        }
    }
    assert!(table.lines().count() > 1000);
    let first = &failures[..failures.len().min(15)];
    assert!(failures.is_empty(), "{} rows differ:\n{}", failures.len(), first.join("\n"));
}

fn compute(op: &str, a: &str, b: &str, number: impl Fn(&str) -> Num) -> Result<Num, Fault> {
    let name = match op {
        "int" => "floor",
        "sqrt" => "sqr",
        "atan" => "atn",
        _ => op,
    };
    let is_named = |debug: String| debug.eq_ignore_ascii_case(name);
    if let Some(operator) = Operator::ALL.into_iter().find(|it| is_named(format!("{it:?}"))) {
        return number(a).binary(operator, number(b));
    }
    number(a).apply(Function::ALL.into_iter().find(|it| is_named(format!("{it:?}"))).unwrap())
}

fn shown(outcome: Result<Num, Fault>, show: impl Fn(Num) -> String, faults: [&str; 3]) -> String {
    match outcome.map_err(|fault| fault.kind) {
        Ok(value) => show(value),
        Err(FaultKind::Overflow) => faults[0].into(),
        Err(FaultKind::DivisionByZero) => faults[1].into(),
        Err(FaultKind::Domain) => faults[2].into(),
    }
}

/// Every recorded format is a wide field with a point.
fn ibm_using(number: Num, format: &str) -> String {
    let decimals = format.split_once('.').unwrap().1.len();
    let digits = ibm::fixed_digits(number, decimals as u32);
    text(|out| {
        out.extend(digits.negative.then_some(b'-'));
        digits.write_places(digits.order().max(1) - 1, 0, out);
        out.push(b'.');
        digits.write_places(-1, -(decimals as i32), out);
    })
}

fn stored(format: Format, hex: &str) -> Num {
    let byte = |i| u8::from_str_radix(&hex[2 * i..][..2], 16).unwrap();
    Num::from_bytes(format, &(0..format.size()).map(byte).collect::<Vec<_>>())
}

fn hex(number: Num) -> String {
    let mut bytes = vec![0; number.format.size()];
    number.to_bytes(&mut bytes);
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

fn text(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut out = Vec::new();
    write(&mut out);
    String::from_utf8(out).unwrap().trim_start().into()
}
