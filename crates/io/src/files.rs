//! Opening files, and finding those that another file names.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::error::brief;
use crate::spelling::plain;
use crate::{Cause, limits};

/// An ordinary file, and its length in bytes.
pub(crate) fn open(path: &Path) -> Result<(File, u64), Cause> {
    if path.is_symlink() && !path.exists() {
        return Err(Cause::unusable(
            "it is a link to a file that is not there",
            "in a DataLad or git-annex dataset, fetch the content first",
        ));
    }
    // Asked before opening, which would wait for ever on a pipe.
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        let what = if metadata.is_dir() { "it is a folder" } else { "it is not an ordinary file" };
        return Err(Cause::unusable(what, "name a file"));
    }
    Ok((File::open(path)?, metadata.len()))
}

pub(crate) fn read(path: &Path, limit: u64) -> Result<Vec<u8>, Cause> {
    let (file, length) = open(path)?;
    limits::check("bytes", length, limit)?;
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// What a folder holds, in order of name, without hidden files and Office's lock files.
pub(crate) fn children(folder: &Path) -> Result<Vec<PathBuf>, Cause> {
    let here = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let names = fs::read_dir(here)?.map(|entry| entry.map(|entry| entry.file_name()));
    let mut names = names.collect::<Result<Vec<_>, _>>()?;
    names.retain(|name| !matches!(name.as_encoded_bytes(), [b'.', ..] | [b'~', b'$', ..]));
    names.sort();
    Ok(names.iter().map(|name| folder.join(name)).collect())
}

pub(crate) fn name(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(crate) fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// The file at `parts` below `folder`, in whatever letter case, as Windows would find it.
pub(crate) fn find(folder: &Path, parts: &[&str]) -> Option<PathBuf> {
    parts.iter().try_fold(folder.to_owned(), |folder, part| {
        let exact = folder.join(part);
        if exact.symlink_metadata().is_ok() {
            return Some(exact);
        }
        let (mut alike, part) = (children(&folder).ok()?, plain(part).to_lowercase());
        alike.retain(|path| plain(name(path)).to_lowercase() == part);
        alike.pop().filter(|_| alike.is_empty())
    })
}

/// The file beside `header` that it calls `stored`. As renaming leaves the old name in the header,
/// the header's own stem is tried next, with each of `extensions`. One that `fits` is preferred.
pub(crate) fn companion(
    header: &Path,
    stored: &str,
    extensions: &[&str],
    fits: impl Fn(&Path) -> bool,
    warnings: &mut Vec<String>,
) -> Result<PathBuf, Cause> {
    let stem = header.file_stem().unwrap_or_default().to_string_lossy();
    // BrainVision writes `$b` for the header's stem. Folders are those of another computer.
    let stored = stored.rsplit(['/', '\\']).next().unwrap_or_default().replace("$b", &stem);
    let own = extensions.iter().map(|extension| format!("{stem}.{extension}"));
    let names: Vec<String> = [stored.clone()].into_iter().chain(own).collect();
    let mut found: Vec<_> = names.iter().filter_map(|name| find(folder(header), &[name])).collect();
    found.retain(|path| !path.is_dir());
    found.dedup();
    found.sort_by_key(|path| !fits(path));
    let stored = brief(&stored);
    let Some(path) = found.first() else {
        let own = names.get(1).filter(|&own| *own != stored);
        let nor = own.map_or(String::new(), |own| format!(", nor is {own}"));
        let problem = format!("{stored}, which the header names, is not beside it{nor}");
        return Err(Cause::unusable(problem, "keep the files of a recording together"));
    };
    if !name(path).eq_ignore_ascii_case(&names[0]) {
        warnings.push(format!("the header names {stored}, but {} was read", name(path)));
    } else if let Some(other) = found.get(1).filter(|other| other.file_stem() != path.file_stem()) {
        warnings.push(format!("{stored} was read, as the header says, and not {}", name(other)));
    }
    Ok(path.clone())
}
