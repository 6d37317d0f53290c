//! Numbers the nodes, resolves labels, and pairs each FOR with its NEXT.

use std::collections::HashMap;

use basc_rt::image::{Datum, Definition, Image, Line, Site};
use basc_rt::{Builtin, Condition, NextFinds, NodeId};

use super::{Builder, Item};
use crate::ast::{Expr, Kind, Label, Name, Node, Program, Span};

impl Builder {
    /// `at_end` is called when control runs past the last line. It must not return.
    pub fn finish(mut self, text: &[u8], at_end: &'static Builtin) -> Program {
        self.begin_statement(Span { start: text.len(), end: text.len() });
        self.call(at_end, []);
        self.expand_invocations();

        let mut program = Program {
            language: self.language,
            text: text.to_vec(),
            nodes: Vec::new(),
            spellings: std::mem::take(&mut self.spellings),
            image: Image { common: std::mem::take(&mut self.common), ..Image::default() },
            links: Vec::new(),
            line_hooks: std::mem::take(&mut self.line_hooks),
            statement_hooks: std::mem::take(&mut self.statement_hooks),
            diagnostics: Vec::new(),
            bad_statements: self.bad_statements,
        };
        let places = self.lay_out(&mut program);
        for (label, kind) in std::mem::take(&mut self.replacements) {
            if let Some(node) = places[label.0 as usize] {
                program.nodes[node as usize].kind = kind;
            }
        }
        self.resolve_labels(&mut program, &places);
        pair_loops(&mut program);
        list_definitions(&mut program);
        program.diagnostics = self.diagnostics;
        program.diagnostics.sort_by_key(|diagnostic| diagnostic.line);
        program
    }

    /// Makes the nodes and their tables, and gives each label's node.
    fn lay_out(&mut self, program: &mut Program) -> Vec<Option<NodeId>> {
        let mut places = vec![None; self.label_count as usize];
        let mut spans = self.spans.iter().copied();
        let blank = Node {
            kind: Kind::Nothing,
            span: Span::default(),
            starts_line: false,
            starts_statement: false,
        };
        let (mut next, mut site) = (blank.clone(), Site::default());
        let emit = |program: &mut Program, next: &mut Node, site: Site, kind: Kind| {
            let after = Node { span: next.span, ..blank.clone() };
            program.nodes.push(Node { kind, ..std::mem::replace(next, after) });
            program.image.sites.push(site);
        };
        for item in std::mem::take(&mut self.items) {
            // An empty line or statement keeps a node, for the hooks and the jumps to it.
            let is_empty = match item {
                Item::Line { .. } => next.starts_line || next.starts_statement,
                Item::Statement => next.starts_statement,
                _ => false,
            };
            if is_empty {
                emit(program, &mut next, site, Kind::Nothing);
            }
            let node = program.nodes.len() as NodeId;
            match item {
                Item::Node(kind) => emit(program, &mut next, site, kind),
                Item::Label(label) => places[label.0 as usize] = Some(node),
                Item::Line { number, is_target } => {
                    (next.starts_line, site.line) = (true, number);
                    program.image.lines.extend(is_target.then_some(Line { number, node }));
                }
                Item::Statement => {
                    (next.starts_statement, site.statement) = (true, node);
                    next.span = spans.next().unwrap_or_default();
                }
                Item::Datum(text, kind) => program.image.data.push(Datum { node, text, kind }),
                Item::Link(link) => program.links.push(crate::ast::Link { node, ..link }),
            }
        }
        let mut following = program.nodes.len() as NodeId - 1;
        for (node, site) in program.image.sites.iter_mut().enumerate().rev() {
            site.next_statement = following;
            if site.statement == node as NodeId {
                following = site.statement;
            }
        }
        places
    }

    fn resolve_labels(&mut self, program: &mut Program, places: &[Option<NodeId>]) {
        let numbers: HashMap<Label, u32> = self.line_labels.iter().map(|(&n, &l)| (l, n)).collect();
        for (node, site) in program.nodes.iter_mut().zip(&program.image.sites) {
            let mut missing = None;
            visit_labels(&mut node.kind, &mut |label| match places[label.0 as usize] {
                Some(place) => *label = Label(place),
                None => missing = Some(*label),
            });
            let Some(label) = missing else { continue };
            node.kind = Kind::Fail(self.language.code(Condition::UndefinedLine));
            let message = match numbers.get(&label) {
                Some(number) => format!("there is no line {number}"),
                None => "the place that this statement goes to does not exist".to_owned(),
            };
            self.line = site.line;
            self.diagnose(self.bad_line_severity(), node.span, message);
        }
    }
}

fn visit_labels(kind: &mut Kind, visitor: &mut impl FnMut(&mut Label)) {
    fn visit(expr: &mut Expr, visitor: &mut impl FnMut(&mut Label)) {
        match expr {
            Expr::Target(label) => visitor(label),
            _ => expr.operands_mut().iter_mut().for_each(|operand| visit(operand, visitor)),
        }
    }
    kind.operands_mut().into_iter().for_each(|operand| visit(operand, visitor));
    match kind {
        Kind::Goto(label) | Kind::Gosub(label) | Kind::Wend(label) => visitor(label),
        Kind::If { otherwise: label, .. } | Kind::Enter { body: label, .. } => visitor(label),
        Kind::Switch { cases, invalid, .. } => cases.iter_mut().chain([invalid]).for_each(visitor),
        _ => {}
    }
}

fn list_definitions(program: &mut Program) {
    for (node, Node { kind, .. }) in (0..).zip(&program.nodes) {
        if let Kind::Formula(formula) = kind {
            let name = program.spelling(formula.name).to_vec();
            program.image.definitions.push(Definition { name, node });
        }
    }
}

/// Pairs by counting, as the originals that search the text do. Where the stack decides at run
/// time, a NEXT that names a variable is guessed to belong to the last FOR of that variable.
fn pair_loops(program: &mut Program) {
    let is_strict = program.language.loops.next_finds == NextFinds::Paired;
    let mut open: Vec<usize> = Vec::new();
    let mut last_of: HashMap<Name, usize> = HashMap::new();
    for index in 0..program.nodes.len() {
        match &mut program.nodes[index].kind {
            Kind::For(header) => {
                last_of.insert(header.variable.name, index);
                open.push(index);
            }
            Kind::Next { variable, is_counted, paired } => {
                let innermost = open.last().copied();
                let named = variable.as_ref().filter(|_| !is_strict);
                let guess = named.map_or(innermost, |named| last_of.get(&named.name).copied());
                *paired = guess.map(|node| Label(node as NodeId));
                // A FOR that is not counted finds its NEXT too, but does not use it up.
                let mut is_unused = *is_counted;
                while is_unused
                    && let Some(node) = open.pop()
                    && let Kind::For(header) = &mut program.nodes[node].kind
                {
                    header.next = Some(Label(index as NodeId));
                    is_unused = !header.is_counted;
                }
            }
            _ => {}
        }
    }
}
