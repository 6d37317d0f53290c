//! Subroutines and FOR loops that need no frame, because control leaves them only by their own
//! RETURN or NEXT. Their nodes are lowered anew for each *instance*, and a frame is pushed only
//! when a signal goes to a handler.

use basc_rt::abi::support;
use basc_rt::layout::{CALLS, StackWords};
use basc_rt::{NodeId, Place, Replaces, SymbolId};

use super::Lowering;
use super::loops::Bounds;
use crate::ast::{Kind, Label};

/// The most nodes that an inlined subroutine may have, with those that it calls.
const LARGEST_INLINED: usize = 48;
/// How many nodes a function may grow to by inlining.
const LARGEST_FUNCTION: usize = 1000;

/// An index into the instances; `None` is the function's own code.
pub(super) type InstanceId = Option<usize>;

#[derive(Clone, Copy)]
pub(super) struct Instance {
    pub outer: InstanceId,
    pub frame: Frame,
}

/// The frame that an instance does without.
#[derive(Clone, Copy)]
pub(super) enum Frame {
    Call { return_point: NodeId },
    Loop { opening: NodeId, variable: SymbolId, bounds: Bounds },
}

impl Lowering<'_, '_> {
    pub(super) fn begin_instance(&mut self, frame: Frame) {
        self.instances.push(Instance { outer: self.instance, frame });
        self.instance = Some(self.instances.len() - 1);
    }

    /// From the innermost outwards.
    pub(super) fn open_instances(&self) -> impl Iterator<Item = Instance> {
        let find = |id: InstanceId| id.map(|id| self.instances[id]);
        std::iter::successors(find(self.instance), move |it| find(it.outer))
    }

    /// How many frames a stack lacks.
    pub(super) fn unrecorded(&self, stack: StackWords) -> usize {
        let stack_of = |instance: &Instance| match instance.frame {
            Frame::Call { .. } => CALLS,
            Frame::Loop { .. } => self.language().loop_stack(),
        };
        self.open_instances().filter(|instance| stack_of(instance) == stack).count()
    }

    pub(super) fn record_frames(&mut self) {
        let open: Vec<Instance> = self.open_instances().collect();
        for instance in open.into_iter().rev() {
            match instance.frame {
                Frame::Call { return_point } => {
                    let point = self.constant(return_point.into());
                    self.call_for_effect(&support::RECORD_CALL, &[point]);
                }
                Frame::Loop { opening, variable, .. } => {
                    let words = [opening.into(), Place::of(variable).to_word() as i64];
                    let words = words.map(|word| self.constant(word));
                    self.call_for_effect(&support::RECORD_LOOP, &words);
                }
            }
        }
    }

    /// Whether a closed loop's FOR may find an older frame to drop, along with those above it.
    pub(super) fn may_replace_loop(&self) -> bool {
        match self.language().loops.replaces {
            Replaces::Nothing => false,
            Replaces::SameStatement => self.flow.has_handlers(),
            Replaces::SameVariable => true,
        }
    }

    fn may_inline(&self) -> bool {
        let program = self.flow.program;
        let has_hooks = !program.line_hooks.is_empty() || !program.statement_hooks.is_empty();
        self.function.is_hot && !has_hooks && self.blocks.len() < LARGEST_FUNCTION
    }

    /// Whatever is inside an instance has been judged with it.
    pub(super) fn inlines_call(&self, body: NodeId) -> bool {
        self.instance.is_some() || self.may_inline() && self.fits(body, &mut { LARGEST_INLINED })
    }

    pub(super) fn inlines_loop(&self) -> bool {
        let mut room = 2 * LARGEST_INLINED;
        self.instance.is_some() || self.may_inline() && self.is_closed(self.node, Some(&mut room))
    }

    /// Whether a subroutine is small, all in this function, and leaves the stack alone.
    fn fits(&self, entry: NodeId, room: &mut usize) -> bool {
        let Some(body) = self.flow.body(entry, *room) else { return false };
        let Some(rest) = room.checked_sub(body.len()) else { return false };
        *room = rest;
        body.into_iter().all(|node| self.is_simple(node, room))
    }

    fn is_simple(&self, node: NodeId, room: &mut usize) -> bool {
        let effects = self.flow.effects[node as usize];
        let is_simple = match self.flow.kind(node) {
            _ if effects.moves_stack || effects.ends => false,
            Kind::Gosub(callee) => self.fits(callee.0, room),
            Kind::For(_) => !self.may_replace_loop() && self.is_closed(node, None),
            Kind::Next { paired: Some(opening), .. } => {
                let is_its_end = |next| next == Some(Label(node));
                matches!(self.flow.kind(opening.0), Kind::For(header) if is_its_end(header.next))
                    && self.is_closed(opening.0, None)
            }
            Kind::Next { .. } | Kind::While | Kind::Wend(_) | Kind::EndWhile => false,
            Kind::Save(_) | Kind::Restore(_) | Kind::Enter { .. } | Kind::Leave => false,
            _ => true,
        };
        is_simple && self.nodes.binary_search(&node).is_ok()
    }

    /// Whether control enters a loop only by its FOR, and leaves it only by its NEXT. With `room`
    /// for the subroutines that it calls, its nodes must be simple too.
    fn is_closed(&self, opening: NodeId, mut room: Option<&mut usize>) -> bool {
        let flow = self.flow;
        let Kind::For(header) = flow.kind(opening) else { return false };
        let Some(Label(next)) = header.next.filter(|it| it.0 > opening) else { return false };
        let Kind::Next { variable, paired, .. } = flow.kind(next) else { return false };
        let is_paired = *paired == Some(Label(opening))
            && header.variable.subscripts.is_empty()
            && variable.as_ref().is_none_or(|named| *named == header.variable)
            && !self.is_ambiguous(opening, header)
            && self.nodes.binary_search(&next).is_ok();
        let is_inside = |other: &NodeId| (opening + 1..=next).contains(other);
        let mut keeps_inside = |node: NodeId| {
            // A call hides the loop's frame, even if it is made from inside.
            let enters = |from: &NodeId| {
                *from != opening && !is_inside(from) || flow.callee(*from) == Some(node)
            };
            let is_entered = flow.predecessors[node as usize]
                .iter()
                .any(|it| flow.is_reached(*it) && enters(it));
            let stays = match flow.kind(node) {
                _ if node == next => return !is_entered,
                Kind::Return => false,
                Kind::Next { paired: Some(other), .. } if !is_inside(&other.0) => false,
                _ => flow.local_successors(node).iter().all(is_inside),
            };
            !is_entered && stays && room.as_mut().is_none_or(|room| self.is_simple(node, room))
        };
        is_paired && (opening + 1..=next).filter(|&it| flow.is_reached(it)).all(&mut keeps_inside)
    }
}
