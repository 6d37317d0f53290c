//! What a program is about to do with an answer, read from the code after the question.

use std::collections::{HashSet, VecDeque};

use basc_frontend::ast::{Expr, Kind, Label, Name, Program};
use basc_rt::NodeId;
use basc_rt::ibm::strings::{FIND, FIND_FROM};
use basc_rt::strings::LENGTH;

/// How many nodes after the question are searched.
const HORIZON: usize = 250;

/// The constants that an answer, or something computed from it, is held against.
#[derive(Default)]
pub struct Expectation {
    pub texts: Vec<Vec<u8>>,
    pub numbers: Vec<f64>,
    /// What its LEN is held against.
    pub lengths: Vec<usize>,
}

/// The variables that the statement of `node` fills.
pub fn answered_variables(program: &Program, node: NodeId) -> Vec<Name> {
    let site = program.image.sites[node as usize];
    let mut names = Vec::new();
    for part in &program.nodes[node as usize..site.next_statement.max(node + 1) as usize] {
        names.extend(part.kind.targets().into_iter().map(|(name, _)| name));
        part.kind.visit(&mut |expr| {
            if let Expr::Place(reference) = expr {
                names.push(reference.name);
            }
        });
    }
    names.retain(|&name| !program.spelling(name).starts_with(b"%"));
    names
}

impl Expectation {
    /// Follows the answer that `question` reads. RETURN is taken to go to `caller`.
    pub fn after(program: &Program, question: NodeId, caller: Option<NodeId>) -> Self {
        let mut carriers: HashSet<u32> =
            answered_variables(program, question).iter().map(|name| name.spelling).collect();
        let mut expectation = Expectation::default();
        let (mut queue, mut seen) = (VecDeque::from([question]), HashSet::new());
        while let Some(node) = queue.pop_front().filter(|_| seen.len() < HORIZON) {
            let Some(next) = program.nodes.get(node as usize).filter(|_| seen.insert(node)) else {
                continue;
            };
            let is_carrier = |expr: &Expr| {
                expr.variable().is_some_and(|(name, _)| carriers.contains(&name.spelling))
            };
            let carries = |expr: &Expr| node == question || expr.contains(&is_carrier);
            next.kind.visit(&mut |expr| expectation.learn(expr, &carries));
            match &next.kind {
                Kind::Switch { selector, cases, .. } if carries(selector) => {
                    expectation.numbers.extend((1..cases.len()).map(|case| case as f64));
                }
                Kind::Let(target, value) if carries(value) => {
                    carriers.insert(target.name.spelling);
                }
                _ => {}
            }
            queue.extend(successors(&next.kind, node, caller));
        }
        expectation
    }

    fn learn(&mut self, expr: &Expr, carries: &impl Fn(&Expr) -> bool) {
        let operands = expr.operands();
        if !operands.iter().any(carries) {
            return;
        }
        let is_length = |expr: &Expr| matches!(expr, Expr::Call(builtin, _) if **builtin == LENGTH);
        for operand in operands {
            match (expr, operand) {
                (Expr::Compare(..), Expr::Text(text)) => self.texts.push(text.clone()),
                (Expr::Compare(..), Expr::Number(number)) if operands.iter().any(is_length) => {
                    self.lengths.push(number.to_f64() as usize);
                }
                (Expr::Compare(..), Expr::Number(number)) => self.numbers.push(number.to_f64()),
                // As in INSTR("ABC",K$).
                (Expr::Call(builtin, _), Expr::Text(choices))
                    if [&FIND, &FIND_FROM].contains(builtin) =>
                {
                    self.texts.extend(choices.iter().map(|&choice| vec![choice]));
                }
                _ => {}
            }
        }
    }
}

fn successors(kind: &Kind, node: NodeId, caller: Option<NodeId>) -> Vec<NodeId> {
    match kind {
        Kind::Goto(Label(target)) => vec![*target],
        Kind::If { otherwise: Label(target), .. } | Kind::Gosub(Label(target)) => {
            vec![*target, node + 1]
        }
        Kind::Return => caller.into_iter().collect(),
        Kind::Fail(_) => Vec::new(),
        _ if kind.calls(|builtin| builtin.effects.ends) => Vec::new(),
        _ => vec![node + 1],
    }
}
