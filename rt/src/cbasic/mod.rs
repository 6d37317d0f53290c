//! CBASIC, versions 1 and 2.

pub mod errors;
pub mod files;
pub mod functions;
pub mod input;
pub mod print;
pub mod records;
pub mod system;
pub mod using;

use basc_hal::Model;
use basc_num::{Format, Rounding};

use crate::{ArrayRules, Conversion, Dialect, DialectId, FunctionRules, Hooks, LoopRules};
use crate::{Machine, NextFinds, Replaces, SavedParameters, ZeroStep};

/// What the statements remember between calls.
#[derive(Default)]
pub struct State {
    output: print::Output,
    format: using::Cursor,
    files: files::Files,
    transfer: records::Transfer,
    /// The fields of the line that INPUT is working on, last first.
    answers: Vec<Vec<u8>>,
    /// Stands for the original's count of keyboard polls during INPUT, which seeds RND.
    polls: u16,
    random: basc_num::cbasic::Random,
    /// The lines that TRACE shows. It is known once a traceable program has started.
    traced: Option<std::ops::Range<u32>>,
}

fn is_version_1(m: &Machine) -> bool {
    m.language.id == DialectId::Cbasic1
}

#[unsafe(export_name = "basc_dialect_cbasic")]
pub static DIALECT: Dialect = Dialect {
    id: DialectId::Cbasic,
    model: Model::Terminal,
    real: Format::Cbasic,
    has_integers: true,
    integers_wrap: true,
    true_value: -1,
    to_index: Conversion { rounding: Rounding::HalfAway, range: None },
    to_word: Conversion { rounding: Rounding::HalfAway, range: None },
    longest_text: 255,
    initial_blanks: 0,
    shorter_text_is_less: true,
    arrays: ArrayRules {
        base: 0,
        implicit_bound: |_| 10,
        implicit_rank: 0,
        first_subscript_fastest: false,
        checks_each_subscript: false,
        redimensions: true,
    },
    loops: LoopRules {
        tests_first: false,
        replaces: Replaces::Nothing,
        next_finds: NextFinds::Top,
        zero_step: ZeroStep::AboveLimit,
        own_stack: None,
    },
    functions: FunctionRules { defined_when_run: false, saves: SavedParameters::None },
    call_depth: crate::layout::DEEPEST_STACK,
    errors_stop_build: true,
    statement_micros: 2000,
    hooks: Hooks {
        code: errors::code,
        fault: errors::fault,
        trap: |_, _| None,
        report: errors::report,
        interrupt: |_| None,
        chained: |_| {},
        finish: files::close_all,
        program_paths: system::program_paths,
    },
};

#[unsafe(export_name = "basc_dialect_cbasic1")]
pub static VERSION_1: Dialect =
    Dialect { id: DialectId::Cbasic1, has_integers: false, integers_wrap: false, ..DIALECT };
