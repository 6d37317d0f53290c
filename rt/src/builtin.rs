//! Describes runtime functions to both engines. `#[builtin]` derives a [`Builtin`] from a
//! function whose parameters implement [`Parameter`] and whose result implements [`Outcome`].

use std::fmt;

use basc_num::{Format, Num};

use crate::{Machine, NodeId, Operand, Place, Result, SymbolId, Value};

pub struct Builtin {
    /// The name of its C entry point.
    pub symbol: &'static str,
    pub parameters: &'static [ParameterKind],
    pub result: ResultKind,
    /// Whether it can end in a [`crate::Signal`].
    pub fallible: bool,
    pub effects: Effects,
    /// Calls it with arguments of the kinds that it asks for.
    pub call: fn(&mut Machine, &[Argument]) -> Result<Option<Value>>,
}

impl Builtin {
    /// Its name without the crate's.
    pub fn name(&self) -> &'static str {
        self.symbol.split_once("::").map_or(self.symbol, |(_, name)| name)
    }
}

impl PartialEq for Builtin {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl fmt::Debug for Builtin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// What the compiler must know about a builtin. Without any of these, a builtin reads only the
/// numeric variables passed to it (or all, if it loads a program), changes only the [`Place`]s
/// passed to it, and jumps only to nodes passed to a builtin.
#[derive(Clone, Copy, Debug)]
pub struct Effects {
    /// It never returns normally.
    pub ends: bool,
    /// It waits for the user, so that a loop around it is not worth optimising.
    pub waits: bool,
    /// The variable or array that it is given may change during any later builtin.
    pub exposes: bool,
    /// It changes the elements or the value of the [`SymbolId`] that it is given.
    pub writes: bool,
    /// It finds variables by their names.
    pub reads_variables: bool,
    /// What it stores in a numeric [`Place`] is a DATA item.
    pub reads_data: bool,
    /// It clears the variables and forgets DEFtype.
    pub clears: bool,
    /// It erases arrays or zeroes variables, and leaves DEFtype as it is.
    pub erases: bool,
    /// It sets the lowest subscript to another than the dialect's own.
    pub sets_base: bool,
    /// It pushes or pops frames. Ending in a signal after doing so needs no flag.
    pub moves_stack: bool,
    /// It may jump to the start of any statement.
    pub resumes: bool,
    /// It may jump to the start of any line.
    pub jumps_to_any_line: bool,
    /// It reads the program's own text.
    pub reads_listing: bool,
    /// It can create or change a file, which might then be loaded as a program.
    pub writes_files: bool,
    /// It is ASC, CHR$, LEFT$, RIGHT$, MID$ or INSTR for the usual arguments, so that loops can
    /// have it inline: a string that is not empty, a code or a count from 1 to 255, and a start
    /// within the string.
    pub is_first_code: bool,
    pub is_character: bool,
    pub is_left: bool,
    pub is_right: bool,
    pub is_middle: bool,
    pub is_search: bool,
}

impl Effects {
    pub const NONE: Effects = Effects {
        ends: false,
        waits: false,
        exposes: false,
        writes: false,
        reads_variables: false,
        reads_data: false,
        clears: false,
        erases: false,
        sets_base: false,
        moves_stack: false,
        resumes: false,
        jumps_to_any_line: false,
        reads_listing: false,
        writes_files: false,
        is_first_code: false,
        is_character: false,
        is_left: false,
        is_right: false,
        is_middle: false,
        is_search: false,
    };
}

/// What a parameter takes. An optional one has the kind of its inner type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    /// `i32`: a number converted as a subscript would be, or a constant passed as it is.
    Whole,
    /// [`Num`]: a number of any type.
    Number,
    /// `&[u8]`: a string.
    Text,
    /// [`Operand`]: a number or a string.
    Operand,
    /// [`Place`]: a variable or an element, to change.
    Place,
    /// [`SymbolId`]: a variable or a whole array.
    Symbol,
    /// [`NodeId`]: a place in the program to jump to, now or later.
    Node,
    /// `u64`: a word that only generated code passes.
    Word,
}

impl ParameterKind {
    /// How many 64-bit words generated code passes.
    pub const fn words(self) -> usize {
        match self {
            Self::Number | Self::Text | Self::Operand => 2,
            _ => 1,
        }
    }
}

/// Whether a string argument could be changed under the builtin that borrows it.
pub const fn changes_variables(parameters: &[ParameterKind]) -> bool {
    match parameters {
        [] => false,
        [ParameterKind::Place | ParameterKind::Symbol, ..] => true,
        [_, rest @ ..] => changes_variables(rest),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResultKind {
    Nothing,
    /// `i32`, in the dialect's format for counts. Where that is an integer, it must fit 16 bits.
    Whole,
    /// [`Single`] or [`Double`].
    Number(Format),
    /// [`Real`].
    Real,
    /// `&[u8]` borrowed from an argument, or a `Vec<u8>` from [`Machine::buffer`].
    Text,
    /// `u64`, which only generated code receives.
    Word,
}

/// A result in the dialect's plain format.
pub struct Real(pub Num);
pub struct Single(pub Num);
pub struct Double(pub Num);

/// An argument of any kind.
#[derive(Clone, Copy, Debug)]
pub enum Argument<'a> {
    Absent,
    Word(u64),
    Operand(Operand<'a>),
}

pub trait Parameter<'a> {
    const KIND: ParameterKind;
    const OPTIONAL: bool = false;

    /// Engines pass only arguments of the right kind, and `Absent` only for an `Option`.
    fn from_argument(argument: Argument<'a>) -> Self;
}

macro_rules! parameter {
    ($ty:ty, $kind:ident, $pattern:pat => $value:expr) => {
        impl<'a> Parameter<'a> for $ty {
            const KIND: ParameterKind = ParameterKind::$kind;

            #[inline(always)]
            fn from_argument(argument: Argument<'a>) -> Self {
                match argument {
                    $pattern => $value,
                    _ => unreachable!("a parser passed a builtin the wrong kind of argument"),
                }
            }
        }
    };
}

parameter!(i32, Whole, Argument::Word(word) => word as i32);
parameter!(u64, Word, Argument::Word(word) => word);
parameter!(NodeId, Node, Argument::Word(word) => word as NodeId);
parameter!(Place, Place, Argument::Word(word) => Place::from_word(word));
parameter!(SymbolId, Symbol, Argument::Word(word) => SymbolId(word as u32));
parameter!(Num, Number, Argument::Operand(Operand::Number(number)) => number);
parameter!(&'a [u8], Text, Argument::Operand(Operand::Text(text)) => text);
parameter!(Operand<'a>, Operand, Argument::Operand(operand) => operand);

impl<'a, T: Parameter<'a>> Parameter<'a> for Option<T> {
    const KIND: ParameterKind = T::KIND;
    const OPTIONAL: bool = true;

    #[inline(always)]
    fn from_argument(argument: Argument<'a>) -> Self {
        match argument {
            Argument::Absent => None,
            present => Some(T::from_argument(present)),
        }
    }
}

/// A result on its way to an engine.
pub enum Returned<'a> {
    Nothing,
    Word(u64),
    Whole(i32),
    Number(Num),
    Borrowed(&'a [u8]),
    Owned(Vec<u8>),
}

pub trait Outcome<'a>: Sized {
    const KIND: ResultKind;
    const FALLIBLE: bool = false;

    fn returned(self) -> Result<Returned<'a>>;

    fn into_value(self, machine: &Machine) -> Result<Option<Value>> {
        Ok(match self.returned()? {
            Returned::Nothing | Returned::Word(_) => None,
            Returned::Whole(count) => {
                Some(Value::Number(Num::from_i64(machine.language.count_format(), count.into())))
            }
            Returned::Number(number) => Some(Value::Number(number)),
            Returned::Borrowed(text) => Some(Value::Text(text.to_vec())),
            Returned::Owned(text) => Some(Value::Text(text)),
        })
    }
}

macro_rules! outcome {
    ($ty:ty, $kind:expr, $pattern:pat => $returned:expr) => {
        impl<'a> Outcome<'a> for $ty {
            const KIND: ResultKind = $kind;

            #[inline(always)]
            fn returned(self) -> Result<Returned<'a>> {
                let $pattern = self;
                Ok($returned)
            }
        }
    };
}

outcome!((), ResultKind::Nothing, () => Returned::Nothing);
outcome!(u64, ResultKind::Word, word => Returned::Word(word));
outcome!(i32, ResultKind::Whole, count => Returned::Whole(count));
outcome!(Real, ResultKind::Real, Real(number) => Returned::Number(number));
outcome!(Single, ResultKind::Number(Format::Single), Single(number) => Returned::Number(number));
outcome!(Double, ResultKind::Number(Format::Double), Double(number) => Returned::Number(number));
outcome!(&'a [u8], ResultKind::Text, text => Returned::Borrowed(text));
outcome!(Vec<u8>, ResultKind::Text, text => Returned::Owned(text));

impl<'a, T: Outcome<'a>> Outcome<'a> for Result<T> {
    const KIND: ResultKind = T::KIND;
    const FALLIBLE: bool = true;

    #[inline(always)]
    fn returned(self) -> Result<Returned<'a>> {
        self?.returned()
    }
}
