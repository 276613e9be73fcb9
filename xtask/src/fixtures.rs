//! Runs each `fixtures/*/make.py`, and keeps or checks what it writes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::{python, root};

/// Reference numbers may differ this much between machines, as a share of their size.
const TOLERANCE: f64 = 1e-7;
/// Numbers that should be zero differ by about this much.
const ROUNDING: f64 = 1e-11;

/// Make the fixtures again from their seeded scripts
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Folders of fixtures/ [default: all]
    topics: Vec<String>,
    /// Change nothing, and fail if a fixture is not what its script makes
    #[arg(long)]
    check: bool,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let fixtures = root().join("fixtures");
    let mut scripts: Vec<PathBuf> =
        args.topics.iter().map(|topic| fixtures.join(topic).join("make.py")).collect();
    if scripts.is_empty() {
        scripts =
            files_in(&fixtures)?.into_iter().filter(|path| path.ends_with("make.py")).collect();
    }
    let python = python::with("fixtures/requirements.txt")?;
    let (mut count, mut stale) = (0, Vec::new());
    for script in scripts {
        let fresh = tempfile::tempdir()?;
        let mut command = Command::new(&python);
        python::succeed(
            command
                .arg(&script)
                .arg(fresh.path())
                .env("PYTHONPATH", &fixtures)
                .env("OMP_NUM_THREADS", "1"),
        )?;
        for made in files_in(fresh.path())? {
            let kept = script.with_file_name(made.strip_prefix(fresh.path())?);
            count += 1;
            if same(&made, &kept)? {
                continue;
            }
            if !args.check {
                kept.parent().map_or(Ok(()), fs::create_dir_all)?;
                fs::copy(&made, &kept)?;
            }
            stale.push(kept.strip_prefix(root())?.display().to_string());
        }
    }
    ensure!(!args.check || stale.is_empty(), "not what their scripts make: {}", stale.join(", "));
    stale.iter().for_each(|path| println!("wrote {path}"));
    println!("{count} fixtures are up to date");
    Ok(())
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        files.extend(if path.is_dir() { files_in(&path)? } else { vec![path] });
    }
    files.sort();
    Ok(files)
}

fn same(made: &Path, kept: &Path) -> Result<bool> {
    let (made, Ok(kept)) = (fs::read(made)?, fs::read(kept)) else { return Ok(false) };
    Ok(match (serde_json::from_slice(&made), serde_json::from_slice(&kept)) {
        (Ok(made), Ok(kept)) => close(&made, &kept),
        _ => made == kept,
    })
}

fn close(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => (a.as_f64().zip(b.as_f64()))
            .is_some_and(|(a, b)| (a - b).abs() <= TOLERANCE * a.abs() + ROUNDING),
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| close(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| close(a, b)))
        }
        _ => a == b,
    }
}

#[test]
fn only_rounding_is_forgiven() {
    use serde_json::json;
    let kept = json!({ "x": [1.0, 0.0], "name": "a" });
    assert!(close(&kept, &json!({ "name": "a", "x": [1.000_000_001, 1e-15] })));
    assert!(!close(&kept, &json!({ "name": "a", "x": [1.000_001, 0.0] })));
    assert!(!close(&kept, &json!({ "name": "a", "x": [1.0] })));
    assert!(!close(&kept, &json!({ "name": "b", "x": [1.0, 0.0] })));
}
