//! The plain loops and idioms that passes look for, with ends that are sometimes out of range.

use crate::generator::Generator;

impl Generator {
    fn counter(&self, deeper: usize) -> String {
        format!("{}{}", self.counter_letter, self.loops.len() + deeper)
    }

    /// The bounds of a loop over an axis.
    fn span(&mut self) -> String {
        let first = self.pick(&["2", "2", "3", "C0+1"]);
        let last = match self.rng.u8(..6) {
            0 => "C1".into(),
            1 => format!("{}.5", self.size - 2),
            2 => "Z9-1".into(),
            _ => (self.size - 1 + 2 * u32::from(self.may_fail())).to_string(),
        };
        // A loop that runs once whatever its limit must still begin within the array.
        format!("{} TO {last}", if self.may_fail() || first.len() == 1 { first } else { "2" })
    }

    /// One or two loops around a statement on arrays. Only some can go in lanes.
    pub fn array_loop(&mut self) {
        let (i, k, span) = (self.counter(0), self.counter(1), self.span());
        let (near, inner) = (self.pick(&["", "", "", "+1", "-1"]), self.span());
        let body = match self.rng.u8(..12) {
            0 => format!("U({i})=W(C0,{i}{near})"),
            1 => format!("W(C0,{i})=W(C1,{i}{near})/2-U({i})*.25"),
            2 => format!("B2=ABS(U({i}{near}))/4\nW(C1,{i})=-B2+1"),
            3 => format!("W({i},C0)=U({i})/3+W({i}{near},C0)/2"),
            4 => format!("Y({i})=Y({i}{near})+V(C0,{i})-C1"),
            5 => format!("Y({i})=C0\nA3={i}+1"),
            6 if self.grammar.has_integers => format!("K%({i})=K%({i}{near}) XOR K0%"),
            7 => format!(
                "B2=0\nFOR {k}={inner}\nB2=B2+U({k})/64*W({k},{i})\nNEXT {k}\nW(1,{i})=B2/(ABS(B2)+1)"
            ),
            8 => format!("FOR {k}={inner}\nV({i},{k})=V({k},{i}{near})\nNEXT {k}"),
            9 => format!("FOR {k}=1 TO 3\nY({k})={k}\nNEXT {k}\nY({i})=Y(2)"),
            10 => format!("IF Y({i})>C0 THEN Y({i}{near})={i}"),
            _ => format!("Y({i})=7"),
        };
        self.line(format!("FOR {i}={span}\n{body}\nNEXT {i}"));
    }

    /// `D0`-`D2` and `E()` only ever have a few decimal places.
    pub fn money(&mut self) {
        let (i, span) = (self.counter(0), self.span());
        let [a, b] = [(); 2].map(|()| self.pick(&["D0", "D1", "D2", "E(C0)", "E(C1)"]));
        let huge = self.edge() / 100;
        let huge = self.spell_whole(huge);
        let price = self.pick(&["2.5", "19.95", ".07", "1000", "(-3.25)", &huge]);
        let lines = match self.rng.u8(..9) {
            0 => format!("{a}={b}+{price}"),
            1 => format!("{a}={price}-{b}"),
            2 => format!("{a}=INT({b}*4.25/12+.5)/100"),
            3 => format!("{a}=INT({b}*7.5+.5)/100-INT({b})"),
            4 => format!("IF {b}>{price} THEN {a}=ABS({b})-INT({b}/{price})"),
            5 => format!("FOR {i}={span}\nE({i})=E({i}-1)/1+{i}*{price}\nD2=D2-E({i})\nNEXT {i}"),
            6 => format!("{a}=C0/10+INT({b}/3)"),
            7 => format!("PRINT {a}*{b};{a}/7;-{b}"),
            _ => format!("{a}=INT({b}*{b})/100"),
        };
        self.line(format!("{lines}\nIF ABS({a})>1E15 THEN {a}=1.5"));
    }

    /// A flag that is set on two paths and then tested, and a remainder.
    pub fn flag(&mut self) {
        let (condition, set, past) = (self.condition(), self.listing.label(), self.listing.label());
        self.line(format!("F0=0\nIF {condition} THEN {set}\nF0=1"));
        self.land(set);
        let (a, divisor) = (self.pick(&["A0", "A1", "C0"]), self.divisor());
        self.line(format!("IF F0=0 THEN {past}\nA2={a}-INT({a}/{divisor})*{divisor}"));
        self.land(past);
    }

    /// Builds a string by single characters.
    pub fn spelling(&mut self) {
        if self.is("bazic") {
            return self.flag();
        }
        let i = self.counter(0);
        let piece =
            self.pick(&["MID$(P$,#,1)", "LEFT$(Q$,#)", "RIGHT$(P$,1)", "CHR$(64+#)", "\"-\""]);
        let tail = self.pick(&["", "", "+\".\"", "+LEFT$(R$,1)"]);
        let search = if self.is("ibm") { "\nA3=A3+INSTR(\"AEIS\",S$(1))" } else { "" };
        let piece = piece.replace('#', &i);
        self.line(format!(
            "R$=\"\"\nFOR {i}=1 TO 3\nS$(1)={piece}{search}\nR$=R$+S$(1){tail}\nNEXT {i}"
        ));
        self.line("R$=LEFT$(R$,20)");
    }
}
