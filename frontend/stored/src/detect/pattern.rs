//! The small patterns in which the detector's signs are written.
//!
//! Code is in upper case, so lower-case letters are free for classes: `d` is a run of digits,
//! `v` a letter, `n` a name, `e` the end, `b` any byte that cannot continue a name or the end,
//! and `~` anything. Other bytes stand for themselves.

/// Whether `text` starts with something that fits `pattern`.
pub fn matches(pattern: &[u8], text: &[u8]) -> bool {
    let Some((&class, rest)) = pattern.split_first() else { return true };
    let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"._".contains(byte);
    let run = |test: &dyn Fn(&u8) -> bool| text.iter().take_while(|byte| test(byte)).count();
    let len = match class {
        b'~' => return (0..=text.len()).any(|skip| matches(rest, &text[skip..])),
        b'e' => return text.is_empty(),
        b'b' => return text.first().is_none_or(|byte| !in_name(byte) && !b"$%!#".contains(byte)),
        b'd' => run(&u8::is_ascii_digit),
        b'n' if text.first().is_some_and(u8::is_ascii_alphabetic) => run(&in_name),
        b'v' => usize::from(text.first().is_some_and(u8::is_ascii_alphabetic)),
        literal => usize::from(text.first() == Some(&literal)),
    };
    len > 0 && matches(rest, &text[len..])
}
