//! Event traps, and sound.

use basc_rt::ibm::{events, sound};

use super::arguments::{Arguments, Wanted};
use crate::ast::Expr;
use crate::parse::ibm::{Parser, end_of_statement};
use crate::parse::parser::Parsed;

/// `ON (COM | KEY | PLAY | STRIG | TIMER)(number) GOSUB line` and `ON PEN GOSUB line`.
/// `None` if the ON is of another kind.
pub fn on_event(p: &mut Parser) -> Option<Parsed> {
    let source = events::SOURCES.iter().position(|source| p.eat(source))?;
    p.hook_statements(&events::CHECK_EVENTS);
    Some(Arguments::emit(p, &events::ON_EVENT, |p, arguments| {
        arguments.push(Expr::Constant(source as i32));
        match events::SOURCES[source] {
            "PEN" => arguments.push(p.count(0)),
            "TIMER" => p.enclosed(|p| arguments.one(p, Wanted::Single))?,
            _ => p.enclosed(|p| arguments.one(p, Wanted::Byte))?,
        }
        p.expect("GOSUB")?;
        if let number @ 1.. = p.line_number()? {
            arguments.push(Expr::Target(p.line_label(number)));
        }
        Ok(())
    }))
}

/// `(COM | KEY | STRIG)(number) switch` and `(PEN | PLAY | TIMER) switch`
pub fn switch(p: &mut Parser, keyword: &str) -> Parsed {
    let source = events::SOURCES.iter().take_while(|&&source| source != keyword).count();
    Arguments::emit(p, &events::SWITCH_EVENT, |p, arguments| {
        arguments.push(Expr::Constant(source as i32));
        match keyword {
            "COM" | "KEY" | "STRIG" => p.enclosed(|p| arguments.one(p, Wanted::Byte))?,
            _ => arguments.push(Expr::Constant(0)),
        }
        let switch = events::SWITCHES.iter().position(|(word, _)| p.eat(word));
        arguments.push(Expr::Constant(switch.ok_or_else(|| p.expected("ON, OFF or STOP"))? as i32));
        Ok(())
    })
}

/// `STRIG (ON | OFF | (number) switch)`. GW-BASIC reads the buttons whether on or off.
pub fn strig(p: &mut Parser) -> Parsed {
    if p.eat("ON") || p.eat("OFF") { Ok(()) } else { switch(p, "STRIG") }
}

/// `PLAY (commands | switch)`
pub fn play(p: &mut Parser) -> Parsed {
    if events::SWITCHES.iter().any(|(word, _)| p.at(word)) {
        return switch(p, "PLAY");
    }
    Arguments::statement(p, &sound::PLAY, &[Wanted::Text])
}

/// `SOUND hertz, ticks`
pub fn sound(p: &mut Parser) -> Parsed {
    Arguments::emit(p, &sound::SOUND, |p, arguments| {
        arguments.each(p, &[Wanted::Integer, Wanted::Single])?;
        end_of_statement(p)
    })
}

/// `PLAY(voice)`
pub fn queued_notes(p: &mut Parser) -> Parsed<Expr> {
    Arguments::call(p, &sound::QUEUED_NOTES, |p, arguments| {
        p.enclosed(|p| arguments.one(p, Wanted::Byte))
    })
}
