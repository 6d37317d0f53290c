//! How a BASIC program loads, shows and traps numbers of each format, without losing a digit.

use super::listing::{Label, Listing};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Single,
    Double,
    Tdl,
    Cbasic,
    Bazic(u32),
    Ssb,
}

impl Format {
    pub const ALL: [Format; 9] = [
        Format::Single,
        Format::Double,
        Format::Tdl,
        Format::Cbasic,
        Format::Bazic(8),
        Format::Bazic(10),
        Format::Bazic(12),
        Format::Bazic(14),
        Format::Ssb,
    ];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase().replace(['(', ')'], "")
    }

    pub fn dialect(self) -> &'static str {
        match self {
            Format::Single | Format::Double => "ibm",
            Format::Tdl => "tdl",
            Format::Cbasic => "cbasic",
            Format::Bazic(_) => "bazic",
            Format::Ssb => "ssb",
        }
    }

    /// The compile flags that select the format.
    pub fn flags(self) -> String {
        match self {
            Format::Bazic(digits) => format!("--dialect bazic --digits {digits}"),
            _ => format!("--dialect {}", self.dialect()),
        }
    }

    /// The radix, and how many of its digits a number has.
    pub fn precision(self) -> (u64, u32) {
        match self {
            Format::Single => (2, 24),
            Format::Double => (2, 56),
            Format::Tdl => (2, 40),
            Format::Cbasic => (10, 14),
            Format::Bazic(digits) => (10, digits),
            Format::Ssb => (10, 9),
        }
    }

    /// The least and the greatest exponent, for a mantissa just below 1.
    pub fn exponents(self) -> (i32, i32) {
        match self {
            Format::Single | Format::Double | Format::Tdl => (-127, 127),
            Format::Cbasic | Format::Bazic(_) => (-63, 63),
            Format::Ssb => (-98, 99),
        }
    }

    /// The first lines of a program whose variables from A to H have this format.
    pub fn prelude(self) -> &'static str {
        if self == Format::Double { "DEFDBL A-H" } else { "" }
    }

    /// The DATA items for a binary number's stored bytes.
    pub fn data(bytes: &[u8]) -> String {
        bytes.iter().map(u8::to_string).collect::<Vec<_>>().join(",")
    }

    /// Reads a number from DATA: a decimal one as text, a binary one as its stored bytes.
    pub fn read(self, listing: &mut Listing, variable: &str) {
        let convert = |size, function| {
            format!(
                "Y$=\"\":FOR Y=1 TO {size}:READ Y0:Y$=Y$+CHR$(Y0):NEXT Y:{variable}={function}(Y$)"
            )
        };
        match self {
            Format::Single => listing.push(convert(4, "CVS")),
            Format::Double => listing.push(convert(8, "CVD")),
            Format::Tdl => {
                listing.push("Y1=0:FOR Y=1 TO 4:READ Y0:Y1=(Y1+Y0)/256:NEXT Y:READ Y0,Y2");
                listing.push("IF Y0>127 THEN Y1=-(Y1+Y0)/256 ELSE Y1=(Y1+Y0+128)/256");
                listing.push("IF Y2=0 THEN Y1=0:Y2=128");
                listing.push("IF Y2>128 THEN FOR Y=129 TO Y2:Y1=Y1+Y1:NEXT Y");
                listing.push("IF Y2<128 THEN FOR Y=Y2 TO 127:Y1=Y1*.5:NEXT Y");
                listing.push(format!("{variable}=Y1"));
            }
            _ => listing.push(format!("READ {variable}")),
        }
    }

    /// A line that prints all of a variable. TDL and CBASIC hold more digits than they print.
    pub fn show(self, x: &str) -> String {
        match self {
            Format::Single => format!("PRINT CVI(MKS$({x}));CVI(MID$(MKS$({x}),3))"),
            Format::Double => format!(
                "Z$=MKD$({x}):PRINT CVI(Z$);CVI(MID$(Z$,3));CVI(MID$(Z$,5));CVI(MID$(Z$,7))"
            ),
            // TDL cannot read the numbers at the ends of its range.
            Format::Tdl => format!(
                "IF ABS({x})>1E-26 AND ABS({x})<1E37 THEN PRINT {x};{x}-VAL(STR$({x})) \
                 ELSE PRINT {x}"
            ),
            Format::Cbasic => format!("PRINT {x};{x}-VAL(STR$({x}))"),
            Format::Bazic(_) | Format::Ssb => format!("PRINT {x}"),
        }
    }

    /// The statement that sends the next error to `handler`, and the expression for its number.
    pub fn trap(self, handler: Label) -> Option<(String, &'static str)> {
        match self {
            Format::Single | Format::Double | Format::Tdl => {
                Some((format!("ON ERROR GOTO {handler}"), "ERR"))
            }
            Format::Bazic(_) => Some((format!("ERRSET {handler},Z1,Z2"), "Z2")),
            Format::Cbasic | Format::Ssb => None,
        }
    }

    /// The statement that leaves a handler for a line.
    pub fn resume(self, line: Label) -> String {
        let keyword = if matches!(self, Format::Bazic(_)) { "GOTO" } else { "RESUME" };
        format!("{keyword} {line}")
    }

    /// The dialect's spelling of an expression.
    pub fn spell(self, expression: &str) -> String {
        match self {
            Format::Bazic(_) => expression.replace("SQR(", "SQRT("),
            Format::Ssb => expression.replace("ATN(", "ATAN("),
            _ => expression.into(),
        }
    }
}
