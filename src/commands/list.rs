//! `basc list`.

use crate::cli::List;
use crate::collection::Collection;
use crate::source;
use crate::{Outcome, report};

pub fn list(arguments: &List) -> Outcome {
    let text = Collection::with_file(&arguments.program, |path| {
        let bytes = source::read(path)?;
        let (dialect, _) = source::choose_dialect(&bytes, path, &arguments.flags)?;
        Ok(source::decode(&bytes, dialect)?.text)
    })?;
    report::print(report::unicode(&text).as_bytes()).map(|()| 0)
}
