//! Every keyword of `tests/keywords.tsv` is used by a case of its dialect.

mod support;

use support::{children, project};

#[test]
fn every_keyword_has_a_case() {
    let table = std::fs::read_to_string(project("tests/keywords.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split('\t').collect()).collect();
    let mut unused = Vec::new();
    for rows in rows.chunk_by(|a, b| a[0] == b[0]) {
        let statements = statements_of(rows[0][0]);
        for row in rows {
            let keyword = tokens(&row[1].replace("(n)", "("));
            if !statements.iter().any(|statement| uses(statement, &keyword)) {
                unused.push(format!("{} {}", row[0], row[1]));
            }
        }
    }
    assert!(rows.len() > 600, "the table has lost rows");
    assert!(unused.is_empty(), "no case uses {unused:#?}");
}

#[test]
fn a_word_in_a_string_or_a_remark_is_no_use() {
    let statements = statements("10 PRINT \"SWAP: A\";TOTAL:ON X GOTO 5:REM WEND:WHILE");
    let is_used = |keyword| statements.iter().any(|it| uses(it, &tokens(keyword)));
    assert!(["PRINT", "ON GOTO", "REM"].into_iter().all(is_used));
    assert!(!["SWAP", "TO", "WEND", "WHILE", "ON GOSUB", "PRINT ON"].into_iter().any(is_used));
}

fn statements_of(dialect: &str) -> Vec<Vec<String>> {
    let folders = children(&project("tests/cases")).into_iter();
    folders
        .filter(|folder| folder.file_name().unwrap().to_string_lossy().starts_with(dialect))
        .flat_map(|folder| children(&folder))
        .filter(|path| path.extension().is_some_and(|it| it == "bas"))
        .flat_map(|path| statements(&String::from_utf8_lossy(&std::fs::read(path).unwrap())))
        .collect()
}

/// The tokens of each statement, without remarks.
fn statements(text: &str) -> Vec<Vec<String>> {
    let mut all = Vec::new();
    for line in text.to_uppercase().lines() {
        let mut tokens = tokens(line);
        let remark = tokens.iter().position(|it| ["REM", "REMARK", "'"].contains(&it.as_str()));
        tokens.truncate(remark.map_or(tokens.len(), |at| at + 1));
        all.extend(tokens.split(|it| it == ":").map(<[String]>::to_vec));
    }
    all
}

/// Words and marks. Of a string only a serial port's name is kept, for `OPEN COM`.
fn tokens(mut line: &str) -> Vec<String> {
    let mut tokens = Vec::new();
    while let Some(first) = line.chars().next() {
        let length = match first {
            '"' => line[1..].find('"').map_or(line.len(), |at| at + 2),
            'A'..='Z' => {
                let end = line.find(|it: char| !it.is_ascii_alphanumeric()).unwrap_or(line.len());
                end + usize::from(line[end..].starts_with('$'))
            }
            _ => first.len_utf8(),
        };
        let token;
        (token, line) = line.split_at(length);
        match first {
            '"' if token.starts_with("\"COM") => tokens.push("COM".into()),
            '"' | ' ' => {}
            _ => tokens.push(token.into()),
        }
    }
    tokens
}

/// Whether a keyword's parts all stand in a statement, in order.
fn uses(statement: &[String], keyword: &[String]) -> bool {
    let mut rest = statement.iter();
    let is_name_after =
        |token: &str, part| ["FN", "USR"].contains(&part) && token.starts_with(part);
    keyword.iter().all(|part| rest.any(|token| token == part || is_name_after(token, part)))
}
