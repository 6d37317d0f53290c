//! Cuts a program down to the lines that a fault needs.

/// Blanks ever smaller runs of lines while `still_fails` holds. Their numbers stay, for the jumps.
pub fn shrink(program: &str, still_fails: impl Fn(&str) -> bool) -> String {
    let mut lines: Vec<String> = program.lines().map(String::from).collect();
    let text = |lines: &[String]| lines.join("\n") + "\n";
    let number = |line: &str| line.split(' ').next().unwrap().to_string();
    let is_blank = |line: &str| line.ends_with(" REM");
    for size in [32, 16, 8, 4, 2, 1, 1] {
        let live: Vec<usize> = (0..lines.len()).filter(|&at| !is_blank(&lines[at])).collect();
        for run in live.chunks(size).rev() {
            let mut fewer = lines.clone();
            run.iter().for_each(|&at| fewer[at] = number(&lines[at]) + " REM");
            if still_fails(&text(&fewer)) {
                lines = fewer;
            }
        }
    }
    let whole = text(&lines);
    let mentions = |number: &str| {
        whole.split(|it: char| !it.is_ascii_digit()).filter(|it| *it == number).count()
    };
    lines.retain(|line| !is_blank(line) || mentions(&number(line)) > 1);
    Some(text(&lines)).filter(|short| still_fails(short)).unwrap_or(whole)
}
