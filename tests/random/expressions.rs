//! Random expressions, with constants at the places where a format or a range analysis gives out.

use crate::generator::Generator;
use crate::support::formats::Format;

/// In a tame program a variable is below 10 to the first of these, and a result below the second.
pub const VARIABLE_ORDER: u32 = 15;
const RESULT_ORDER: u32 = 34;

const EDGES: [u64; 14] = [
    255,
    4096,
    10_000,
    1 << 15,
    46_341,
    1 << 16,
    1 << 23,
    1 << 24,
    100_000_000,
    1_000_000_000,
    1 << 31,
    1 << 32,
    1 << 40,
    100_000_000_000_000,
];
const FRACTIONS: [&str; 14] = [
    ".5",
    ".25",
    "1.5",
    "2.5",
    ".1",
    ".01",
    ".999999",
    "1.0000001",
    ".49999999",
    "3.14159265",
    "32767.5",
    "19.95",
    "1E-5",
    ".99999999999999",
];

/// An expression that can stand as an operand. In a tame program it is below 10^`order`.
pub struct Term {
    pub text: String,
    pub order: u32,
}

fn term(text: impl Into<String>, order: u32) -> Term {
    Term { text: text.into(), order }
}

impl Generator {
    pub fn whole(&mut self, depth: u32) -> Term {
        if depth == 0 {
            return match self.rng.u8(..10) {
                0..=2 => self.whole_literal(),
                3 | 4 => term(self.subscript(), 2),
                5 if !self.loops.is_empty() => {
                    term(self.pick(&self.loops.clone()).counter, VARIABLE_ORDER)
                }
                _ => term(self.whole_variable(), VARIABLE_ORDER),
            };
        }
        let below = self.rng.u32(..depth);
        let a = self.whole(below);
        let (x, order) = (&a.text, a.order);
        match self.rng.u8(..18) {
            0..=7 => {
                let b = self.whole(depth - 1);
                self.combine(a, b)
            }
            8 | 9 => term(format!("INT({x}/{})", self.divisor()), order),
            10 | 11 => {
                let (x, divisor) = (self.whole(0).text, self.divisor());
                term(format!("({x}-INT({x}/{divisor})*{divisor})"), VARIABLE_ORDER)
            }
            12 => term(format!("{}({x})", self.pick(&["ABS", "SGN", "INT"])), order),
            13 => term(format!("(-{x})"), order),
            14 if self.grammar.has_logic => term(format!("({})", self.comparison(0)), 1),
            15 => self.integer_operation(),
            16 if self.one_in(2) => self.of_string(),
            16 => {
                let real = self.real(depth - 1);
                let name = if self.is("ibm") { self.pick(&["INT", "FIX"]) } else { "INT" };
                term(format!("{name}({})", real.text), real.order)
            }
            _ => self.call("FNA", a),
        }
    }

    pub fn real(&mut self, depth: u32) -> Term {
        if depth == 0 {
            return match self.rng.u8(..8) {
                0 | 1 => self.real_literal(),
                2 => self.whole(0),
                _ => term(self.real_variable(), VARIABLE_ORDER),
            };
        }
        let a = self.real(depth - 1);
        let (x, order) = (&a.text, a.order);
        match self.rng.u8(..18) {
            0..=8 => {
                let below = self.rng.u32(..depth);
                let b = self.real(below);
                self.combine(a, b)
            }
            9 | 10 => term(format!("({x}/{})", self.divisor()), order),
            11 if self.may_fail() => term(format!("({x}/{})", self.real(0).text), order),
            11 | 12 => term(format!("({x}/(ABS({})+.75))", self.real(0).text), order + 1),
            13 => self.whole(depth),
            14 => self.function(a),
            15 if self.is("ibm") => term(format!("{}({x})", self.pick(&["CSNG", "CDBL"])), order),
            16 => term(format!("(INT({x}*100+.5)/100)"), order),
            _ => {
                let name = self.pick(&["FNB", "FNL"]);
                self.call(name, a)
            }
        }
    }

    /// Whether to write something that could raise an error.
    pub fn may_fail(&mut self) -> bool {
        let odds = if self.trap.is_some() { 3 } else { 60 };
        !self.is_tame && self.one_in(odds)
    }

    fn combine(&mut self, a: Term, b: Term) -> Term {
        let (operator, order) = match self.rng.u8(..3) {
            0 if a.order + b.order < RESULT_ORDER || !self.is_tame => ('*', a.order + b.order),
            1 => ('-', a.order.max(b.order) + 1),
            _ => ('+', a.order.max(b.order) + 1),
        };
        term(format!("({}{operator}{})", a.text, b.text), order)
    }

    fn function(&mut self, a: Term) -> Term {
        let (x, small) = (&a.text, self.subscript());
        match self.rng.u8(..8) {
            0 if self.may_fail() => {
                term(format!("{}({x})", self.pick(&["SQR", "LOG", "EXP"])), a.order)
            }
            0 | 1 => term(format!("SQR(ABS({x}))"), a.order),
            2 => term(format!("LOG(ABS({x})+1)"), 3),
            3 => term(format!("ATN({x})"), 1),
            4 => term(format!("{}({small}/3)", self.pick(&["SIN", "COS", "EXP"])), 4),
            5 => term(format!("({small}^{})", self.pick(&["2", "3", ".5"])), 5),
            6 => term(format!("(ABS({})^2)", self.whole(0).text), 2 * VARIABLE_ORDER),
            _ if self.is("cbasic") => term("RND", 1),
            _ => term(if self.is("ibm") || self.is("tdl") { "RND(1)" } else { "RND(0)" }, 1),
        }
    }

    fn call(&mut self, name: &str, argument: Term) -> Term {
        if !self.functions.contains(&name) || (self.is_tame && argument.order > VARIABLE_ORDER) {
            return argument;
        }
        // CBASIC does not convert an integer argument.
        let real = if self.is("cbasic") { "+0.0" } else { "" };
        term(format!("{name}({}{real})", argument.text), RESULT_ORDER)
    }

    /// An operation on 16 bits.
    fn integer_operation(&mut self) -> Term {
        let operators: &[&str] = match self.format {
            Format::Single => &[" AND ", " OR ", " XOR ", " MOD ", "\\", " EQV ", " IMP "],
            Format::Cbasic => &[" AND ", " OR ", " XOR "],
            Format::Tdl | Format::Bazic(_) => &[" AND ", " OR "],
            _ => &[],
        };
        if operators.is_empty() {
            return self.of_string();
        }
        let [a, b] = [(); 2].map(|()| match self.may_fail() {
            true => self.whole(0).text,
            false => self.subscript(),
        });
        let a = match self.rng.u8(..5) {
            0 => format!("(NOT {a})"),
            1 | 2 if self.grammar.has_integers => self.pick(&["K0%", "K1%"]).into(),
            _ => a,
        };
        term(format!("({a}{}{b})", self.pick(operators)), 5)
    }

    fn of_string(&mut self) -> Term {
        let (text, at) = (self.pick(&["P$", "Q$", "R$"]), self.position());
        let text = match (self.rng.u8(..6), self.format) {
            (0 | 1, Format::Bazic(_)) if self.may_fail() => format!("ASC({text}({at},{at}))"),
            (0 | 1, Format::Bazic(_)) => format!("ASC({text})"),
            (0, _) if self.may_fail() => format!("ASC(MID$({text},{at},1))"),
            (0 | 1, _) => format!("ASC(MID$({text},{at},1)+\"!\")"),
            (2, Format::Single | Format::Tdl) => format!("INSTR({text},{})", self.string_operand()),
            (2, Format::Cbasic) => format!("MATCH({},{text},{at})", self.string_operand()),
            (3, Format::Single | Format::Tdl) => format!("LEN({})", self.string_operand()),
            _ => format!("LEN({text})"),
        };
        term(text, 3)
    }

    /// A place in a string, or a length.
    fn position(&mut self) -> String {
        let stray = if self.may_fail() { self.pick(&["-1", "-2", "+250", "+.5"]) } else { "" };
        self.subscript() + stray
    }

    pub fn condition(&mut self) -> String {
        let depth = self.rng.u32(..2);
        let first = self.comparison(depth);
        match self.rng.u8(..10) {
            0 | 1 if self.grammar.has_logic => {
                format!("{first} {} {}", self.pick(&["AND", "OR"]), self.comparison(0))
            }
            2 if self.grammar.has_logic => format!("NOT ({first})"),
            3 if self.grammar.has_logic => self.whole_variable(),
            4 => format!("{}{}{}", self.string_variable(), self.relation(), self.string_operand()),
            _ => first,
        }
    }

    fn comparison(&mut self, depth: u32) -> String {
        let (a, b) = match self.rng.u8(..5) {
            0 => (self.real(depth).text, self.real(0).text),
            1 => (self.subscript(), self.subscript()),
            2 => (self.whole_variable(), self.real_literal().text),
            _ => (self.whole(depth).text, self.whole(0).text),
        };
        format!("{a}{}{b}", self.relation())
    }

    fn relation(&mut self) -> &'static str {
        self.pick(&["<", "<=", "=", "<>", ">=", ">", "<", ">"])
    }

    /// A positive whole number.
    pub fn divisor(&mut self) -> String {
        match self.rng.u8(..6) {
            0 => self.subscript(),
            1 => format!("(ABS({})+1)", self.whole_variable()),
            _ => self.pick(&[2, 3, 4, 7, 10, 12, 16, 100, 256, 1000, 30269, 99991]).to_string(),
        }
    }

    /// A number from 1 to the size of the arrays.
    pub fn subscript(&mut self) -> String {
        let counters = self.loops.iter().filter(|it| it.is_subscript).map(|it| it.counter.clone());
        match (self.rng.choice(Vec::from_iter(counters)), self.rng.u8(..8)) {
            (Some(counter), 0) => format!("({}-{counter})", self.size + 1),
            (Some(counter), 1..=4) => counter,
            (_, 0..=2 | 5) => self.rng.u32(1..=self.size).to_string(),
            _ => self.pick(&["C0", "C1"]).into(),
        }
    }

    pub fn element(&mut self, array: &str) -> String {
        let rank = if matches!(array, "V" | "W") { 2 } else { 1 };
        let subscripts = (0..rank).map(|_| {
            let stray = if self.may_fail() { self.pick(&["+1", "-2", "+.5", "*2"]) } else { "" };
            self.subscript() + stray
        });
        format!("{array}({})", Vec::from_iter(subscripts).join(","))
    }

    pub fn whole_variable(&mut self) -> String {
        match self.rng.u8(..12) {
            0 | 1 => self.element("T"),
            2 => self.element("V"),
            3 if self.grammar.has_integers => self.integer_variable(),
            4 if self.is("ibm") => "H0#".into(),
            _ => format!("A{}", self.rng.u8(..4)),
        }
    }

    pub fn integer_variable(&mut self) -> String {
        if self.one_in(3) { self.element("K%") } else { format!("K{}%", self.rng.u8(..2)) }
    }

    pub fn real_variable(&mut self) -> String {
        match self.rng.u8(..12) {
            0 | 1 => self.element("U"),
            2 => self.element("W"),
            3 | 4 if self.is("ibm") => format!("X{}#", self.rng.u8(..2)),
            5 if self.is("ibm") => self.element("X#"),
            _ => format!("B{}", self.rng.u8(..4)),
        }
    }

    /// A whole number next to the end of some range, most often the format's own.
    pub fn edge(&mut self) -> u64 {
        let (radix, digits) = self.format.precision();
        let own = radix.pow(digits);
        let edge = match self.rng.u8(..8) {
            0 | 1 => own,
            2 => own / self.pick(&[2, 3, 10, 171]),
            3 => own.isqrt(),
            _ => self.pick(&EDGES),
        };
        edge + self.rng.u64(..6) - 4
    }

    /// IBM reads eight digits or more as a double unless it is told otherwise.
    pub fn spell_whole(&mut self, value: u64) -> String {
        let is_marked = self.is("ibm") && value > 32767 && !self.one_in(4);
        format!("{value}{}", if is_marked { "!" } else { "" })
    }

    pub fn whole_literal(&mut self) -> Term {
        let value = match self.rng.u8(..8) {
            0 | 1 => self.edge(),
            2 => self.rng.u64(..1000),
            _ => self.rng.u64(..12),
        };
        let text = self.spell_whole(value);
        self.signed(text, value.max(1).ilog10() + 1)
    }

    pub fn real_literal(&mut self) -> Term {
        let (largest, smallest) = match self.format {
            Format::Single => ("1.701411E38", "2.938736E-39"),
            Format::Tdl => ("1.7014118346E38", "1E-37"),
            Format::Ssb => ("9.99999999E99", "1E-99"),
            _ => ("9.9999999E62", "1E-64"),
        };
        let text = match self.rng.u8(..10) {
            0 if !self.is_tame => self.pick(&[largest, smallest, "1E19", "1E-19", "3E31"]).into(),
            1 if self.is("ibm") => format!("{}#", self.rng.f64() * 10.0 + 0.1),
            2..=4 => format!("{}.{}", self.rng.u32(..100), self.rng.u32(1..100_000)),
            _ => self.pick(&FRACTIONS).into(),
        };
        self.signed(text, 5)
    }

    fn signed(&mut self, text: String, order: u32) -> Term {
        term(if self.one_in(5) { format!("(-{text})") } else { text }, order)
    }

    pub fn string_variable(&mut self) -> String {
        if !self.is("bazic") && self.one_in(3) {
            return self.element("S$");
        }
        self.pick(&["P$", "Q$", "R$"]).into()
    }

    pub fn string_operand(&mut self) -> String {
        let (text, count) = (self.string_variable(), self.position());
        match self.rng.u8(..9) {
            0 => self.pick(&["\"A\"", "\"BASIC\"", "\"ZZ TOP\""]).into(),
            1 => format!("CHR$(64+{count})"),
            2 => format!("STR$({count})"),
            3 | 4 if self.is("bazic") => format!("{text}(1,1)"),
            3 => format!("{}({text},{count})", self.pick(&["LEFT$", "RIGHT$"])),
            4 => format!("MID$({text},{count},{})", self.position()),
            5 if self.is("ibm") => format!("MID$({text},{count})"),
            _ => text,
        }
    }
}
