//! Checks the IR's rules:
//!
//! 1. A value is defined once, and its definition dominates each use.
//! 2. An edge's arguments match its block's parameters in number and type.
//! 3. Operands and results have the types that their operation needs.
//! 4. The block of an error edge has no parameters, and leaves the function at once or after one jump.

use super::{At, BlockId, CellId, Function, Inst, Lane, Op, Ty, Unit, Value};

/// The first broken rule, in words.
pub fn verify(unit: &Unit) -> Result<(), String> {
    for (index, function) in unit.functions.iter().enumerate() {
        verify_function(unit, function).map_err(|fault| format!("f{index}: {fault}"))?;
    }
    Ok(())
}

fn verify_function(unit: &Unit, function: &Function) -> Result<(), String> {
    let order = function.order();
    let dominators = Dominators::new(function, &order);
    let mut defined_in: Vec<Option<BlockId>> = vec![None; function.types.len()];
    for &id in &order {
        let block = &function.blocks[id];
        let define =
            |defined_in: &mut Vec<Option<_>>, value: Value| match defined_in[value].replace(id) {
                Some(_) => Err(format!("{value} is defined twice")),
                None => Ok(()),
            };
        let check_use = |defined_in: &Vec<_>, value: Value| match defined_in[value] {
            Some(home) if dominators.dominates(home, id) => Ok(()),
            _ => Err(format!("{value} is used in b{} without its definition", id.0)),
        };
        block.parameters.iter().try_for_each(|&value| define(&mut defined_in, value))?;
        for inst in &block.insts {
            inst.arguments.iter().try_for_each(|&value| check_use(&defined_in, value))?;
            inst.result.into_iter().try_for_each(|value| define(&mut defined_in, value))?;
            if !is_well_typed(unit, function, inst) {
                return Err(format!("{:?} in b{} has the wrong types", inst.op, id.0));
            }
            if inst.on_error.is_some_and(|handler| !leaves(function, handler, 1)) {
                return Err(format!("an error edge of b{} does not leave the function", id.0));
            }
        }
        block.end.operand().into_iter().try_for_each(|value| check_use(&defined_in, value))?;
        for edge in block.end.edges() {
            edge.arguments.iter().try_for_each(|&value| check_use(&defined_in, value))?;
            let types =
                |values: &[Value]| values.iter().map(|&it| function.types[it]).collect::<Vec<_>>();
            if types(&edge.arguments) != types(&function.blocks[edge.to].parameters) {
                return Err(format!("the arguments from b{} do not fit b{}", id.0, edge.to.0));
            }
        }
    }
    Ok(())
}

fn leaves(function: &Function, id: BlockId, jumps: usize) -> bool {
    let block = &function.blocks[id];
    block.parameters.is_empty()
        && block.end.edges().iter().all(|edge| jumps > 0 && leaves(function, edge.to, jumps - 1))
}

fn is_well_typed(unit: &Unit, function: &Function, inst: &Inst) -> bool {
    let arguments: Vec<Ty> = inst.arguments.iter().map(|&it| function.types[it]).collect();
    let result = inst.result.map(|it| function.types[it]);
    let are_ints = |types: &[Ty]| types.iter().all(|&ty| ty == Ty::Int);
    let lane_of = |cell: CellId| Lane::of(unit.cells[cell].ty, unit.cells[cell].is_narrow);
    let address_length = |at| match at {
        At::Home => 0,
        At::Frame(_) | At::Room => 1,
        At::Element => 2,
    };
    match (&inst.op, arguments.as_slice(), result) {
        (Op::Const(_), [], Some(_)) | (Op::Call(..), ..) => true,
        (Op::Load(cell, at), address, Some(Ty::Vector(lane))) => {
            address.len() == address_length(*at) && lane == lane_of(*cell)
        }
        (Op::Store(cell, at), [address @ .., Ty::Vector(lane)], None) => {
            address.len() == address_length(*at) && *lane == lane_of(*cell)
        }
        (Op::Int(_) | Op::Math(_), all, Some(ty @ Ty::Vector(_))) => all.iter().all(|&it| it == ty),
        (Op::Splat, [_], Some(Ty::Vector(_))) | (Op::LastLane, [Ty::Vector(_)], Some(_)) => true,
        (Op::Exceeds, [a, b, c], Some(Ty::Int)) => a == b && a == c,
        (Op::Load(cell, at), address, Some(ty)) => {
            address.len() == address_length(*at) && are_ints(address) && ty == unit.cells[*cell].ty
        }
        (Op::Store(cell, at), [address @ .., ty], None) => {
            let fits = *ty == unit.cells[*cell].ty
                || matches!(unit.cells[*cell].home, super::Home::Register(_));
            address.len() == address_length(*at) && are_ints(address) && fits
        }
        (Op::Compare(_), [a, b], Some(Ty::Int)) => a == b,
        (Op::Select, [Ty::Int, a, b], Some(ty)) => *a == ty && *b == ty,
        (Op::Arithmetic(_) | Op::Quotient(_), [a, b], Some(ty)) => *a == ty && *b == ty,
        (Op::Math(_), [a], Some(ty @ Ty::Number(_))) => *a == ty,
        (Op::RoundedQuotient(_), [a, b, c], Some(ty @ Ty::Number(_))) => [*a, *b, *c] == [ty; 3],
        (Op::Convert | Op::Reformat, [Ty::Number(_)], Some(Ty::Number(_)))
        | (Op::ToInt(_) | Op::ToIndex(_) | Op::ToWhole, [Ty::Number(_)], Some(Ty::Int))
        | (Op::FromWhole { .. }, [Ty::Int], Some(Ty::Number(_)))
        | (Op::Literal(_) | Op::SymbolWord(..) | Op::Fuel, [], Some(Ty::Int))
        | (Op::Read(_) | Op::ReadByte | Op::Wrap, [Ty::Int], Some(Ty::Int))
        | (Op::Int(_), [Ty::Int, Ty::Int], Some(Ty::Int))
        | (Op::Write(_) | Op::WriteByte, [Ty::Int, Ty::Int], None)
        | (Op::Check { .. } | Op::Count, [Ty::Int], None)
        | (Op::Tick | Op::Settle, [], None) => true,
        (Op::Element(_) | Op::Whole(..) | Op::HasLoop { .. }, all, Some(Ty::Int)) => are_ints(all),
        _ => false,
    }
}

/// The immediate dominator of each block, by its position in reverse postorder.
struct Dominators {
    positions: Vec<usize>,
    parents: Vec<Option<usize>>,
}

impl Dominators {
    fn new(function: &Function, order: &[BlockId]) -> Self {
        let mut positions = vec![0; function.blocks.len()];
        order.iter().enumerate().for_each(|(position, &id)| positions[id] = position);
        let mut tree = Dominators { positions, parents: vec![None; order.len()] };
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (from, &id) in order.iter().enumerate() {
                let handlers = function.blocks[id].insts.iter().filter_map(|inst| inst.on_error);
                for next in
                    function.blocks[id].end.edges().iter().map(|edge| edge.to).chain(handlers)
                {
                    let to = tree.positions[next];
                    let parent = Some(tree.parents[to].map_or(from, |old| tree.common(old, from)));
                    has_changed |= std::mem::replace(&mut tree.parents[to], parent) != parent;
                }
            }
        }
        tree
    }

    fn common(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            let later = if a > b { &mut a } else { &mut b };
            *later = self.parents[*later].unwrap_or(0);
        }
        a
    }

    fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        let (above, below) = (self.positions[above], self.positions[below]);
        above == below || self.parents[below].is_some() && self.common(above, below) == above
    }
}
