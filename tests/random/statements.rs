//! Random statements. Loops end by themselves as a rule, and the budget ends the others.

use crate::expressions::{Term, VARIABLE_ORDER};
use crate::generator::{DATA_ITEMS, Generator, Loop};

impl Generator {
    /// Some statements, with loops and branches up to `depth` deep.
    pub fn block(&mut self, length: u32, depth: u32) {
        for _ in 0..length {
            match self.rng.u8(..41) {
                32..=35 if depth > 0 => self.array_loop(),
                36..=38 => self.money(),
                39 => self.flag(),
                40 => self.spelling(),
                0..=3 if depth > 0 => self.any_loop(depth - 1),
                4 | 5 if depth > 0 => self.branches(depth - 1),
                6 if depth > 0 => self.sweep(),
                21 | 22 if depth > 0 => self.stride(),
                7 => self.computed_jump(),
                8..=10 => self.gosub(),
                11 | 12 => self.jump(),
                13..=15 => self.one_line_if(),
                16 | 17 => self.string_statement(),
                18 => self.rarity(),
                19 if self.one_in(2) => self.disorder(),
                19 | 20 => {
                    let name = format!("{}{}", self.pick(&["A", "B"]), self.rng.u8(..4));
                    self.show(&name);
                }
                _ => self.assignment(),
            }
        }
    }

    pub fn assignment(&mut self) {
        let depth = self.rng.u32(1..3);
        match self.rng.u8(..14) {
            0..=2 => {
                let (name, value) = (self.plain_whole_variable(), self.whole(depth));
                self.assign(&name, value);
            }
            3 | 4 => {
                let (name, value) = (self.plain_whole_variable(), self.whole(depth));
                self.assign(&name, value);
                self.confine(&name);
            }
            5 | 6 => {
                let (name, step) = (self.plain_whole_variable(), self.subscript());
                let operator = self.pick(&["+", "+", "-", "*"]);
                let text = format!("{name}{operator}{step}");
                self.assign(
                    &name,
                    Term { text, order: VARIABLE_ORDER + u32::from(operator == "*") },
                );
            }
            7 => {
                let (name, size) = (self.pick(&["C0", "C1"]), self.size);
                let step = self.rng.u32(1..size);
                self.line(format!(
                    "{name}={name}+{step}\nIF {name}>{size} THEN {name}={name}-{size}"
                ));
            }
            8 if self.grammar.has_integers => self.integer_assignment(),
            _ => {
                let (name, value) = (self.real_variable(), self.real(depth));
                self.assign(&name, value);
            }
        }
    }

    /// One that cannot overflow at 16 bits, even under DEFINT.
    fn plain_whole_variable(&mut self) -> String {
        loop {
            let name = self.whole_variable();
            let is_narrow = name.starts_with('K') || (name.starts_with('V') && self.is("ibm"));
            if !is_narrow || self.may_fail() {
                return name;
            }
        }
    }

    pub fn assign(&mut self, name: &str, value: Term) {
        self.simple(format!("{name}={}", value.text));
        // Left alone, most values would soon stick at the end of the range.
        if value.order > VARIABLE_ORDER && (self.is_tame || self.one_in(2)) {
            let bound = self.pick(&["1E4", "1E7", "1E9", "1E14"]);
            self.line(format!("IF ABS({name})>{bound} THEN {name}=SGN({name})*7"));
        }
    }

    /// Keeps a whole number in a range that an analysis can find.
    fn confine(&mut self, name: &str) {
        let (divisor, edge) = (self.divisor(), self.edge());
        let edge = self.spell_whole(edge);
        match self.rng.u8(..3) {
            0 => self.simple(format!("{name}={name}-INT({name}/{divisor})*{divisor}")),
            1 => {
                self.line(format!("IF {name}>{edge} THEN {name}=1\nIF {name}<0 THEN {name}={edge}"))
            }
            _ => self.line(format!("IF {name}>=999 THEN {name}=5\nIF {name}<-99 THEN {name}=-3")),
        }
    }

    fn integer_assignment(&mut self) {
        let name = self.integer_variable();
        if self.is("cbasic") || self.may_fail() {
            let value = match self.rng.u8(..3) {
                0 => self.real(1).text,
                1 => self.whole(1).text,
                _ => format!("{name}{}{}", self.pick(&["*", "+", "-", "/"]), self.divisor()),
            };
            return self.simple(format!("{name}={value}"));
        }
        let value = self.real(1).text;
        self.line(format!("Z7={value}\nIF ABS(Z7)<32767 THEN {name}=Z7"));
    }

    fn one_line_if(&mut self) {
        let condition = self.condition();
        let [yes, no] = [(); 2].map(|()| match self.rng.u8(..3) {
            0 => format!("{}={}", self.real_variable(), self.real(0).text),
            1 => format!("A{}={}", self.rng.u8(..4), self.whole(0).text),
            _ => format!("A{0}=A{0}+1", self.rng.u8(..4)),
        });
        let has_else = self.grammar.has_logic && self.one_in(2);
        let otherwise = if has_else { format!(" ELSE {no}") } else { String::new() };
        self.line(format!("IF {condition} THEN {yes}{otherwise}"));
    }

    fn branches(&mut self, depth: u32) {
        let (condition, other, end) =
            (self.condition(), self.listing.label(), self.listing.label());
        self.line(format!("IF {condition} THEN {other}"));
        self.block(2, depth);
        self.line(format!("GOTO {end}"));
        self.land(other);
        self.block(1, depth);
        self.land(end);
    }

    /// A number from 1 to 3.
    fn selector(&mut self) -> String {
        match (self.subscript(), self.rng.u8(..2)) {
            (index, _) if self.may_fail() => index,
            (index, 0) => format!("{index}-INT({index}/3)*3+1"),
            _ => format!("SGN({})+2", self.real(0).text),
        }
    }

    fn computed_jump(&mut self) {
        let ([a, b, c], selector) = ([(); 3].map(|()| self.listing.label()), self.selector());
        self.line(format!("ON {selector} GOTO {b},{a},{c}"));
        for label in [a, b] {
            self.land(label);
            self.assignment();
        }
        self.land(c);
    }

    fn gosub(&mut self) {
        if self.callees.is_empty() {
            return self.assignment();
        }
        let [a, b, c] = [(); 3].map(|()| self.pick(&self.callees.clone()));
        let line = match self.rng.u8(..5) {
            0 => format!("ON {} GOSUB {a},{b},{c}", self.selector()),
            1 => format!("IF {} THEN GOSUB {a}", self.condition()),
            _ => return self.simple(format!("GOSUB {a}")),
        };
        self.line(line);
    }

    /// Leaves a loop or a subroutine, skips to a loop's end, or goes out of one and comes back.
    fn jump(&mut self) {
        let condition = self.condition();
        let action = match (self.rng.u8(..6), self.loops.last().cloned(), self.leave) {
            (0, _, Some(leave)) => leave.into(),
            (1, Some(it), _) if it.is_for && self.is("bazic") => format!("EXIT {}", it.exit),
            (1, Some(it), _) => it.exit.to_string(),
            (2, Some(_), _) if !self.is("bazic") => self.pick(&self.loops.clone()).next.to_string(),
            // A function's body has no room for a detour.
            (3 | 4, _, _) if self.counter_letter != 'O' => {
                let (start, back) = (self.listing.label(), self.listing.label());
                self.detours.push((start, back));
                self.line(format!("IF {condition} THEN {start}"));
                self.assignment();
                return self.land(back);
            }
            (_, Some(it), _) => it.next.to_string(),
            _ => return self.assignment(),
        };
        self.line(format!("IF {condition} THEN {action}"));
    }

    pub fn any_loop(&mut self, depth: u32) {
        let counter = format!("{}{}", self.counter_letter, self.loops.len());
        let (first, last, step, is_subscript) = self.loop_range();
        let [top, middle, next, exit] = [(); 4].map(|()| self.listing.label());
        let (within, beyond) = if step.contains('-') { (">=", "<") } else { ("<=", ">") };
        // Past the format's last whole number a counter stands still, so most loops have a fuse.
        let fuse = (!is_subscript && !self.one_in(30))
            .then(|| format!("{}{}", self.counter_letter, self.loops.len() + 5));
        fuse.iter().for_each(|fuse| self.line(format!("{fuse}=0")));
        let (start, advance) =
            (format!("{counter}={first}"), format!("{counter}={counter}+{step}"));
        let kind = self.rng.u8(..8);
        let (head, foot) = match kind {
            0 if self.grammar.has_while => {
                (format!("{start}\nWHILE {counter}{within}{last}"), format!("{advance}\nWEND"))
            }
            0 | 1 => {
                self.line(start);
                let foot = format!("{advance}\nGOTO {top}");
                (format!("IF {counter}{beyond}{last} THEN {exit}"), foot)
            }
            2 => {
                self.line(start);
                // A second way in makes the loop irreducible.
                let condition = self.condition();
                self.line(format!("IF {condition} THEN {middle}"));
                ("REM".into(), format!("{advance}\nIF {counter}{within}{last} THEN {top}"))
            }
            _ => {
                let step = if step == "1" { String::new() } else { format!(" STEP {step}") };
                let name = if !self.is("ssb") && self.one_in(4) { "" } else { &counter };
                (format!("FOR {start} TO {last}{step}"), format!("NEXT {name}"))
            }
        };
        self.listing.place(top);
        self.line(head);
        let is_for = kind > 2;
        if let Some(fuse) = fuse {
            let leave = if is_for && self.is("bazic") { "EXIT " } else { "" };
            self.line(format!("{fuse}={fuse}+1\nIF {fuse}>9 THEN {leave}{exit}"));
        }
        self.loops.push(Loop { counter: counter.clone(), is_subscript, is_for, next, exit });
        let length = self.rng.u32(1..=2 + depth);
        self.block(length, depth);
        self.land(middle);
        if !is_subscript && self.one_in(4) {
            let change = self.pick(&["+1", "+C0", if self.mixes_kinds { "+.5" } else { "+2" }]);
            self.simple(format!("{counter}={counter}{change}"));
        }
        self.block(1 + depth, depth);
        self.loops.pop();
        self.middles.push(middle);
        self.listing.place(next);
        self.line(foot);
        self.land(exit);
    }

    /// The first value, the last, the step, and whether every value is a valid subscript.
    fn loop_range(&mut self) -> (String, String, String, bool) {
        let (first, last, step, is_subscript) = match self.rng.u8(..12) {
            0 => (self.subscript(), "1".into(), "(-1)", true),
            1 => (self.subscript(), self.size.to_string(), self.pick(&["1", "2", "3"]), true),
            2 => (self.subscript(), self.subscript(), "1", true),
            3 | 4 if !self.mixes_kinds => {
                (self.whole(0).text, self.whole(0).text, self.pick(&["1", "(-2)", "C0"]), false)
            }
            3 => ("(-1)".into(), "2.1".into(), self.pick(&[".75", "1", ".6"]), false),
            4 if self.may_fail() => (self.real(0).text, self.real(0).text, "B1", false),
            4 => ("3".into(), "(-4)".into(), self.pick(&["(-2)", "(-1.5)"]), false),
            // DEFINT may have made IBM's counters integers.
            5 | 6 if !self.is("ibm") || self.trap.is_some() || self.one_in(3) => {
                let edge = self.edge();
                (self.spell_whole(edge - 3), self.spell_whole(edge + 2), "1", false)
            }
            7 => ("1".into(), self.subscript(), "1", true),
            _ => ("1".into(), self.rng.u32(2..=self.size).to_string(), "1", true),
        };
        (first, last, step.into(), is_subscript)
    }

    /// A bare loop over arrays, whose checks can be hoisted.
    fn sweep(&mut self) {
        let i = format!("{}{}", self.counter_letter, self.loops.len());
        let (whole, real) = (self.whole(0).text, self.real_literal().text);
        let body = match self.rng.u8(..10) {
            7 => format!("T({i})=T({i})+V(C1,{i})"),
            8 if !self.is_tame => format!("B0=B0+W(C0,{i})*W({i},C1)"),
            9 if !self.is_tame => format!("U({i})=U({i})-B1*W(C0,{i})"),
            0 => format!("T({i})={whole}"),
            1 => format!("U({i})=U({i})/2+{real}"),
            2 => format!("T({i})=T({i}-1)+1"),
            3 => format!("A0=A0+V(C0,{i})"),
            4 => format!("B0=B0/2+W({i},C1)/3"),
            5 => format!("W(C0,{i})=W(C1,{i}-1)/2-U({i})/4"),
            _ => format!("U({i}-1)=U({i})"),
        };
        let last = self.size + u32::from(self.may_fail());
        self.line(format!("FOR {i}=2 TO {last}\n{body}\nNEXT {i}"));
    }

    /// A small loop that calls nothing, whose stores and count of jumps can wait until it ends.
    fn stride(&mut self) {
        let i = format!("{}{}", self.counter_letter, self.loops.len());
        let (first, step) = (self.subscript(), self.pick(&["1", "2", "C0"]));
        let [top, exit] = [(); 2].map(|()| self.listing.label());
        let (last, body) = match self.rng.u8(..6) {
            0 => (self.size + u32::from(self.may_fail()), format!("T({i})=A1\nA2={i}")),
            1 => (self.size, format!("IF T({i})>A0 THEN {exit}\nA3=T({i})")),
            2 => (self.size, format!("IF U({i})>B0 THEN B0=U({i})")),
            3 => (self.rng.u32(20..400), format!("A0=A0+{i}")),
            4 => (self.rng.u32(20..400), format!("A1={i}\nIF A1>A2 THEN {exit}\nB1=B1/2+1")),
            _ => (self.rng.u32(20..400), "C1=C0".into()),
        };
        self.line(format!("{i}={first}"));
        self.listing.place(top);
        let lines = match self.rng.bool() {
            true => format!("IF {i}>{last} THEN {exit}\n{body}\n{i}={i}+{step}\nGOTO {top}"),
            false => format!("{body}\n{i}={i}+{step}\nIF {i}<={last} THEN {top}"),
        };
        self.line(lines);
        self.land(exit);
    }

    fn string_statement(&mut self) {
        let (name, a, b) = (self.string_variable(), self.string_operand(), self.string_operand());
        match self.rng.u8(..6) {
            0 => self.simple(format!("{name}={a}")),
            1 if self.is("bazic") => self.simple(format!("{name}(1,1)={a}")),
            1 if self.is("ibm") => self.line(format!("IF LEN({name})>1 THEN MID$({name},2)={a}")),
            2 => self.simple(format!("PRINT {a};{b}")),
            3 if !self.is("bazic") => self.simple(format!("A2=ASC({name}+\"!\")")),
            kind => {
                let first = if kind == 4 { &name } else { &a };
                self.simple(format!("{name}={first}+{b}"));
                if !self.is("bazic") && !self.may_fail() {
                    self.line(format!("IF LEN({name})>24 THEN {name}=RIGHT$({name},5)"));
                }
            }
        }
    }

    /// Breaks what the compiler would like to assume about loops, calls and arrays.
    fn disorder(&mut self) {
        let (condition, past) = (self.condition(), self.listing.label());
        let (size, is_safe) =
            (self.size + self.rng.u32(..3), self.trap.is_some() || self.is("cbasic"));
        let outer_for = self.loops.iter().find(|it| it.is_for).map(|it| it.counter.clone());
        let lines = match (self.rng.u8(..5), self.format.dialect()) {
            (0, "ibm") => format!("ERASE T:DIM T({size})"),
            (0, "tdl") => format!("KILL T:DIM T({size})"),
            (0, "cbasic") => format!("DIM V({size},{size})"),
            (1, "ssb") => format!("GOTO {past}+C0-C0"),
            (1, "ibm") if self.leave.is_some() => format!("R2=R2+1:IF R2=9 THEN RETURN {past}"),
            (2, "tdl" | "ssb") if outer_for.is_some() => format!("NEXT {}", outer_for.unwrap()),
            (3, _) if is_safe && !self.middles.is_empty() => {
                format!("R3=R3+1\nIF R3<4 THEN {}", self.pick(&self.middles.clone()))
            }
            (4, "ibm") => "POKE VARPTR(K1%),C0".into(),
            (_, "tdl") if self.one_in(2) => "EXCHANGE C0,C1".into(),
            _ => "C0=C1".into(),
        };
        self.line(format!("IF {condition} THEN {past}\n{lines}"));
        self.land(past);
    }

    fn rarity(&mut self) {
        let resumes = self.trap.is_some() && !self.is("bazic");
        match (self.rng.u8(..8), self.grammar.swap) {
            (0..=3, Some(swap)) => {
                let pairs =
                    ["A0,A1", "B0,B2", "P$,Q$", "T(C0),T(C1)", "U(C0),B1", "S$(C0),R$", "T(C1),A2"];
                let pair = self.pick(&pairs);
                self.simple(format!("{swap} {pair}"));
            }
            (4, _) if resumes => {
                let condition = self.condition();
                self.line(format!("IF {condition} THEN ERROR 5"));
            }
            (5, _) if self.is("ibm") && !self.is_tame => {
                let types = self.pick(&["DEFSNG A-B", "DEFDBL A", "DEFDBL B"]);
                self.line(types);
            }
            (6, _) => {
                let name = if self.one_in(3) { "A3".into() } else { self.real_variable() };
                self.line(format!("IF Z8={DATA_ITEMS} THEN RESTORE\nIF Z8={DATA_ITEMS} THEN Z8=0"));
                self.line(format!("Z8=Z8+1:READ {name}"));
            }
            _ => {
                let value = self.real(2).text;
                self.simple(format!("PRINT {value}"));
            }
        }
    }
}
