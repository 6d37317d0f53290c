//! What can be known about a program's control flow before it is lowered.

mod default_types;
mod loops;
pub mod plan;
mod returns;

use std::collections::HashMap;

use basc_rt::chain::Keep;
use basc_rt::image::Common;
use basc_rt::{DefaultTypes, Effects, NextFinds, NodeId};

use crate::ast::{Expr, Kind, Program};
pub use default_types::MOST_TYPE_TABLES;

/// How other programs may start this one.
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// The lines at which it may start, beside its beginning; `None` for any.
    pub start_lines: Option<Vec<u32>>,
    /// The DEFtype tables that it may inherit, beside the default.
    pub inherited_types: Vec<DefaultTypes>,
    pub inherits: Keep,
    /// The variables that `Keep::Common` may pass to it.
    pub common: Vec<Common>,
}

impl Context {
    /// A program that only the user starts.
    pub fn alone() -> Self {
        Context { start_lines: Some(Vec::new()), ..Context::default() }
    }
}

pub struct Flow<'a> {
    pub program: &'a Program,
    /// The nodes that can follow each one. A call leads both to its body and to its return point.
    pub successors: Vec<Vec<NodeId>>,
    pub predecessors: Vec<Vec<NodeId>>,
    /// What each node's builtins do, taken together.
    pub effects: Vec<Effects>,
    /// Where the program can be started.
    pub starts: Vec<NodeId>,
    /// The nodes that are passed to builtins, each with the node that passes it.
    pub handlers: Vec<(NodeId, NodeId)>,
    pub resumes: bool,
    pub jumps_to_any_line: bool,
    /// The DEFtype tables under which each node may run. A node with none is never reached.
    pub types: Vec<Vec<DefaultTypes>>,
    /// The one that is likeliest, because it needs no trap.
    pub usual_types: Vec<Option<DefaultTypes>>,
    /// Where each RETURN can go, if that is known. The order is arbitrary.
    pub return_points: HashMap<NodeId, Vec<NodeId>>,
}

impl<'a> Flow<'a> {
    pub fn new(program: &'a Program, context: &Context) -> Self {
        let count = program.nodes.len();
        let mut flow = Flow {
            program,
            successors: Vec::with_capacity(count),
            predecessors: vec![Vec::new(); count],
            effects: program.nodes.iter().map(|node| effects_of(&node.kind)).collect(),
            starts: starts(program, context),
            handlers: Vec::new(),
            resumes: program.calls(|builtin| builtin.effects.resumes),
            jumps_to_any_line: program.calls(|builtin| builtin.effects.jumps_to_any_line),
            types: Vec::new(),
            usual_types: Vec::new(),
            return_points: HashMap::new(),
        };
        for node in 0..count as NodeId {
            let successors = flow.find_successors(node);
            successors.iter().for_each(|&next| flow.predecessors[next as usize].push(node));
            flow.successors.push(successors);
            flow.kind(node).visit(&mut |expr| {
                if let Expr::Target(label) = expr {
                    flow.handlers.push((node, label.0));
                }
            });
        }
        default_types::propagate(&mut flow, context);
        flow.return_points = returns::find(&flow);
        flow
    }

    pub fn kind(&self, node: NodeId) -> &'a Kind {
        &self.program.nodes[node as usize].kind
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        0..self.program.nodes.len() as NodeId
    }

    pub fn is_reached(&self, node: NodeId) -> bool {
        !self.types[node as usize].is_empty()
    }

    /// The body that a node calls.
    pub fn callee(&self, node: NodeId) -> Option<NodeId> {
        match self.kind(node) {
            Kind::Gosub(body) | Kind::Enter { body, .. } => Some(body.0),
            _ => None,
        }
    }

    /// The nodes that can follow without a call being entered or left.
    pub fn local_successors(&self, node: NodeId) -> &[NodeId] {
        &self.successors[node as usize][usize::from(self.callee(node).is_some())..]
    }

    /// The nodes of the subroutine that starts at `entry`, unless there are more than `most`.
    pub fn body(&self, entry: NodeId, most: usize) -> Option<Vec<NodeId>> {
        let mut seen = std::collections::HashSet::from([entry]);
        let mut body = vec![entry];
        let mut position = 0;
        while let Some(&node) = body.get(position) {
            body.extend(self.local_successors(node).iter().filter(|&&next| seen.insert(next)));
            position += 1;
            if body.len() > most {
                return None;
            }
        }
        Some(body)
    }

    /// Which nodes can lead to one that passes the test, before the running subroutine returns.
    pub fn leading_to(&self, test: impl Fn(NodeId) -> bool) -> Vec<bool> {
        spread(&self.predecessors, self.nodes().filter(|&node| test(node)))
    }

    /// Which nodes can follow the given ones, before the running subroutine returns.
    pub fn following(&self, seeds: impl Iterator<Item = NodeId>) -> Vec<bool> {
        spread(&self.successors, seeds)
    }

    /// Whether the program can go on after a signal.
    pub fn has_handlers(&self) -> bool {
        !self.handlers.is_empty() || self.resumes || self.jumps_to_any_line
    }

    /// Whether a NEXT may continue another loop than the one that the text pairs it with.
    pub fn has_loose_loops(&self) -> bool {
        self.program.language.loops.next_finds != NextFinds::Paired
    }

    fn find_successors(&self, node: NodeId) -> Vec<NodeId> {
        let tests_first = self.program.language.loops.tests_first;
        match self.kind(node) {
            _ if self.effects[node as usize].ends => Vec::new(),
            Kind::Fail(_) | Kind::Return | Kind::Leave => Vec::new(),
            Kind::Goto(label) => vec![label.0],
            Kind::If { otherwise, .. } => vec![node + 1, otherwise.0],
            Kind::Switch { cases, invalid, .. } => {
                cases.iter().chain([invalid]).map(|label| label.0).chain([node + 1]).collect()
            }
            Kind::Gosub(body) | Kind::Enter { body, .. } => vec![body.0, node + 1],
            Kind::For(header) if tests_first => match header.next {
                Some(next) => vec![node + 1, next.0 + 1],
                None => Vec::new(),
            },
            Kind::Next { paired: Some(opening), .. } => vec![opening.0 + 1, node + 1],
            _ => vec![node + 1],
        }
    }
}

fn spread(edges: &[Vec<NodeId>], seeds: impl Iterator<Item = NodeId>) -> Vec<bool> {
    let mut is_marked = vec![false; edges.len()];
    let mut pending: Vec<NodeId> = seeds.collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_marked[node as usize], true) {
            pending.extend(&edges[node as usize]);
        }
    }
    is_marked
}

fn starts(program: &Program, context: &Context) -> Vec<NodeId> {
    let lines = &program.image.lines;
    let mut starts = vec![0];
    match &context.start_lines {
        None => starts.extend(lines.iter().map(|line| line.node)),
        Some(numbers) => {
            let first_from =
                |&number| lines.get(lines.partition_point(|line| line.number < number));
            starts.extend(numbers.iter().filter_map(first_from).map(|line| line.node));
        }
    }
    starts.sort_unstable();
    starts.dedup();
    starts
}

/// Defining a function runs none of its body, so only the effects on flow are left out for it.
fn effects_of(kind: &Kind) -> Effects {
    let mut all = Effects::NONE;
    kind.visit(&mut |expr| {
        if let Expr::Call(builtin, _) = expr {
            let effects = builtin.effects;
            all.waits |= effects.waits;
            all.clears |= effects.clears;
            all.erases |= effects.erases;
            all.moves_stack |= effects.moves_stack;
            all.resumes |= effects.resumes;
            all.jumps_to_any_line |= effects.jumps_to_any_line;
        }
    });
    all.ends = matches!(kind, Kind::Do(Expr::Call(builtin, _)) if builtin.effects.ends);
    all
}
