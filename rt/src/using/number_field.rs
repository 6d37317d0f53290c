//! A numeric field of PRINT USING: `+**$#,###.##^^^^-`.

use basc_num::{Digits, Format, Num};

use super::Style;

#[derive(Clone, Copy, Default)]
pub(super) struct NumberField {
    /// The columns before the point, with those of a leading plus, fills and commas.
    whole: usize,
    /// The digits after the point, if there is one.
    decimals: Option<usize>,
    sign: Sign,
    stars: bool,
    dollar: bool,
    commas: bool,
    exponent: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Sign {
    #[default]
    LeadingMinus,
    Leading,
    TrailingMinus,
    Trailing,
}

impl NumberField {
    /// Recognises a field at the start of the text, and gives its length there.
    pub fn parse(style: &Style, format: &[u8]) -> Option<(NumberField, usize)> {
        let mut field = NumberField::default();
        let run =
            |at: usize, of: &[u8]| format[at..].iter().take_while(|it| of.contains(it)).count();
        let fill = |at: usize, of: &[u8]| if style.long_fills { run(at, of) } else { 2 };
        let mut at = 0;
        if format.starts_with(b"+") {
            field.sign = Sign::Leading;
            at += 1;
        }
        match format[at..] {
            [b'*', b'*', ..] => {
                at += fill(at, b"*");
                field.stars = true;
                field.dollar = format[at..].starts_with(b"$");
                at += usize::from(field.dollar);
            }
            [b'$', b'$', ..] => {
                at += fill(at, b"$");
                field.dollar = true;
            }
            [b'#', ..] | [b'.', b'#', ..] => {}
            _ => return None,
        }
        at += run(at, b"#,");
        field.whole = at;
        field.commas = format[..at].contains(&b',');
        if format[at..].starts_with(b".") {
            let decimals = run(at + 1, b"#");
            field.decimals = Some(decimals);
            at += 1 + decimals;
        }
        field.exponent = format[at..].starts_with(b"^^^^");
        at += if field.exponent { 4 } else { 0 };
        if let (Sign::LeadingMinus, Some(&sign @ (b'+' | b'-'))) = (field.sign, format.get(at)) {
            field.sign = if sign == b'+' { Sign::Trailing } else { Sign::TrailingMinus };
            at += 1;
        }
        Some((field, at))
    }

    pub fn places(&self) -> usize {
        self.whole + self.decimals.map_or(0, |count| count + 1)
    }

    pub fn write(&self, style: &Style, number: Num, out: &mut Vec<u8>) {
        let digits = if self.exponent {
            self.write_with_exponent(style, number, out)
        } else {
            let digits = (style.fixed_digits)(number, self.decimals.unwrap_or(0) as u32);
            if digits.order() > 16 {
                out.push(b'%');
                return (style.free_form)(number, out);
            }
            self.write_digits(digits, self.decimals.is_none(), out);
            digits
        };
        match (self.sign, digits.negative) {
            (Sign::Trailing | Sign::TrailingMinus, true) => out.push(b'-'),
            (Sign::Trailing, false) => out.push(b'+'),
            (Sign::TrailingMinus, false) => out.push(b' '),
            _ => {}
        }
    }

    /// The digits fill the field, but for a column that is kept for a leading sign.
    fn write_with_exponent(&self, style: &Style, number: Num, out: &mut Vec<u8>) -> Digits {
        let has_sign_column = matches!(self.sign, Sign::LeadingMinus | Sign::Leading);
        let whole =
            self.whole.saturating_sub(usize::from(has_sign_column) + usize::from(self.dollar));
        let count = whole + self.decimals.unwrap_or(0);
        let digits = (style.significant_digits)(number, count as u32);
        let power = if digits.value == 0 { digits.exponent } else { digits.order() - whole as i32 };
        let is_double =
            matches!(number.format, Format::Double | Format::Ieee64) && style.has_doubles;
        // With no point, a single zero shows no digit at all.
        let shows_zero = self.decimals.is_none() && is_double && digits.value == 0;
        NumberField { commas: false, ..*self }.write_digits(
            digits.shifted(-power),
            shows_zero,
            out,
        );
        Digits::write_exponent(if is_double { b'D' } else { b'E' }, b"+", power, out);
        digits
    }

    /// Writes the number flush right, or after `%` if it is too wide.
    fn write_digits(&self, digits: Digits, needs_zero: bool, out: &mut Vec<u8>) {
        let sign = match (self.sign, digits.negative) {
            (Sign::LeadingMinus | Sign::Leading, true) => Some(b'-'),
            (Sign::Leading, false) => Some(b'+'),
            _ => None,
        };
        let marks = usize::from(sign.is_some()) + usize::from(self.dollar);
        let has_zero = needs_zero || self.decimals.is_some() && self.whole > marks;
        let count = digits.order().max(has_zero.into());
        let commas = if self.commas { (count - 1).max(0) / 3 } else { 0 };
        let used = marks + (count + commas) as usize;
        if used > self.whole {
            out.push(b'%');
        }
        // A byte at a time: these few are not worth a call to `memset` or `memmove`.
        let (fill, decimals) = (if self.stars { b'*' } else { b' ' }, self.decimals.unwrap_or(0));
        (used..self.whole).for_each(|_| out.push(fill));
        out.extend(sign);
        out.extend(self.dollar.then_some(b'$'));
        let point = out.len() + count as usize;
        digits.write_places(count - 1, -(decimals as i32), out);
        if self.decimals.is_some() {
            out.push(b'.');
            (point..point + decimals).rev().for_each(|at| out.swap(at, at + 1));
        }
        for group in 1..=commas as usize {
            out.insert(point - 3 * group, b',');
        }
    }
}
