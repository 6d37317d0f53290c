//! PRINT, INPUT, READ and DATA, and the statements that open and close files.

use basc_rt::cbasic::{files, functions, input, print, records, using};
use basc_rt::{Builtin, Type};

use super::expression::{number, of_type, text};
use super::{Parser, at_end_of_statement, error, spanned, variables};
use crate::ast::{Expr, Kind, Reference};
use crate::parse::parser::{Parsed, Token};

/// `PRINT [USING format;] [#file[, record];] items`
pub fn print(p: &mut Parser) -> Parsed {
    let is_formatted = p.eat("USING");
    if is_formatted {
        let format = text(p)?;
        p.expect(";")?;
        p.call(&using::BEGIN, [format]);
    }
    let is_record = p.eat("#");
    if is_record {
        let place = file_and_record(p)?;
        p.call(&records::BEGIN_WRITE, place);
    }
    let put_text = if is_record { &records::PUT_TEXT } else { &print::TEXT };
    let mut ends_line = true;
    while !at_end_of_statement(p) {
        ends_line = !matches!(p.word(), "," | ";");
        if !ends_line {
            if p.advance() == Token::Word(",") && !is_formatted && !is_record {
                p.call(&print::COMMA, []);
            }
        } else if !is_record && p.eat("TAB") {
            let position = p.enclosed(number)?;
            p.call(&print::TAB, [position]);
        } else {
            let value = of_type(p, None)?;
            match (is_formatted, p.type_of(&value)) {
                (true, Type::Text) => p.call(put_text, [Expr::call(&using::TEXT, [value])]),
                (true, _) => p.call(put_text, [Expr::call(&using::NUMBER, [value])]),
                _ if is_record => p.call(&records::PUT_FIELD, [value]),
                (_, Type::Text) => p.call(&print::TEXT, [value]),
                _ => p.call(&print::NUMBER, [value]),
            }
        }
    }
    if is_formatted {
        p.call(put_text, [Expr::call(&using::REST, [])]);
    }
    if is_record {
        p.call(&records::END_WRITE, []);
    } else if ends_line {
        p.call(&print::LINE_END, []);
    }
    Ok(())
}

/// `file[, record];`
fn file_and_record(p: &mut Parser) -> Parsed<[Expr; 2]> {
    let place = [number(p)?, number_after(p, ",")?];
    p.expect(";")?;
    Ok(place)
}

/// `[word number]`
fn number_after(p: &mut Parser, word: &str) -> Parsed<Expr> {
    if p.eat(word) { number(p) } else { Ok(Expr::Absent) }
}

/// `LPRINTER [WIDTH number]`
pub fn lprinter(p: &mut Parser) -> Parsed {
    let width = number_after(p, "WIDTH")?;
    p.call(&print::USE_PRINTER, [width]);
    Ok(())
}

/// `INPUT ["prompt";] variable, ..` or `INPUT ["prompt";] LINE variable`
pub fn input(p: &mut Parser) -> Parsed {
    let mut prompt = Expr::Text(b"?".to_vec());
    if matches!(p.peek(), Token::Text(_)) {
        prompt = text(p)?;
        p.expect(";")?;
    }
    if p.eat("LINE") {
        return assign_line(p, Expr::call(&input::LINE, [prompt]));
    }
    let targets = p.list(variables::reference)?;
    p.call(&input::ASK, [prompt, Expr::Constant(targets.len() as i32)]);
    assign_fields(p, targets, &input::ANSWER);
    Ok(())
}

/// `READ variable, ..` or `READ #file[, record]; [variable, .. | LINE variable]`
pub fn read(p: &mut Parser) -> Parsed {
    let mut source = &input::DATUM;
    if p.eat("#") {
        let place = file_and_record(p)?;
        if at_end_of_statement(p) {
            p.call(&records::SEEK, place);
            return Ok(());
        }
        p.call(&records::BEGIN_READ, place);
        if p.eat("LINE") {
            return assign_line(p, Expr::call(&records::LINE, []));
        }
        source = &records::FIELD;
    }
    let targets = p.list(variables::reference)?;
    assign_fields(p, targets, source);
    Ok(())
}

fn assign_fields(p: &mut Parser, targets: Vec<Reference>, source: &'static Builtin) {
    for target in targets {
        let mut value = Expr::call(source, []);
        if target.name.ty != Some(Type::Text) {
            value = Expr::call(&functions::VALUE, [value]);
        }
        p.emit(Kind::Let(target, value));
    }
}

fn assign_line(p: &mut Parser, line: Expr) -> Parsed {
    let (target, span) = spanned(p, variables::reference)?;
    if target.name.ty != Some(Type::Text) {
        return Err(error(p, span, "LINE needs a string variable"));
    }
    p.emit(Kind::Let(target, line));
    Ok(())
}

/// `DATA items`, to the end of the line
pub fn data(p: &mut Parser) -> Parsed {
    if let Token::Raw(items) = p.advance() {
        for (item, kind) in basc_rt::items::split(&items) {
            let length = item.len().min(p.language.longest_text);
            p.datum(&item[..length], kind);
        }
    }
    Ok(())
}

/// `name [RECL length] AS file [BUFF sectors [RECS size]]`, in OPEN and CREATE
pub fn open(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    let (name, length) = (text(p)?, number_after(p, "RECL")?);
    p.expect("AS")?;
    let file = number(p)?;
    if p.eat("BUFF") {
        super::call(p, &files::CHECK_BUFFERS)?;
    }
    // The size of a sector, which the drives know for themselves.
    number_after(p, "RECS")?;
    p.call(builtin, [name, length, file]);
    Ok(())
}

/// `variable[(length)]`, in FILE
pub fn file(p: &mut Parser) -> Parsed {
    let (name, span) = spanned(p, variables::simple)?;
    if name.ty != Some(Type::Text) {
        return Err(error(p, span, "FILE needs a string variable"));
    }
    let length = if p.at("(") { p.enclosed(number)? } else { Expr::Absent };
    p.call(&files::OPEN_OR_CREATE, [Expr::load(name), length]);
    Ok(())
}

/// `file, ..`, in CLOSE and DELETE
pub fn on_each_file(p: &mut Parser, builtin: &'static Builtin) -> Parsed {
    p.eat("#");
    p.list(number)?.into_iter().for_each(|file| p.call(builtin, [file]));
    Ok(())
}
