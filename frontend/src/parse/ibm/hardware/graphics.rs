//! The graphics statements. A point is `[STEP] (x, y)`.

use basc_num::Format;
use basc_rt::ibm::graphics;

use super::arguments::{Arguments, Wanted};
use crate::ast::Expr;
use crate::parse::ibm::expression::{expression, reference};
use crate::parse::ibm::{Parser, at_end_of_statement};
use crate::parse::parser::{Parsed, Token};

/// Makes a point the last point.
fn visit(p: &mut Parser) -> Parsed {
    let is_step = p.eat("STEP");
    Arguments::emit(p, &graphics::VISIT, |p, arguments| {
        arguments.pair(p, Wanted::Single)?;
        arguments.push(Expr::Constant(is_step.into()));
        Ok(())
    })
}

fn first_point(p: &mut Parser) -> Parsed {
    p.call(&graphics::REQUIRE_GRAPHICS, []);
    visit(p)
}

/// `(PSET | PRESET) point [, colour]`
pub fn point(p: &mut Parser, default: Expr) -> Parsed {
    first_point(p)?;
    let colour = if p.eat(",") { expression(p)? } else { default };
    p.call(&graphics::SET_POINT, [colour]);
    Ok(())
}

/// `LINE [point] - point [, [colour] [, [B | BF] [, style]]]`
pub fn line(p: &mut Parser) -> Parsed {
    if !p.at("-") {
        first_point(p)?;
    }
    p.expect("-")?;
    visit(p)?;
    Arguments::emit(p, &graphics::LINE, |p, arguments| {
        if p.eat(",") {
            arguments.skippable(p, Wanted::Byte)?;
        } else {
            arguments.push(Expr::Absent);
        }
        let letters = if p.eat(",") && !p.at(",") { box_letters(p)? } else { 0 };
        arguments.push(Expr::Constant(letters));
        arguments.options(p, &[Wanted::Integer])
    })
}

fn box_letters(p: &mut Parser) -> Parsed<i32> {
    let mut eat =
        |name: &[u8]| *p.peek() == Token::Name(name.to_vec()) && p.advance() != Token::End;
    if eat(b"B") {
        Ok(1 + i32::from(eat(b"F")))
    } else if eat(b"BF") {
        Ok(2)
    } else {
        Err(p.expected("`B` or `BF`"))
    }
}

/// `CIRCLE point, radius [, [colour] [, [start] [, [end] [, aspect]]]]`
pub fn circle(p: &mut Parser) -> Parsed {
    first_point(p)?;
    p.expect(",")?;
    Arguments::emit(p, &graphics::CIRCLE, |p, arguments| {
        arguments.one(p, Wanted::Single)?;
        arguments.options(p, &[Wanted::Byte, Wanted::Single, Wanted::Single, Wanted::Single])
    })
}

/// `PAINT point [, [colour | tile] [, [border] [, background]]]`
pub fn paint(p: &mut Parser) -> Parsed {
    first_point(p)?;
    Arguments::emit(p, &graphics::PAINT, |p, arguments| {
        arguments.options(p, &[Wanted::ByteOrText, Wanted::Byte, Wanted::Text])
    })
}

/// `DRAW commands`
pub fn draw(p: &mut Parser) -> Parsed {
    p.call(&graphics::REQUIRE_GRAPHICS, []);
    Arguments::statement(p, &graphics::DRAW, &[Wanted::Text])
}

/// `GET point - point, array`
pub fn get(p: &mut Parser) -> Parsed {
    first_point(p)?;
    p.expect("-")?;
    visit(p)?;
    let array = image_array(p)?;
    p.call(&graphics::GET_IMAGE, array);
    Ok(())
}

/// `PUT point, array [, action]`
pub fn put(p: &mut Parser) -> Parsed {
    first_point(p)?;
    let [array, first] = image_array(p)?;
    let action = if p.eat(",") {
        graphics::BLENDS.iter().position(|(word, _)| p.eat(word))
    } else {
        Some(0)
    };
    let action = action.ok_or_else(|| p.expected("PSET, PRESET, AND, OR or XOR"))?;
    p.call(&graphics::PUT_IMAGE, [array, first, Expr::Constant(action as i32)]);
    Ok(())
}

/// `, name [(subscripts)]`
fn image_array(p: &mut Parser) -> Parsed<[Expr; 2]> {
    p.expect(",")?;
    let first = reference(p)?;
    let array = Expr::Symbol { name: first.name, is_array: true };
    Ok([array, if first.subscripts.is_empty() { Expr::Absent } else { Expr::Place(first) }])
}

/// `VIEW [[SCREEN] (x, y) - (x, y) [, [fill] [, border]]]`
pub fn view(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) {
        return Arguments::statement(p, &graphics::RESET_VIEW, &[]);
    }
    p.call(&graphics::REQUIRE_GRAPHICS, []);
    let is_screen = p.eat("SCREEN");
    Arguments::emit(p, &graphics::VIEW_CORNER, |p, arguments| arguments.pair(p, Wanted::Integer))?;
    p.expect("-")?;
    Arguments::emit(p, &graphics::SET_VIEW, |p, arguments| {
        arguments.push(Expr::Constant(is_screen.into()));
        arguments.pair(p, Wanted::Integer)?;
        arguments.options(p, &[Wanted::Byte; 2])
    })
}

/// `WINDOW [[SCREEN] (x, y) - (x, y)]`
pub fn window(p: &mut Parser) -> Parsed {
    if at_end_of_statement(p) {
        return Arguments::statement(p, &graphics::RESET_WINDOW, &[]);
    }
    p.call(&graphics::REQUIRE_GRAPHICS, []);
    Arguments::emit(p, &graphics::SET_WINDOW, |p, arguments| {
        arguments.push(Expr::Constant(p.eat("SCREEN").into()));
        arguments.pair(p, Wanted::Single)?;
        p.expect("-")?;
        arguments.pair(p, Wanted::Single)
    })
}

/// `POINT(x, y)` and `POINT(which)`
pub fn point_function(p: &mut Parser) -> Parsed<Expr> {
    p.expect("(")?;
    let first = expression(p)?;
    if p.eat(")") {
        return Ok(Expr::call(&graphics::POSITION, [first]));
    }
    Arguments::call(p, &graphics::COLOUR_AT, |p, arguments| {
        arguments.check(Expr::call(&graphics::REQUIRE_GRAPHICS, []));
        arguments.add(first, Wanted::Single);
        p.expect(",")?;
        arguments.one(p, Wanted::Single)?;
        p.expect(")")
    })
}

/// `PMAP(value, which)`
pub fn pmap(p: &mut Parser) -> Parsed<Expr> {
    Arguments::call(p, &graphics::MAP, |p, arguments| {
        p.enclosed(|p| {
            arguments.add(Expr::convert(Format::Single, expression(p)?), Wanted::Single);
            p.expect(",")?;
            arguments.one(p, Wanted::Byte)
        })
    })
}
