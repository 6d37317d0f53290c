//! Lowers one node.

use basc_rt::builtin::{ParameterKind, ResultKind, changes_variables};
use basc_rt::stack::FrameKind;
use basc_rt::{DefaultTypes, layout};

use super::{Lowered, Lowering};
use crate::ast::{Expr, Kind, Label, Relation};
use crate::ir::{End, Inst, IntOp, Op};

impl Lowering<'_, '_> {
    /// Gives `Ok` if control falls through to the next node.
    pub(super) fn lower_node(&mut self) -> Lowered {
        let node = &self.flow.program.nodes[self.node as usize];
        for hook in self.flow.program.hooks_at(node) {
            self.call_for_effect(hook, &[]);
        }
        // The temporaries of earlier nodes are dead, but only a node that makes more need say so.
        let (first, later) = (self.block, self.function.blocks.len());
        let start = self.function.blocks[first].insts.len();
        let outcome = self.lower_kind(&node.kind);
        let blocks = &self.function.blocks;
        let mut insts = blocks[first].insts[start..]
            .iter()
            .chain(blocks[later..].iter().flat_map(|it| &it.insts));
        if insts.any(makes_temporary) {
            let last = std::mem::replace(&mut self.block, first);
            let zero = self.constant(0);
            self.set_register(layout::TEMPORARIES, zero);
            self.function.blocks[first].insts[start..].rotate_right(2);
            self.block = last;
        }
        outcome
    }

    fn lower_kind(&mut self, kind: &Kind) -> Lowered {
        match kind {
            Kind::Nothing => {}
            Kind::Do(expr) => self.perform(expr)?,
            Kind::Let(target, value) => self.assign(target, value)?,
            Kind::Swap(first, second) => self.swap(first, second)?,
            Kind::Dim(name, bounds) => self.dimension(*name, bounds)?,
            Kind::Fail(code) => return Err(self.fail(*code)),
            Kind::Goto(label) => {
                let block = self.jump_block(label.0);
                return Err(self.end(End::Jump(block.into())));
            }
            Kind::If { condition, otherwise } => {
                let holds = self.condition(condition)?;
                let (yes, no) = (self.block_for(self.node + 1), self.jump_block(otherwise.0));
                return Err(self.branch(holds, yes, no));
            }
            Kind::Switch { selector, cases, invalid } => self.switch(selector, cases, *invalid)?,
            Kind::Gosub(body) => self.enter(body.0, FrameKind::Gosub)?,
            Kind::Enter { body, is_one_line: true } => self.enter(body.0, FrameKind::Formula)?,
            Kind::Enter { body, .. } => self.enter(body.0, FrameKind::Function)?,
            Kind::Return | Kind::Leave => self.leave(kind)?,
            Kind::Save(name) => self.save(*name),
            Kind::Restore(name) => self.restore(*name),
            Kind::For(header) => self.open_for(header)?,
            Kind::Next { variable, paired, .. } => self.next(variable.as_ref(), *paired)?,
            Kind::While => self.open_while(),
            Kind::Wend(opening) => self.find_while(opening.0),
            Kind::EndWhile => self.close_while(),
            Kind::DefaultType { letters, ty } => {
                let mask = DefaultTypes(0).with(*letters, basc_rt::Type::Text).0;
                let old = self.register(layout::DEFAULT_TYPES);
                let kept = self.int_with(IntOp::And, old, !mask as i64);
                let new =
                    self.int_with(IntOp::Or, kept, DefaultTypes(0).with(*letters, *ty).0 as i64);
                self.set_register(layout::DEFAULT_TYPES, new);
            }
            Kind::Formula(formula) => self.define_formula(formula),
        }
        Ok(())
    }

    fn switch(&mut self, selector: &Expr, cases: &[Label], invalid: Label) -> Lowered {
        let choice = self.index(selector)?;
        let cases = &cases[..cases.len().min(256)];
        let mut edges: Vec<_> = cases.iter().map(|case| self.block_for(case.0).into()).collect();
        let rest = self.new_block();
        edges.push(rest.into());
        self.end(End::Switch(choice, (0..cases.len() as u64).collect(), edges));
        self.block = rest;
        let high_bits = self.int_with(IntOp::And, choice, !0xFF);
        let is_valid = self.compare_with(Relation::Equal, high_bits, 0);
        let (beyond, invalid) = (self.block_for(self.node + 1), self.block_for(invalid.0));
        Err(self.branch(is_valid, beyond, invalid))
    }
}

fn makes_temporary(inst: &Inst) -> bool {
    let Op::Call(builtin, _) = inst.op else { return false };
    let takes_text = builtin
        .parameters
        .iter()
        .any(|it| matches!(it, ParameterKind::Text | ParameterKind::Operand));
    builtin.result == ResultKind::Text || takes_text && changes_variables(builtin.parameters)
}
