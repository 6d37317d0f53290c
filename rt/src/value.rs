//! The types and values of BASIC expressions.

use basc_num::{Format, Num};

/// The type of a variable or an expression. `--math fast` does not change it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Type {
    Number(Format),
    Text,
}

impl Type {
    pub const INTEGER: Type = Type::Number(Format::Int16);
    pub const SINGLE: Type = Type::Number(Format::Single);
    pub const DOUBLE: Type = Type::Number(Format::Double);

    /// One byte that stands for the type in an image or an argument.
    pub fn code(self) -> u8 {
        match self {
            Type::Number(format) => format as u8,
            Type::Text => u8::MAX,
        }
    }

    pub fn from_code(code: u8) -> Type {
        Format::ALL.get(usize::from(code)).map_or(Type::Text, |&format| Type::Number(format))
    }
}

/// A number or a string.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Number(Num),
    Text(Vec<u8>),
}

impl Value {
    pub fn as_operand(&self) -> Operand<'_> {
        match self {
            Value::Number(number) => Operand::Number(*number),
            Value::Text(text) => Operand::Text(text),
        }
    }
}

/// A number or a borrowed string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand<'a> {
    Number(Num),
    Text(&'a [u8]),
}

impl Operand<'_> {
    pub fn to_value(self) -> Value {
        match self {
            Operand::Number(number) => Value::Number(number),
            Operand::Text(text) => Value::Text(text.to_vec()),
        }
    }
}

/// The type that DEFINT and its kin gave each first letter: two bits a letter, A lowest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DefaultTypes(pub u64);

impl DefaultTypes {
    const TYPES: [Type; 4] = [Type::SINGLE, Type::INTEGER, Type::DOUBLE, Type::Text];

    /// The bits that decide the type of a name.
    pub fn mask_of(name: &[u8]) -> u64 {
        3 << Self::shift_of(name)
    }

    pub fn type_of(self, name: &[u8]) -> Type {
        Self::TYPES[(self.0 >> Self::shift_of(name) & 3) as usize]
    }

    /// Gives `ty` to the letters in `letters`, where bit 0 is A.
    pub fn with(self, letters: u32, ty: Type) -> Self {
        let bits = Self::TYPES.iter().position(|&known| known == ty).unwrap_or(0) as u64;
        let chosen = (0..26).filter(|letter| letters >> letter & 1 == 1);
        Self(
            chosen
                .fold(self.0, |table, letter| table & !(3 << (2 * letter)) | bits << (2 * letter)),
        )
    }

    fn shift_of(name: &[u8]) -> u32 {
        2 * u32::from(name.first().map_or(0, |letter| letter.wrapping_sub(b'A') % 26))
    }
}
