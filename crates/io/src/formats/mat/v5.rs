//! Level 5 MAT-files, which MATLAB writes for versions 5 to 7: nested elements with tags.

use std::io::{self, BufReader, Read};

use flate2::read::ZlibDecoder;

use super::value::{Struct, Value, check_depth};
use crate::Cause;
use crate::formats::binary::{Kind, Number};
use crate::limits::{self, Budget};

// Types of element.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const UTF8: u32 = 16;
// Classes of array.
const CELL: u32 = 1;
const STRUCT: u32 = 2;
const CHAR: u32 = 4;
const NUMERIC: std::ops::RangeInclusive<u32> = 6..=15;
const OPAQUE: u32 = 17;
const COMPLEX_FLAG: u32 = 0x800;

/// Reads the variables that follow the header of 128 bytes.
pub(super) fn read(file: impl Read, length: u64, big_endian: bool) -> Result<Struct, Cause> {
    let mut budget = Budget::new(length);
    let mut file = BufReader::new(file);
    let mut parser = Parser { source: &mut file, position: 0, big_endian, budget: &mut budget };
    let mut variables = Struct::default();
    let mut read = || {
        parser.skip_to(128)?;
        while parser.position + 8 <= length {
            let variable = match parser.tag(length)? {
                (COMPRESSED, end) => parser.compressed(end)?,
                (MATRIX, end) => parser.matrix(end, 0)?,
                // Some writers pad the file with zeros.
                (0, _) => break,
                (other, _) => return Err(Cause::damaged(format!("a variable has type {other}"))),
            };
            // The variable without a name holds the innards of objects.
            variables
                .fields
                .extend((!variable.0.is_empty()).then(|| (variable.0, vec![variable.1])));
        }
        Ok(())
    };
    match read() {
        Err(Cause::Io(error)) if error.raw_os_error().is_none() => {
            let number = variables.fields.len() + 1;
            Err(Cause::damaged(format!("variable {number} cannot be unpacked ({error})")))
        }
        result => result.map(|()| variables),
    }
}

struct Parser<'a> {
    source: &'a mut dyn Read,
    position: u64,
    big_endian: bool,
    budget: &'a mut Budget,
}

impl Parser<'_> {
    fn word(&mut self) -> Result<u32, Cause> {
        let mut bytes = [0; 4];
        self.source.read_exact(&mut bytes)?;
        self.position += 4;
        Ok(if self.big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    }

    fn skip_to(&mut self, end: u64) -> Result<(), Cause> {
        let count = end.saturating_sub(self.position);
        if count > 0 {
            self.position += io::copy(&mut self.source.take(count), &mut io::sink())?;
        }
        Ok(())
    }

    /// An element's type and where it ends, which must be within its parent.
    fn tag(&mut self, parent_end: u64) -> Result<(u32, u64), Cause> {
        let first = self.word()?;
        // An element of up to four bytes keeps its size in the upper half of its type.
        let size = if first >> 16 > 0 { first >> 16 } else { self.word()? };
        let end = self.position + u64::from(size);
        if end > parent_end {
            let room = parent_end.saturating_sub(self.position);
            return Err(Cause::damaged(format!(
                "an element claims {size} bytes, but {room} follow"
            )));
        }
        Ok((first & 0xFFFF, end))
    }

    /// The type and bytes of an element that holds no others.
    fn element(&mut self, parent_end: u64) -> Result<(u32, Vec<u8>), Cause> {
        let start = self.position;
        let (kind, end) = self.tag(parent_end)?;
        let mut bytes = Vec::new();
        self.position += self.source.take(end - self.position).read_to_end(&mut bytes)? as u64;
        if self.position < end {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        self.skip_to(parent_end.min(start + (end - start).next_multiple_of(8)))?;
        Ok((kind, bytes))
    }

    fn number(&self, kind: u32) -> Result<Number, Cause> {
        let (kind, size) = match kind {
            1 => (Kind::Signed, 1),
            2 => (Kind::Unsigned, 1),
            3 => (Kind::Signed, 2),
            4 | 17 => (Kind::Unsigned, 2),
            5 => (Kind::Signed, 4),
            6 | 18 => (Kind::Unsigned, 4),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => (Kind::Float, 0),
        };
        let number = Number::new(kind, size, self.big_endian);
        number.ok_or_else(|| Cause::damaged("an element has an unknown type"))
    }

    /// A short list of sizes or flags.
    fn integers(&mut self, end: u64) -> Result<Vec<usize>, Cause> {
        let (kind, bytes) = self.element(end.min(self.position + 256))?;
        let mut values = Vec::new();
        self.number(kind)?.decode(&bytes, &mut values);
        Ok(values.into_iter().map(|value| value as usize).collect())
    }

    fn compressed(&mut self, end: u64) -> Result<(String, Value), Cause> {
        let size = end - self.position;
        let mut packed = self.source.take(size);
        let mut source = BufReader::new(ZlibDecoder::new(&mut packed));
        let mut inner = Parser {
            source: &mut source,
            position: 0,
            big_endian: self.big_endian,
            budget: self.budget,
        };
        let (kind, inner_end) = inner.tag(u64::MAX)?;
        inner.budget.spend(inner_end)?;
        let variable = if kind == MATRIX {
            inner.matrix(inner_end, 0)?
        } else {
            (String::new(), Value::Other)
        };
        // Reading to the end of the stream is what verifies its checksum.
        if io::copy(&mut source.take(4096), &mut io::sink())? == 4096 {
            return Err(Cause::damaged("a compressed variable is longer than it claims"));
        }
        self.position += size - packed.limit();
        self.skip_to(end)?;
        Ok(variable)
    }

    /// The name and value of an array whose tag has been read.
    fn matrix(&mut self, end: u64, depth: u64) -> Result<(String, Value), Cause> {
        check_depth(depth)?;
        self.budget.spend(size_of::<Value>() as u64)?;
        let mut variable = (String::new(), Value::Other);
        if self.position < end {
            let flags = self.integers(end)?.first().map_or(0, |&flags| flags as u32);
            let class = flags & 0xFF;
            let shape = if class == OPAQUE { Vec::new() } else { self.integers(end)? };
            variable.0 = String::from_utf8_lossy(&self.element(end)?.1).into();
            variable.1 = match class {
                CELL => Value::Cell(self.children(limits::product(&shape), end, depth)?),
                STRUCT => Value::Struct(self.fields(&shape, end, depth)?),
                _ if shape.contains(&0) || flags & COMPLEX_FLAG != 0 => Value::Other,
                CHAR => self.text(&shape, end)?,
                _ if NUMERIC.contains(&class) => {
                    let (kind, bytes) = self.element(end)?;
                    Value::array(shape, self.number(kind)?, bytes)?
                }
                _ => Value::Other,
            };
        }
        self.skip_to(end)?;
        Ok(variable)
    }

    fn text(&mut self, shape: &[usize], end: u64) -> Result<Value, Cause> {
        let (kind, bytes) = self.element(end)?;
        let units: Vec<u16> = match kind {
            UTF8 => String::from_utf8_lossy(&bytes).encode_utf16().collect(),
            _ => self.number(kind)?.code_units(&bytes),
        };
        Ok(Value::from_units(&units, shape.first().copied().unwrap_or(1)))
    }

    fn children(&mut self, count: u64, end: u64, depth: u64) -> Result<Vec<Value>, Cause> {
        let child = |_| match self.tag(end)? {
            (MATRIX, end) => Ok(self.matrix(end, depth + 1)?.1),
            (other, _) => Err(Cause::damaged(format!("a cell or field has type {other}"))),
        };
        // The iterator of results gives no size hint, so a false count reserves nothing.
        (0..count).map(child).collect()
    }

    fn fields(&mut self, shape: &[usize], end: u64, depth: u64) -> Result<Struct, Cause> {
        let width = self.integers(end)?.first().copied().unwrap_or(0).max(1);
        let names = self.element(end)?.1;
        let count = names.len().div_ceil(width);
        self.budget.spend(limits::product(&[count, size_of::<(String, Vec<Value>)>()]))?;
        let field = |name: &[u8]| {
            let name = name.split(|&byte| byte == 0).next().unwrap_or_default();
            (String::from_utf8_lossy(name).into_owned(), Vec::new())
        };
        let mut fields: Vec<_> = names.chunks(width).map(field).collect();
        let values =
            self.children(limits::product(shape).saturating_mul(count as u64), end, depth)?;
        for (index, value) in values.into_iter().enumerate() {
            fields[index % count].1.push(value);
        }
        Ok(Struct { fields })
    }
}
