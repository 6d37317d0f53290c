//! PRINT USING as Microsoft defined it and TDL copied it. The two differ in their string fields.

mod number_field;

use std::ops::Range;

use basc_num::{Digits, Num};
use number_field::NumberField;

use crate::Operand;

/// What a dialect brings to PRINT USING.
pub struct Style {
    /// Recognises a string field at the start of the text, and gives its length there.
    pub text_field: fn(&[u8]) -> Option<(TextField, usize)>,
    /// The character that makes the next one literal.
    pub escape: Option<u8>,
    /// Whether more than two `*` or `$` still belong to one field.
    pub long_fills: bool,
    /// The most places that a numeric field may have.
    pub most_places: usize,
    /// Whether a double's exponent is written with D.
    pub has_doubles: bool,
    pub fixed_digits: fn(Num, u32) -> Digits,
    pub significant_digits: fn(Num, u32) -> Digits,
    pub free_form: fn(Num, &mut Vec<u8>),
}

#[derive(Clone, Copy)]
pub enum TextField {
    Left(usize),
    Right(usize),
    Centre(usize),
    /// At least so wide, and never cut.
    Extended(usize),
}

/// Why an item cannot be printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    /// The format has no field, or one that is too wide.
    BadFormat,
    WrongType,
}

/// A format, and how far a statement has got in it. The last format stays parsed.
#[derive(Default)]
pub struct Using {
    format: Vec<u8>,
    /// All the literal text, starting with what comes before the first field.
    literals: Vec<u8>,
    lead: usize,
    /// Each field, and the part of `literals` that follows it.
    fields: Vec<(Field, Range<usize>)>,
    next: usize,
}

#[derive(Clone, Copy)]
enum Field {
    Number(NumberField),
    Text(TextField),
}

impl Using {
    /// Starts a statement, and writes the text before the first field.
    pub fn begin(&mut self, style: &Style, format: &[u8], out: &mut Vec<u8>) {
        if self.format != format {
            self.parse(style, format);
        }
        self.next = 0;
        out.extend_from_slice(&self.literals[..self.lead]);
    }

    /// Writes a value in the next field, and the text that follows the field.
    pub fn item(&mut self, style: &Style, value: Operand, out: &mut Vec<u8>) -> Result<(), Misfit> {
        let (field, after) = self.take_field(out)?;
        match (field, value) {
            (Field::Number(field), _) if field.places() > style.most_places => {
                return Err(Misfit::BadFormat);
            }
            (Field::Number(field), Operand::Number(number)) => field.write(style, number, out),
            (Field::Text(field), Operand::Text(text)) => field.write(text, out),
            _ => return Err(Misfit::WrongType),
        }
        out.extend_from_slice(&self.literals[after]);
        Ok(())
    }

    /// Starts the format again if it is used up.
    fn take_field(&mut self, out: &mut Vec<u8>) -> Result<(Field, Range<usize>), Misfit> {
        if self.next == self.fields.len() && self.next > 0 {
            self.next = 0;
            out.extend_from_slice(&self.literals[..self.lead]);
        }
        let field = self.fields.get(self.next).ok_or(Misfit::BadFormat)?;
        self.next += 1;
        Ok(field.clone())
    }

    fn parse(&mut self, style: &Style, mut format: &[u8]) {
        format.clone_into(&mut self.format);
        self.literals.clear();
        self.fields.clear();
        self.lead = 0;
        while let [first, rest @ ..] = format {
            let field = (style.text_field)(format)
                .map(|(field, length)| (Field::Text(field), length))
                .or_else(|| {
                    NumberField::parse(style, format).map(|(it, n)| (Field::Number(it), n))
                });
            if let Some((field, length)) = field {
                self.fields.push((field, self.literals.len()..self.literals.len()));
                format = &format[length..];
                continue;
            }
            let literal;
            (literal, format) = match rest {
                [escaped, after @ ..] if Some(*first) == style.escape => (*escaped, after),
                _ => (*first, rest),
            };
            self.literals.push(literal);
            *self.fields.last_mut().map_or(&mut self.lead, |(_, after)| &mut after.end) += 1;
        }
    }
}

impl TextField {
    fn write(self, text: &[u8], out: &mut Vec<u8>) {
        let spare = |width: usize| width.saturating_sub(text.len());
        let (width, indent, cut) = match self {
            TextField::Left(width) => (width, 0, 0),
            TextField::Right(width) => (width, spare(width), text.len().saturating_sub(width)),
            TextField::Centre(width) => (width, spare(width) / 2, 0),
            TextField::Extended(width) => (width.max(text.len()), 0, 0),
        };
        let start = out.len();
        out.resize(start + indent, b' ');
        out.extend_from_slice(&text[cut..]);
        out.resize(start + width, b' ');
    }
}
