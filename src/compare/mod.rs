//! Runs a program natively and in an interpreter, and holds the two runs against each other.

mod difference;
mod expectation;
mod leash;
mod process;
mod scratch;
mod subject;
mod typist;
pub mod witness;

use std::collections::BTreeSet;
use std::io::{self, Read};
use std::path::Path;
use std::process::Command;
use std::sync::Mutex;
use std::time::Duration;

use basc_rt::driver::{BUDGET_SPENT, FAILED};
use difference::Difference;
use process::{Desk, Run};
use scratch::Scratch;
pub use subject::Subject;
use witness::Record;

/// Of a transcript or a file. A run that prints more is stopped.
const MOST_COMPARED: u64 = 32 << 20;
/// Each is tried if the interpreter does not get through the one before in time.
const BUDGETS: [u64; 3] = [200_000, 10_000, 500];
const ROUNDS: u8 = 3;
const TIME_LIMIT: Duration = Duration::from_secs(5);
/// For a budget that the user chose, and for sides that must not be stopped just for being slow.
const LONG_TIME_LIMIT: Duration = Duration::from_secs(30);

/// What all comparisons of one command share.
#[derive(Default)]
pub struct Comparer {
    pub input: Option<Vec<u8>>,
    pub budget: Option<u64>,
    /// The words of an outside interpreter's command.
    pub against: Option<Vec<String>>,
    /// Fresh copies of the folders used last.
    pub spare_copies: Mutex<Vec<Scratch>>,
}

pub struct Comparison {
    pub verdict: Verdict,
    /// The program's lines that ran, and how many it has.
    pub reached: BTreeSet<u32>,
    pub lines: usize,
    /// The error that the interpreted run ended in.
    pub error: Option<String>,
    pub keys: Vec<u8>,
}

pub enum Verdict {
    Same,
    /// With a report of several lines.
    Different(String),
    Skipped(String),
}

impl Comparer {
    pub fn compare(&self, subject: &Subject) -> io::Result<Comparison> {
        let home = subject.home();
        let spares = || self.spare_copies.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let spare = spares().extract_if(.., |copy| copy.original == home).next();
        let scratch = spare.map_or_else(|| Scratch::new(home), Ok)?;
        let comparison = self.compare_in(&scratch, subject)?;
        let mut spares = spares();
        spares.insert(0, scratch);
        spares.truncate(2 * rayon::current_num_threads());
        Ok(comparison)
    }

    /// Made-up answers may end a program early, so it gets further rounds with other answers.
    fn compare_in(&self, scratch: &Scratch, subject: &Subject) -> io::Result<Comparison> {
        let folder = tempfile::tempdir()?;
        let desk = Desk { scratch, folder: folder.path() };
        let mut reached = BTreeSet::new();
        let mut round = 0;
        loop {
            let (mut comparison, ended_itself) = self.play(&desk, subject, round)?;
            reached.append(&mut comparison.reached);
            round += 1;
            let was_answered = self.input.is_none() && !comparison.keys.is_empty();
            let is_same = matches!(comparison.verdict, Verdict::Same);
            let has_more = reached.len() < comparison.lines && round < ROUNDS;
            if !(is_same && was_answered && ended_itself && has_more) {
                return Ok(Comparison { reached, ..comparison });
            }
        }
    }

    /// One round, and whether the program came to an end of its own.
    fn play(&self, desk: &Desk, subject: &Subject, round: u8) -> io::Result<(Comparison, bool)> {
        let Some((budget, interpreted)) = self.interpret(desk, subject, round)? else {
            return Ok((
                Comparison::skipped("the interpreter did not spend its budget in time"),
                false,
            ));
        };
        // An interpreter that crashed leaves no record, and shows up as a different ending.
        let record: Record = borsh::from_slice(&desk.take("record")).unwrap_or_default();
        let keys = self.input.clone().unwrap_or_else(|| record.keys.clone().into_bytes());

        let command = desk.with_flags(Command::new(subject.executable), budget);
        let native = desk.run(command, &keys, LONG_TIME_LIMIT + 2 * interpreted.took)?;
        let judge = |reference, found: Option<Difference>| {
            found.map_or(Verdict::Same, |it| {
                Verdict::Different(subject.describe(&it, reference, &record))
            })
        };
        let verdict = match &self.against {
            None => judge("interpreted", difference::between_engines(&interpreted, &native)),
            Some(words) => {
                let is_endless = native.code() == Some(BUDGET_SPENT);
                let limit = if is_endless { TIME_LIMIT } else { LONG_TIME_LIMIT };
                let outside =
                    desk.run_outside(subject.outside_command(words, desk.scratch), &keys, limit);
                let outside = outside
                    .map_err(|cause| io::Error::other(format!("`{}`: {cause}", words[0])))?;
                match difference::from_outside(&outside, &native) {
                    Some(_) if difference::was_cut_short(&outside, &native) => {
                        Verdict::Skipped(format!("`{}` did not get as far in time", words[0]))
                    }
                    found => judge("outside", found),
                }
            }
        };
        let errors = String::from_utf8_lossy(&interpreted.errors);
        let error = (interpreted.code() == Some(FAILED))
            .then(|| errors.trim().replace('\n', " ") + &record.within(record.last));
        let Record { reached, lines, .. } = record;
        Ok((
            Comparison { verdict, reached, lines, error, keys },
            matches!(interpreted.code(), Some(0 | FAILED)),
        ))
    }

    /// The interpreted run, and the budget with which it ended in time.
    fn interpret(
        &self,
        desk: &Desk,
        subject: &Subject,
        round: u8,
    ) -> io::Result<Option<(u64, Run)>> {
        let (budgets, limit) = match &self.budget {
            Some(budget) => (std::slice::from_ref(budget), LONG_TIME_LIMIT),
            None => (&BUDGETS[..], TIME_LIMIT),
        };
        for &budget in budgets {
            let mut command = Command::new(std::env::current_exe()?);
            command.arg("witness").arg(subject.brief).arg(desk.folder.join("record"));
            command.arg(subject.package.known_index(subject.member).to_string());
            command.args(self.input.is_none().then(|| format!("--seed={round}"))).arg("--");
            let keys = self.input.as_deref().unwrap_or_default();
            let run = desk.run(desk.with_flags(command, budget), keys, limit)?;
            if run.status.is_some() {
                return Ok(Some((budget, run)));
            }
        }
        Ok(None)
    }
}

impl Comparison {
    pub fn skipped(cause: &str) -> Self {
        Comparison {
            verdict: Verdict::Skipped(cause.to_owned()),
            reached: BTreeSet::new(),
            lines: 0,
            error: None,
            keys: Vec::new(),
        }
    }
}

fn read_start(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(MOST_COMPARED).read_to_end(&mut bytes).map(|_| bytes)
}
