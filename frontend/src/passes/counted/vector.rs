//! Does several passes of a simple array loop at once. Each lane makes the operations of one pass
//! in their order, so no result changes.

use std::collections::HashMap;

use basc_num::{Format, Function as Math, Operator};

use super::guard::Linear;
use super::{Context, Pass};
use crate::ir::{At, Block, CellId, End, Function, Home, Inst, IntOp, Lane, Op, Ty, Value};
use crate::passes::loops::{Builder, Counted};

/// How a value differs from lane to lane.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Same,
    /// One more in each. The value is that of the first lane.
    Rising,
    Vector,
}

/// Adds a block for the passes, if one pass hands nothing but the counter to the next.
pub(super) fn copy(
    function: &mut Function,
    it: &Counted,
    linear: &Linear,
    outliving: &[Value],
    context: &Context,
) -> Option<Pass> {
    let &[header] = it.blocks() else { return None };
    let &[counter] = function.blocks[header].parameters.as_slice() else { return None };
    let insts = function.blocks[header].insts.iter().filter_map(|inst| linear.unchecked(inst));
    let insts: Vec<Inst> = insts.filter(|inst| inst.op != Op::Settle).collect();
    let first_store = insts.iter().find_map(|inst| match inst.op {
        Op::Store(cell, At::Element | At::Room) => Some(&context.cells[cell]),
        _ => None,
    })?;
    let lanes = Lane::of(first_store.ty, first_store.is_narrow).count();
    are_independent(&insts, context).then_some(())?;

    let parameters = function.copy_parameters(header);
    let mut widener = Widener {
        builder: Builder::new(function, it.tick.site),
        context,
        lanes,
        names: HashMap::from([(counter, parameters[0])]),
        shapes: HashMap::from([(counter, Shape::Rising)]),
    };
    insts.iter().try_for_each(|inst| widener.widen(inst))?;
    let names = outliving.iter().map(|&it| Some((it, widener.last(it)?))).collect::<Option<_>>()?;
    let insts = widener.builder.insts;
    let block = function.add_block(Block::new(parameters, insts, End::Exit(Value(0))));
    Some(Pass { header: block, last: block, names, lanes })
}

/// Whether a pass uses only one element of each array that it changes, and reads no variable that
/// it changes.
fn are_independent(insts: &[Inst], context: &Context) -> bool {
    let subscripts = |inst: &Inst| {
        let position = inst.arguments
            [usize::from(matches!(inst.op, Op::Load(_, At::Element) | Op::Store(_, At::Element)))];
        insts.iter().find(|it| it.result == Some(position)).map(|it| &it.arguments)
    };
    let conflicts = |stored: CellId, store: &Inst, other: &Inst| match other.op {
        Op::Load(cell, At::Element | At::Room) | Op::Store(cell, At::Element | At::Room) => {
            cell == stored
                && (subscripts(other).is_none() || subscripts(other) != subscripts(store))
        }
        Op::Load(cell, _) => cell == stored,
        _ => false,
    };
    insts.iter().all(|store| match store.op {
        Op::Store(cell, at) => {
            matches!(context.cells[cell].home, Home::Symbol(_))
                && !matches!(at, At::Frame(_))
                && !insts.iter().any(|other| conflicts(cell, store, other))
        }
        _ => true,
    })
}

struct Widener<'a> {
    builder: Builder<'a>,
    context: &'a Context<'a>,
    lanes: i64,
    names: HashMap<Value, Value>,
    shapes: HashMap<Value, Shape>,
}

impl Widener<'_> {
    fn shape(&self, value: Value) -> Shape {
        self.shapes.get(&value).copied().unwrap_or(Shape::Same)
    }

    fn name(&self, value: Value) -> Value {
        self.names.get(&value).copied().unwrap_or(value)
    }

    fn vector_type(&self, ty: Ty, is_narrow: bool) -> Option<Ty> {
        let lane = Lane::of(ty, is_narrow);
        (lane.count() == self.lanes).then_some(Ty::Vector(lane))
    }

    fn vector(&mut self, value: Value, ty: Ty) -> Option<Value> {
        match self.shape(value) {
            Shape::Same => Some(self.builder.compute(Op::Splat, &[self.name(value)], ty)),
            Shape::Vector if self.builder.function.types[self.name(value)] == ty => {
                Some(self.name(value))
            }
            _ => None,
        }
    }

    /// A value as the last lane's pass leaves it.
    fn last(&mut self, value: Value) -> Option<Value> {
        let (name, ty) = (self.name(value), self.builder.function.types[value]);
        match self.shape(value) {
            Shape::Same => Some(name),
            Shape::Rising => Some(self.builder.add(name, self.lanes - 1)),
            Shape::Vector => {
                (ty != Ty::Int).then(|| self.builder.compute(Op::LastLane, &[name], ty))
            }
        }
    }

    fn widen(&mut self, inst: &Inst) -> Option<()> {
        use Shape::{Rising, Same, Vector};
        inst.on_error.is_none().then_some(())?;
        let shapes: Vec<Shape> = inst.arguments.iter().map(|&it| self.shape(it)).collect();
        let mut arguments: Vec<Value> = inst.arguments.iter().map(|&it| self.name(it)).collect();
        let mut ty = inst.result.map(|result| self.builder.function.types[result]);
        let are_same = |shapes: &[Shape]| shapes.iter().all(|&it| it == Same);
        let shape = match (&inst.op, shapes.as_slice()) {
            (Op::Count, [Same]) => {
                let lanes = self.builder.constant(self.lanes);
                arguments[0] = self.builder.int(IntOp::Mul, arguments[0], lanes);
                Same
            }
            (Op::Store(_, At::Home), _) => {
                arguments[0] = self.last(inst.arguments[0])?;
                Same
            }
            (&Op::Store(cell, _), [Rising, _] | [Same, Rising, _]) => {
                let (cell, stored) = (&self.context.cells[cell], arguments.len() - 1);
                let ty = self.vector_type(cell.ty, cell.is_narrow)?;
                arguments[stored] = self.vector(inst.arguments[stored], ty)?;
                Same
            }
            (&Op::Load(cell, At::Element | At::Room), [Rising] | [Same, Rising]) => {
                let cell = &self.context.cells[cell];
                ty = Some(self.vector_type(cell.ty, cell.is_narrow)?);
                Vector
            }
            (op, _) if op.has_effect() => return None,
            (_, all) if are_same(all) => Same,
            (Op::Int(IntOp::Add | IntOp::Sub), [Rising, Same])
            | (Op::Int(IntOp::Add), [Same, Rising]) => Rising,
            (Op::Element(element), [Rising, rest @ ..])
                if self.context.is_by_columns[element.array.0 as usize] && are_same(rest) =>
            {
                Rising
            }
            (Op::Element(element), [rest @ .., Rising])
                if !self.context.is_by_columns[element.array.0 as usize] && are_same(rest) =>
            {
                Rising
            }
            (op, _) if is_lanewise(op, ty?) => {
                // A narrow array gets only results that fit, and their low bits are right.
                let vector = self.vector_type(ty?, self.lanes == 4)?;
                let vectors = inst.arguments.iter().map(|&it| self.vector(it, vector));
                (arguments, ty) = (vectors.collect::<Option<_>>()?, Some(vector));
                Vector
            }
            // The loop's own test, which is made anew.
            (Op::Compare(_), [Rising, Same]) => {
                self.shapes.extend(inst.result.zip(Some(Vector)));
                return Some(());
            }
            _ => return None,
        };
        let result = ty.map(|ty| self.builder.function.new_value(ty));
        self.names.extend(inst.result.zip(result));
        self.shapes.extend(inst.result.zip(Some(shape)));
        self.builder.insts.push(Inst { arguments, result, ..inst.clone() });
        Some(())
    }
}

fn is_lanewise(op: &Op, ty: Ty) -> bool {
    use IntOp::{Add, And, Or, Sub, Xor};
    match op {
        Op::Int(Add | Sub | And | Or | Xor) => true,
        Op::Arithmetic(Operator::Pow) => false,
        Op::Arithmetic(_) | Op::Math(Math::Neg | Math::Abs) => {
            matches!(ty, Ty::Number(Format::Ieee32 | Format::Ieee64))
        }
        _ => false,
    }
}
