//! Finds the loops of a program, whatever statements they are made of.

use std::collections::HashMap;

use basc_rt::NodeId;

use super::Flow;

/// Loops that nest deeper than this are not told apart, which keeps the search near linear.
const DEEPEST: usize = 24;

/// A set of nodes that can all reach each other. A recursive subroutine is one too.
pub struct Loop {
    pub nodes: Vec<NodeId>,
    pub is_innermost: bool,
}

/// The loops among the nodes that pass the test, by their headers. Taking a loop's header away
/// leaves the loops inside it.
pub fn find(flow: &Flow, test: impl Fn(NodeId) -> bool) -> HashMap<NodeId, Loop> {
    let mut search = Search::new(flow);
    let mut loops: HashMap<NodeId, Loop> = HashMap::new();
    let mut pending = vec![(flow.nodes().filter(|&node| test(node)).collect::<Vec<_>>(), None, 0)];
    while let Some((nodes, outer, depth)) = pending.pop() {
        for mut component in search.cycles(&nodes) {
            component.sort_unstable();
            let header = header_of(flow, &component);
            if let Some(outer) = outer.and_then(|outer| loops.get_mut(&outer)) {
                outer.is_innermost = false;
            }
            if depth < DEEPEST {
                let inside = component.iter().copied().filter(|&node| node != header).collect();
                pending.push((inside, Some(header), depth + 1));
            }
            loops.insert(header, Loop { nodes: component, is_innermost: true });
        }
    }
    loops
}

/// The first node that is entered from outside.
fn header_of(flow: &Flow, component: &[NodeId]) -> NodeId {
    let is_outside =
        |node: &NodeId| flow.is_reached(*node) && component.binary_search(node).is_err();
    let is_entered = |node: &&NodeId| flow.predecessors[**node as usize].iter().any(is_outside);
    *component.iter().find(|node| **node == 0 || is_entered(node)).unwrap_or(&component[0])
}

/// Tarjan's search for strongly connected components, without recursion.
struct Search<'a> {
    flow: &'a Flow<'a>,
    /// 0 for a node still to visit, and `DONE` for one that is placed or not in the search.
    numbers: Vec<u32>,
    lowest: Vec<u32>,
}

const DONE: u32 = u32::MAX;

impl<'a> Search<'a> {
    fn new(flow: &'a Flow<'a>) -> Self {
        let count = flow.successors.len();
        Search { flow, numbers: vec![DONE; count], lowest: vec![0; count] }
    }

    fn cycles(&mut self, nodes: &[NodeId]) -> Vec<Vec<NodeId>> {
        nodes.iter().for_each(|&node| self.numbers[node as usize] = 0);
        let (mut cycles, mut open, mut count) = (Vec::new(), Vec::new(), 0);
        for &root in nodes {
            let mut path = vec![(root as usize, 0)];
            while let Some((node, edge)) = path.pop() {
                if edge == 0 {
                    if self.numbers[node] != 0 {
                        continue;
                    }
                    count += 1;
                    (self.numbers[node], self.lowest[node]) = (count, count);
                    open.push(node as NodeId);
                }
                let successors = &self.flow.successors[node];
                if let Some(&next) = successors.get(edge) {
                    path.extend([(node, edge + 1), (next as usize, 0)]);
                    continue;
                }
                let unplaced =
                    successors.iter().filter(|&&next| self.numbers[next as usize] != DONE);
                let lowest = unplaced.map(|&next| self.lowest[next as usize]).min();
                self.lowest[node] = self.lowest[node].min(lowest.unwrap_or(DONE));
                if self.lowest[node] == self.numbers[node] {
                    let start = open.iter().rposition(|&it| it as usize == node).unwrap_or(0);
                    let component = open.split_off(start);
                    component.iter().for_each(|&it| self.numbers[it as usize] = DONE);
                    if component.len() > 1 || successors.contains(&(node as NodeId)) {
                        cycles.push(component);
                    }
                }
            }
        }
        cycles
    }
}
