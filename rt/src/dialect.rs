//! The rules in which the dialects differ. Each dialect fills in one [`Dialect`].

use std::ops::Deref;

use basc_hal::Model;
use basc_num::{Fault, Format, Function, Num, Operator, Rounding};

use crate::{Code, Machine, NodeId, Result, Type};

/// A dialect's name. Only the choice of a parser or of a table may depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum DialectId {
    Ibm,
    Cbasic,
    Cbasic1,
    Tdl,
    Bazic,
    Ssb,
}

impl DialectId {
    pub const ALL: [DialectId; 6] =
        [Self::Ibm, Self::Cbasic, Self::Cbasic1, Self::Tdl, Self::Bazic, Self::Ssb];

    pub fn name(self) -> &'static str {
        ["ibm", "cbasic", "cbasic1", "tdl", "bazic", "ssb"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|id| id.name() == name)
    }

    pub fn dialect(self) -> &'static Dialect {
        match self {
            Self::Ibm => &crate::ibm::DIALECT,
            Self::Cbasic => &crate::cbasic::DIALECT,
            Self::Cbasic1 => &crate::cbasic::VERSION_1,
            Self::Tdl => &crate::tdl::DIALECT,
            Self::Bazic => &crate::bazic::DIALECT,
            Self::Ssb => &crate::ssb::DIALECT,
        }
    }
}

/// What the engines ask about a dialect. Its static is exported as `basc_dialect_NAME`, so that an
/// executable links one dialect only.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub id: DialectId,
    pub model: Model,
    /// The format of a plain variable, before `--digits`.
    pub real: Format,
    /// Whether comparisons and counting functions give 16-bit integers, rather than reals.
    pub has_integers: bool,
    /// Whether two integers give a wrapping integer, rather than a real.
    pub integers_wrap: bool,
    pub true_value: i16,
    /// For subscripts, ON, and the `i32` parameters of builtins.
    pub to_index: Conversion,
    /// For logical operators and integer variables. The result is taken modulo 65536.
    pub to_word: Conversion,
    /// The longest string that joining two may give.
    pub longest_text: usize,
    /// How many blanks a string variable starts with.
    pub initial_blanks: usize,
    pub shorter_text_is_less: bool,
    pub arrays: ArrayRules,
    pub loops: LoopRules,
    pub functions: FunctionRules,
    /// How many frames the stack of calls holds.
    pub call_depth: usize,
    /// Whether a bad line stops the build, as it did where the original was a compiler.
    pub errors_stop_build: bool,
    /// About how long a statement took on the original machine, for `--pace`.
    pub statement_micros: u32,
    pub hooks: Hooks,
}

/// How a number becomes a whole number.
#[derive(Clone, Copy, Debug)]
pub struct Conversion {
    pub rounding: Rounding,
    /// What may result, and the error otherwise. From 0, even a small negative value fails.
    /// Without a range the result wraps to 16 signed bits.
    pub range: Option<(i32, i32, Code)>,
}

#[derive(Clone, Copy, Debug)]
pub struct ArrayRules {
    /// The lowest subscript, until the program sets another.
    pub base: u8,
    /// The highest subscript of an array that is used before any DIM, given the base.
    pub implicit_bound: fn(base: u32) -> u32,
    /// The most dimensions that such an array may have.
    pub implicit_rank: usize,
    pub first_subscript_fastest: bool,
    /// Otherwise only the offset that the subscripts add up to is checked.
    pub checks_each_subscript: bool,
    /// Whether a second DIM gives a new array, rather than an error.
    pub redimensions: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct LoopRules {
    /// Whether FOR finds its NEXT in the text and tests before the first pass.
    pub tests_first: bool,
    pub replaces: Replaces,
    pub next_finds: NextFinds,
    pub zero_step: ZeroStep,
    /// The depth of a stack that only loops use; otherwise they share the stack of calls.
    pub own_stack: Option<usize>,
}

/// Which older frame a FOR drops, with all those above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Replaces {
    Nothing,
    SameStatement,
    SameVariable,
}

/// Which frame a NEXT continues.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NextFinds {
    /// The newest of its variable, which must be that of the FOR that the text pairs it with.
    Paired,
    /// The newest of its variable, dropping those above.
    Newest,
    /// The newest of its variable, dropping those above only when the loop ends.
    NewestKeepingInner,
    /// The top frame only.
    Top,
}

/// When a loop with `STEP 0` ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ZeroStep {
    Never,
    AtLimit,
    AboveLimit,
}

#[derive(Clone, Copy, Debug)]
pub struct FunctionRules {
    /// Whether DEF acts when it runs, rather than before the program starts.
    pub defined_when_run: bool,
    pub saves: SavedParameters,
}

/// Which parameters get their old values back when a function returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SavedParameters {
    None,
    Numbers,
    All,
}

/// The dialect's part in errors and in ending a run.
#[derive(Clone, Copy, Debug)]
pub struct Hooks {
    pub code: fn(Condition) -> Code,
    /// Gives the value to go on with after an arithmetic fault, or the error.
    pub fault: fn(&mut Machine, Fault) -> Result<Num>,
    /// Enters the program's handler for an error, if it has one.
    pub trap: fn(&mut Machine, Code) -> Option<NodeId>,
    /// Prepares the screen for an untrapped error, and gives the text for standard error.
    pub report: fn(&mut Machine, Code) -> Vec<u8>,
    /// Answers Ctrl-C: prints the original's message, or gives the handler to go on at.
    pub interrupt: fn(&mut Machine) -> Option<NodeId>,
    /// Runs when another program has been loaded, before its first statement.
    pub chained: fn(&mut Machine),
    /// Writes out and closes the files. It runs on every way out.
    pub finish: fn(&mut Machine) -> Result,
    /// The paths to try, in order, for a program that CHAIN names.
    pub program_paths: fn(&[u8]) -> Vec<Vec<u8>>,
}

/// The errors that the engines and the shared runtime raise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    Syntax,
    TypeMismatch,
    UndefinedLine,
    /// An integer loop variable passed its range.
    Overflow,
    NegativeSubscript,
    SubscriptOutOfRange,
    WrongSubscriptCount,
    AlreadyDimensioned,
    /// An array or a string that is larger than the stated limits.
    OutOfMemory,
    StringTooLong,
    TooManyCalls,
    TooManyLoops,
    ReturnWithoutGosub,
    /// A function's end, reached without a call.
    ReturnWithoutCall,
    UndefinedFunction,
    WrongArgumentCount,
    ForWithoutNext,
    NextWithoutFor,
    /// There are loops, but none of the variable that NEXT names.
    WrongNext,
    WhileWithoutWend,
    WendWithoutWhile,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Math {
    #[default]
    Exact,
    Fast,
}

/// A dialect together with the flags that choose its numbers.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    pub dialect: &'static Dialect,
    /// The format of a plain variable.
    pub real: Format,
    pub math: Math,
}

impl Deref for Language {
    type Target = Dialect;

    fn deref(&self) -> &Dialect {
        self.dialect
    }
}

impl Language {
    pub fn new(dialect: &'static Dialect) -> Self {
        Language { dialect, real: dialect.real, math: Math::Exact }
    }

    pub fn code(&self, condition: Condition) -> Code {
        (self.hooks.code)(condition)
    }

    pub fn real_type(&self) -> Type {
        Type::Number(self.real)
    }

    /// The format of comparisons, logical operators and builtins that return `i32`.
    pub fn count_format(&self) -> Format {
        if self.has_integers { Format::Int16 } else { self.real }
    }

    /// The format to which both operands are converted, and which the result has.
    pub fn arithmetic_format(&self, operator: Operator, left: Format, right: Format) -> Format {
        match left.max(right) {
            Format::Int16 if self.integers_wrap => Format::Int16,
            Format::Int16 => self.real,
            _ if operator == Operator::Pow => self.real,
            wider => wider,
        }
    }

    /// The format to which the argument is converted, and which the result has.
    pub fn function_format(&self, function: Function, argument: Format) -> Format {
        match function {
            Function::Floor | Function::Trunc => argument,
            Function::Neg | Function::Abs => {
                self.arithmetic_format(Operator::Sub, argument, argument)
            }
            _ => self.real,
        }
    }

    /// The format in which an engine holds and computes numbers of this type.
    pub fn working_format(&self, format: Format) -> Format {
        match (self.math, format) {
            (Math::Fast, Format::Single) => Format::Ieee32,
            (Math::Fast, Format::Double | Format::Tdl) => Format::Ieee64,
            _ => format,
        }
    }

    /// The inverse of [`Self::working_format`].
    pub fn nominal_format(&self, format: Format) -> Format {
        match format {
            Format::Ieee32 => Format::Single,
            Format::Ieee64 if self.real == Format::Tdl => Format::Tdl,
            Format::Ieee64 => Format::Double,
            _ => format,
        }
    }

    /// The number as an engine holds it.
    #[inline]
    pub fn to_working(&self, number: Num) -> Num {
        saturate(number, self.working_format(number.format))
    }

    /// The number as builtins see it, which is always in an original's format.
    #[inline]
    pub fn to_nominal(&self, number: Num) -> Num {
        saturate(number, self.nominal_format(number.format))
    }
}

#[inline]
fn saturate(number: Num, format: Format) -> Num {
    if number.format == format { number } else { Num::from_f64(format, number.to_f64()) }
}
