//! baZic, and North Star BASIC.

pub mod control;
pub mod errors;
pub mod files;
pub mod format;
pub mod input;
pub mod memory;
pub mod print;
pub mod programs;
pub mod strings;

use basc_hal::Model;
use basc_num::bazic::Random;
use basc_num::{Format, Rounding};

use crate::{ArrayRules, Conversion, Dialect, DialectId, FunctionRules, Hooks, LoopRules};
use crate::{NextFinds, Replaces, SavedParameters, ZeroStep};

/// What the statements remember between calls.
#[derive(Default)]
pub struct State {
    trap: errors::Trap,
    printing: print::Printing,
    reply: input::Reply,
    channels: files::Channels,
    random: Random,
}

const TO_WHOLE: Conversion =
    Conversion { rounding: Rounding::Floor, range: Some((0, 65535, errors::OUT_OF_BOUNDS)) };

#[unsafe(export_name = "basc_dialect_bazic")]
pub static DIALECT: Dialect = Dialect {
    id: DialectId::Bazic,
    model: Model::Terminal,
    real: Format::Bazic8,
    has_integers: false,
    integers_wrap: false,
    true_value: 1,
    to_index: TO_WHOLE,
    to_word: TO_WHOLE,
    longest_text: 65535,
    initial_blanks: strings::DEFAULT_SIZE,
    shorter_text_is_less: false,
    arrays: ArrayRules {
        base: 0,
        implicit_bound: |_| 10,
        implicit_rank: 1,
        first_subscript_fastest: false,
        checks_each_subscript: true,
        redimensions: false,
    },
    loops: LoopRules {
        tests_first: true,
        replaces: Replaces::Nothing,
        next_finds: NextFinds::Top,
        zero_step: ZeroStep::AboveLimit,
        own_stack: None,
    },
    functions: FunctionRules { defined_when_run: false, saves: SavedParameters::Numbers },
    call_depth: crate::layout::DEEPEST_STACK,
    errors_stop_build: false,
    statement_micros: 2000,
    hooks: Hooks {
        code: errors::code,
        fault: errors::fault,
        trap: errors::trap,
        report: errors::report,
        interrupt: errors::interrupt,
        chained: programs::start_afresh,
        finish: files::close_all,
        program_paths: programs::paths,
    },
};
