//! MATLAB's files, after MathWorks' "MAT-File Format", and the EEGLAB datasets in them.

mod eeglab;
mod layouts;
mod plain;
mod v4;
mod v5;
mod v73;
mod value;

use std::fs::File;
use std::path::Path;

use value::{Struct, Value};

use crate::error::At;
use crate::{Cause, Reader, Recording, Result, files, limits};

#[derive(Clone, Copy)]
pub(super) enum Version {
    Four,
    Five { big_endian: bool },
    Hdf5,
}

pub(super) fn version(start: &[u8]) -> Option<Version> {
    match start.get(124..128) {
        Some(b"\0\x01IM") => Some(Version::Five { big_endian: false }),
        Some(b"\x01\0MI") => Some(Version::Five { big_endian: true }),
        Some(b"\0\x02IM" | b"\x02\0MI") => Some(Version::Hdf5),
        _ if start.starts_with(b"\x89HDF") => Some(Version::Hdf5),
        _ => v4::recognizes(start).then_some(Version::Four),
    }
}

pub(super) fn read(
    path: &Path,
    (file, length): (File, u64),
    version: Version,
    options: &Reader,
) -> Result<Recording> {
    limits::check("bytes", length, limits::FILE_BYTES).at(path)?;
    let variables = match version {
        Version::Four => files::read(path, limits::FILE_BYTES).and_then(|bytes| v4::read(&bytes)),
        Version::Five { big_endian } => v5::read(file, length, big_endian),
        Version::Hdf5 => v73::read(path, length),
    };
    let variables = variables.at(path)?;
    match dataset(&variables, options.variable.as_deref()) {
        Some(dataset) => eeglab::read(path, dataset),
        None if files::extension(path) == "set" && options.variable.is_none() => {
            Err(Cause::damaged("it has no dataset with data, srate, nbchan and pnts")).at(path)
        }
        None => plain::read(&variables, options).at(path),
    }
}

/// The EEGLAB dataset that the file is or holds, unless another variable is wanted.
fn dataset<'a>(variables: &'a Struct, wanted: Option<&str>) -> Option<&'a Struct> {
    let held = |(name, values): &'a (String, Vec<Value>)| match &values[..] {
        [Value::Struct(fields)] if eeglab::recognizes(fields) => Some((name, fields)),
        _ => None,
    };
    let held: Vec<_> = variables.fields.iter().filter_map(held).collect();
    let named = held.iter().find(|(name, _)| *name == wanted.unwrap_or("EEG"));
    let only = held.first().filter(|_| held.len() == 1 && wanted.is_none());
    let flat = eeglab::recognizes(variables) && wanted.is_none_or(|wanted| wanted == "data");
    named.or(only).map(|&(_, fields)| fields).or(flat.then_some(variables))
}
