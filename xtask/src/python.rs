//! The Python that makes reference values and runs the peers.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::root;

/// An interpreter with the packages of a requirements file, given by its path in the workspace.
///
/// That is `ADSTAT_PYTHON` if it is set. Otherwise the packages are installed into `target/venv`.
pub(crate) fn with(requirements: &str) -> Result<PathBuf> {
    if let Some(python) = std::env::var_os("ADSTAT_PYTHON") {
        return Ok(python.into());
    }
    let folder = root().join("target/venv");
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let (list, receipt) = (root().join(requirements), folder.join(requirements.replace('/', "-")));
    if fs::read(&receipt).ok() != Some(fs::read(&list)?) {
        eprintln!("Installing {requirements} into {}", folder.display());
        succeed(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
        succeed(
            Command::new(&python)
                .args(["-m", "pip", "install", "--quiet", "--no-compile", "-r"])
                .arg(&list),
        )?;
        fs::copy(&list, &receipt)?;
    }
    Ok(python)
}

pub(crate) fn succeed(command: &mut Command) -> Result<()> {
    let status =
        command.status().with_context(|| format!("cannot start {:?}", command.get_program()))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}
