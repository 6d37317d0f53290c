//! The IR's text form, for `--emit ir` and for tests.

use std::fmt::{self, Display, Formatter};

use basc_num::{Format, Num};
use basc_rt::image::Holding;
use basc_rt::{SymbolId, Type, layout};

use super::{
    At, Block, CellId, Edge, End, Function, Guard, Home, Inst, Op, Ty, Unit, Value, Whole, WholeOp,
};
use crate::ast::Program;

/// Prints a unit, with each BASIC statement above the code that it became.
pub struct Listing<'a> {
    pub unit: &'a Unit,
    pub program: &'a Program,
}

impl Display for Listing<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for (index, symbol) in self.unit.image.symbols.iter().enumerate() {
            if symbol.holding != Holding::Plain {
                let name = self.symbol(SymbolId(index as u32));
                writeln!(f, "{} {name}", lower_case(symbol.holding))?;
            }
        }
        self.unit.functions.iter().enumerate().try_for_each(|(n, it)| self.function(f, n, it))
    }
}

impl Listing<'_> {
    /// The line number and the text of a node's statement.
    pub fn statement(&self, node: u32) -> String {
        let span = self.program.nodes[node as usize].span;
        let text = self.program.text[span.start..span.end].iter().copied();
        let text: String = text.map(basc_hal::codepage::to_char).collect();
        format!("{} {}", self.program.line_of(node), text).trim_end().to_owned()
    }

    fn function(&self, f: &mut Formatter, index: usize, function: &Function) -> fmt::Result {
        let heat = if function.is_hot { "hot " } else { "" };
        writeln!(f, "\n{heat}function f{index}, entries {:?}", function.entries)?;
        let mut shown = String::new();
        for id in function.order() {
            let block = &function.blocks[id];
            let parameters =
                block.parameters.iter().map(|&it| format!("{it}: {}", function.types[it]));
            let cold = if block.is_cold { " cold" } else { "" };
            writeln!(f, "b{}{}{cold}:", id.0, bracketed(parameters))?;
            for inst in &block.insts {
                let statement = self.statement(inst.site);
                if statement != shown && !block.is_cold {
                    writeln!(f, "    ; {statement}")?;
                    shown = statement;
                }
                self.inst(f, function, inst)?;
            }
            end(f, block)?;
        }
        Ok(())
    }

    fn inst(&self, f: &mut Formatter, function: &Function, inst: &Inst) -> fmt::Result {
        write!(f, "    ")?;
        let ty = inst.result.map(|result| function.types[result]);
        if let Some((result, ty)) = inst.result.zip(ty) {
            write!(f, "{result}: {ty} = ")?;
        }
        write!(f, "{}", self.op(&inst.op, ty))?;
        for (position, argument) in inst.arguments.iter().enumerate() {
            write!(f, "{} {argument}", if position == 0 { "" } else { "," })?;
        }
        match inst.on_error {
            Some(handler) => writeln!(f, " or b{}", handler.0),
            None => writeln!(f),
        }
    }

    fn op(&self, op: &Op, ty: Option<Ty>) -> String {
        match op {
            Op::Const(bits) => match ty {
                Some(Ty::Number(format)) => format!("{:?}", Num { format, bits: *bits }.to_f64()),
                _ => (*bits as i64).to_string(),
            },
            Op::Literal(index) => {
                format!("\"{}\"", self.unit.literals[*index as usize].escape_ascii())
            }
            Op::Load(cell, at) => format!("load {}", self.cell(*cell, *at)),
            Op::Store(cell, at) => format!("store {}", self.cell(*cell, *at)),
            Op::SymbolWord(symbol, word) => format!("word {word} of {}", self.symbol(*symbol)),
            Op::Read(offset) => format!("read +{offset}"),
            Op::Int(op) => lower_case(op),
            Op::Compare(relation) => lower_case(relation),
            Op::Check { low, high, code } => format!("check {low}..={high} error {}", code.0),
            Op::Element(element) => {
                let checks = element.checks.iter().enumerate().map(|(axis, &is_checked)| {
                    let extent = element.extents.as_ref().map(|extents| extents[axis].to_string());
                    extent.unwrap_or("_".to_owned()) + if is_checked { "?" } else { "" }
                });
                format!("element {}{}", self.symbol(element.array), bracketed(checks))
            }
            Op::Arithmetic(operator) => lower_case(operator),
            Op::Math(function) => lower_case(function),
            Op::ToInt(rounding) => format!("to_int.{}", lower_case(rounding)),
            Op::FromWhole { may_be_coded, .. } => {
                format!("from_whole{}", if *may_be_coded { "?" } else { "" })
            }
            Op::Whole(Whole { op: WholeOp::RoundedQuotient { addend, .. }, guard, .. }) => {
                format!("whole_quotient(+{addend}){guard}")
            }
            Op::Whole(Whole { op, guard, .. }) => format!("whole_{}{guard}", lower_case(op)),
            Op::HasLoop { .. } => "has_loop".to_owned(),
            Op::Call(builtin, _) => format!("call {}", builtin.name()),
            other => lower_case(other),
        }
    }

    fn cell(&self, id: CellId, at: At) -> String {
        let name = match self.unit.cells[id].home {
            Home::Symbol(symbol) => self.symbol(symbol),
            Home::Frame { word: layout::FRAME_NATIVE_LIMIT, variable, .. } => {
                format!("limit of {}", self.symbol(variable))
            }
            Home::Frame { variable, .. } => format!("step of {}", self.symbol(variable)),
            Home::Register(word) if word == layout::CALLS.top || word == layout::LOOPS.top => {
                "top".to_owned()
            }
            Home::Register(word) if word == layout::CALLS.tag || word == layout::LOOPS.tag => {
                "tag".to_owned()
            }
            Home::Register(word) => format!("@{word}"),
        };
        match (at, self.unit.cells[id].home) {
            (At::Frame(word), Home::Register(_)) => format!("frame.{word}"),
            (At::Frame(_), Home::Symbol(_)) => format!("saved {name}"),
            _ => name,
        }
    }

    fn symbol(&self, id: SymbolId) -> String {
        let symbol = &self.unit.image.symbols[id.0 as usize];
        let suffix = match symbol.ty() {
            Type::Text => "$",
            Type::Number(Format::Int16) => "%",
            Type::Number(Format::Double) => "#",
            Type::Number(_) => "",
        };
        format!(
            "{}{suffix}{}",
            symbol.name.escape_ascii(),
            if symbol.rank == 0 { "" } else { "[]" }
        )
    }
}

fn end(f: &mut Formatter, block: &Block) -> fmt::Result {
    match &block.end {
        End::Jump(edge) => writeln!(f, "    jump {edge}"),
        End::Branch(condition, [yes, no]) => writeln!(f, "    branch {condition}, {yes}, {no}"),
        End::Switch(value, cases, edges) => {
            let cases = cases.iter().map(u64::to_string).chain(["_".to_owned()]);
            let arms: Vec<String> =
                cases.zip(edges).map(|(case, edge)| format!("{case}: {edge}")).collect();
            writeln!(f, "    switch {value}, {}", arms.join(", "))
        }
        End::Exit(entry) => writeln!(f, "    exit {entry}"),
    }
}

/// `(a, b)`, or nothing for no items.
fn bracketed(items: impl Iterator<Item = String>) -> String {
    let items: Vec<String> = items.collect();
    if items.is_empty() { String::new() } else { format!("({})", items.join(", ")) }
}

/// A variant's name in snake case.
fn lower_case(item: impl fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{item:?}").chars() {
        if letter.is_uppercase() && name.ends_with(char::is_alphabetic) {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "v{}", self.0)
    }
}

impl Display for Ty {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Ty::Int => f.write_str("int"),
            Ty::Number(format) => f.write_str(&lower_case(format)),
            Ty::Vector(lane) => write!(f, "{}x{}", lower_case(lane), lane.count()),
        }
    }
}

impl Display for Edge {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "b{}{}", self.to.0, bracketed(self.arguments.iter().map(Value::to_string)))
    }
}

impl Display for Guard {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let checks = [(self.above, "above"), (self.below, "below"), (self.operands, "operands")];
        let needed =
            checks.into_iter().filter(|check| check.0).map(|check| format!("{}?", check.1));
        f.write_str(&bracketed(needed))
    }
}
