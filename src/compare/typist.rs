//! Makes up answers, one question at a time, that take a program as far as they can.

use std::collections::HashMap;

use basc_frontend::ast::Program;
use basc_rt::{DefaultTypes, NodeId, Type};

use super::expectation::{Expectation, answered_variables};

const MOST_ANSWERS: usize = 600;
/// The typist leaves after this many answers in a row that reached no new line.
const PATIENCE: usize = 80;
/// Answers that tend to end a program, and so are kept for last.
const FAREWELLS: [&str; 10] = ["Q", "QUIT", "X", "EXIT", "E", "END", "STOP", "BYE", "0", "\x1B"];
/// A word of a prompt, and an answer to it.
const TOPICS: [(&str, &str); 8] = [
    ("Y/N", "Y"),
    ("YES", "YES"),
    ("FILE", "TEST.DAT"),
    ("NAME", "ADA"),
    ("DATE", "05-07-1982"),
    ("YEAR", "1982"),
    ("TIME", "12"),
    ("DRIVE", "A"),
];
const ANY_NUMBERS: [&str; 10] = ["1", "2", "3", "4", "5", "7", "10", "12.5", "25", "100"];
const ANY_TEXTS: [&str; 8] = ["Y", "N", "1", "2", "3", "A", "", "HELLO"];
const ANY_KEYS: [&str; 6] = [" ", "\n", "1", "2", "Y", "A"];

/// A program that waits for the keyboard.
pub struct Question<'a> {
    pub program: &'a Program,
    pub node: NodeId,
    /// Where the running subroutine will return to.
    pub caller: Option<NodeId>,
    pub types: DefaultTypes,
    /// The screen's text, down to the cursor's row.
    pub screen: &'a str,
    pub wants_line: bool,
    pub lines_reached: usize,
}

pub struct Typist {
    random: fastrand::Rng,
    /// How often each answer has been given at each place.
    given: HashMap<(NodeId, Option<NodeId>, String), u32>,
    answers: usize,
    /// How many lines had been reached when that last grew, and how many answers given.
    progress: (usize, usize),
}

impl Typist {
    pub fn new(seed: u64) -> Self {
        Typist {
            random: fastrand::Rng::with_seed(seed),
            given: HashMap::new(),
            answers: 0,
            progress: (0, 0),
        }
    }

    /// The keys to type, as a pipe would carry them, or `None` once it has had enough.
    pub fn answer(&mut self, question: &Question) -> Option<String> {
        if question.lines_reached > self.progress.0 {
            self.progress = (question.lines_reached, self.answers);
        }
        self.answers += 1;
        if self.answers > MOST_ANSWERS.min(self.progress.1 + PATIENCE) {
            return None;
        }
        let expected = Expectation::after(question.program, question.node, question.caller);
        if !question.wants_line {
            return Some(self.choose(question, keys(&expected, question.screen), &ANY_KEYS));
        }
        let variables = answered_variables(question.program, question.node);
        let is_text = |name| question.program.type_of(name, question.types) == Type::Text;
        let mut kinds: Vec<bool> = variables.into_iter().map(is_text).collect();
        kinds.extend(kinds.is_empty().then_some(true));
        let item = |is_text| match is_text {
            true => self.choose(question, texts(&expected, question.screen), &ANY_TEXTS),
            false => self.choose(question, numbers(&expected, question.screen), &ANY_NUMBERS),
        };
        Some(kinds.into_iter().map(item).collect::<Vec<_>>().join(",") + "\n")
    }

    /// The least used answer, where one that is merely `possible` counts as used already.
    fn choose(&mut self, question: &Question, likely: Vec<String>, possible: &[&str]) -> String {
        let likely = likely.into_iter().map(|answer| (answer, 0));
        let mut choices: Vec<_> =
            likely.chain(possible.iter().map(|&it| (it.to_owned(), 3))).collect();
        self.random.shuffle(&mut choices);
        let key = |answer: &String| (question.node, question.caller, answer.clone());
        let cost = |(answer, handicap): &(String, u32)| {
            let is_farewell = FAREWELLS.iter().any(|it| it.eq_ignore_ascii_case(answer));
            let is_refusal = ["N", "NO"].iter().any(|it| it.eq_ignore_ascii_case(answer));
            let is_refusal = is_refusal || question.wants_line && answer.trim().is_empty();
            let uses = self.given.get(&key(answer)).copied().unwrap_or(0);
            2 * uses + handicap + 6 * u32::from(is_farewell) + u32::from(is_refusal)
        };
        let answer = choices.into_iter().min_by_key(cost).unwrap_or_default().0;
        *self.given.entry(key(&answer)).or_default() += 1;
        answer
    }
}

/// The limits that the code or the prompt names, and what lies between them.
fn numbers(expected: &Expectation, screen: &str) -> Vec<String> {
    let in_prompt =
        prompt(screen).split(|it: char| !it.is_ascii_digit()).flat_map(str::parse::<f64>);
    let mut limits: Vec<f64> = expected.numbers.iter().copied().chain(in_prompt).collect();
    limits.retain(|limit| limit.abs() < 1e6);
    limits.sort_by(f64::total_cmp);
    let between = limits.windows(2).map(|pair| ((pair[0] + pair[1]) / 2.0).ceil());
    limits.iter().copied().chain(between).map(|number| (number as f32).to_string()).collect()
}

fn texts(expected: &Expectation, screen: &str) -> Vec<String> {
    let is_plain = |text: &&Vec<u8>| text.iter().all(|byte| (b' '..=b'~').contains(byte));
    let constants = expected.texts.iter().filter(is_plain);
    let mut answers: Vec<String> =
        constants.map(|text| String::from_utf8_lossy(text).into()).collect();
    for &length in expected.lengths.iter().filter(|&&length| length <= 10) {
        answers.extend(["1234567890", "ABCDEFGHIJ"].map(|filler| filler[..length].to_owned()));
    }
    if !expected.numbers.is_empty() {
        answers.extend(numbers(expected, screen));
    }
    if answers.iter().all(|answer| answer.trim().is_empty()) {
        let prompt = prompt(screen).to_ascii_uppercase();
        let topics = TOPICS.iter().filter(|(word, _)| prompt.contains(word));
        answers.extend(topics.map(|&(_, answer)| answer.to_owned()).chain(menu_choices(screen)));
    }
    answers
}

fn keys(expected: &Expectation, screen: &str) -> Vec<String> {
    let constants = expected.texts.iter().filter_map(|text| text.first().copied());
    let numbers = expected.numbers.iter().map(|&number| number as u8);
    // A small number is what VAL gives for a key, and a larger one is what ASC gives.
    let codes = numbers.map(|code| if code <= 9 { b'0' + code } else { code });
    let key = |code| match code {
        b'\r' => Some("\n".to_owned()),
        b' '..=b'~' | 0x1B => Some(char::from(code).to_string()),
        _ => None,
    };
    let answers: Vec<String> = constants.chain(codes).filter_map(key).collect();
    if answers.is_empty() { menu_choices(screen).collect() } else { answers }
}

fn prompt(screen: &str) -> &str {
    screen.lines().rev().find(|line| line.contains(char::is_alphanumeric)).unwrap_or_default()
}

/// The marks of a menu's items, such as `1.`, `(B)` and `<c>`.
fn menu_choices(screen: &str) -> impl Iterator<Item = String> {
    screen.split_whitespace().filter_map(|word| {
        match word.trim_start_matches(['(', '<', '[']).as_bytes() {
            [mark, b'.' | b')' | b'>' | b']'] if mark.is_ascii_alphanumeric() => {
                Some(char::from(*mark).to_string())
            }
            _ => None,
        }
    })
}
