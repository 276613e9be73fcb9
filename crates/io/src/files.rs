//! Opening files, and finding those that another file names.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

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
    let mut paths = Vec::new();
    for entry in fs::read_dir(here)? {
        let path = folder.join(entry?.file_name());
        if !name(&path).starts_with('.') && !name(&path).starts_with("~$") {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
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
        let (mut alike, part) = (children(&folder).ok()?, part.to_lowercase());
        alike.retain(|path| name(path).to_lowercase() == part);
        alike.pop().filter(|_| alike.is_empty())
    })
}
