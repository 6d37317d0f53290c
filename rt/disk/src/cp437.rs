//! Code page 437, the character set of file names and program text.

const UPPER_HALF: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»\
    ░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

/// The text that `bytes` spell. Control codes stay control codes.
pub fn decode(bytes: &[u8]) -> String {
    let upper = |index| UPPER_HALF.chars().nth(usize::from(index)).unwrap_or('?');
    bytes.iter().map(|&byte| byte.checked_sub(128).map_or(char::from(byte), upper)).collect()
}

/// The code of `character`, if the code page has it.
pub fn encode(character: char) -> Option<u8> {
    if character.is_ascii() {
        return Some(character as u8);
    }
    UPPER_HALF.chars().position(|known| known == character).map(|index| index as u8 + 128)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_code_round_trips() {
        let all: Vec<u8> = (0..=255).collect();
        let back: Vec<u8> = super::decode(&all).chars().filter_map(super::encode).collect();
        assert_eq!(back, all);
        assert_eq!(super::decode(&[0x82, 0xC9, 0xE3]), "é╔π");
    }
}
