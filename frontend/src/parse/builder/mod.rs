//! Collects the nodes that a parser emits, and makes a program of them.

mod finish;
mod functions;

use std::collections::HashMap;

use basc_num::Num;
use basc_rt::image::{Common, DatumKind};
use basc_rt::{Builtin, Code, Language, Type};
pub use functions::Definition;

use crate::ast::{Expr, Kind, Label, Link, Name, Span};
use crate::diagnostic::{Diagnostic, Severity};

pub struct Builder {
    pub language: Language,
    /// Stores a string in a function's parameter, where a plain assignment would not do.
    pub assign_text: Option<&'static Builtin>,
    items: Vec<Item>,
    label_count: u32,
    replacements: Vec<(Label, Kind)>,
    line_labels: HashMap<u32, Label>,
    spellings: Vec<Vec<u8>>,
    spelling_indices: HashMap<Vec<u8>, u32>,
    /// The text of each statement.
    spans: Vec<Span>,
    line: u32,
    common: Vec<Common>,
    definitions: Vec<Definition>,
    line_hooks: Vec<&'static Builtin>,
    statement_hooks: Vec<&'static Builtin>,
    diagnostics: Vec<Diagnostic>,
    bad_statements: usize,
}

/// What a parser emits. Everything but a node belongs to the node that follows it.
enum Item {
    Node(Kind),
    Label(Label),
    Line { number: u32, is_target: bool },
    Statement,
    Datum(Vec<u8>, DatumKind),
    Link(Link),
}

impl Builder {
    pub fn new(language: Language) -> Self {
        Builder {
            language,
            assign_text: None,
            items: Vec::new(),
            label_count: 0,
            replacements: Vec::new(),
            line_labels: HashMap::new(),
            spellings: Vec::new(),
            spelling_indices: HashMap::new(),
            spans: Vec::new(),
            line: 0,
            common: Vec::new(),
            definitions: Vec::new(),
            line_hooks: Vec::new(),
            statement_hooks: Vec::new(),
            diagnostics: Vec::new(),
            bad_statements: 0,
        }
    }

    /// The lines of a numbered listing in order, each with the span of its text after the number.
    /// Loading stops at a line that has no number, and keeps the lines before it, as GW-BASIC did.
    pub fn numbered_lines(&mut self, text: &[u8], highest: u32) -> Vec<(u32, Span)> {
        let span_of = |line: &[u8]| {
            let start = line.as_ptr().addr() - text.as_ptr().addr();
            Span { start, end: start + line.len() }
        };
        let mut loaded = text;
        for (index, line) in text.split(|&byte| byte == b'\n').enumerate() {
            let fault = match basc_rt::chain::line_number(line) {
                None if line.trim_ascii().is_empty() => continue,
                None => "has no line number".to_owned(),
                Some((number, _)) if number > highest => format!("is numbered above {highest}"),
                Some(_) => continue,
            };
            let span = span_of(line);
            loaded = &text[..span.start];
            let (severity, outcome) = match loaded.trim_ascii() {
                [] => (Severity::Error, ""),
                _ => (Severity::Warning, ", so loading stops there"),
            };
            let message = format!("line {} of the file {fault}{outcome}", index + 1);
            self.diagnostics.push(Diagnostic { severity, line: None, span: Some(span), message });
            break;
        }
        let lines = basc_rt::chain::numbered_lines(loaded).into_iter();
        let rest = |line| basc_rt::chain::line_number(line).map_or(line, |(_, end)| &line[end..]);
        lines.map(|(number, line)| (number, span_of(rest(line)))).collect()
    }

    /// Starts a line that jumps can name. Numbers must ascend.
    pub fn begin_line(&mut self, number: u32) {
        let label = self.line_label(number);
        self.line = number;
        self.items.push(Item::Line { number, is_target: true });
        self.place(label);
    }

    /// Starts a line whose number is only its position in the file.
    pub fn begin_source_line(&mut self, number: u32) {
        self.line = number;
        self.items.push(Item::Line { number, is_target: false });
    }

    /// The number of the line being parsed.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// Starts what RESUME and the hooks count as a statement. A label that is placed right
    /// after this names the statement's first node.
    pub fn begin_statement(&mut self, span: Span) {
        self.spans.push(span);
        self.items.push(Item::Statement);
    }

    /// Makes the current statement's text reach to the end of `span`.
    pub fn extend_span(&mut self, span: Span) {
        if let Some(current) = self.spans.last_mut() {
            current.end = current.end.max(span.end);
        }
    }

    pub fn emit(&mut self, kind: Kind) {
        self.items.push(Item::Node(kind));
    }

    /// Emits a call of a builtin.
    pub fn call(&mut self, builtin: &'static Builtin, arguments: impl Into<Vec<Expr>>) {
        self.emit(Kind::Do(Expr::call(builtin, arguments)));
    }

    /// A label to [`Self::place`] later. A `Goto`, a `Gosub` or a call that names a label which is
    /// never placed becomes the error for an undefined line; other nodes must not.
    pub fn label(&mut self) -> Label {
        self.label_count += 1;
        Label(self.label_count - 1)
    }

    /// Gives a label the place of the next node.
    pub fn place(&mut self, label: Label) {
        self.items.push(Item::Label(label));
    }

    /// A label for the next node.
    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    /// Replaces the node at a label that has been placed.
    pub fn replace(&mut self, label: Label, replacement: Kind) {
        self.replacements.push((label, replacement));
    }

    /// The label of a line, whether or not it exists.
    pub fn line_label(&mut self, number: u32) -> Label {
        if let Some(&label) = self.line_labels.get(&number) {
            return label;
        }
        let label = self.label();
        self.line_labels.insert(number, label);
        label
    }

    /// Emits ON: runs the action that the selector picks, counting from 1. `errors` are those for
    /// 0, for a value past the list, and for one outside 0 to 255; without one, control goes on.
    pub fn select(&mut self, selector: Expr, actions: Vec<Kind>, errors: [Option<Code>; 3]) {
        let [zero, beyond, invalid] = errors.map(|code| code.map_or(Kind::Nothing, Kind::Fail));
        let (after, invalid_label) = (self.label(), self.label());
        let cases: Vec<Label> = (0..=actions.len()).map(|_| self.label()).collect();
        self.emit(Kind::Switch { selector, cases: cases.clone(), invalid: invalid_label });
        self.emit(beyond);
        let arms = [zero].into_iter().chain(actions).zip(cases).chain([(invalid, invalid_label)]);
        for (action, label) in arms {
            self.emit(Kind::Goto(after));
            self.place(label);
            self.emit(action);
        }
        self.place(after);
    }

    pub fn name(&mut self, spelling: &[u8], ty: Option<Type>) -> Name {
        let next = self.spellings.len() as u32;
        let index = *self.spelling_indices.entry(spelling.to_vec()).or_insert(next);
        if index == next {
            self.spellings.push(spelling.to_vec());
        }
        Name { spelling: index, ty }
    }

    /// A string's name if it ends in `$`, and otherwise a plain number's.
    pub fn text_or_real_name(&mut self, spelling: &[u8]) -> Name {
        match spelling.strip_suffix(b"$") {
            Some(stem) => self.name(stem, Some(Type::Text)),
            None => self.name(spelling, Some(self.language.real_type())),
        }
    }

    pub fn spelling_of(&self, name: Name) -> &[u8] {
        &self.spellings[name.spelling as usize]
    }

    /// A new variable that the program cannot name.
    pub fn hidden_variable(&mut self, ty: Type) -> Name {
        self.name(format!("%{}", self.spellings.len()).as_bytes(), Some(ty))
    }

    /// Evaluates a plain number now, and gives an expression for it that can be used many times.
    pub fn held(&mut self, number: Expr) -> Expr {
        if matches!(number, Expr::Number(_)) {
            return number;
        }
        let variable = self.hidden_variable(self.language.real_type());
        self.emit(Kind::Let(variable.into(), number));
        Expr::load(variable)
    }

    /// A whole number in the dialect's format for counts.
    pub fn count(&self, value: i16) -> Expr {
        Expr::Number(Num::from_i64(self.language.count_format(), value.into()))
    }

    /// Adds an item of the current DATA statement.
    pub fn datum(&mut self, text: &[u8], kind: DatumKind) {
        self.items.push(Item::Datum(text.to_vec(), kind));
    }

    /// Notes that the node emitted next loads a program.
    pub fn link(&mut self, link: Link) {
        self.items.push(Item::Link(link));
    }

    /// Notes a variable for `Keep::Common`. Programs match these by name.
    pub fn common(&mut self, name: Name, is_array: bool) {
        let (name, type_code) = (self.spelling_of(name).to_vec(), name.ty.map(Type::code));
        self.common.push(Common { name, type_code, is_array });
    }

    /// Has a builtin called on entering each line at its start.
    pub fn hook_lines(&mut self, builtin: &'static Builtin) {
        if !self.line_hooks.contains(&builtin) {
            self.line_hooks.push(builtin);
        }
    }

    /// Has a builtin called before each statement.
    pub fn hook_statements(&mut self, builtin: &'static Builtin) {
        if !self.statement_hooks.contains(&builtin) {
            self.statement_hooks.push(builtin);
        }
    }

    pub fn diagnose(&mut self, severity: Severity, span: Span, message: impl Into<String>) {
        let (line, span, message) = (Some(self.line), Some(span), message.into());
        self.diagnostics.push(Diagnostic { severity, line, span, message });
    }

    /// Reports a statement that cannot run.
    pub fn report_bad(&mut self, span: Span, message: String) {
        self.bad_statements += 1;
        self.diagnose(self.bad_line_severity(), span, message);
    }

    fn bad_line_severity(&self) -> Severity {
        if self.language.errors_stop_build { Severity::Error } else { Severity::Warning }
    }
}
