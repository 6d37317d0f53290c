//! The statements and functions that reach the hardware.

mod arguments;
mod events;
mod graphics;
mod idioms;
mod key_drain;
mod memory;
mod screen;

use basc_rt::ibm::files::control_block;
use basc_rt::ibm::{addresses, events as controls, images, screen as display, sound};

pub use events::on_event;
pub use idioms::recognise_idioms;
pub use memory::def_seg;

use super::Parser;
use super::functions::call;
use crate::ast::Expr;
use crate::parse::parser::Parsed;
use arguments::{Arguments, Wanted};

/// The function that parses what follows a statement's keyword.
pub fn statement_named(keyword: &str) -> Option<fn(&mut Parser) -> Parsed> {
    Some(match keyword {
        "CLS" => screen::cls,
        "COLOR" => screen::color,
        "KEY" => screen::key,
        "LOCATE" => screen::locate,
        "PALETTE" => screen::palette,
        "PCOPY" => |p| Arguments::statement(p, &display::COPY_PAGE, &[Wanted::Byte; 2]),
        "SCREEN" => screen::screen,
        "VIEW" => |p| if p.eat("PRINT") { screen::view_print(p) } else { graphics::view(p) },
        "WIDTH" => screen::width,

        "CIRCLE" => graphics::circle,
        "DRAW" => graphics::draw,
        "GET" => graphics::get,
        "LINE" => graphics::line,
        "PUT" => graphics::put,
        "PAINT" => graphics::paint,
        "PRESET" => |p| graphics::point(p, Expr::Constant(0)),
        "PSET" => |p| graphics::point(p, Expr::Absent),
        "WINDOW" => graphics::window,

        "BEEP" => |p| Arguments::statement(p, &sound::BEEP, &[]),
        "PLAY" => events::play,
        "SOUND" => events::sound,
        "COM" => |p| events::switch(p, "COM"),
        "PEN" => |p| events::switch(p, "PEN"),
        "STRIG" => events::strig,
        "TIMER" => |p| events::switch(p, "TIMER"),

        "OUT" => |p| Arguments::statement(p, &addresses::OUT, &[Wanted::Word, Wanted::Byte]),
        "POKE" => |p| Arguments::statement(p, &addresses::POKE, &[Wanted::Word, Wanted::Byte]),
        "BLOAD" => memory::bload,
        "BSAVE" => {
            |p| Arguments::statement(p, &images::BSAVE, &[Wanted::Text, Wanted::Word, Wanted::Word])
        }
        "IOCTL" => memory::ioctl,
        "LCOPY" | "MOTOR" => memory::ignored_byte,
        "WAIT" => memory::wait,
        _ => return None,
    })
}

/// What follows a function's keyword; `None` if it is none of these.
pub fn function(p: &mut Parser, keyword: &str) -> Parsed<Option<Expr>> {
    match keyword {
        "CSRLIN" => call(p, &display::CURSOR_ROW),
        "INKEY$" => call(p, &display::INKEY),
        "SCREEN" => screen::cell(p),
        "PMAP" => graphics::pmap(p),
        "POINT" => graphics::point_function(p),
        "PEN" => call(p, &controls::PEN),
        "PLAY" => events::queued_notes(p),
        "STICK" => call(p, &controls::STICK),
        "STRIG" => call(p, &controls::BUTTON),
        "ERDEV" if p.eat("$") => call(p, &control_block::FAILED_DEVICE),
        "ERDEV" => call(p, &control_block::DEVICE_ERROR),
        "EXTERR" => call(p, &control_block::EXTENDED_ERROR),
        "IOCTL" => memory::ioctl_function(p),
        "FRE" => call(p, &addresses::FREE_BYTES),
        "INP" => call(p, &addresses::INP),
        "PEEK" => call(p, &addresses::PEEK),
        "VARPTR" => memory::varptr(p),
        _ => return Ok(None),
    }
    .map(Some)
}
