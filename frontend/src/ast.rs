//! The one AST of all dialects: a flat list of nodes in a small core language.
//!
//! A statement becomes any number of nodes. Whatever is not arithmetic, assignment or control is
//! a call of a runtime [`Builtin`], so the engines need not know it.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use basc_num::{Format, Function, Num, Operator};
use basc_rt::chain::Keep;
use basc_rt::image::Image;
use basc_rt::numbers::WordOperator;
use basc_rt::{Builtin, Code, DefaultTypes, Language, NodeId, Type};

use crate::diagnostic::{Diagnostic, Severity};

#[derive(Clone, Debug)]
pub struct Program {
    pub language: Language,
    /// The text that spans point into.
    pub text: Vec<u8>,
    /// Control falls from each to the next, and never off the last.
    pub nodes: Vec<Node>,
    pub spellings: Vec<Vec<u8>>,
    /// The runtime's tables, without symbols.
    pub image: Image,
    pub links: Vec<Link>,
    /// Called on entering each line at its start, and before each statement.
    pub line_hooks: Vec<&'static Builtin>,
    pub statement_hooks: Vec<&'static Builtin>,
    pub diagnostics: Vec<Diagnostic>,
    /// How many statements could not be parsed.
    pub bad_statements: usize,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    /// Its statement's text.
    pub span: Span,
    pub starts_line: bool,
    pub starts_statement: bool,
}

/// Byte offsets into the program's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

/// A place in the program. Once parsing has finished, its number is the [`NodeId`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub NodeId);

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Nothing,
    /// Evaluates an expression, usually a call, and drops any value.
    Do(Expr),
    /// Evaluates the target's subscripts, then the value.
    Let(Reference, Expr),
    Swap(Reference, Reference),
    /// With the highest subscript of each dimension.
    Dim(Name, Vec<Expr>),
    /// Raises an error.
    Fail(Code),
    Goto(Label),
    /// Goes on if the condition is not zero.
    If {
        condition: Expr,
        otherwise: Label,
    },
    /// Goes to the first case for 0, the second for 1, and so on. It goes on for any other value
    /// up to 255, and to `invalid` outside that range.
    Switch {
        selector: Expr,
        cases: Vec<Label>,
        invalid: Label,
    },
    Gosub(Label),
    Return,
    For(Box<For>),
    /// `paired` is the FOR that the text suggests; the builder fills it in.
    Next {
        variable: Option<Reference>,
        is_counted: bool,
        paired: Option<Label>,
    },
    /// Opens a WHILE's frame. Its test is the `If` that follows.
    While,
    /// Drops the loops inside that `While`, or fails if it is not open.
    Wend(Label),
    /// Drops the frame of the WHILE whose test has just failed.
    EndWhile,
    /// DEFINT and its kin; bit 0 of `letters` is A.
    DefaultType {
        letters: u32,
        ty: Type,
    },
    /// Defines a function that is one expression, whose parameters only that expression sees.
    Formula(Box<Formula>),
    /// Pushes a simple variable's value, and pops it again.
    Save(Name),
    Restore(Name),
    /// Calls the body of a function, which ends in `Leave`.
    Enter {
        body: Label,
        is_one_line: bool,
    },
    Leave,
}

#[derive(Clone, Debug, PartialEq)]
pub struct For {
    pub variable: Reference,
    /// Assigned after the limit and the step are evaluated. A dialect that assigns first has a
    /// `Let` before this node instead.
    pub start: Option<Expr>,
    pub limit: Expr,
    pub step: Expr,
    /// Whether the search for a FOR's NEXT counts this one.
    pub is_counted: bool,
    /// The NEXT that the search finds; the builder fills it in.
    pub next: Option<Label>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expr,
}

/// A variable's, an array's or a function's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name {
    /// An index into [`Program::spellings`].
    pub spelling: u32,
    /// `None` leaves it to DEFtype.
    pub ty: Option<Type>,
}

/// A simple variable, or with subscripts an array's element.
#[derive(Clone, Debug, PartialEq)]
pub struct Reference {
    pub name: Name,
    pub subscripts: Vec<Expr>,
}

/// Operands are evaluated from left to right. An operand of the wrong type is the dialect's type
/// mismatch, raised when it has been evaluated.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(Num),
    Text(Vec<u8>),
    Load(Reference),
    /// `Add` also joins strings.
    Arithmetic(Operator, Box<[Expr; 2]>),
    Function(Function, Box<Expr>),
    Convert(Format, Box<Expr>),
    Compare(Relation, Box<[Expr; 2]>),
    Logic(WordOperator, Box<[Expr; 2]>),
    Not(Box<Expr>),
    /// `\` and MOD, on operands rounded to integers. The result is a plain number.
    Quotient(Box<[Expr; 2]>),
    Remainder(Box<[Expr; 2]>),
    Call(&'static Builtin, Vec<Expr>),
    /// Calls a [`Kind::Formula`].
    Formula(Name, Vec<Expr>),
    /// Calls a function of `Builder::define_function`. The builder turns it into nodes.
    Invoke(Name, Vec<Expr>),
    /// Evaluates the expressions, then raises the error.
    Fail(Code, Vec<Expr>),

    // The rest are only arguments of builtins.
    /// For an `Option`.
    Absent,
    /// For an `i32`, without conversion.
    Constant(i32),
    /// For a `Place`.
    Place(Reference),
    /// For a `SymbolId`.
    Symbol {
        name: Name,
        is_array: bool,
    },
    /// For a `NodeId`.
    Target(Label),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// A statement that loads a program, as far as the text shows it.
#[derive(Clone, Debug, Default)]
pub struct Link {
    /// `None` if it is computed.
    pub name: Option<Vec<u8>>,
    /// Whether the text is merged into this program, and which lines go first.
    pub merges: bool,
    pub deleted: Option<RangeInclusive<u32>>,
    pub start: LinkStart,
    pub keep: Keep,
    /// The statement's node; the builder fills it in.
    pub node: NodeId,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LinkStart {
    #[default]
    Beginning,
    /// That line, or the first after it.
    Line(u32),
    Computed,
}

impl Program {
    pub fn spelling(&self, name: Name) -> &[u8] {
        &self.spellings[name.spelling as usize]
    }

    pub fn type_of(&self, name: Name, types: DefaultTypes) -> Type {
        name.ty.unwrap_or_else(|| types.type_of(self.spelling(name)))
    }

    pub fn line_of(&self, node: NodeId) -> u32 {
        self.image.sites[node as usize].line
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The builtins that run before a node.
    pub fn hooks_at(&self, node: &Node) -> impl Iterator<Item = &'static Builtin> {
        let line = if node.starts_line { &self.line_hooks[..] } else { &[] };
        let statement = if node.starts_statement { &self.statement_hooks[..] } else { &[] };
        statement.iter().chain(line).copied()
    }

    /// Whether the program calls a builtin that passes the test.
    pub fn calls(&self, test: impl Fn(&Builtin) -> bool) -> bool {
        let mut hooks = self.line_hooks.iter().chain(&self.statement_hooks);
        hooks.any(|hook| test(hook)) || self.nodes.iter().any(|node| node.kind.calls(&test))
    }
}

impl Link {
    /// A plain load of the program that `name` gives.
    pub fn to(name: &Expr) -> Link {
        let name = if let Expr::Text(literal) = name { Some(literal.clone()) } else { None };
        Link { name, ..Link::default() }
    }
}

impl Formula {
    /// How deep one function may call another.
    pub const DEEPEST: usize = 16;
}

impl Relation {
    /// Numbers that have no order are only unequal.
    pub fn holds(self, ordering: Option<Ordering>) -> bool {
        let Some(ordering) = ordering else { return self == Self::NotEqual };
        match self {
            Self::Equal => ordering.is_eq(),
            Self::NotEqual => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::LessOrEqual => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::GreaterOrEqual => ordering.is_ge(),
        }
    }
}

impl From<Name> for Reference {
    fn from(name: Name) -> Self {
        Reference { name, subscripts: Vec::new() }
    }
}

/// Defines a method that lists an item's direct subexpressions in the order of evaluation.
macro_rules! operands {
    (Expr, $method:ident, $iter:ident $(, $mutable:tt)?) => {
        pub fn $method(& $($mutable)? self) -> & $($mutable)? [Expr] {
            match self {
                Expr::Load(reference) | Expr::Place(reference) => & $($mutable)? reference.subscripts,
                Expr::Arithmetic(_, pair) | Expr::Compare(_, pair) | Expr::Logic(_, pair)
                | Expr::Quotient(pair) | Expr::Remainder(pair) => & $($mutable)? pair[..],
                Expr::Function(_, only) | Expr::Convert(_, only) | Expr::Not(only) => {
                    std::slice::$iter(only)
                }
                Expr::Call(_, list) | Expr::Formula(_, list) | Expr::Invoke(_, list)
                | Expr::Fail(_, list) => list,
                _ => & $($mutable)? [],
            }
        }
    };
    (Kind, $method:ident, $iter:ident $(, $mutable:tt)?) => {
        pub fn $method(& $($mutable)? self) -> Vec<& $($mutable)? Expr> {
            match self {
                Kind::Do(only) | Kind::If { condition: only, .. }
                | Kind::Switch { selector: only, .. } => vec![only],
                Kind::Let(target, value) => target.subscripts.$iter().chain([value]).collect(),
                Kind::Swap(a, b) => a.subscripts.$iter().chain(b.subscripts.$iter()).collect(),
                Kind::Dim(_, bounds) => bounds.$iter().collect(),
                Kind::For(header) => {
                    let For { variable, start, limit, step, .. } = & $($mutable)? **header;
                    variable.subscripts.$iter().chain(start).chain([limit, step]).collect()
                }
                Kind::Next { variable: Some(named), .. } => named.subscripts.$iter().collect(),
                Kind::Formula(formula) => vec![& $($mutable)? formula.body],
                _ => Vec::new(),
            }
        }
    };
}

impl Kind {
    operands!(Kind, operands, iter);
    operands!(Kind, operands_mut, iter_mut, mut);

    /// Visits every expression in the node.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        self.operands().into_iter().for_each(|operand| operand.visit(visitor));
    }

    pub fn calls(&self, test: impl Fn(&Builtin) -> bool) -> bool {
        let is_such_call = |expr: &Expr| matches!(expr, Expr::Call(builtin, _) if test(builtin));
        self.operands().into_iter().any(|operand| operand.contains(&is_such_call))
    }

    /// The variables that the node names outside its expressions, and whether each is an array.
    pub fn targets(&self) -> Vec<(Name, bool)> {
        let of = |reference: &Reference| (reference.name, !reference.subscripts.is_empty());
        match self {
            Kind::Let(target, _) | Kind::Next { variable: Some(target), .. } => vec![of(target)],
            Kind::Swap(a, b) => vec![of(a), of(b)],
            Kind::Dim(name, _) => vec![(*name, true)],
            Kind::For(header) => vec![of(&header.variable)],
            Kind::Save(name) | Kind::Restore(name) => vec![(*name, false)],
            _ => Vec::new(),
        }
    }
}

impl Expr {
    operands!(Expr, operands, from_ref);
    operands!(Expr, operands_mut, from_mut, mut);

    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Expr)) {
        visitor(self);
        self.operands().iter().for_each(|operand| operand.visit(visitor));
    }

    pub fn contains(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.contains(test))
    }

    /// The variable that the expression itself names, and whether it is an array.
    pub fn variable(&self) -> Option<(Name, bool)> {
        match self {
            Expr::Load(it) | Expr::Place(it) => Some((it.name, !it.subscripts.is_empty())),
            Expr::Symbol { name, is_array } => Some((*name, *is_array)),
            _ => None,
        }
    }

    pub fn call(builtin: &'static Builtin, arguments: impl Into<Vec<Expr>>) -> Expr {
        let arguments = arguments.into();
        debug_assert_eq!(arguments.len(), builtin.parameters.len(), "arguments of {builtin:?}");
        Expr::Call(builtin, arguments)
    }

    pub fn load(name: Name) -> Expr {
        Expr::Load(name.into())
    }

    pub fn arithmetic(operator: Operator, left: Expr, right: Expr) -> Expr {
        Expr::Arithmetic(operator, Box::new([left, right]))
    }

    pub fn compare(relation: Relation, left: Expr, right: Expr) -> Expr {
        Expr::Compare(relation, Box::new([left, right]))
    }

    pub fn logic(operator: WordOperator, left: Expr, right: Expr) -> Expr {
        Expr::Logic(operator, Box::new([left, right]))
    }

    pub fn function(function: Function, argument: Expr) -> Expr {
        Expr::Function(function, Box::new(argument))
    }

    pub fn convert(format: Format, argument: Expr) -> Expr {
        Expr::Convert(format, Box::new(argument))
    }
}
