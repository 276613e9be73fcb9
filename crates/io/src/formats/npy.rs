//! NumPy's `.npy` files.

use std::io::Read;

use ndarray_npy::npy::header::Header;

use super::array;
use super::binary::{Kind, Number};
use crate::error::brief;
use crate::{Cause, Format, Reader, Recording, limits};

/// NumPy itself refuses a header of more than 10,000 bytes.
const LONGEST_HEADER: usize = 10_000;
const REMEDY: &str = "save a plain array of integers or floats";

pub(super) fn read(mut file: impl Read, length: u64, options: &Reader) -> Result<Recording, Cause> {
    let mut start = Vec::new();
    file.by_ref().take(LONGEST_HEADER as u64 + 12).read_to_end(&mut start)?;
    let (header, rest) = header(&start)?;
    let number = header.type_descriptor.as_string().and_then(|code| number(code));
    let number = number.ok_or_else(|| {
        let code = brief(&header.type_descriptor.to_string());
        Cause::unusable(format!("the array's type is {code}"), REMEDY)
    })?;
    let count = limits::product(&header.shape);
    let held = length.saturating_sub((start.len() - rest.len()) as u64) / number.size() as u64;
    if count > held {
        let problem = format!("the header promises {count} values, but {held} follow");
        return Err(Cause::damaged(problem));
    }
    let values = number.read(rest.chain(file), count as usize)?;
    let array = array::shaped(&header.shape, header.layout.is_fortran(), values)?;
    let mut recording = array::recording(Format::Npy, &array, options)?;
    if held > count {
        recording.warnings.push("more follows the first array, and is ignored".to_owned());
    }
    Ok(recording)
}

/// The header, and what follows it.
fn header(mut bytes: &[u8]) -> Result<(Header, &[u8]), Cause> {
    let text = match *bytes.get(6..).unwrap_or_default() {
        [1, _, a, b, ref rest @ ..] => rest.get(..usize::from(u16::from_le_bytes([a, b]))),
        [_, _, a, b, c, d, ref rest @ ..] => rest.get(..u32::from_le_bytes([a, b, c, d]) as usize),
        _ => None,
    };
    let text = text.ok_or_else(|| Cause::damaged("the header is cut short or too long"))?;
    // The parser of Python literals takes time exponential in their depth.
    if text.iter().filter(|byte| b"([{".contains(byte)).count() > 2 {
        return Err(Cause::unusable("the array has named fields", REMEDY));
    }
    match Header::from_reader(&mut bytes) {
        Ok(header) => Ok((header, bytes)),
        Err(_) => Err(Cause::damaged("the header does not describe an array")),
    }
}

fn number(code: &str) -> Option<Number> {
    let &[order, kind, size @ b'1'..=b'8'] = code.as_bytes() else { return None };
    let kind = match kind {
        b'f' => Kind::Float,
        b'i' => Kind::Signed,
        b'u' | b'b' => Kind::Unsigned,
        _ => return None,
    };
    Number::new(kind, usize::from(size - b'0'), order == b'>')
}
