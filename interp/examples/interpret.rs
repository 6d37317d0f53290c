//! `basc interpret` without the compiler, for a quick edit-and-run cycle:
//! `interpret interpret PROG --dialect NAME [--digits N] [--crunched] [-- RUN-TIME FLAGS]`.

use std::process::ExitCode;
use std::rc::Rc;

use basc_interp::SourceLibrary;
use basc_num::Format;
use basc_rt::chain::Program;
use basc_rt::{DialectId, Language};

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().collect();
    let value = |flag| arguments.iter().skip_while(|it| *it != flag).nth(1).map(String::as_str);
    let id = DialectId::from_name(value("--dialect").unwrap_or("ibm")).expect("a dialect");
    let mut language = Language::new(id.dialect());
    language.real = match value("--digits") {
        Some("10") => Format::Bazic10,
        Some("12") => Format::Bazic12,
        Some("14") => Format::Bazic14,
        _ => language.real,
    };
    let bytes = std::fs::read(&arguments[2]).expect("a readable program");
    let family = basc_frontend::parse::family(id);
    let text = basc_stored::decode(&bytes, Some(family)).expect("a program").source().to_vec();
    let program =
        Program { name: arguments[2].clone().into_bytes().into(), text: text.into(), linked: None };
    let mut library = SourceLibrary::default();
    library.reading.crunched = arguments.iter().any(|it| it == "--crunched");
    let flags = arguments.iter().skip_while(|it| *it != "--").skip(1).map(Into::into).collect();
    basc_rt::driver::run(language, Rc::new(library), program, flags).into()
}
