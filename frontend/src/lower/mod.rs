//! Turns the AST into IR, with every variable in memory and every check in place.

mod builder;
mod calls;
mod expressions;
mod inlining;
mod intrinsics;
mod loops;
mod places;
mod stack;
mod statements;
mod symbols;
mod texts;

use std::collections::HashMap;

use basc_rt::{DefaultTypes, NodeId, SymbolId, Type, layout};

use crate::ast::{Kind, Relation};
use crate::diagnostic::{Diagnostic, Severity};
use crate::flow::plan::{Plan, Region};
use crate::flow::{Context, Flow, MOST_TYPE_TABLES};
use crate::ir::{BlockId, End, Function, IntOp, Unit, Value};
use expressions::Typed;
use inlining::{Instance, InstanceId};
use symbols::Symbols;

/// The most instructions that one node may become. Only nested DEF FNs can come near it.
const LARGEST_NODE: usize = 200_000;

pub fn lower(flow: &Flow, context: &Context) -> Result<Unit, Diagnostic> {
    let refusal = |node: NodeId, message: String| Diagnostic {
        severity: Severity::Error,
        line: Some(flow.program.line_of(node)),
        span: Some(flow.program.nodes[node as usize].span),
        message,
    };
    if let Some(node) = flow.nodes().find(|&it| flow.types[it as usize].len() > MOST_TYPE_TABLES) {
        let limit = MOST_TYPE_TABLES;
        return Err(refusal(
            node,
            format!("this line can run under more than {limit} DEFtype tables"),
        ));
    }
    let plan = Plan::new(flow);
    let mut symbols = Symbols::new(flow, context);
    let mut functions = Vec::new();
    let cold = plan.cold.iter().map(|nodes| (nodes, None));
    let hot = plan.hot.iter().map(|(&header, region)| (&region.nodes, Some((header, region))));
    for (nodes, region) in cold.chain(hot) {
        let mut lowering = Lowering::new(flow, &plan, &mut symbols, nodes);
        match region {
            Some((header, region)) => lowering.enter_hot(header, region),
            None => lowering.enter_cold(),
        }
        functions.push(lowering.finish().map_err(|node| {
            refusal(node, format!("its functions expand to more than {LARGEST_NODE} operations"))
        })?);
    }
    Ok(symbols.into_unit(functions))
}

/// Control cannot go on from here: the block has been ended.
struct Diverged;

type Lowered<T = ()> = Result<T, Diverged>;

/// The state of lowering one function.
struct Lowering<'a, 'b> {
    flow: &'a Flow<'a>,
    plan: &'a Plan,
    symbols: &'b mut Symbols<'a>,
    nodes: &'a [NodeId],
    function: Function,
    /// The block being filled.
    block: BlockId,
    node: NodeId,
    types: DefaultTypes,
    instance: InstanceId,
    instances: Vec<Instance>,
    blocks: HashMap<(NodeId, InstanceId), BlockId>,
    pending: Vec<(NodeId, InstanceId)>,
    error_blocks: HashMap<InstanceId, BlockId>,
    /// The extents of each array whose shape was checked on entry, and the address of its
    /// elements unless they are in its room.
    shapes: HashMap<SymbolId, (Vec<u32>, Option<Value>)>,
    /// For each RETURN, the calls in this function that it may end.
    callers: HashMap<NodeId, Vec<NodeId>>,
    /// The values that are constants.
    constants: HashMap<Value, u64>,
    /// The string constant that each such address is.
    literals: HashMap<Value, u32>,
    /// The parameters of the DEF FN being expanded, and the definitions that are.
    parameters: Vec<(u32, Type, Typed)>,
    active_formulas: Vec<NodeId>,
    /// How many values there were when the node began.
    values_before_node: usize,
}

impl<'a, 'b> Lowering<'a, 'b> {
    fn new(
        flow: &'a Flow<'a>,
        plan: &'a Plan,
        symbols: &'b mut Symbols<'a>,
        nodes: &'a [NodeId],
    ) -> Self {
        let mut lowering = Lowering {
            flow,
            plan,
            symbols,
            nodes,
            function: Function::default(),
            block: BlockId(0),
            node: nodes[0],
            types: DefaultTypes::default(),
            instance: None,
            instances: Vec::new(),
            blocks: HashMap::new(),
            pending: Vec::new(),
            error_blocks: HashMap::new(),
            shapes: HashMap::new(),
            callers: HashMap::new(),
            constants: HashMap::new(),
            literals: HashMap::new(),
            parameters: Vec::new(),
            active_formulas: Vec::new(),
            values_before_node: 0,
        };
        let first = lowering.new_block();
        lowering.add_parameter(first, crate::ir::Ty::Int);
        lowering
    }

    /// The entry of a guarded header's cold copy.
    fn fallback_entry(&self, header: NodeId) -> u32 {
        (self.flow.program.nodes.len() + self.plan.hot.range(..header).count()) as u32
    }

    fn enter_cold(&mut self) {
        let (mut cases, mut edges) = (Vec::new(), Vec::new());
        for &node in self.nodes.iter().filter(|node| self.plan.entries.contains(node)) {
            let is_header = self.plan.hot.contains_key(&node);
            cases.push(if is_header { self.fallback_entry(node) } else { node });
            edges.push(self.own_block(node, None).into());
        }
        self.function.entries = cases.clone();
        let entry = self.function.blocks[0].parameters[0];
        cases.pop();
        self.end(End::Switch(entry, cases.into_iter().map(u64::from).collect(), edges));
    }

    fn enter_hot(&mut self, header: NodeId, region: &Region) {
        (self.function.is_hot, self.function.entries, self.node) = (true, vec![header], header);
        self.types = self.flow.usual_types[header as usize].unwrap_or_default();
        self.find_callers();
        let mut conditions = Vec::new();
        if self.flow.types[header as usize].len() > 1 {
            conditions.push(self.has_default_types(self.types, u64::MAX));
        }
        conditions.extend(region.shaped.iter().filter_map(|&dim| self.check_shape(dim)));
        conditions.retain(|_| region.is_guarded);
        if let Some(holds) = conditions.into_iter().reduce(|a, b| self.int(IntOp::And, a, b)) {
            let fallback = self.fallback_entry(header);
            self.unless(holds, |it| Err(it.exit_to(fallback)));
        }
        self.go_to(header);
    }

    /// Lowers every node that the entries reach, or gives the one that is too large.
    fn finish(mut self) -> Result<Function, NodeId> {
        while let Some((node, instance)) = self.pending.pop() {
            (self.node, self.instance, self.block) =
                (node, instance, self.blocks[&(node, instance)]);
            self.values_before_node = self.function.types.len();
            self.lower_variants();
            if self.is_too_large() {
                return Err(node);
            }
        }
        Ok(self.function)
    }

    fn is_too_large(&self) -> bool {
        self.function.types.len() - self.values_before_node > LARGEST_NODE
    }

    /// Lowers the node once for each DEFtype table that gives it another meaning.
    fn lower_variants(&mut self) {
        let mut variants = vec![self.types];
        let mask = self.symbols.letters_used(self.node);
        if !self.function.is_hot {
            variants = self.flow.types[self.node as usize].clone();
            variants.sort_by_key(|types| types.0 & mask);
            variants.dedup_by_key(|types| types.0 & mask);
        }
        for (position, &types) in variants.iter().enumerate() {
            let rest = (position + 1 < variants.len()).then(|| self.new_block());
            if let Some(rest) = rest {
                let (matches, this) = (self.has_default_types(types, mask), self.new_block());
                self.branch(matches, this, rest);
                self.block = this;
            }
            self.types = types;
            if self.lower_node().is_ok() {
                self.go_to(self.node + 1);
            }
            self.block = rest.unwrap_or(self.block);
        }
    }

    fn has_default_types(&mut self, types: DefaultTypes, mask: u64) -> Value {
        let table = self.register(layout::DEFAULT_TYPES);
        let relevant = self.int_with(IntOp::And, table, mask as i64);
        self.compare_with(Relation::Equal, relevant, (types.0 & mask) as i64)
    }

    fn own_block(&mut self, node: NodeId, instance: InstanceId) -> BlockId {
        if let Some(&block) = self.blocks.get(&(node, instance)) {
            return block;
        }
        let block = self.new_block();
        self.blocks.insert((node, instance), block);
        self.pending.push((node, instance));
        block
    }

    /// The block that runs a node, here or by leaving for another function.
    fn block_for(&mut self, node: NodeId) -> BlockId {
        let is_here = self.nodes.binary_search(&node).is_ok()
            && (self.function.is_hot || !self.plan.hot.contains_key(&node));
        if is_here {
            return self.own_block(node, self.instance);
        }
        self.aside(|it| Err(it.exit_to(node)))
    }

    fn go_to(&mut self, node: NodeId) -> Diverged {
        let block = self.block_for(node);
        self.end(End::Jump(block.into()))
    }

    /// Like [`Self::block_for`], for a jump that counts if it goes backward.
    fn jump_block(&mut self, node: NodeId) -> BlockId {
        if node > self.node {
            return self.block_for(node);
        }
        self.aside(|it| {
            it.tick();
            Err(it.go_to(node))
        })
    }

    fn exit_to(&mut self, entry: u32) -> Diverged {
        let entry = self.constant(entry.into());
        self.end(End::Exit(entry))
    }

    fn find_callers(&mut self) {
        let mut bodies: HashMap<NodeId, Vec<NodeId>> = HashMap::new();
        for &call in self.nodes {
            let Some(callee) = self.flow.callee(call) else { continue };
            let body = bodies.entry(callee).or_insert_with(|| {
                self.flow.body(callee, 4 * self.nodes.len()).unwrap_or_else(|| self.nodes.to_vec())
            });
            let is_end =
                |&&node: &&NodeId| matches!(self.flow.kind(node), Kind::Return | Kind::Leave);
            for &end in body.iter().filter(is_end) {
                self.callers.entry(end).or_default().push(call);
            }
        }
    }
}
