//! The stack of subroutines, functions and loops. Generated code has inline versions of the usual
//! cases, and comes here for the rest.

use std::cmp::Ordering;

use basc_num::{Format, Num, Operator};

use crate::layout::{self, FRAME, StackWords};
use crate::{Condition, Language, Machine, NextFinds, NodeId, Place, Replaces, Result};
use crate::{SymbolId, Type, ZeroStep};

/// What a frame is for. The kinds of loops are odd.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind {
    /// Under the first frame.
    Bottom = 0,
    /// Its node is the FOR.
    For = 1,
    /// Its node is where RETURN goes on.
    Gosub = 2,
    /// Its node is the WHILE.
    While = 3,
    /// A call of a multi-line function; its node is where the call goes on.
    Function = 4,
    /// A call of a one-line function, whose errors are the caller's.
    Formula = 6,
    /// A variable's value, kept during a call.
    Saved = 8,
    /// A subroutine that an event called; its payload says which event.
    Event = 10,
    /// An error handler, where a dialect keeps those on the stack.
    Handler = 12,
}

/// A frame's kind and node, in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag(pub u64);

impl Tag {
    pub const fn new(kind: FrameKind, node: NodeId) -> Self {
        Tag((node as u64) << 8 | kind as u64)
    }

    pub fn kind(self) -> FrameKind {
        use FrameKind::*;
        let kinds = [For, Gosub, While, Function, Formula, Saved, Event, Handler];
        kinds.into_iter().find(|&kind| kind as u8 == self.0 as u8).unwrap_or(Bottom)
    }

    pub fn node(self) -> NodeId {
        (self.0 >> 8) as NodeId
    }

    pub fn is_loop(self) -> bool {
        self.0 & 1 == 1
    }
}

/// A frame, and where it is.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub tag: Tag,
    /// The three words that were pushed with it.
    pub payload: [u64; 3],
    word: usize,
}

impl Language {
    /// The stack that loops use.
    pub fn loop_stack(&self) -> StackWords {
        if self.loops.own_stack.is_some() { layout::LOOPS } else { layout::CALLS }
    }

    /// The offset in bytes of the last frame that a stack has room for, and the error beyond it.
    pub fn stack_end(&self, stack: StackWords) -> (u64, Condition) {
        let (depth, condition) = match self.loops.own_stack {
            Some(depth) if stack == layout::LOOPS => (depth, Condition::TooManyLoops),
            _ => (self.call_depth.min(layout::DEEPEST_STACK), Condition::TooManyCalls),
        };
        (8 * (stack.bottom + depth * FRAME) as u64, condition)
    }
}

impl Machine {
    /// Empties the stacks.
    pub fn clear_stack(&mut self) {
        for stack in [layout::CALLS, layout::LOOPS] {
            self.store.words[stack.top] = 8 * stack.bottom as u64;
            self.store.words[stack.tag] = 0;
        }
        self.saved_texts.clear();
    }

    /// Pushes a frame on the stack of calls.
    pub fn push_frame(&mut self, kind: FrameKind, node: NodeId, payload: [u64; 3]) -> Result {
        self.push_on(layout::CALLS, Tag::new(kind, node), payload)
    }

    fn push_on(&mut self, stack: StackWords, tag: Tag, payload: [u64; 3]) -> Result {
        let (end, condition) = self.language.stack_end(stack);
        let words = &mut self.store.words;
        if words[stack.top] >= end {
            return self.fail(condition);
        }
        words[stack.top] += 8 * FRAME as u64;
        let word = words[stack.top] as usize / 8;
        words[word + layout::FRAME_BELOW] = std::mem::replace(&mut words[stack.tag], tag.0);
        words[word + layout::FRAME_PLACE..][..3].copy_from_slice(&payload);
        Ok(())
    }

    /// The frames of a stack, from the top, ending with the bottom.
    pub fn frames(&self, stack: StackWords) -> impl Iterator<Item = Frame> {
        let words = &self.store.words;
        let frame = |word: usize, tag: u64| {
            let payload = std::array::from_fn(|n| words[word + layout::FRAME_PLACE + n]);
            Frame { tag: Tag(tag), payload, word }
        };
        let top = frame(words[stack.top] as usize / 8, words[stack.tag]);
        std::iter::successors(Some(top), move |above| {
            let below = words[above.word + layout::FRAME_BELOW];
            (above.word > stack.bottom).then(|| frame(above.word - FRAME, below))
        })
    }

    /// The newest frame that is not a loop's.
    pub fn innermost_call(&self) -> Frame {
        let mut frames = self.frames(layout::CALLS);
        frames.find(|frame| !frame.tag.is_loop()).expect("the bottom is no loop")
    }

    /// Drops a frame and those above it.
    pub fn drop_frame(&mut self, stack: StackWords, frame: Frame) {
        let words = &mut self.store.words;
        words[stack.tag] = words[frame.word + layout::FRAME_BELOW];
        words[stack.top] = 8 * (frame.word - FRAME) as u64;
    }

    fn drop_frames_above(&mut self, stack: StackWords, frame: Frame) {
        self.store.words[stack.tag] = frame.tag.0;
        self.store.words[stack.top] = 8 * frame.word as u64;
    }

    /// The loops of the running subroutine, from the innermost.
    fn open_loops(&self) -> impl Iterator<Item = Frame> {
        self.frames(self.language.loop_stack()).take_while(|frame| frame.tag.is_loop())
    }

    /// Drops the top frame if it is a loop's, and says whether it was.
    pub fn drop_loop(&mut self) -> bool {
        let frame = self.open_loops().next();
        frame.inspect(|&frame| self.drop_frame(self.language.loop_stack(), frame)).is_some()
    }

    /// RETURN: leaves the subroutine and its loops, and gives the node to go on at.
    pub fn leave_subroutine(&mut self) -> Result<NodeId> {
        let frame = self.innermost_call();
        match (frame.tag.kind(), self.event_ended) {
            (FrameKind::Gosub, _) => {}
            (FrameKind::Event, Some(event_ended)) => event_ended(self, frame.payload[0]),
            _ => return self.fail(Condition::ReturnWithoutGosub),
        }
        self.drop_frame(layout::CALLS, frame);
        Ok(frame.tag.node())
    }

    /// Leaves a function and its loops, and gives the node to go on at.
    pub fn leave_function(&mut self) -> Result<NodeId> {
        let frame = self.innermost_call();
        if !matches!(frame.tag.kind(), FrameKind::Function | FrameKind::Formula) {
            return self.fail(Condition::ReturnWithoutCall);
        }
        self.drop_frame(layout::CALLS, frame);
        Ok(frame.tag.node())
    }

    /// Keeps a simple variable's value on the stack.
    pub fn save(&mut self, id: SymbolId) -> Result {
        let place = Place::of(id);
        let is_text = self.store.ty(id) == Type::Text;
        let value = if is_text { self.saved_texts.len() as u64 } else { self.store.raw(place) };
        self.push_frame(FrameKind::Saved, 0, [place.to_word(), value, 0])?;
        if is_text {
            self.saved_texts.push(self.store.text(place).bytes().to_vec());
        }
        Ok(())
    }

    /// Gives the variable that was saved last its value back.
    pub fn restore(&mut self) {
        let frame = self.innermost_call();
        let (place, value) = (Place::from_word(frame.payload[0]), frame.payload[1]);
        if self.store.ty(place.symbol) == Type::Text {
            self.store.text_mut(place).set(&self.saved_texts[value as usize]);
            self.saved_texts.truncate(value as usize);
        } else {
            self.store.set_raw(place, value);
        }
        self.drop_frame(layout::CALLS, frame);
    }

    /// After an error, gives up the one-line functions and the calls that were being prepared,
    /// so that the error is the calling statement's.
    pub(crate) fn abandon_formulas(&mut self) {
        loop {
            let frame = self.frames(layout::CALLS).next().expect("there is always the bottom");
            match frame.tag.kind() {
                FrameKind::Saved => self.restore(),
                FrameKind::Formula => {
                    self.set_site(frame.tag.node() - 1);
                    self.drop_frame(layout::CALLS, frame);
                }
                _ => return,
            }
        }
    }

    /// FOR, with a limit and a step in the variable's working format.
    pub fn open_for(&mut self, node: NodeId, variable: Place, limit: Num, step: Num) -> Result {
        let tag = Tag::new(FrameKind::For, node);
        let stack = self.language.loop_stack();
        match self.language.loops.replaces {
            Replaces::Nothing => {}
            Replaces::SameStatement => self.drop_older_loop(|frame| frame.tag == tag),
            Replaces::SameVariable => {
                self.drop_older_loop(|frame| frame.payload[0] == variable.to_word());
            }
        }
        self.push_on(stack, tag, [variable.to_word(), limit.bits, step.bits])
    }

    /// Pushes a FOR's frame, and leaves the limit and the step that are already in its place.
    pub(crate) fn record_for(&mut self, node: NodeId, variable: Place) {
        let stack = self.language.loop_stack();
        let frame = &self.store.words[self.store.words[stack.top] as usize / 8 + FRAME..];
        let payload = [variable.to_word(), frame[layout::FRAME_LIMIT], frame[layout::FRAME_STEP]];
        let _ = self.push_on(stack, Tag::new(FrameKind::For, node), payload);
    }

    /// Drops the newest loop of the running subroutine that passes the test, and those inside it.
    pub(crate) fn drop_older_loop(&mut self, test: impl Fn(&Frame) -> bool) {
        let older = self.open_loops().find(test);
        if let Some(frame) = older {
            self.drop_frame(self.language.loop_stack(), frame);
        }
    }

    /// The frame that a NEXT continues.
    fn find_for(&self, named: Option<Place>, paired: Option<NodeId>) -> Result<Frame> {
        let finds = self.language.loops.next_finds;
        let depth = if finds == NextFinds::Top { 1 } else { usize::MAX };
        let found = self.open_loops().take(depth).find(|frame| {
            frame.tag.kind() == FrameKind::For
                && named.is_none_or(|place| frame.payload[0] == place.to_word())
        });
        match found {
            Some(frame) if finds != NextFinds::Paired || Some(frame.tag.node()) == paired => {
                Ok(frame)
            }
            _ if self.open_loops().next().is_none() => self.fail(Condition::NextWithoutFor),
            _ => self.fail(Condition::WrongNext),
        }
    }

    /// Brings the frame of a NEXT to the top if it is the paired FOR's, and says whether it did.
    pub(crate) fn uncover_for(
        &mut self,
        named: Option<Place>,
        paired: Option<NodeId>,
    ) -> Result<bool> {
        let frame = self.find_for(named, paired)?;
        let is_paired = Some(frame.tag.node()) == paired
            && self.language.loops.next_finds != NextFinds::NewestKeepingInner;
        if is_paired {
            self.drop_frames_above(self.language.loop_stack(), frame);
        }
        Ok(is_paired)
    }

    /// NEXT: steps a loop, and gives the start of its body unless it has ended.
    pub fn next(&mut self, named: Option<Place>, paired: Option<NodeId>) -> Result<Option<NodeId>> {
        let (stack, finds) = (self.language.loop_stack(), self.language.loops.next_finds);
        let frame = self.find_for(named, paired)?;
        if finds != NextFinds::NewestKeepingInner {
            self.drop_frames_above(stack, frame);
        }

        let variable = Place::from_word(frame.payload[0]);
        let old = self.store.working_number(variable);
        let [limit, step] = [1, 2].map(|n| Num { format: old.format, bits: frame.payload[n] });
        let new = if old.format == Format::Int16 {
            match (old.bits as i16).checked_add(step.bits as i16) {
                Some(sum) => Num::int(sum),
                None => return self.fail(Condition::Overflow),
            }
        } else {
            self.arithmetic(old, Operator::Add, step)?
        };
        self.store.set_working_number(variable, new);
        if !self.has_passed(new, limit, step) {
            return Ok(Some(frame.tag.node() + 1));
        }
        self.drop_frame(stack, frame);
        Ok(None)
    }

    /// Whether a loop whose variable has this value is over.
    pub fn has_passed(&self, value: Num, limit: Num, step: Num) -> bool {
        let ending = match (step.sign(), self.language.loops.zero_step) {
            (0, ZeroStep::Never) => return false,
            (0, ZeroStep::AtLimit) => Ordering::Equal,
            (0.., _) => Ordering::Greater,
            _ => Ordering::Less,
        };
        crate::numbers::compare(value, limit) == Some(ending)
    }

    /// WHILE: drops the statement's older frame, and pushes a new one.
    pub fn open_while(&mut self, node: NodeId) -> Result {
        let tag = Tag::new(FrameKind::While, node);
        self.drop_older_loop(|frame| frame.tag == tag);
        self.push_on(layout::CALLS, tag, [0; 3])
    }

    /// WEND: drops the loops inside the WHILE at this node.
    pub fn find_while(&mut self, node: NodeId) -> Result {
        let found = self.open_loops().find(|frame| frame.tag == Tag::new(FrameKind::While, node));
        let Some(frame) = found else { return self.fail(Condition::WendWithoutWhile) };
        self.drop_frames_above(layout::CALLS, frame);
        Ok(())
    }
}
