use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use tempfile::{Builder, TempPath};

/// Files that appear together, whole, or not at all.
///
/// Each is written beside its place under a hidden name. Only when all are complete are they
/// renamed, so a full disk or a refusal leaves earlier results as they were.
#[derive(Default)]
pub(crate) struct Staging {
    inputs: BTreeSet<PathBuf>,
    staged: Vec<(TempPath, PathBuf)>,
}

impl Staging {
    pub(crate) fn protecting(inputs: &[PathBuf]) -> Self {
        let inputs = inputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
        Self { inputs, staged: Vec::new() }
    }

    pub(crate) fn text(&mut self, path: &Path, contents: &str) -> Result<()> {
        self.write(path, |file| file.write_all(contents.as_bytes()))
    }

    pub(crate) fn write(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
    ) -> Result<()> {
        let name = path.display();
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        ensure!(
            !path.is_dir(),
            "cannot write {name}: a folder has that name; choose another place"
        );
        let is_input = path.canonicalize().is_ok_and(|path| self.inputs.contains(&path));
        ensure!(
            !is_input,
            "{name} is an input of this run and would be overwritten; choose another place"
        );
        let stage = || {
            fs::create_dir_all(folder)?;
            let place = folder
                .canonicalize()?
                .join(path.file_name().ok_or(io::ErrorKind::InvalidFilename)?);
            if self.staged.iter().any(|(_, other)| *other == place) {
                return Err(io::Error::other("two outputs have that name"));
            }
            // Not the library's own way to create it, which would keep others from reading it.
            let file =
                Builder::new().prefix(".adstat-").make_in(folder, |path| File::create_new(path))?;
            let mut writer = BufWriter::new(file.as_file());
            fill(&mut writer)?;
            writer.flush()?;
            drop(writer);
            Ok((file.into_temp_path(), place))
        };
        let staged = stage().map_err(|error: io::Error| anyhow!("cannot write {name}: {error}"))?;
        self.staged.push(staged);
        Ok(())
    }

    pub(crate) fn commit(self) -> Result<()> {
        self.staged.into_iter().try_for_each(|(file, path)| {
            file.persist(&path)
                .map_err(|failure| anyhow!("cannot write {}: {}", path.display(), failure.error))
        })
    }
}
