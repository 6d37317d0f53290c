//! `basc check`.

use rayon::prelude::*;

use crate::assembly::{Start, assemble};
use crate::cli::{Check, ReportFormat};
use crate::collection::{Collection, Item};
use crate::entry::{Entry, Report, Status};
use crate::package::{Neighbours, Package};
use crate::plan::Plan;
use crate::report;
use crate::xref::CrossReference;
use crate::{Outcome, advice, compile};

pub fn check(arguments: &Check) -> Outcome {
    let collection = Collection::gather(&arguments.paths, None);
    let plan = Plan::new(&collection, &arguments.flags);
    let mut programs: Vec<Entry> =
        plan.groups.par_iter().flat_map(|group| examine(group, arguments)).collect();
    programs.extend(Entry::for_refusals(&collection, &plan));
    let position = |entry: &Entry| {
        arguments
            .paths
            .iter()
            .position(|path| std::path::Path::new(&entry.source).starts_with(path))
    };
    programs.sort_by_cached_key(|entry| (position(entry), entry.source.clone()));

    let has_failed = programs.iter().any(|entry| entry.status == Status::Failed);
    let text = match arguments.format {
        ReportFormat::Json => {
            serde_json::to_string_pretty(&Report { programs }).map_err(|it| it.to_string())? + "\n"
        }
        ReportFormat::Human => programs.iter().map(for_people).collect(),
    };
    report::print(text.as_bytes()).map(|()| has_failed.into())
}

fn examine(group: &[&Item], arguments: &Check) -> Vec<Entry> {
    let examine_one = |package: &Package, &(item, index): &Start| {
        let (member, mut entry) = (&package.members[index], Entry::new(item, package, index));
        for diagnostic in
            advice::unreachable_code(member).into_iter().chain(compile::optimised(member).err())
        {
            entry.add(&member.program.text, &diagnostic);
        }
        entry.xref = arguments.xref.then(|| CrossReference::of(&member.program));
        entry
    };
    let examine_all = |package: &Package, starts: &[Start]| {
        Ok(starts.par_iter().map(|it| examine_one(package, it)).collect::<Vec<_>>())
    };
    let assembly = assemble(group, &arguments.flags, Neighbours::CompiledIfMentioned, examine_all);
    assembly
        .built
        .into_iter()
        .flat_map(|(_, _, entries)| entries)
        .chain(assembly.failures)
        .collect()
}

fn for_people(entry: &Entry) -> String {
    let findings = entry.diagnostics.iter().map(|finding| finding.rendered.clone() + "\n");
    findings.chain(entry.xref.iter().map(|xref| format!("{}:\n{xref}", entry.source))).collect()
}
