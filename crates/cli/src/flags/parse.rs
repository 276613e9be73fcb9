//! The values of flags.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};

pub(crate) fn finite(text: &str) -> Result<f64, String> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| "expected a number, with a point for decimals".to_owned())
}

pub(crate) fn positive(text: &str) -> Result<f64, String> {
    finite(text).and_then(|value| {
        if value > 0.0 { Ok(value) } else { Err("expected a number above 0".to_owned()) }
    })
}

pub(crate) fn count(range: RangeInclusive<u64>) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(range)
}

/// `LOW,HIGH`.
pub(crate) fn range(text: &str) -> Result<[f64; 2], String> {
    let (low, high) =
        text.split_once(',').ok_or("expected two numbers with a comma between them")?;
    let range = [finite(low)?, finite(high)?];
    if range[0] < range[1] {
        Ok(range)
    } else {
        Err("the first number must be the smaller".to_owned())
    }
}

pub(crate) fn name(text: &str) -> Result<String, String> {
    if text.trim().is_empty() {
        Err("expected a name".to_owned())
    } else {
        Ok(text.trim().to_owned())
    }
}

/// `CASE,CONTROL`.
pub(crate) fn groups(text: &str) -> Result<[String; 2], String> {
    match &text.split(',').map(name).collect::<Result<Vec<_>, _>>()?[..] {
        [case, control] if case != control => Ok([case.clone(), control.clone()]),
        _ => Err("expected two different groups, the patients first, such as A,C".to_owned()),
    }
}

/// A place where a folder is or can be. It is checked now, so that no long run is wasted.
pub(crate) fn folder(text: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(text);
    match path.ancestors().find(|ancestor| ancestor.is_file()) {
        Some(file) => Err(format!("{} is a file, not a folder", file.display())),
        None => Ok(path),
    }
}

/// One of a library's named values, with the list in the help and a suggestion for a slip.
pub(crate) fn choice<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(move |&value| name(value))).try_map(move |text| {
        all.iter()
            .copied()
            .find(|&value| name(value).eq_ignore_ascii_case(&text))
            .ok_or("not a choice")
    })
}

/// Serialises a [`choice`] by its name.
pub(crate) fn as_text<S: serde::Serializer>(
    value: &impl Display,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

pub(crate) fn as_optional_text<S: serde::Serializer>(
    value: &Option<impl Display>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&value.as_ref().map(ToString::to_string), serializer)
}
