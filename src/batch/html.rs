//! Writes a batch's report as one page that needs no other file.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use html_escape::encode_safe as escaped;

use super::spool::Spool;
use crate::entry::{Entry, Status};
use crate::report;

/// The parts that are made here go where it has `<!-- part -->`.
const PAGE: &str = include_str!("report.html");
const MOST_FINDINGS_SHOWN: usize = 20;

pub fn write(spool: &Spool, out: &mut dyn Write) -> io::Result<()> {
    let mut causes: BTreeMap<(Status, String), Vec<(usize, String)>> = BTreeMap::new();
    let mut dialects = BTreeSet::new();
    for (number, entry) in spool.entries().enumerate() {
        let entry = entry?;
        if entry.status != Status::Compiled {
            causes
                .entry((entry.status, kind_of(entry.worst().map_or("", |it| &it.message))))
                .or_default()
                .push((number, entry.source));
        }
        dialects.extend(entry.dialect);
    }
    let mut causes: Vec<_> = causes.into_iter().collect();
    causes.sort_by_key(|((status, _), sources)| (*status, std::cmp::Reverse(sources.len())));

    let mut pieces = PAGE.split("<!-- part -->");
    let mut next_piece =
        |out: &mut dyn Write| out.write_all(pieces.next().unwrap_or_default().as_bytes());
    next_piece(out)?;
    for status in [Status::Compiled, Status::Failed, Status::Skipped] {
        writeln!(out, r#"<p class="{status}"><b>{}</b> {status}</p>"#, spool.count(status))?;
    }
    next_piece(out)?;
    if causes.is_empty() {
        writeln!(out, "<p>Every program compiled.</p>")?;
    }
    for ((status, cause), sources) in causes {
        let (count, cause) = (sources.len(), escaped(&cause));
        write!(
            out,
            r#"<details><summary><b class="{status}">{count} {status}</b> {cause}</summary><ul>"#
        )?;
        for (number, source) in sources {
            write!(out, r##"<li><a href="#p{number}">{}</a></li>"##, escaped(&source))?;
        }
        writeln!(out, "</ul></details>")?;
    }
    next_piece(out)?;
    dialects.iter().try_for_each(|dialect| write!(out, "<option>{}</option>", escaped(dialect)))?;
    next_piece(out)?;
    spool.entries().enumerate().try_for_each(|(number, entry)| row(number, &entry?, out))?;
    next_piece(out)
}

/// A cause without the particulars that keep it from matching others.
fn kind_of(cause: &str) -> String {
    let general = ["; ", ": ", ", found"]
        .iter()
        .fold(cause, |text, end| text.split(end).next().unwrap_or(text));
    report::without_numbers(general)
}

fn row(number: usize, entry: &Entry, out: &mut dyn Write) -> io::Result<()> {
    let Entry { source, dialect, status, output, diagnostics, .. } = entry;
    let (source, dialect) = (escaped(source), escaped(dialect.as_deref().unwrap_or_default()));
    write!(
        out,
        r#"<tr id="p{number}"><td>{source}</td><td>{dialect}</td><td class="{status}">{status}</td>"#
    )?;
    write!(out, "<td>{}</td><td>", escaped(output.as_deref().unwrap_or_default()))?;
    let mut findings: Vec<_> = diagnostics.iter().collect();
    findings.sort_by_key(|finding| std::cmp::Reverse(finding.severity));
    if let Some(worst) = findings.first() {
        let more =
            if findings.len() > 1 { format!(" (+{})", findings.len() - 1) } else { String::new() };
        let class = ["note", "warning", "error"][worst.severity as usize];
        write!(
            out,
            r#"<details class="{class}"><summary>{}{more}</summary>"#,
            escaped(&entry.cause())
        )?;
        for finding in findings.iter().take(MOST_FINDINGS_SHOWN) {
            write!(out, "<pre>{}</pre>", escaped(&finding.rendered))?;
        }
        if findings.len() > MOST_FINDINGS_SHOWN {
            write!(out, "<p><code>basc check</code> shows the rest.</p>")?;
        }
        write!(out, "</details>")?;
    }
    writeln!(out, "</td></tr>")
}
