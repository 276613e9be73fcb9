use std::borrow::Cow;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Cause;

/// A character encoding, parsed from a name such as `utf-8`, `latin1`, `cp1250` or `shift_jis`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    /// The standard name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }
}

impl FromStr for Encoding {
    type Err = Cause;

    fn from_str(name: &str) -> Result<Self, Cause> {
        let spellings = [name.to_owned(), name.replace('-', ""), name.replace('_', "-")];
        let known = |name: &String| encoding_rs::Encoding::for_label_no_replacement(name.as_ref());
        spellings.iter().find_map(known).map(Self).ok_or_else(|| Cause::InvalidOption {
            name: "the encoding",
            value: name.to_owned(),
            expected: "a name such as utf-8, latin1, windows-1250 or shift_jis",
        })
    }
}

impl std::fmt::Display for Encoding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

/// Decodes the text in a recording's header: as told, else as UTF-8, else as Latin-1.
pub(crate) struct HeaderText {
    told: Option<Encoding>,
    fell_back: bool,
}

impl HeaderText {
    pub(crate) fn new(told: Option<Encoding>) -> Self {
        Self { told, fell_back: false }
    }

    pub(crate) fn decode<'a>(&mut self, bytes: &'a [u8]) -> Cow<'a, str> {
        match (self.told, str::from_utf8(bytes)) {
            (Some(Encoding(told)), _) => told.decode_without_bom_handling(bytes).0,
            (None, Ok(text)) => text.into(),
            (None, Err(_)) => {
                self.fell_back = true;
                WINDOWS_1252.decode_without_bom_handling(bytes).0
            }
        }
    }

    pub(crate) fn warning(&self) -> Option<String> {
        self.fell_back.then(|| guessed("Latin-1"))
    }
}

fn guessed(name: &str) -> String {
    format!("the text is not UTF-8 and was read as {name}; if names look wrong, give the encoding")
}

/// Decodes a text file by its byte-order mark, else as told, else by its content.
pub(crate) fn decode<'a>(
    bytes: &'a [u8],
    told: Option<Encoding>,
    warnings: &mut Vec<String>,
) -> Cow<'a, str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => return utf32(rest, u32::from_le_bytes).into(),
        [0, 0, 0xFE, 0xFF, rest @ ..] => return utf32(rest, u32::from_be_bytes).into(),
        _ => {}
    }
    let (marked, mark) = encoding_rs::Encoding::for_bom(bytes).unzip();
    let bytes = &bytes[mark.unwrap_or(0)..];
    let known = marked.or(told.map(|told| told.0)).or_else(|| unmarked_utf16(bytes));
    if known.is_none()
        && let Some(text) = mostly_utf8(bytes)
    {
        warnings
            .push("the text is UTF-8 but for a few bytes, which were read as Latin-1".to_owned());
        return text.into();
    }
    let encoding = known.unwrap_or_else(|| {
        if str::from_utf8(bytes).is_ok() {
            return UTF_8;
        }
        let guess = code_page(bytes);
        warnings.push(guessed(guess.name()));
        guess
    });
    let (text, faulty) = encoding.decode_without_bom_handling(bytes);
    if faulty {
        warnings.push(format!("some bytes are not valid {}, and were replaced", encoding.name()));
    }
    text
}

/// UTF-8 into which a few bytes of a code page have been pasted.
fn mostly_utf8(bytes: &[u8]) -> Option<String> {
    str::from_utf8(bytes).err()?;
    let (mut text, mut wide, mut stray) = (String::new(), 0, 0);
    for chunk in bytes.utf8_chunks() {
        wide += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    (wide > 2 * stray).then_some(text)
}

fn utf32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> String {
    let character = |&unit| char::from_u32(code(unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
    bytes.as_chunks().0.iter().map(character).collect()
}

/// Digits and separators in UTF-16 have a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let units = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    let mostly = |zero: usize| {
        2 * units.iter().filter(|unit| unit[zero] == 0 && unit[1 - zero] != 0).count() > units.len()
    };
    mostly(1).then_some(UTF_16LE).or(mostly(0).then_some(UTF_16BE))
}

fn code_page(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    // A hard space, a degree sign or the µ of µV is too little for the detector to go on.
    if bytes.iter().all(|byte| byte.is_ascii() || matches!(byte, 0xA0 | 0xB0 | 0xB5)) {
        return WINDOWS_1252;
    }
    let start = encoding_rs::Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let end = bytes.len().min(start + (1 << 16));
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], end == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}
