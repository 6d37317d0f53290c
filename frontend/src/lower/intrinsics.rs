//! Inline versions of the string functions that loops call most, for their usual arguments.

use basc_rt::Builtin;
use basc_rt::builtin::ResultKind;

use super::Lowering;
use crate::ast::Relation;
use crate::ir::{Edge, End, IntOp, Op, Ty, Value};

impl Lowering<'_, '_> {
    /// The words of a call's result, if the builtin has an inline version. A string has two.
    pub(super) fn intrinsic(
        &mut self,
        builtin: &'static Builtin,
        words: &[Value],
    ) -> Option<Vec<Value>> {
        let effects = builtin.effects;
        let is_absent = |word| self.constants.get(word) == Some(&basc_rt::layout::ABSENT);
        Some(match *words {
            _ if !self.function.is_hot => return None,
            [length, address] if effects.is_first_code => {
                self.usually(builtin, words, &[(length, 1, i64::MAX)], |it| {
                    vec![it.compute(Op::ReadByte, &[address], Ty::Int)]
                })
            }
            [code] if effects.is_character => {
                self.usually(builtin, words, &[(code, 1, 255)], |it| {
                    let all = it.text_literal(&(0..=255).collect::<Vec<u8>>());
                    vec![it.constant(1), it.int(IntOp::Add, all.address, code)]
                })
            }
            [length, address, count] if effects.is_left || effects.is_right => {
                self.usually(builtin, words, &[(count, 1, 255)], |it| {
                    let taken = it.int(IntOp::Min, length, count);
                    let skipped = it.int(IntOp::Sub, length, taken);
                    let last = it.int(IntOp::Add, address, skipped);
                    vec![taken, if effects.is_left { address } else { last }]
                })
            }
            [length, address, start, count] if effects.is_middle => {
                let count = (!is_absent(&count)).then_some(count);
                let skipped = self.int_with(IntOp::Sub, start, 1);
                let rest = self.int(IntOp::Sub, length, skipped);
                let mut bounds = vec![(start, 1, 255), (rest, 1, i64::MAX)];
                bounds.extend(count.map(|count| (count, 1, 255)));
                self.usually(builtin, words, &bounds, |it| {
                    let taken = match count {
                        Some(count) if it.constants.get(&count) == Some(&1) => count,
                        Some(count) => it.int(IntOp::Min, rest, count),
                        None => rest,
                    };
                    vec![taken, it.int(IntOp::Add, address, skipped)]
                })
            }
            [_, within, length, address] if effects.is_search => {
                let within = &self.symbols.literals[*self.literals.get(&within)? as usize];
                let place = |code| within.iter().position(|&it| it == code).map_or(0, |it| it + 1);
                let places: Option<Vec<u8>> =
                    (0..=255).map(|it| place(it).try_into().ok()).collect();
                let places = self.text_literal(&places?).address;
                self.usually(builtin, words, &[(length, 1, 1)], |it| {
                    let code = it.compute(Op::ReadByte, &[address], Ty::Int);
                    let entry = it.int(IntOp::Add, places, code);
                    vec![it.compute(Op::ReadByte, &[entry], Ty::Int)]
                })
            }
            _ => return None,
        })
    }

    /// Uses `fast` if each value is within its bounds, and else calls the builtin.
    fn usually(
        &mut self,
        builtin: &'static Builtin,
        words: &[Value],
        bounds: &[(Value, i64, i64)],
        fast: impl FnOnce(&mut Self) -> Vec<Value>,
    ) -> Vec<Value> {
        let merge = self.new_block();
        let finish = |it: &mut Self, arguments| it.end(End::Jump(Edge { to: merge, arguments }));
        let unusual = self.aside(|it| {
            let mut results = vec![it.call_for(builtin, words, Ty::Int)];
            if builtin.result == ResultKind::Text {
                results.insert(0, it.returned_text(results[0]).length);
            }
            // Range analysis learns from this that every code is a byte.
            if builtin.effects.is_first_code {
                results[0] = it.int_with(IntOp::And, results[0], 0xFF);
            }
            Err(finish(it, results))
        });
        self.function.blocks[unusual].is_cold = true;
        for &(value, low, high) in bounds {
            for (relation, bound) in
                [(Relation::GreaterOrEqual, low), (Relation::LessOrEqual, high)]
            {
                let holds = self.compare_with(relation, value, bound);
                self.require(holds, unusual);
            }
        }
        let results = fast(self);
        let count = results.len();
        finish(self, results);
        self.block = merge;
        (0..count).map(|_| self.add_parameter(merge, Ty::Int)).collect()
    }
}
