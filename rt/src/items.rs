//! Lists of items as Microsoft's BASICs write them, in DATA and in answers to INPUT.

use crate::image::DatumKind;

/// The items between the commas, without their quotes and leading blanks.
pub fn split(mut rest: &[u8]) -> Vec<(&[u8], DatumKind)> {
    let before = |text: &[u8], end: u8| text.iter().take_while(|&&byte| byte != end).count();
    let mut items = Vec::new();
    loop {
        let (quoted, after) = match rest.trim_ascii_start() {
            [b'"', inside @ ..] => {
                let (quoted, after) = inside.split_at(before(inside, b'"'));
                (Some(quoted), after.get(1..).unwrap_or_default())
            }
            bare => (None, bare),
        };
        let (bare, after) = after.split_at(before(after, b','));
        items.push(match quoted {
            None => (bare, DatumKind::Bare),
            Some(quoted) if bare.trim_ascii().is_empty() => (quoted, DatumKind::Quoted),
            Some(quoted) => (quoted, DatumKind::Malformed),
        });
        let [_comma, more @ ..] = after else { return items };
        rest = more;
    }
}

/// The text up to the first colon outside a quoted item. A quote inside a bare item, as in
/// `5" DISK`, opens nothing.
pub fn list(text: &[u8]) -> &[u8] {
    let (mut starts_item, mut is_quoted) = (true, false);
    let end = text.iter().position(|&byte| {
        is_quoted ^= byte == b'"' && (starts_item || is_quoted);
        starts_item = !is_quoted && (byte == b',' || starts_item && byte.is_ascii_whitespace());
        byte == b':' && !is_quoted
    });
    &text[..end.unwrap_or(text.len())]
}

/// The text up to the first colon outside quotes, where a DATA statement ends.
pub fn before_colon(text: &[u8]) -> &[u8] {
    let mut is_quoted = false;
    let end = text.iter().position(|&byte| {
        is_quoted ^= byte == b'"';
        byte == b':' && !is_quoted
    });
    &text[..end.unwrap_or(text.len())]
}
