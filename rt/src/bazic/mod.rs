//! baZic, and North Star BASIC.

use basc_hal::Model;
use basc_num::{Format, Rounding};

use crate::{ArrayRules, Code, Conversion, Dialect, DialectId, FunctionRules, LoopRules};
use crate::{NextFinds, Replaces, SavedParameters, ZeroStep};

/// What the statements remember between calls.
#[derive(Default)]
pub struct State {}

#[unsafe(export_name = "basc_dialect_bazic")]
pub static DIALECT: Dialect = Dialect {
    id: DialectId::Bazic,
    model: Model::Terminal,
    real: Format::Bazic8,
    has_integers: false,
    integers_wrap: false,
    true_value: 1,
    to_index: Conversion { rounding: Rounding::Floor, range: Some((0, 65535, Code(3))) },
    to_word: Conversion { rounding: Rounding::Floor, range: Some((0, 65535, Code(3))) },
    longest_text: 65535,
    initial_blanks: 10,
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
    hooks: crate::ibm::DIALECT.hooks,
};
