//! `basc compare`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use basc_codegen::Target;
use indicatif::ProgressBar;
use rayon::prelude::*;

use crate::assembly::{self, Start, assemble};
use crate::cli::Compare;
use crate::collection::{Collection, Item};
use crate::compare::witness::Brief;
use crate::compare::{Comparer, Comparison, Subject, Verdict};
use crate::files::write_file;
use crate::package::{Neighbours, Package};
use crate::plan::Plan;
use crate::source::{self, Refusal};
use crate::{Outcome, compile, progress, report};

/// How many of the errors that runs ended in are listed.
const MOST_ERRORS_SHOWN: usize = 12;

pub fn compare(arguments: &Compare) -> Outcome {
    let read = |path: &PathBuf| {
        source::read(path).map_err(|refusal| report::about(path, refusal.message()))
    };
    let comparer = Comparer {
        input: arguments.input.as_ref().map(read).transpose()?,
        budget: arguments.budget,
        against: arguments.against.clone().map(|command| command.0),
        ..Comparer::default()
    };
    let collection = Collection::gather(&arguments.paths, None);
    let plan = Plan::new(&collection, &arguments.flags);
    let job = Job {
        arguments,
        comparer,
        bar: progress::bar(plan.program_count()),
        tally: Mutex::default(),
    };
    for (shown, cause) in &collection.problems {
        job.record(shown, Comparison::skipped(cause));
    }
    let mut strangers = 0;
    for (item, refusal) in &plan.refused {
        match refusal {
            Refusal::Skipped(_) if !item.is_named => strangers += 1,
            _ => job.record(&item.shown, Comparison::skipped(refusal.message())),
        }
    }
    job.bar.set_position(0);
    plan.groups.par_iter().with_max_len(1).for_each(|group| job.compare_group(group));
    job.bar.finish_and_clear();

    let tally = job.tally.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
    report::print(tally.summary(strangers).as_bytes())?;
    let is_missing = arguments
        .paths
        .iter()
        .any(|path| !path.ancestors().any(|it| it.is_file()) && !path.is_dir());
    Ok((tally.different > 0 || tally.is_broken || is_missing).into())
}

struct Job<'a> {
    arguments: &'a Compare,
    comparer: Comparer,
    bar: ProgressBar,
    tally: Mutex<Tally>,
}

#[derive(Default)]
struct Tally {
    same: usize,
    different: usize,
    skipped: usize,
    lines_reached: usize,
    lines: usize,
    /// How many runs ended in each error.
    errors: BTreeMap<String, usize>,
    /// Whether a side could not be started.
    is_broken: bool,
}

impl Job<'_> {
    fn compare_group(&self, group: &[&Item]) {
        let build = |package: &Package, starts: &[Start]| {
            let folder =
                tempfile::tempdir().map_err(|cause| format!("no temporary folder: {cause}"))?;
            let places: Vec<PathBuf> =
                starts.iter().map(|&(_, member)| executable_name(member)).collect();
            let executable = compile::executable(
                package,
                &Target::new(None)?,
                assembly::aliases(starts, &places),
                false,
            )?;
            assembly::install(&executable, folder.path(), &places)?;
            write_file(&folder.path().join("brief"), &Brief::of(package), false).map(|()| folder)
        };
        self.bar.set_message(group[0].shown.clone());
        let assembly =
            assemble(group, &self.arguments.flags, Neighbours::CompiledIfMentioned, build);
        for failure in &assembly.failures {
            self.record(
                &failure.source,
                Comparison::skipped(&format!("it does not compile: {}", failure.cause())),
            );
        }
        let Some((package, starts, folder)) = &assembly.built else { return };
        starts.par_iter().with_max_len(1).for_each(|&(item, member)| {
            let (executable, brief) =
                (folder.path().join(executable_name(member)), folder.path().join("brief"));
            let subject = Subject { package, member, executable: &executable, brief: &brief };
            let comparison = self.comparer.compare(&subject).unwrap_or_else(|cause| {
                self.tally().is_broken = true;
                Comparison::skipped(&format!("it could not be run: {cause}"))
            });
            if let (Verdict::Different(_), Some(folder)) =
                (&comparison.verdict, &self.arguments.save_keys)
            {
                let path = folder.join(&item.place).with_added_extension("keys");
                let saved = crate::files::make_parent(&path)
                    .and_then(|()| write_file(&path, &comparison.keys, false));
                saved.unwrap_or_else(|message| report::complain(&message));
            }
            self.record(&item.shown, comparison);
        });
    }

    fn tally(&self) -> std::sync::MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn record(&self, shown: &str, comparison: Comparison) {
        let Comparison { verdict, reached, lines, error, .. } = comparison;
        let reached = reached.len().min(lines);
        let ending = error.as_ref().map(|error| format!("; ends in {error}")).unwrap_or_default();
        let reach = format!("{} of {lines} lines reached{ending}", percent(reached, lines));
        let tally = &mut *self.tally();
        let (count, text) = match verdict {
            Verdict::Same => (&mut tally.same, format!("same       {shown} ({reach})\n")),
            Verdict::Different(how) => {
                (&mut tally.different, format!("DIFFERENT  {shown} ({reach}): {how}\n"))
            }
            Verdict::Skipped(cause) => {
                (&mut tally.skipped, format!("skipped    {shown}: {cause}\n"))
            }
        };
        *count += 1;
        tally.lines_reached += reached;
        tally.lines += lines;
        if let Some(error) = error {
            *tally.errors.entry(kind_of(&error)).or_default() += 1;
        }
        // The summary reports a failure to print.
        let _ = self.bar.suspend(|| report::print(text.as_bytes()));
        self.bar.inc(1);
    }
}

impl Tally {
    fn summary(&self, strangers: usize) -> String {
        let mut text = String::new();
        if self.same + self.different > 1 {
            let mut errors: Vec<_> = self.errors.iter().collect();
            errors.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
            for (error, count) in errors.into_iter().take(MOST_ERRORS_SHOWN) {
                text += &format!("{count:>6} ended in {error}\n");
            }
            text += &format!(
                "{} of all {} lines reached\n",
                percent(self.lines_reached, self.lines),
                self.lines
            );
        }
        if strangers > 0 {
            text += &format!("files left out as another BASIC or no program: {strangers}\n");
        }
        text + &format!(
            "{} same, {} different, {} skipped\n",
            self.same, self.different, self.skipped
        )
    }
}

/// An error without the place at which it happened.
fn kind_of(error: &str) -> String {
    let lower = error.to_ascii_lowercase();
    let is_place =
        |rest: &str| rest.starts_with(|it: char| it.is_ascii_digit()) || rest.starts_with("line");
    let mut marks = [" in ", " @ "].into_iter().flat_map(|mark| lower.match_indices(mark));
    let place = marks.find(|(at, mark)| is_place(&lower[at + mark.len()..]));
    error[..place.map_or(error.len(), |(at, _)| at)].to_owned()
}

fn executable_name(member: usize) -> PathBuf {
    Path::new(&member.to_string()).with_extension(std::env::consts::EXE_EXTENSION)
}

fn percent(part: usize, whole: usize) -> String {
    format!("{}%", 100 * part / whole.max(1))
}
