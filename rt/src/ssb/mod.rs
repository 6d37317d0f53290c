//! Smoke Signal Disk File BASIC, and the SWTPC 8K BASIC that it grew from.

pub mod control;
pub mod errors;
pub mod files;
pub mod functions;
pub mod input;
pub mod listing;
pub mod print;

use basc_hal::Model;
use basc_num::ssb::Random;
use basc_num::{Format, Rounding};

use crate::{ArrayRules, Conversion, Dialect, DialectId, FunctionRules, Hooks, LoopRules};
use crate::{NextFinds, Replaces, SavedParameters, ZeroStep};

/// What the statements remember between calls.
#[derive(Default)]
pub struct State {
    settings: Settings,
    terminal: print::Terminal,
    /// What is left of the line that an INPUT is reading.
    reply: Option<Vec<u8>>,
    /// What a number has left of an item of DATA, and the index of the item after it.
    datum_rest: Option<(Vec<u8>, usize)>,
    files: files::Files,
    random: Random,
}

/// What CHAIN and RUN reset.
struct Settings {
    digits: u32,
    justification: u32,
    /// The columns at which a line ends, and from which a blank ends it.
    line_limits: (usize, usize),
    string_length: usize,
    is_tracing: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let line_limits = (64, 48);
        Settings { digits: 0, justification: 0, line_limits, string_length: 32, is_tracing: false }
    }
}

const LONGEST_STRING: usize = 128;

#[unsafe(export_name = "basc_dialect_ssb")]
pub static DIALECT: Dialect = Dialect {
    id: DialectId::Ssb,
    model: Model::Terminal,
    real: Format::Ssb,
    has_integers: false,
    integers_wrap: false,
    true_value: 1,
    to_index: Conversion { rounding: Rounding::HalfAway, range: Some((0, 255, errors::RANGE)) },
    to_word: Conversion { rounding: Rounding::HalfAway, range: Some((0, 65535, errors::RANGE)) },
    longest_text: LONGEST_STRING,
    initial_blanks: 0,
    shorter_text_is_less: false,
    arrays: ArrayRules {
        base: 1,
        implicit_bound: |base| base + 9,
        implicit_rank: 2,
        first_subscript_fastest: false,
        checks_each_subscript: true,
        redimensions: false,
    },
    loops: LoopRules {
        tests_first: false,
        replaces: Replaces::SameStatement,
        next_finds: NextFinds::NewestKeepingInner,
        zero_step: ZeroStep::AboveLimit,
        own_stack: Some(8),
    },
    functions: FunctionRules { defined_when_run: true, saves: SavedParameters::All },
    call_depth: 8,
    errors_stop_build: false,
    statement_micros: 2000,
    hooks: Hooks {
        code: errors::code,
        fault: errors::fault,
        trap: |_, _| None,
        report: errors::report,
        interrupt: errors::interrupt,
        chained: |m| m.ssb.settings = Settings::default(),
        finish: files::flush_all,
        program_paths: |name| {
            let path = files::path_of(name);
            vec![path.clone(), [&path, &b".BAS"[..]].concat()]
        },
    },
};
