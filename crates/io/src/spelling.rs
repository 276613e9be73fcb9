//! One spelling for text that looks the same.

use std::borrow::Cow;

/// Combining marks, each with the letters that it joins and what they become.
const ACCENTS: [(char, &str, &str); 8] = [
    ('\u{300}', "aeiouAEIOU", "àèìòùÀÈÌÒÙ"),
    ('\u{301}', "aeiouycnszAEIOUYCNSZ", "áéíóúýćńśźÁÉÍÓÚÝĆŃŚŹ"),
    ('\u{302}', "aeiouAEIOU", "âêîôûÂÊÎÔÛ"),
    ('\u{303}', "anoANO", "ãñõÃÑÕ"),
    ('\u{308}', "aeiouyAEIOU", "äëïöüÿÄËÏÖÜ"),
    ('\u{30A}', "auAU", "åůÅŮ"),
    ('\u{30C}', "cdenrstzCDENRSTZ", "čďěňřšťžČĎĚŇŘŠŤŽ"),
    ('\u{327}', "csCS", "çşÇŞ"),
];

/// The text with full-width letters and digits as ASCII, and with the common Latin accents joined
/// to their letters, as a keyboard types them and macOS's file names do not.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        let joined = ACCENTS
            .iter()
            .find(|accent| accent.0 == character)
            .and_then(|accent| accent.2.chars().nth(accent.1.find(plain.chars().next_back()?)?));
        if joined.is_some() {
            plain.pop();
        }
        let narrow = ('！'..='～').contains(&character).then(|| (character as u32 - 0xFEE0) as u8);
        plain.push(joined.or(narrow.map(char::from)).unwrap_or(character));
    }
    plain.into()
}
