//! `basc list`.

use crate::cli::List;
use crate::source::{self, Refusal};
use crate::{Outcome, report};

pub fn list(arguments: &List) -> Outcome {
    let listing = || -> Result<Vec<u8>, Refusal> {
        let bytes = source::read(&arguments.program)?;
        let (dialect, _) = source::choose_dialect(&bytes, &arguments.program, &arguments.flags)?;
        Ok(source::decode(&bytes, dialect)?.text)
    };
    let text = listing().map_err(|refusal| report::about(&arguments.program, refusal.message()))?;
    report::print(report::unicode(&text).as_bytes()).map(|()| 0)
}
