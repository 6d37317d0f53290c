//! Executes one node.

use basc_frontend::ast::{For, Kind, Label, Reference};
use basc_num::Num;
use basc_rt::stack::FrameKind;
use basc_rt::{Condition, NodeId, Place, Result, Type, Value};

use crate::Run;

impl Run<'_> {
    /// Gives the node to execute next.
    pub(crate) fn execute(&mut self, id: NodeId, kind: &Kind) -> Result<NodeId> {
        match kind {
            Kind::Nothing => {}
            Kind::Do(expr) => self.perform(expr)?,
            Kind::Let(target, value) => {
                let place = self.place(target)?;
                let value = self.evaluate(value)?;
                self.assign(place, value)?;
            }
            Kind::Swap(first, second) => self.swap(first, second)?,
            Kind::Dim(name, bounds) => {
                let (array, bounds) = (self.symbol(*name, true), self.subscripts(bounds)?);
                self.m.store.dimension(array, &bounds)?;
            }
            Kind::Fail(code) => return Err((*code).into()),
            Kind::Goto(label) => return self.jump(id, *label),
            Kind::If { condition, otherwise } => {
                let value = self.number(condition)?;
                if basc_rt::numbers::compare(value, Num::zero(value.format))
                    .is_some_and(|it| it.is_eq())
                {
                    return self.jump(id, *otherwise);
                }
            }
            Kind::Switch { selector, cases, invalid } => {
                let Ok(choice) = u8::try_from(self.index(selector)?) else { return Ok(invalid.0) };
                return Ok(cases.get(usize::from(choice)).map_or(id + 1, |case| case.0));
            }
            Kind::Gosub(label) => return self.call_at(*label, FrameKind::Gosub, id),
            Kind::Return => return self.m.leave_subroutine(),
            Kind::For(header) => return self.open_for(id, header),
            Kind::Next { variable, paired, .. } => {
                let named = variable.as_ref().map(|it| self.place(it)).transpose()?;
                if let Some(body) = self.m.next(named, paired.map(|label| label.0))? {
                    self.m.count_jump()?;
                    return Ok(body);
                }
            }
            Kind::While => self.m.open_while(id)?,
            Kind::Wend(opening) => self.m.find_while(opening.0)?,
            Kind::EndWhile => drop(self.m.drop_loop()),
            Kind::DefaultType { letters, ty } => {
                self.m.set_default_types(self.m.default_types().with(*letters, *ty));
            }
            Kind::Formula(formula) => self.define_formula(id, formula.name),
            Kind::Save(name) => {
                let symbol = self.symbol(*name, false);
                self.m.save(symbol)?;
            }
            Kind::Restore(_) => self.m.restore(),
            Kind::Enter { body, is_one_line } => {
                let kind = if *is_one_line { FrameKind::Formula } else { FrameKind::Function };
                return self.call_at(*body, kind, id);
            }
            Kind::Leave => return self.m.leave_function(),
        }
        Ok(id + 1)
    }

    fn jump(&mut self, from: NodeId, to: Label) -> Result<NodeId> {
        if to.0 <= from {
            self.m.count_jump()?;
        }
        Ok(to.0)
    }

    fn call_at(&mut self, label: Label, kind: FrameKind, from: NodeId) -> Result<NodeId> {
        self.m.push_frame(kind, from + 1, [0; 3])?;
        Ok(label.0)
    }

    fn assign(&mut self, place: Place, value: Value) -> Result {
        match self.coerce(value, self.m.store.ty(place.symbol))? {
            Value::Number(number) => self.m.store.set_working_number(place, number),
            text => self.m.assign(place, text.as_operand())?,
        }
        Ok(())
    }

    fn swap(&mut self, first: &Reference, second: &Reference) -> Result {
        let (first, second) = (self.place(first)?, self.place(second)?);
        self.m.swap(first, second)
    }

    fn open_for(&mut self, id: NodeId, header: &For) -> Result<NodeId> {
        let ty = self.type_of(header.variable.name);
        let Type::Number(format) = ty else { return self.m.fail(Condition::TypeMismatch) };
        if format > self.m.language.real {
            return self.m.fail(Condition::TypeMismatch);
        }
        let variable = self.place(&header.variable)?;
        let start = header.start.as_ref().map(|it| self.number_as(it, format)).transpose()?;
        let limit = self.number_as(&header.limit, format)?;
        let step = self.number_as(&header.step, format)?;
        let tests_first = self.m.language.loops.tests_first;
        if tests_first && header.next.is_none() {
            return self.m.fail(Condition::ForWithoutNext);
        }
        self.m.open_for(id, variable, limit, step)?;
        if let Some(start) = start {
            self.m.store.set_working_number(variable, start);
        }
        let Some(Label(next)) = header.next.filter(|_| tests_first) else { return Ok(id + 1) };

        if let Kind::Next { variable: Some(named), .. } = &self.program.nodes[next as usize].kind
            && self.symbol(named.name, !named.subscripts.is_empty()) != variable.symbol
        {
            self.m.set_site(next);
            return self.m.fail(Condition::WrongNext);
        }
        if !self.m.has_passed(self.m.store.working_number(variable), limit, step) {
            return Ok(id + 1);
        }
        self.m.drop_loop();
        Ok(next + 1)
    }
}
