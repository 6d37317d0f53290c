//! Removes what other passes leave behind: needless blocks, parameters and instructions.

use crate::ir::{Block, BlockId, End, Function, Unit, Value};

/// Needs nothing. Afterwards a value no longer has a name of its own in each block, so run range
/// analysis first.
pub fn simplify(unit: &mut Unit) {
    for function in &mut unit.functions {
        remove_copies(function);
        remove_unused(function);
        skip_empty_blocks(function);
    }
    merge_blocks(unit);
}

/// Appends a block to its only predecessor, and empties the blocks that nothing reaches.
pub fn merge_blocks(unit: &mut Unit) {
    for function in &mut unit.functions {
        let order = function.order();
        let mut entrances = vec![0_u32; function.blocks.len()];
        let edges = order.iter().flat_map(|&id| function.blocks[id].end.edges());
        edges.for_each(|edge| entrances[edge.to] += 1);
        for &id in &order {
            while let End::Jump(edge) = &function.blocks[id].end
                && (entrances[edge.to], edge.arguments.len()) == (1, 0)
                && function.blocks[edge.to].is_cold == function.blocks[id].is_cold
            {
                let next = edge.to;
                let Block { insts, end, .. } =
                    std::mem::replace(&mut function.blocks[next], emptied());
                function.blocks[id].insts.extend(insts);
                function.blocks[id].end = end;
            }
        }
        let mut is_reached = vec![false; function.blocks.len()];
        function.order().into_iter().for_each(|id| is_reached[id] = true);
        let unreached = function.blocks.iter_mut().zip(is_reached).filter(|it| !it.1);
        unreached.for_each(|(block, _)| *block = emptied());
    }
}

fn emptied() -> Block {
    Block::new(Vec::new(), Vec::new(), End::Exit(Value(0)))
}

fn skip_empty_blocks(function: &mut Function) {
    for id in function.order().into_iter().rev() {
        let mut end = function.blocks[id].end.clone();
        for edge in end.edges_mut() {
            if let Block { parameters, insts, end: End::Jump(onward), is_cold: false } =
                &function.blocks[edge.to]
                && parameters.is_empty()
                && insts.is_empty()
            {
                *edge = onward.clone();
            }
        }
        function.blocks[id].end = end;
    }
}

/// For each parameter, the values that edges pass to it.
fn sources(function: &Function, order: &[BlockId]) -> Vec<Vec<Value>> {
    let mut sources = vec![Vec::new(); function.types.len()];
    for edge in order.iter().flat_map(|&id| function.blocks[id].end.edges()) {
        let pairs = function.blocks[edge.to].parameters.iter().zip(&edge.arguments);
        pairs.for_each(|(&parameter, &argument)| sources[parameter].push(argument));
    }
    sources
}

/// Replaces each parameter that only ever gets one other value with that value.
fn remove_copies(function: &mut Function) {
    let order = function.order();
    let sources = sources(function, &order);
    let mut names = Names::new(function);
    let mut parameters: Vec<Value> =
        order.iter().flat_map(|&id| function.blocks[id].parameters.clone()).collect();
    loop {
        let count = parameters.len();
        parameters.retain(|&parameter| {
            let mut others =
                sources[parameter].iter().map(|&it| names.of(it)).filter(|&it| it != parameter);
            let only = others.next().filter(|&first| others.all(|other| other == first));
            only.inspect(|&only| names.replace(parameter, only)).is_none()
        });
        if parameters.len() == count {
            break;
        }
    }
    names.apply(function);
}

fn remove_unused(function: &mut Function) {
    let order = function.order();
    let mut needs = sources(function, &order);
    let mut pending = function.blocks[0].parameters.clone();
    for block in order.iter().map(|&id| &function.blocks[id]) {
        pending.extend(block.end.operand());
        for inst in &block.insts {
            match inst.result {
                Some(result) if !inst.op.has_effect() && inst.on_error.is_none() => {
                    needs[result].clone_from(&inst.arguments);
                }
                result => pending.extend(inst.arguments.iter().copied().chain(result)),
            }
        }
    }
    let mut is_used = vec![false; function.types.len()];
    while let Some(value) = pending.pop() {
        if !std::mem::replace(&mut is_used[value], true) {
            pending.append(&mut needs[value]);
        }
    }

    let parameters: Vec<Vec<Value>> =
        function.blocks.iter().map(|it| it.parameters.clone()).collect();
    for id in order {
        let block = &mut function.blocks[id];
        block.parameters.retain(|&parameter| is_used[parameter]);
        block.insts.retain(|inst| inst.result.is_none_or(|result| is_used[result]));
        for edge in block.end.edges_mut() {
            let mut receivers = parameters[edge.to].iter();
            edge.arguments.retain(|_| receivers.next().is_some_and(|&it| is_used[it]));
        }
    }
}

/// Values that stand for others.
pub(super) struct Names(Vec<Value>);

impl Names {
    pub fn new(function: &Function) -> Self {
        Names((0..function.types.len() as u32).map(Value).collect())
    }

    pub fn replace(&mut self, old: Value, new: Value) {
        self.0[old] = new;
    }

    pub fn of(&self, mut value: Value) -> Value {
        while let Some(&next) = self.0.get(value.0 as usize).filter(|&&next| next != value) {
            value = next;
        }
        value
    }

    pub fn apply(&self, function: &mut Function) {
        function.blocks.iter_mut().for_each(|block| block.rename(|value| self.of(value)));
    }
}
