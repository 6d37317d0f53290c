//! The reference interpreter. It walks the AST with the originals' dynamic rules, and shares only
//! the parser and the runtime with the compiler, so that each can check the other.

mod expressions;
mod library;
mod statements;

use std::collections::HashMap;
use std::rc::Rc;

use basc_frontend::ast::{Name, Program};
use basc_rt::driver::Engine;
use basc_rt::{Machine, NodeId, Result, Signal, SymbolId, Type, Value};
pub use library::{Reading, SourceLibrary};

/// Watches a run, as `basc compare` does to learn which lines ran and what each printed.
pub trait Observer {
    /// A program is about to start.
    fn start(&self, machine: &mut Machine, name: &[u8], program: &Rc<Program>);
    /// One of its nodes is about to run.
    fn visit(&self, machine: &Machine, node: NodeId);
}

/// The state that interpreting a program needs beside the machine's.
struct Interpreter {
    program: Rc<Program>,
    /// By spelling: the variables and arrays met so far.
    symbols: Vec<Vec<(Type, bool, SymbolId)>>,
    /// The variable that says which of a function's definitions is in force, which CLEAR zeroes.
    formulas: HashMap<(u32, Type), SymbolId>,
    observer: Option<Rc<dyn Observer>>,
}

/// A run of the interpreter on a machine.
struct Run<'a> {
    m: &'a mut Machine,
    program: &'a Program,
    state: &'a mut Interpreter,
    /// The parameters of the function being evaluated.
    parameters: Vec<(u32, Type, Value)>,
    /// The definitions being evaluated, outermost first.
    active_formulas: Vec<NodeId>,
}

impl Interpreter {
    fn new(program: Rc<Program>, observer: Option<Rc<dyn Observer>>) -> Self {
        let symbols = vec![Vec::new(); program.spellings.len()];
        Interpreter { program, symbols, formulas: HashMap::new(), observer }
    }
}

impl Engine for Interpreter {
    fn run(&mut self, machine: &mut Machine, from: NodeId) -> Signal {
        let program = Rc::clone(&self.program);
        let (parameters, active_formulas) = (Vec::new(), Vec::new());
        let mut run =
            Run { m: machine, program: &program, state: self, parameters, active_formulas };
        let mut node = from;
        loop {
            match run.step(node) {
                Ok(next) => node = next,
                Err(signal) => return signal,
            }
        }
    }
}

impl Run<'_> {
    fn step(&mut self, id: NodeId) -> Result<NodeId> {
        let node = &self.program.nodes[id as usize];
        self.m.set_site(id);
        if let Some(observer) = &self.state.observer {
            observer.visit(self.m, id);
        }
        for hook in self.program.hooks_at(node) {
            (hook.call)(self.m, &[])?;
        }
        self.execute(id, &node.kind)
    }

    fn type_of(&self, name: Name) -> Type {
        self.program.type_of(name, self.m.default_types())
    }

    fn symbol(&mut self, name: Name, is_array: bool) -> SymbolId {
        let ty = self.type_of(name);
        let known = &mut self.state.symbols[name.spelling as usize];
        if let Some(&(.., id)) = known.iter().find(|it| (it.0, it.1) == (ty, is_array)) {
            return id;
        }
        let id = self.m.store.declare(self.program.spelling(name), ty, is_array);
        known.push((ty, is_array, id));
        id
    }
}
