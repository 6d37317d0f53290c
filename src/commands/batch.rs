//! `basc batch`.

use std::io::BufWriter;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use basc_codegen::Target;
use rayon::prelude::*;

use crate::batch::spool::Spool;
use crate::batch::{Builder, html};
use crate::cli::Batch;
use crate::collection::{Collection, Item};
use crate::entry::{Entry, Status};
use crate::files::replace_file;
use crate::plan::Plan;
use crate::report;
use crate::{Outcome, progress};

pub fn batch(arguments: &Batch) -> Outcome {
    let Batch { paths, output, flags, .. } = arguments;
    if output
        .canonicalize()
        .is_ok_and(|real| paths.iter().any(|path| path.canonicalize().is_ok_and(|it| it == real)))
    {
        return Err(report::about(output, "it holds the sources; name another folder with `-o`"));
    }
    let target = target(arguments).map_err(|cause| format!("error: {cause}"))?;
    let collection = Collection::gather(paths, Some(output));
    let plan = Plan::new(&collection, flags);
    let builder = Builder::new(&plan, output, flags, target)?;

    let unspooled = |cause| format!("error: a temporary file cannot be written: {cause}");
    let spool = Mutex::new(Spool::new().map_err(unspooled)?);
    let (bar, up_to_date) = (progress::bar(plan.program_count()), AtomicUsize::new(0));
    let record = |entry: Entry| {
        if entry.status != Status::Compiled {
            let line = format!("{:<8} {}: {}\n", entry.status, entry.source, entry.cause());
            bar.suspend(|| report::print(line.as_bytes()))?;
        }
        up_to_date.fetch_add((entry.rebuilt == Some(false)).into(), Ordering::Relaxed);
        spool
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner())
            .push(&entry)
            .map_err(unspooled)
    };
    Entry::for_refusals(&collection, &plan).try_for_each(record)?;
    for item in plan.data.iter().copied().chain(plan.refused.iter().map(|it| it.0)) {
        if let Err(cause) = builder.bring_along(item) {
            record(Entry::failed(&item.shown, report::cause_of(&cause)))?;
        }
    }
    let build = |group: &Vec<&Item>| {
        bar.set_message(group[0].shown.clone());
        builder.build(group).into_iter().try_for_each(record).map(|()| bar.inc(group.len() as u64))
    };
    plan.groups.par_iter().with_max_len(1).try_for_each(build)?;
    bar.finish_and_clear();

    let spool = spool.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
    let reported = arguments.report.iter().try_for_each(|path| write_report(&spool, path));
    let [compiled, failed, skipped] =
        [Status::Compiled, Status::Failed, Status::Skipped].map(|it| spool.count(it));
    if let count @ 1.. = up_to_date.into_inner() {
        report::print(format!("up to date: {count}\n").as_bytes())?;
    }
    report::print(format!("{compiled} compiled, {failed} failed, {skipped} skipped\n").as_bytes())?;
    reported.map(|()| (failed > 0).into())
}

fn target(arguments: &Batch) -> Result<Target, String> {
    let target = Target::new(arguments.target.as_deref())?;
    if !target.is_host() {
        basc_codegen::check_linking(&target)?;
    }
    Ok(target)
}

fn write_report(spool: &Spool, path: &Path) -> Result<(), String> {
    crate::files::make_parent(path)?;
    replace_file(path, false, |file| {
        let mut out = BufWriter::new(file);
        match path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json")) {
            true => spool.write_json(&mut out)?,
            false => html::write(spool, &mut out)?,
        }
        std::io::Write::flush(&mut out)
    })
}
