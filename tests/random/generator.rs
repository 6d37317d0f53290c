//! The shape of a random program: declarations, sections in loops, subroutines and a handler.
//!
//! | Names | Hold |
//! | --- | --- |
//! | `A0`-`A3`, `T()`, `V(,)` | whole numbers, which the compiler may keep as integers |
//! | `B0`-`B3`, `U()`, `W(,)` | any numbers |
//! | `D0`-`D2`, `E()` | amounts of money |
//! | `Y()`, `F0`, `Z9` | small whole numbers; a flag; the size, which never changes |
//! | `C0`, `C1` | valid subscripts |
//! | `K0%`, `K1%`, `K%()`; `X0#`, `X1#`, `X#()`; `H0#` | integers; doubles; a whole double |
//! | `I`, `J`, `L`, `M`, `N` and a digit | each routine's counters by depth, and from 5 their fuses |
//! | `P$`, `Q$`, `R$`, `S$()` | strings |

use fastrand::Rng;

use crate::support::formats::Format;
use crate::support::listing::{Label, Listing};

const COUNTER_LETTERS: [char; 5] = ['I', 'J', 'L', 'M', 'N'];
pub const DATA_ITEMS: usize = 4;

/// What a dialect has, beyond what its number format implies.
pub struct Grammar {
    pub dialect: &'static str,
    pub formats: &'static [Format],
    pub has_integers: bool,
    pub has_while: bool,
    /// AND, OR, NOT, ELSE, and comparisons as values.
    pub has_logic: bool,
    pub swap: Option<&'static str>,
    /// The first line of a function of several, and its last lines.
    pub long_function: Option<(&'static str, &'static str)>,
}

const PLAIN: Grammar = Grammar {
    dialect: "",
    formats: &[],
    has_integers: false,
    has_while: false,
    has_logic: true,
    swap: None,
    long_function: None,
};

impl Grammar {
    pub const ALL: &[Grammar] = &[
        Grammar {
            dialect: "ibm",
            formats: &[Format::Single],
            has_integers: true,
            has_while: true,
            swap: Some("SWAP"),
            ..PLAIN
        },
        Grammar {
            dialect: "cbasic",
            formats: &[Format::Cbasic],
            has_integers: true,
            has_while: true,
            long_function: Some(("DEF FNL(B0)", "FNL=B0\nRETURN\nFEND")),
            ..PLAIN
        },
        Grammar { dialect: "cbasic1", formats: &[Format::Cbasic], has_while: true, ..PLAIN },
        Grammar {
            dialect: "tdl",
            formats: &[Format::Tdl],
            swap: Some("EXCHANGE"),
            long_function: Some(("DEF FNL(B0)", "FNEND B0")),
            ..PLAIN
        },
        Grammar {
            dialect: "bazic",
            formats: &[Format::Bazic(8), Format::Bazic(10), Format::Bazic(12), Format::Bazic(14)],
            long_function: Some(("DEF FNL(B0)", "RETURN B0\nFNEND")),
            ..PLAIN
        },
        Grammar { dialect: "ssb", formats: &[Format::Ssb], has_logic: false, ..PLAIN },
    ];
}

pub struct Generator {
    pub rng: Rng,
    pub listing: Listing,
    pub grammar: &'static Grammar,
    pub format: Format,
    /// Whether values are kept far from overflow.
    pub is_tame: bool,
    /// Whether a fraction may reach the counters, and from there the whole variables.
    pub mixes_kinds: bool,
    /// The statement that sets the program's trap, if it has one.
    pub trap: Option<String>,
    /// The last subscript of every array.
    pub size: u32,
    /// The functions that have been defined.
    pub functions: Vec<&'static str>,
    /// The subroutines that the current routine may call.
    pub callees: Vec<Label>,
    /// The statement that leaves the current routine, if it is a subroutine.
    pub leave: Option<&'static str>,
    pub counter_letter: char,
    pub loops: Vec<Loop>,
    /// Places inside the current routine's earlier loops.
    pub middles: Vec<Label>,
    /// Stretches of code still to be written, and where each goes back to.
    pub detours: Vec<(Label, Label)>,
    /// Whether another statement may follow on the last line.
    pub can_join: bool,
}

#[derive(Clone)]
pub struct Loop {
    pub counter: String,
    pub is_subscript: bool,
    pub is_for: bool,
    pub next: Label,
    pub exit: Label,
}

impl Generator {
    pub fn program(
        grammar: &'static Grammar,
        format: Format,
        is_fast: bool,
        mut rng: Rng,
    ) -> String {
        let mut listing = Listing::default();
        let handler = listing.label();
        let trap = format.trap(handler);
        let overflow_is_fatal = trap.is_some() && format != Format::Single;
        let trap = trap.filter(|_| rng.bool());
        let is_tame = is_fast || (overflow_is_fatal && trap.is_none()) || rng.u8(..3) == 0;
        let mut generator = Generator {
            size: rng.u32(4..20),
            mixes_kinds: rng.u8(..4) == 0,
            rng,
            listing,
            grammar,
            format,
            is_tame,
            trap: trap.clone().map(|(statement, _)| statement),
            functions: Vec::new(),
            callees: Vec::new(),
            leave: None,
            counter_letter: 'O',
            loops: Vec::new(),
            middles: Vec::new(),
            detours: Vec::new(),
            can_join: false,
        };
        generator.declarations();
        generator.routines(trap.map(|(_, code)| (handler, code)));
        format.spell(&generator.listing.finish())
    }

    pub fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    pub fn is(&self, dialect: &str) -> bool {
        self.format.dialect() == dialect
    }

    /// Adds lines that must stand alone.
    pub fn line(&mut self, text: impl AsRef<str>) {
        self.listing.push(text);
        self.can_join = false;
    }

    /// Adds a statement that may share a line.
    pub fn simple(&mut self, statement: impl AsRef<str>) {
        if self.can_join && self.one_in(3) {
            self.listing.join(statement.as_ref());
        } else {
            self.listing.push(statement);
        }
        self.can_join = true;
    }

    /// Makes a label's line, so that something always follows the label.
    pub fn land(&mut self, label: Label) {
        self.listing.place(label);
        self.line("REM");
    }

    fn declarations(&mut self) {
        if self.is("ibm") && self.one_in(2) {
            let types = self.pick(&["DEFINT C,I-N", "DEFDBL B,U", "DEFDBL A,T", "DEFINT C,V"]);
            self.line(types);
        }
        if self.is("ibm") && self.one_in(6) {
            self.line("OPTION BASE 1");
        }
        let mut size = self.size.to_string();
        if self.one_in(3) {
            self.line(format!("Z3={size}"));
            size = "Z3".into();
        }
        self.line(format!("DIM T({size}),U({size}),V({size},{size}),W({size},{size})"));
        self.line(format!("DIM E({size}),Y({size})\nZ9={}", self.size));
        for (array, exists) in
            [("K%", self.grammar.has_integers), ("X#", self.is("ibm")), ("S$", !self.is("bazic"))]
        {
            if exists {
                self.line(format!("DIM {array}({size})"));
            }
        }
        self.line("C0=1:C1=2:P$=\"BASIC\":Q$=\"1977\":R$=\"Z\"");
        for digit in 0..4 {
            let (whole, real) = (self.whole_literal().text, self.real_literal().text);
            self.line(format!("A{digit}={whole}:B{digit}={real}"));
        }
        self.line(format!("FOR I0=1 TO {size}\nT(I0)=I0*I0-9:U(I0)=I0/7:V(I0,2)=I0:W(2,I0)=1/I0"));
        self.line("NEXT I0");
        let items = [(); DATA_ITEMS].map(|()| self.pick(&["3", "-7", "2.5", "1000", "0", ".1"]));
        self.line(format!("DATA {}", items.join(",")));
        self.functions();
    }

    fn functions(&mut self) {
        for name in ["FNA", "FNB"] {
            let names = if name == "FNA" { ["F", "A1"] } else { ["G", "B1"] };
            let parameter = if self.is("ssb") { names[0] } else { self.pick(&names) };
            let body = if name == "FNA" { self.whole(1) } else { self.real(1) };
            let operator = self.pick(&["+", "-"]);
            self.line(format!("DEF {name}({parameter})={parameter}{operator}{}", body.text));
            self.functions.push(name);
        }
        let Some((first, last)) = self.grammar.long_function else { return };
        self.line(first);
        self.block(3, 1);
        if !self.is("cbasic") && self.one_in(2) {
            self.line("R1=R1+1\nIF R1<3 THEN B0=B0/2+FNL(B0/3)\nR1=R1-1");
        }
        let result = self.real(1);
        self.assign("B0", result);
        self.line(last);
        self.functions.push("FNL");
    }

    fn routines(&mut self, handler: Option<(Label, &str)>) {
        let count = self.rng.usize(..COUNTER_LETTERS.len());
        let subroutines: Vec<Label> = (0..count).map(|_| self.listing.label()).collect();
        let [dump, end] = [(); 2].map(|()| self.listing.label());
        (self.callees, self.counter_letter) = (subroutines.clone(), COUNTER_LETTERS[0]);
        self.middles.clear();
        let mut section_ends = Vec::new();
        for section in 1..=self.rng.u32(2..5) {
            self.trap.clone().into_iter().for_each(|trap| self.line(trap));
            self.line(format!("Z4={section}"));
            self.any_loop(2);
            section_ends.push(self.listing.here());
            self.line(format!("GOSUB {dump}"));
        }
        self.line(format!("GOTO {end}"));
        self.write_detours();

        for (index, &entry) in subroutines.iter().enumerate() {
            self.callees = subroutines[index + 1..].to_vec();
            self.counter_letter = COUNTER_LETTERS[index + 1];
            self.subroutine(entry);
        }
        if let Some((handler, code)) = handler {
            self.handler(handler, code, &section_ends);
        }
        self.land(dump);
        self.dump();
        self.listing.place(end);
        self.line("END");
    }

    fn subroutine(&mut self, entry: Label) {
        self.leave = Some("RETURN");
        self.middles.clear();
        self.land(entry);
        let (length, depth) = (self.rng.u32(1..4), self.rng.u32(..2));
        self.block(length, depth);
        if self.one_in(4) {
            self.line(format!("R0=R0+1\nIF R0<3 THEN GOSUB {entry}\nR0=R0-1"));
            self.block(1, 0);
        }
        // Without its RETURN, a subroutine runs on into the next.
        if self.callees.is_empty() || !self.detours.is_empty() || !self.one_in(6) {
            self.line("RETURN");
        }
        self.write_detours();
    }

    fn write_detours(&mut self) {
        while let Some((start, back)) = self.detours.pop() {
            self.land(start);
            self.assignment();
            self.line(format!("GOTO {back}"));
        }
    }

    fn handler(&mut self, handler: Label, code: &str, section_ends: &[Label]) {
        self.listing.place(handler);
        let line = if self.is("bazic") { "Z1" } else { "ERL" };
        self.line(format!("PRINT \"TRAP\";{code};{line};A0;B0;I0;I1\nZ5=Z5+1"));
        let repair = self.pick(&["A0=1", "B0=.5", "A1=3:B1=2", "C0=1", "REM"]);
        self.line(repair);
        self.trap.clone().into_iter().for_each(|trap| self.line(trap));
        if !self.is("bazic") {
            let retry = self.pick(&["REM", "IF Z5<3 THEN RESUME"]);
            self.line(format!("{retry}\nIF Z5<150 THEN RESUME NEXT"));
        }
        self.line("IF Z5>200 THEN END");
        for (section, &end) in (1..).zip(section_ends) {
            self.line(format!("IF Z4={section} THEN {}", self.format.resume(end)));
        }
    }

    fn dump(&mut self) {
        let mut names = vec!["A0", "A1", "A2", "A3", "B0", "B1", "B2", "B3"];
        names.extend(["X0#", "X1#", "H0#"].iter().filter(|_| self.is("ibm")));
        // A variable that is never shown may be dead, which is worth trying too.
        names.retain(|_| !self.one_in(6));
        names.into_iter().for_each(|name| self.show(name));
        self.line("PRINT C0;C1;I0;I1;I2;J0;P$;Q$;R$");
        self.line(format!("PRINT D0;D1;D2\nFOR Z6=1 TO {}\nPRINT E(Z6);Y(Z6)", self.size));
        self.line("PRINT T(Z6);U(Z6);V(Z6,C0);V(C1,Z6);W(Z6,C0);W(C1,Z6)");
        if self.grammar.has_integers {
            self.line("PRINT K%(Z6);K0%;K1%;S$(Z6)");
        }
        self.line("NEXT Z6\nRETURN");
    }

    pub fn show(&mut self, name: &str) {
        // DEFDBL may have made any of IBM's variables a double.
        let format = if self.is("ibm") { Format::Double } else { self.format };
        self.line(format.show(name));
    }
}
