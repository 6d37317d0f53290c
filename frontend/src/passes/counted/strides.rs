//! Steps the position of an element from pass to pass, in place of multiplying its subscripts.

use basc_rt::layout;

use super::guard::{Linear, known_or_read};
use super::{Context, Pass};
use crate::ir::{BlockId, Element, Function, Inst, IntOp, Op, Ty, Value};
use crate::passes::loops::{Builder, Counted};
use crate::passes::simplify::Names;

/// Each takes a register for the whole loop.
const MOST_STEPPED: usize = 3;

/// `start` is the block that enters the fast loop, whose counter then has the value `first`.
pub(super) fn reduce(
    function: &mut Function,
    (it, linear): (&Counted, &Linear),
    pass: &Pass,
    (start, first): (BlockId, Value),
    context: &Context,
) {
    let mut names = Names::new(function);
    let mut before = Builder::new(function, it.tick.site);
    let mut at_first = linear.evaluate(&mut before, it, first);
    let mut stepped = Vec::new();
    for inst in linear.unchecked_elements() {
        if let (Op::Element(element), Some(position)) = (&inst.op, inst.result)
            && stepped.len() < MOST_STEPPED
            && let Some(stride) = stride(&mut before, element, &inst, linear, context)
        {
            before.copy(&inst, &mut at_first);
            stepped.push((pass.names[&position], at_first[&position], stride));
        }
    }
    let insts = before.insts;
    function.blocks[start].insts.extend(insts);
    for (position, initial, stride) in stepped {
        let carried = function.new_value(Ty::Int);
        let mut after = Builder::new(function, it.tick.site);
        let (next, insts) = (after.int(IntOp::Add, carried, stride), after.insts);
        function.blocks[pass.header].parameters.push(carried);
        function.blocks[start].end.edges_mut()[0].arguments.push(initial);
        function.blocks[pass.last].insts.extend(insts);
        function.blocks[pass.last].end.edges_mut()[1].arguments.push(next);
        names.replace(position, carried);
    }
    names.apply(function);
}

/// How far an element moves in a pass, unless finding it takes no multiplication there anyway.
fn stride(
    builder: &mut Builder,
    element: &Element,
    inst: &Inst,
    linear: &Linear,
    context: &Context,
) -> Option<Value> {
    let rises = inst.arguments.iter().map(|&subscript| linear.rises(subscript));
    let mut axes: Vec<(usize, bool)> =
        rises.collect::<Option<Vec<_>>>()?.into_iter().enumerate().collect();
    if context.is_by_columns[element.array.0 as usize] {
        axes.reverse();
    }
    let (_, slower) = axes.split_last()?;
    let multiplies = slower.iter().any(|it| it.1 || element.extents.is_none());
    multiplies.then(|| {
        axes.iter().fold(builder.constant(0), |outer, &(axis, rises)| {
            let known = element.extents.as_ref().map(|extents| extents[axis]);
            let extent = known_or_read(builder, element, known, layout::ARRAY_EXTENTS + axis);
            let scaled = builder.int(IntOp::Mul, outer, extent);
            builder.add(scaled, rises.into())
        })
    })
}
