//! IBM PC BASIC, as GW-BASIC 3.23 ran it.

pub mod errors;
pub mod files;
pub mod input;
pub mod numbers;
pub mod print;
pub mod program;
pub mod strings;
pub mod system;
pub mod variables;

// The hardware
pub mod addresses;
pub mod checks;
pub mod events;
pub mod graphics;
pub mod images;
mod scope;
pub mod screen;
pub mod sound;

use basc_hal::Model;
use basc_num::{Format, Rounding};

use crate::using::Using;
use crate::{ArrayRules, Conversion, Dialect, DialectId, FunctionRules, Hooks, LoopRules};
use crate::{Machine, NextFinds, Replaces, SavedParameters, ZeroStep, layout};

/// What the statements remember between calls.
#[derive(Default)]
pub struct State {
    corner: graphics::Corner,
    segment: addresses::Segment,
    pub trap: errors::Trap,
    pub files: files::Files,
    random: basc_num::ibm::Random,
    using: Using,
    /// Where an item of PRINT is put together.
    scratch: Vec<u8>,
    inquiry: input::Inquiry,
    environment: system::Environment,
    created: variables::Created,
    /// What a CLEAR has allowed, which only FRE heeds.
    memory_size: Option<u16>,
    has_option_base: bool,
    is_tracing: bool,
}

/// What CLEAR, RUN and CHAIN all forget.
fn restart(m: &mut Machine) {
    m.ibm.trap.reset();
    m.ibm.has_option_base = false;
    m.ibm.random = Default::default();
    m.hardware.traps = Default::default();
    m.hardware.reset_sound();
    m.hardware.console.reset_drawing();
    m.memory.forget_variables();
}

const TO_INTEGER: Conversion =
    Conversion { rounding: Rounding::HalfAway, range: Some((-32768, 32767, errors::OVERFLOW)) };

#[unsafe(export_name = "basc_dialect_ibm")]
pub static DIALECT: Dialect = Dialect {
    id: DialectId::Ibm,
    model: Model::IbmPc,
    real: Format::Single,
    has_integers: true,
    integers_wrap: false,
    true_value: -1,
    to_index: TO_INTEGER,
    to_word: TO_INTEGER,
    longest_text: 255,
    initial_blanks: 0,
    shorter_text_is_less: false,
    arrays: ArrayRules {
        base: 0,
        implicit_bound: |_| 10,
        implicit_rank: layout::MOST_SUBSCRIPTS,
        first_subscript_fastest: true,
        checks_each_subscript: true,
        redimensions: false,
    },
    loops: LoopRules {
        tests_first: true,
        replaces: Replaces::SameStatement,
        next_finds: NextFinds::Paired,
        zero_step: ZeroStep::Never,
        own_stack: None,
    },
    functions: FunctionRules { defined_when_run: true, saves: SavedParameters::All },
    call_depth: layout::DEEPEST_STACK,
    errors_stop_build: false,
    statement_micros: 1200,
    hooks: Hooks {
        code: errors::code,
        fault: errors::fault,
        trap: errors::trap,
        report: errors::report,
        interrupt: errors::interrupt,
        chained: |m| {
            restart(m);
            m.ibm.created = variables::Created::after_chain();
        },
        finish: files::finish,
        program_paths: program::paths,
    },
};
