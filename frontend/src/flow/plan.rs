//! Cuts a program into functions of bounded size.
//!
//! A loop, with the subroutines that it calls, becomes a *hot* function that is entered only at
//! the loop's header, so that its variables can stay in registers. Everything else is *cold*.
//! Where RESUME or a jump can land inside a loop, those nodes have a cold copy too, which runs
//! until it meets the header.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use basc_rt::NodeId;

use super::{Flow, loops};
use crate::ast::{Expr, Kind, Label, Name};

/// Register allocation takes more than linear time, so functions have at most this many nodes.
const LARGEST_HOT: usize = 600;
const LARGEST_COLD: usize = 300;

pub struct Plan {
    pub hot: BTreeMap<NodeId, Region>,
    /// Each is sorted.
    pub cold: Vec<Vec<NodeId>>,
    /// The nodes at which the dispatcher can enter, or which another function goes to.
    pub entries: BTreeSet<NodeId>,
}

pub struct Region {
    /// Sorted.
    pub nodes: Vec<NodeId>,
    /// The arrays that the function takes to have the shape of their one DIM, by that DIM's node.
    pub shaped: Vec<NodeId>,
    /// Whether it must check those shapes, or the DEFtype table, on entry. If they are not as
    /// expected it runs its cold copy.
    pub is_guarded: bool,
}

impl Plan {
    pub fn new(flow: &Flow) -> Self {
        let mut planner = Planner::new(flow);
        let handlers = flow.handlers.iter().filter(|it| flow.is_reached(it.0)).map(|it| it.1);
        let named: Vec<NodeId> = flow.starts.iter().copied().chain(handlers).collect();
        planner.walk(named, |_| true);

        let is_entry = |&node: &NodeId| {
            let it = &flow.program.nodes[node as usize];
            flow.resumes && it.starts_statement || flow.jumps_to_any_line && it.starts_line
        };
        planner.walk(flow.nodes().filter(is_entry).collect(), |it| it.is_innermost);

        let steps_loosely = flow.has_loose_loops()
            || flow.types.iter().any(|it| it.len() > 1)
            || changes_in_loop(flow);
        let continues = |&node: &NodeId| match flow.kind(node) {
            Kind::Gosub(_) | Kind::Enter { .. } => true,
            Kind::For(_) | Kind::Next { .. } => steps_loosely,
            _ => false,
        };
        let reached = flow.nodes().filter(|&node| flow.is_reached(node));
        planner.walk(reached.filter(continues).map(|node| node + 1).collect(), |_| false);

        let guarded = planner.hot.iter().filter(|it| it.1.is_guarded).map(|it| *it.0);
        for header in guarded.collect::<Vec<_>>() {
            planner.is_cold[header as usize] = true;
            planner.walk_on(flow.successors[header as usize].clone(), |_| false);
        }
        planner.finish()
    }
}

struct Planner<'a> {
    flow: &'a Flow<'a>,
    loops: HashMap<NodeId, loops::Loop>,
    /// See [`fixed_arrays`].
    fixed_arrays: HashMap<u32, Vec<(Name, Option<NodeId>)>>,
    /// The DIMs that have run, and still hold, at every later node.
    settled: BTreeSet<NodeId>,
    hot: BTreeMap<NodeId, Region>,
    is_cold: Vec<bool>,
    entries: BTreeSet<NodeId>,
    /// How many more nodes the hot functions may have together.
    budget: usize,
}

impl<'a> Planner<'a> {
    fn new(flow: &'a Flow<'a>) -> Self {
        let waits = flow.leading_to(|node| flow.effects[node as usize].waits);
        let is_slow = |node: NodeId| {
            flow.effects[node as usize].waits
                || flow.callee(node).is_some_and(|it| waits[it as usize])
        };
        Planner {
            flow,
            loops: loops::find(flow, |node| can_be_hot(flow, node) && !is_slow(node)),
            fixed_arrays: fixed_arrays(flow),
            settled: settled_dims(flow),
            hot: BTreeMap::new(),
            is_cold: vec![false; flow.program.nodes.len()],
            entries: BTreeSet::new(),
            budget: flow.program.nodes.len() + 2 * LARGEST_HOT,
        }
    }

    /// Gives code to some entries, and to all that follows them.
    fn walk(&mut self, mut entries: Vec<NodeId>, is_worth_heating: fn(&loops::Loop) -> bool) {
        entries.retain(|&node| self.flow.is_reached(node));
        self.entries.extend(&entries);
        self.walk_on(entries, is_worth_heating);
    }

    fn walk_on(&mut self, mut pending: Vec<NodeId>, is_worth_heating: fn(&loops::Loop) -> bool) {
        pending.reverse();
        while let Some(node) = pending.pop() {
            if self.is_cold[node as usize]
                || self.hot.contains_key(&node)
                || !self.flow.is_reached(node)
            {
                continue;
            }
            let found = self.loops.get(&node).filter(|it| is_worth_heating(it));
            let Some(region) = found.and_then(|it| self.region(node, &it.nodes)) else {
                self.is_cold[node as usize] = true;
                pending.extend(&self.flow.successors[node as usize]);
                continue;
            };
            let successors = region.nodes.iter().flat_map(|&it| &self.flow.successors[it as usize]);
            let exits = successors.filter(|next| region.nodes.binary_search(next).is_err());
            let exits: Vec<NodeId> =
                exits.copied().filter(|&it| self.flow.is_reached(it)).collect();
            self.entries.extend(&exits);
            pending.extend(exits);
            self.budget -= region.nodes.len();
            self.hot.insert(node, region);
        }
    }

    /// A loop and the subroutines that it calls, if they are small enough.
    fn region(&self, header: NodeId, cycle: &[NodeId]) -> Option<Region> {
        let (flow, most) = (self.flow, LARGEST_HOT.min(self.budget));
        let types = flow.usual_types[header as usize]?;
        let mut nodes: BTreeSet<NodeId> =
            (cycle.len() <= most).then(|| cycle.iter().copied().collect())?;
        let mut pending: Vec<NodeId> = cycle.iter().filter_map(|&node| flow.callee(node)).collect();
        let mut called = BTreeSet::new();
        while let Some(node) = pending.pop() {
            if can_be_hot(flow, node) && called.insert(node) {
                nodes.insert(node);
                pending.extend(&flow.successors[node as usize]);
            }
            if nodes.len() > most {
                return None;
            }
        }

        let mut shaped = BTreeSet::new();
        let mut note = |(name, is_array): (Name, bool)| {
            let same_spelling = self.fixed_arrays.get(&name.spelling).filter(|_| is_array);
            let ty = |name| flow.program.type_of(name, types);
            let mut dims = same_spelling.into_iter().flatten().filter(|it| ty(it.0) == ty(name));
            if let (Some(&(_, Some(dim))), None) = (dims.next(), dims.next()) {
                shaped.extend(
                    (flow.types[dim as usize] == [types] || name.ty.is_some()).then_some(dim),
                );
            }
        };
        for &node in &nodes {
            flow.kind(node).targets().into_iter().for_each(&mut note);
            flow.kind(node).visit(&mut |expr| expr.variable().into_iter().for_each(&mut note));
        }
        let is_guarded = shaped.iter().any(|dim| !self.settled.contains(dim) || header < *dim)
            || flow.types[header as usize].len() > 1;
        Some(Region {
            nodes: nodes.into_iter().collect(),
            shaped: shaped.into_iter().collect(),
            is_guarded,
        })
    }

    fn finish(mut self) -> Plan {
        let cold: Vec<NodeId> =
            self.flow.nodes().filter(|&node| self.is_cold[node as usize]).collect();
        let cold: Vec<Vec<NodeId>> = cold.chunks(LARGEST_COLD).map(<[_]>::to_vec).collect();
        for chunk in &cold {
            let successors = chunk.iter().flat_map(|&node| &self.flow.successors[node as usize]);
            let elsewhere = successors.filter(|next| chunk.binary_search(next).is_err());
            self.entries.extend(elsewhere.filter(|&&next| self.flow.is_reached(next)));
        }
        self.entries.extend(self.hot.keys());
        Plan { hot: self.hot, cold, entries: self.entries }
    }
}

/// A hot function relies on the DEFtype table, and on its arrays' shapes, staying as they are.
fn can_be_hot(flow: &Flow, node: NodeId) -> bool {
    let effects = flow.effects[node as usize];
    let declares = matches!(flow.kind(node), Kind::Dim(..) | Kind::DefaultType { .. });
    flow.is_reached(node) && !declares && !effects.clears && !effects.erases
}

/// Every DIM by its name's spelling, with its node if its bounds are constants.
fn fixed_arrays(flow: &Flow) -> HashMap<u32, Vec<(Name, Option<NodeId>)>> {
    let mut arrays: HashMap<u32, Vec<(Name, Option<NodeId>)>> = HashMap::new();
    if flow.program.calls(|builtin| builtin.effects.sets_base) {
        return arrays;
    }
    for node in flow.nodes().filter(|&node| flow.is_reached(node)) {
        if let Kind::Dim(name, bounds) = flow.kind(node) {
            let is_fixed = bounds.iter().all(|bound| matches!(bound, Expr::Number(_)));
            arrays.entry(name.spelling).or_default().push((*name, is_fixed.then_some(node)));
        }
    }
    arrays
}

/// Whether some FOR and its NEXT run under different DEFtype tables.
fn changes_in_loop(flow: &Flow) -> bool {
    flow.nodes().any(|node| match flow.kind(node) {
        Kind::Next { paired: Some(opening), .. } => {
            flow.is_reached(node) && flow.types[node as usize] != flow.types[opening.0 as usize]
        }
        _ => false,
    })
}

/// The DIMs among the first nodes, which run in a straight line before any trap is set. Whatever
/// undoes them must come before them, or clear everything and start again, as RUN does.
fn settled_dims(flow: &Flow) -> BTreeSet<NodeId> {
    let is_straight = |&node: &NodeId| {
        let is_before_traps = flow.handlers.first().is_none_or(|it| node < it.0);
        flow.starts == [0] && flow.successors[node as usize] == [node + 1] && is_before_traps
    };
    let undoes = |&node: &NodeId| {
        let effects = flow.effects[node as usize];
        let restarts = flow.successors[node as usize] == [node + 1]
            && *flow.kind(node + 1) == Kind::Goto(Label(0));
        // ERASE leaves a trap set, which could then skip a DIM.
        effects.erases || effects.clears && !restarts
    };
    let last_undoing = flow.nodes().filter(undoes).last();
    flow.nodes().take_while(is_straight).filter(|&node| Some(node) > last_undoing).collect()
}
