//! Level 4 MAT-files: matrices end to end, each behind five integers and its name.

use super::value::{Struct, Value};
use crate::formats::binary::{Kind, Number};
use crate::{Cause, limits};

struct Header<'a> {
    name: &'a [u8],
    number: Number,
    shape: [usize; 2],
    /// 0 for numbers, 1 for text, 2 for a sparse matrix.
    form: u32,
    complex: bool,
}

/// The format has no signature, but few other bytes make a valid header.
pub(super) fn recognizes(start: &[u8]) -> bool {
    header(start).is_some()
}

fn header(bytes: &[u8]) -> Option<(Header<'_>, &[u8])> {
    let (words, rest) = bytes.split_first_chunk::<20>()?;
    let words = words.as_chunks::<4>().0;
    // The type's thousands say which byte order it is itself written in.
    let big_endian = u32::from_le_bytes(words[0]) >= 1000;
    let read = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
    let [code, rows, columns, imaginary, name] = std::array::from_fn(|index| read(words[index]));
    let (kind, size) = match code.checked_sub(if big_endian { 1000 } else { 0 })? / 10 {
        0 => (Kind::Float, 8),
        1 => (Kind::Float, 4),
        2 => (Kind::Signed, 4),
        3 => (Kind::Signed, 2),
        4 => (Kind::Unsigned, 2),
        5 => (Kind::Unsigned, 1),
        _ => return None,
    };
    let (name, rest) = rest.split_at_checked(name as usize)?;
    let header = Header {
        name: name.strip_suffix(&[0]).filter(|name| !name.is_empty())?,
        number: Number::new(kind, size, big_endian)?,
        shape: [rows as usize, columns as usize],
        form: code % 10,
        complex: imaginary == 1,
    };
    (header.form <= 2 && imaginary <= 1).then_some((header, rest))
}

pub(super) fn read(mut bytes: &[u8]) -> Result<Struct, Cause> {
    let mut variables = Struct::default();
    while !bytes.is_empty() {
        let broken =
            || Cause::damaged(format!("variable {} is cut short", variables.fields.len() + 1));
        let (Header { name, number, shape, form, complex }, rest) =
            header(bytes).ok_or_else(broken)?;
        let size = limits::product(&[shape[0], shape[1], number.size(), 1 + usize::from(complex)]);
        let data;
        (data, bytes) = rest.split_at_checked(size as usize).ok_or_else(broken)?;
        let value = match form {
            0 if !complex => Value::array(shape.into(), number, data.into())?,
            1 => Value::from_units(&number.code_units(data), shape[0]),
            _ => Value::Other,
        };
        variables.fields.push((String::from_utf8_lossy(name).into(), vec![value]));
    }
    Ok(variables)
}
