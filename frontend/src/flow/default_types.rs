//! Finds the DEFtype tables under which each node may run, and with that the nodes that may run.

use std::collections::HashMap;

use basc_rt::{DefaultTypes, NodeId};

use super::{Context, Flow};
use crate::ast::Kind;

/// More tables than this at one node, and the program is refused.
pub const MOST_TYPE_TABLES: usize = 64;

pub(super) fn propagate(flow: &mut Flow, context: &Context) {
    let mut solver = Solver::new(flow);
    let initial = [DefaultTypes::default()].into_iter().chain(context.inherited_types.clone());
    for types in initial {
        flow.starts.iter().for_each(|&start| solver.add(start, types));
    }
    solver.solve(&Traps::default());
    let usual: Vec<_> = solver.tables.iter().map(|tables| tables.iter().copied().max()).collect();

    for (node, tables) in solver.tables.iter().enumerate() {
        solver.pending.extend(tables.iter().map(|&types| (node as NodeId, types)));
    }
    solver.solve(&Traps::new(flow, &solver.changes));
    let tables = solver.tables;
    let or_any = |(usual, all): (Option<_>, &Vec<_>)| usual.or(all.iter().copied().max());
    flow.usual_types = usual.into_iter().zip(&tables).map(or_any).collect();
    flow.types = tables;
}

/// The ways in which control moves that the text does not show.
#[derive(Default)]
struct Traps {
    are_followed: bool,
    /// The nodes that can run after a handler has been set.
    armed: Vec<bool>,
    /// Whether a handler can change the table and then resume.
    resumes_changed: bool,
}

impl Traps {
    fn new(flow: &Flow, changes: &[bool]) -> Self {
        let goes_on = |node: NodeId| !flow.effects[node as usize].ends;
        let setters: Vec<NodeId> =
            flow.handlers.iter().map(|it| it.0).filter(|&it| goes_on(it)).collect();
        let sets = flow.leading_to(|node| setters.binary_search(&node).is_ok());
        let returns =
            flow.nodes().filter(|&node| flow.callee(node).is_some_and(|it| sets[it as usize]));
        let handlers = || flow.handlers.iter().filter(|it| goes_on(it.0)).map(|it| it.1);
        let after = setters.iter().copied().chain(returns).map(|node| node + 1);
        let armed = flow.following(after.chain(handlers()));

        let in_handler = flow.following(handlers());
        let is_change = |node: NodeId| {
            is_change(flow, node) || flow.callee(node).is_some_and(|it| changes[it as usize])
        };
        let changed =
            flow.following(flow.nodes().filter(|&it| in_handler[it as usize] && is_change(it)));
        let resumes_changed =
            flow.nodes().any(|it| changed[it as usize] && flow.effects[it as usize].resumes);
        Traps { are_followed: true, armed, resumes_changed }
    }
}

fn is_change(flow: &Flow, node: NodeId) -> bool {
    matches!(flow.kind(node), Kind::DefaultType { .. }) || flow.effects[node as usize].clears
}

struct Solver<'a> {
    flow: &'a Flow<'a>,
    tables: Vec<Vec<DefaultTypes>>,
    pending: Vec<(NodeId, DefaultTypes)>,
    /// The nodes that can lead to a change of the table.
    changes: Vec<bool>,
    /// For each RETURN of a subroutine that can change the table, where it may go.
    return_points: HashMap<NodeId, Vec<NodeId>>,
    /// The tables that have already gone to every handler, and to every statement.
    at_handlers: Vec<DefaultTypes>,
    everywhere: Vec<DefaultTypes>,
}

impl<'a> Solver<'a> {
    fn new(flow: &'a Flow<'a>) -> Self {
        let has_tables =
            flow.nodes().any(|node| matches!(flow.kind(node), Kind::DefaultType { .. }));
        let changes = flow.leading_to(|node| has_tables && is_change(flow, node));
        let mut callers: HashMap<NodeId, Vec<NodeId>> = HashMap::new();
        for node in flow.nodes() {
            if let Some(callee) = flow.callee(node).filter(|&callee| changes[callee as usize]) {
                callers.entry(callee).or_default().push(node + 1);
            }
        }
        let mut return_points: HashMap<NodeId, Vec<NodeId>> = HashMap::new();
        for (callee, points) in callers {
            let body = flow.body(callee, usize::MAX).unwrap_or_default();
            for node in body.into_iter().filter(|&node| *flow.kind(node) == Kind::Return) {
                return_points.entry(node).or_default().extend(&points);
            }
        }
        let tables = vec![Vec::new(); flow.program.nodes.len()];
        let (pending, at_handlers, everywhere) = Default::default();
        Solver { flow, tables, pending, changes, return_points, at_handlers, everywhere }
    }

    fn add(&mut self, node: NodeId, types: DefaultTypes) {
        let tables = &mut self.tables[node as usize];
        if !tables.contains(&types) && tables.len() <= MOST_TYPE_TABLES {
            tables.push(types);
            self.pending.push((node, types));
        }
    }

    fn solve(&mut self, traps: &Traps) {
        let flow = self.flow;
        while let Some((node, before)) = self.pending.pop() {
            let after = match flow.kind(node) {
                Kind::DefaultType { letters, ty } => before.with(*letters, *ty),
                _ if flow.effects[node as usize].clears => DefaultTypes::default(),
                _ => before,
            };
            match flow.callee(node) {
                // Its return point gets the tables of its RETURNs.
                Some(callee) if self.changes[callee as usize] => self.add(callee, after),
                _ => flow.successors[node as usize].iter().for_each(|&next| self.add(next, after)),
            }
            for point in self.return_points.get(&node).cloned().unwrap_or_default() {
                self.add(point, after);
            }
            let first = flow.handlers.partition_point(|it| it.0 < node);
            for &(_, handler) in flow.handlers[first..].iter().take_while(|it| it.0 == node) {
                if traps.are_followed || flow.effects[node as usize].ends {
                    self.add(handler, after);
                }
            }
            if traps.are_followed {
                self.follow_traps(traps, node, before, after);
            }
        }
    }

    fn follow_traps(
        &mut self,
        traps: &Traps,
        node: NodeId,
        before: DefaultTypes,
        after: DefaultTypes,
    ) {
        let (flow, effects) = (self.flow, self.flow.effects[node as usize]);
        let cannot_fail = matches!(
            flow.kind(node),
            Kind::Nothing | Kind::Goto(_) | Kind::DefaultType { .. } | Kind::Formula(_)
        );
        let may_trap = !cannot_fail || !flow.program.statement_hooks.is_empty();
        if may_trap && traps.armed[node as usize] && !self.at_handlers.contains(&before) {
            self.at_handlers.push(before);
            let lasting = flow.handlers.iter().filter(|it| !flow.effects[it.0 as usize].ends);
            lasting.for_each(|&(_, handler)| self.add(handler, before));
        }
        if flow.resumes && !cannot_fail {
            let site = flow.program.image.sites[node as usize];
            self.add(site.statement, before);
            self.add(site.next_statement, before);
        }
        if let Some(callee) = flow.callee(node).filter(|_| !flow.handlers.is_empty()) {
            // A handler's RETURN can end any subroutine.
            if self.changes[callee as usize] && traps.armed[callee as usize] {
                self.add(node + 1, before);
            }
        }
        let goes_anywhere = effects.jumps_to_any_line || effects.resumes && traps.resumes_changed;
        if goes_anywhere && !self.everywhere.contains(&after) {
            self.everywhere.push(after);
            let nodes = flow.nodes().filter(|&it| flow.program.nodes[it as usize].starts_statement);
            nodes.for_each(|statement| self.add(statement, after));
        }
    }
}
