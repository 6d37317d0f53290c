//! TDL Zapple BASIC 3.05.

pub mod binary;
pub mod errors;
pub mod files;
pub mod functions;
pub mod input;
pub mod memory;
pub mod print;
pub mod program;
mod units;
pub mod variables;

use basc_hal::Model;
use basc_num::{Format, Rounding};
use errors::ILLEGAL_FUNCTION;

use crate::using::Using;
use crate::{ArrayRules, Conversion, Dialect, DialectId, FunctionRules, Hooks, LoopRules};
use crate::{Machine, NextFinds, Replaces, SavedParameters, ZeroStep};

/// What the statements remember between calls.
#[derive(Default)]
pub struct State {
    traps: errors::Traps,
    units: units::Units,
    files: files::Files,
    /// PRECISION, if it is set.
    precision: Option<u32>,
    /// What a CLEAR has set aside, which only FRE heeds.
    string_space: Option<usize>,
    random: basc_num::tdl::Random,
    using: Using,
    /// Where an item of PRINT is put together.
    scratch: Vec<u8>,
    answers: input::Answers,
    created: Vec<variables::Created>,
    /// Whether TRACE and LTRACE are on.
    traces: [bool; 2],
}

/// What CLEAR, RUN and LOADGO all forget.
fn restart(m: &mut Machine) {
    m.tdl.traps = errors::Traps::default();
    m.tdl.created.clear();
    m.memory.forget_variables();
}

#[unsafe(export_name = "basc_dialect_tdl")]
pub static DIALECT: Dialect = Dialect {
    id: DialectId::Tdl,
    model: Model::Terminal,
    real: Format::Tdl,
    has_integers: false,
    integers_wrap: false,
    true_value: -1,
    to_index: Conversion { rounding: Rounding::Floor, range: Some((0, 65535, ILLEGAL_FUNCTION)) },
    to_word: Conversion {
        rounding: Rounding::Floor,
        range: Some((-65536, 65535, ILLEGAL_FUNCTION)),
    },
    longest_text: 255,
    initial_blanks: 0,
    shorter_text_is_less: false,
    arrays: ArrayRules {
        base: 0,
        implicit_bound: |_| 10,
        implicit_rank: crate::layout::MOST_SUBSCRIPTS,
        first_subscript_fastest: false,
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
    hooks: Hooks {
        code: errors::code,
        fault: errors::fault,
        trap: errors::trap,
        report: errors::report,
        interrupt: errors::interrupt,
        chained: restart,
        finish: files::close_output,
        program_paths: |name| vec![files::with_extension(name)],
    },
};
