//! PRINT.

use basc_rt::ibm::print;

use super::expression::expression;
use super::{Parser, at_end_of_statement};
use crate::parse::parser::Parsed;

/// `PRINT [expression | ;]...`
pub fn print(p: &mut Parser) -> Parsed {
    let mut ends_line = true;
    while !at_end_of_statement(p) {
        ends_line = !p.eat(";");
        if ends_line {
            let value = expression(p)?;
            p.call(&print::ITEM, [value]);
        }
    }
    if ends_line {
        p.call(&print::LINE_END, []);
    }
    Ok(())
}
