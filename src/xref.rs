//! The cross-reference of `check --xref`: where each variable and each line is used.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use basc_frontend::ast::{Expr, Kind, Label, Name, Program};
use basc_num::Format;
use basc_rt::Type;
use serde::{Deserialize, Serialize};

use crate::report::{line_at, unicode};

/// For each name and each line, the lines that use it.
#[derive(Default, Serialize, Deserialize)]
pub struct CrossReference {
    variables: BTreeMap<String, BTreeSet<u32>>,
    lines: BTreeMap<u32, BTreeSet<u32>>,
}

impl CrossReference {
    pub fn of(program: &Program) -> Self {
        let mut xref = CrossReference::default();
        for (node, site) in program.nodes.iter().zip(&program.image.sites) {
            let (mut names, mut labels, mut numbers) =
                (node.kind.targets(), Vec::new(), Vec::new());
            match &node.kind {
                Kind::Goto(label) | Kind::Gosub(label) | Kind::If { otherwise: label, .. } => {
                    labels.push(*label)
                }
                Kind::Formula(formula) => {
                    names.extend(formula.parameters.iter().map(|&name| (name, false)))
                }
                _ => {}
            }
            node.kind.visit(&mut |expr| match expr {
                Expr::Target(label) => labels.push(*label),
                // As in RESTORE, which needs no jump.
                Expr::Constant(number) => numbers.push(*number as u32),
                _ => names.extend(expr.variable()),
            });
            for (name, is_array) in
                names.into_iter().filter(|it| !program.spelling(it.0).starts_with(b"%"))
            {
                xref.variables
                    .entry(spelled(program, name, is_array))
                    .or_default()
                    .insert(site.line);
            }
            // The parser makes jumps of its own, so only those count that the statement spells out.
            let statement = unicode(&program.text[node.span.start..node.span.end]);
            let written: Vec<u32> =
                statement.split(|it: char| !it.is_ascii_digit()).flat_map(str::parse).collect();
            numbers.retain(|&number| {
                program.image.line_start(number).is_some()
                    && statement.to_uppercase().contains("RESTORE")
            });
            numbers.extend(labels.into_iter().filter_map(|label| number_at(program, label)));
            for number in numbers.into_iter().filter(|number| written.contains(number)) {
                xref.lines.entry(number).or_default().insert(site.line);
            }
        }
        xref
    }
}

/// The number that stands before a place, if it is the start of a line that has one.
fn number_at(program: &Program, Label(node): Label) -> Option<u32> {
    let node = program.nodes.get(node as usize).filter(|node| node.starts_line)?;
    basc_rt::chain::line_number(line_at(&program.text, node.span.start).as_bytes()).map(|it| it.0)
}

fn spelled(program: &Program, name: Name, is_array: bool) -> String {
    let spelling = unicode(program.spelling(name));
    let suffix = match name.ty {
        _ if spelling.ends_with(['$', '%']) => "",
        Some(Type::Text) => "$",
        Some(Type::Number(Format::Int16)) => "%",
        Some(ty) if ty != program.language.real_type() => "#",
        _ => "",
    };
    format!("{spelling}{suffix}{}", if is_array { "()" } else { "" })
}

impl fmt::Display for CrossReference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let listed =
            |lines: &BTreeSet<u32>| lines.iter().map(u32::to_string).collect::<Vec<_>>().join(" ");
        writeln!(f, "Variable     Used in")?;
        self.variables
            .iter()
            .try_for_each(|(name, lines)| writeln!(f, "{name:<12} {}", listed(lines)))?;
        writeln!(f, "Line         Used in")?;
        self.lines.iter().try_for_each(|(line, lines)| writeln!(f, "{line:<12} {}", listed(lines)))
    }
}
