//! Finds where each RETURN can go.

use std::collections::HashMap;

use basc_rt::NodeId;

use super::Flow;
use crate::ast::Kind;

/// These bounds keep the search linear. A RETURN beyond them may go anywhere.
const LARGEST_BODY: usize = 400;
const MOST_POINTS: usize = 32;

/// For each RETURN whose callers are known and few, the nodes after those.
pub fn find(flow: &Flow) -> HashMap<NodeId, Vec<NodeId>> {
    let drops_frames = flow.effects.iter().any(|it| it.moves_stack && !it.clears);
    if flow.has_handlers() || flow.has_loose_loops() || drops_frames {
        return HashMap::new();
    }
    let mut callers: HashMap<NodeId, Vec<NodeId>> = HashMap::new();
    for call in flow.nodes().filter(|&node| flow.is_reached(node)) {
        flow.callee(call).inspect(|&callee| callers.entry(callee).or_default().push(call + 1));
    }
    let returns = flow.nodes().filter(|&node| *flow.kind(node) == Kind::Return);
    let mut points: HashMap<NodeId, Vec<NodeId>> = returns.map(|it| (it, Vec::new())).collect();
    let mut from_any = Vec::new();
    for (callee, after_calls) in callers {
        let some = &after_calls[..after_calls.len().min(MOST_POINTS + 1)];
        match flow.body(callee, LARGEST_BODY) {
            Some(body) => {
                for node in body {
                    points.entry(node).and_modify(|points| points.extend(some));
                }
            }
            None => from_any.extend(some),
        }
    }
    points.retain(|_, points| points.len() + from_any.len() <= MOST_POINTS);
    points.values_mut().for_each(|points| points.extend(&from_any));
    points
}
