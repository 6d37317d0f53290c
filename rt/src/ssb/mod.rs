//! Smoke Signal Disk File BASIC.

use basc_hal::Model;
use basc_num::{Format, Rounding};

use crate::{ArrayRules, Code, Conversion, Dialect, DialectId, FunctionRules, LoopRules};
use crate::{NextFinds, Replaces, SavedParameters, ZeroStep};

/// What the statements remember between calls.
#[derive(Default)]
pub struct State {}

#[unsafe(export_name = "basc_dialect_ssb")]
pub static DIALECT: Dialect = Dialect {
    id: DialectId::Ssb,
    model: Model::Terminal,
    real: Format::Ssb,
    has_integers: false,
    integers_wrap: false,
    true_value: 1,
    to_index: Conversion { rounding: Rounding::HalfAway, range: Some((0, 255, Code(1))) },
    to_word: Conversion { rounding: Rounding::HalfAway, range: Some((0, 65535, Code(1))) },
    longest_text: 126,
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
    hooks: crate::ibm::DIALECT.hooks,
};
