//! Runs seeded random programs natively and interpreted. Any difference is the compiler's fault.
//!
//! `BASC_RANDOM_SEED` is the first seed, and `BASC_RANDOM_COUNT` the programs in each group.

mod arithmetic;
mod expressions;
mod generator;
mod kernels;
mod shrink;
mod statements;
#[path = "../support/mod.rs"]
mod support;

use std::ops::Range;
use std::path::Path;

use fastrand::Rng;
use generator::{Generator, Grammar};
use libtest_mimic::{Arguments, Failed, Trial};
use support::formats::Format;
use support::{CLOCK, ENGINES, Outcome, Scratch, difference};

const PROGRAMS_IN_A_GROUP: u64 = 24;
/// An arithmetic program counts as this many others.
const ARITHMETIC_WEIGHT: u64 = 24;
const BUDGET_SPENT: i32 = 4;
/// The runtime takes a NEXT whose loop is not the newest, and that too spends the budget.
const STRAY_NEXT: &str = "1 FOR I=1 TO 6\n2 FOR J=1 TO 2\n3 NEXT I\n4 PRINT I\n5 GOTO 4\n";

struct Case {
    text: String,
    flags: String,
    budget: u32,
}

fn main() {
    let setting = |name, default| std::env::var(name).map_or(default, |it| it.parse().unwrap());
    let first: u64 = setting("BASC_RANDOM_SEED", 0);
    let count: u64 = setting("BASC_RANDOM_COUNT", PROGRAMS_IN_A_GROUP);
    let mut trials = Vec::new();
    for (grammar, math) in Grammar::ALL.iter().flat_map(|it| [(it, "exact"), (it, "fast")]) {
        let name = format!("{}-{math}", grammar.dialect);
        trials.push(group(name, first..first + count, move |mut rng| {
            let format = rng.choice(grammar.formats).copied().unwrap();
            let flags = format.flags().replace(format.dialect(), grammar.dialect);
            let budget = if rng.u8(..8) == 0 { rng.u32(1..300) } else { 5000 };
            let text = Generator::program(grammar, format, math == "fast", rng);
            Case { text, flags: format!("{flags} --math {math}"), budget }
        }));
    }
    for format in Format::ALL {
        let seeds = first..first + count.div_ceil(ARITHMETIC_WEIGHT);
        trials.push(group(format!("arithmetic-{}", format.name()), seeds, move |mut rng| Case {
            text: arithmetic::program(format, &mut rng),
            flags: format.flags(),
            budget: 1_000_000,
        }));
    }
    trials.push(group("stray-next".into(), 0..1, |_| Case {
        text: STRAY_NEXT.into(),
        flags: Format::Ssb.flags(),
        budget: 10,
    }));
    libtest_mimic::run(&Arguments::from_args(), trials).exit()
}

fn group(name: String, seeds: Range<u64>, make: impl Fn(Rng) -> Case + Send + 'static) -> Trial {
    Trial::test(name.clone(), move || {
        let salt = name.bytes().fold(0_u64, |sum, byte| sum.rotate_left(7) ^ u64::from(byte));
        let mut errors = Vec::new();
        for seed in seeds.clone() {
            let case = make(Rng::with_seed(salt.wrapping_add(seed)));
            let [native, interpreted] = case.run(&case.text);
            if native != interpreted {
                return Err(case.report(&format!("{name}-{seed}.bas")));
            }
            match native.status {
                Some(0 | BUDGET_SPENT) => {}
                Some(1) => errors.extend(native.output.lines().last().map(String::from)),
                _ => return Err(format!("seed {seed}: {native:?}\n{}", case.text).into()),
            }
        }
        // A few should end in an error; but two engines that both stop at once prove nothing.
        if errors.len() > seeds.count() / 2 {
            return Err(format!("too many programs end in an error: {errors:#?}").into());
        }
        Ok(())
    })
}

impl Case {
    fn arguments(&self) -> String {
        format!("{} -- {} --budget {}", self.flags, CLOCK.join(" "), self.budget)
    }

    fn run(&self, text: &str) -> [Outcome; 2] {
        let scratch = Scratch::with("p.bas", text);
        ENGINES
            .map(|engine| scratch.basc(format!("{engine} p.bas {}", self.arguments()).split(' ')))
    }

    /// Keeps the program, and a copy that is cut down, and says how the engines differ on that.
    fn report(&self, file: &str) -> Failed {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(file);
        std::fs::write(path.with_extension("whole"), &self.text).unwrap();
        let [native, interpreted] = self.run(&self.text).map(|it| it.status);
        let short = shrink::shrink(&self.text, |text| {
            let [a, b] = self.run(text);
            a != b && (a.status == b.status) == (native == interpreted)
        });
        std::fs::write(&path, &short).unwrap();
        let [native, interpreted] =
            self.run(&short).map(|it| format!("{}\nstatus {:?}", it.output, it.status));
        let [native, interpreted] = [&native, &interpreted].map(|it| Vec::from_iter(it.lines()));
        let difference = difference(&interpreted, &native).unwrap_or_default();
        format!("basc run {} {}\n{short}{difference}", path.display(), self.arguments()).into()
    }
}
