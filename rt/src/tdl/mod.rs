//! TDL Zapple BASIC 3.05.

use basc_hal::Model;
use basc_num::{Format, Rounding};

use crate::{ArrayRules, Code, Conversion, Dialect, DialectId, FunctionRules, LoopRules};
use crate::{NextFinds, Replaces, SavedParameters, ZeroStep};

/// What the statements remember between calls.
#[derive(Default)]
pub struct State {}

#[unsafe(export_name = "basc_dialect_tdl")]
pub static DIALECT: Dialect = Dialect {
    id: DialectId::Tdl,
    model: Model::Terminal,
    real: Format::Tdl,
    has_integers: false,
    integers_wrap: false,
    true_value: -1,
    to_index: Conversion { rounding: Rounding::Floor, range: Some((0, 65535, Code(5))) },
    to_word: Conversion { rounding: Rounding::Floor, range: Some((-65536, 65535, Code(5))) },
    longest_text: 255,
    initial_blanks: 0,
    shorter_text_is_less: false,
    arrays: ArrayRules {
        base: 0,
        implicit_bound: |_| 10,
        implicit_rank: crate::layout::MOST_SUBSCRIPTS,
        first_subscript_fastest: true,
        checks_each_subscript: true,
        redimensions: false,
    },
    loops: LoopRules {
        tests_first: false,
        replaces: Replaces::SameVariable,
        next_finds: NextFinds::Newest,
        zero_step: ZeroStep::AtLimit,
        own_stack: None,
    },
    functions: FunctionRules { defined_when_run: true, saves: SavedParameters::All },
    call_depth: crate::layout::DEEPEST_STACK,
    errors_stop_build: false,
    statement_micros: 2000,
    hooks: crate::ibm::DIALECT.hooks,
};
