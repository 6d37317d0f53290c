//! CBASIC, versions 1 and 2.

use basc_hal::Model;
use basc_num::{Format, Rounding};

use crate::{ArrayRules, Conversion, Dialect, DialectId, FunctionRules, LoopRules};
use crate::{NextFinds, Replaces, SavedParameters, ZeroStep};

/// What the statements remember between calls.
#[derive(Default)]
pub struct State {}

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
    hooks: crate::ibm::DIALECT.hooks,
};

#[unsafe(export_name = "basc_dialect_cbasic1")]
pub static VERSION_1: Dialect =
    Dialect { id: DialectId::Cbasic1, has_integers: false, integers_wrap: false, ..DIALECT };
