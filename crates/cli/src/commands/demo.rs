use std::path::{Path, PathBuf};

use adstat_report::Page;
use anyhow::Result;
use serde_json::json;

use super::{abr, fit, fluctuation, register, spectra, train, vq};
use crate::flags::{SeedFlag, parse};
use crate::output::{Output, Staging};
use crate::terminal;

/// Run every study on simulated data, and write the reports and an index page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  adstat demo --out demo")]
pub(crate) struct Args {
    /// The folder for the reports
    #[arg(long, value_name = "DIR", default_value = "adstat-demo", value_parser = parse::folder)]
    out: PathBuf,
    #[command(flatten)]
    seed: SeedFlag,
}

/// The reports so far, and their index.
pub(crate) struct Demo<'a> {
    pub(crate) seed: u64,
    folder: &'a Path,
    staging: Staging,
    sections: Vec<Section>,
}

struct Section {
    command: &'static str,
    title: String,
    planted: String,
    found: String,
}

impl Demo<'_> {
    /// Adds a study's output, in a folder named after its command. `planted` states the truth.
    pub(crate) fn add(&mut self, planted: &str, output: Output) -> Result<()> {
        let command = output.command();
        let settings = json!({ "seed": self.seed, "simulation": planted.trim_end_matches('.') });
        let page = output.stage(&mut self.staging, &self.folder.join(command), &settings)?;
        let (title, found) =
            (page.title().to_owned(), page.findings().first().cloned().unwrap_or_default());
        terminal::say(&format!(
            "{}\n",
            terminal::wrap(&format!("{command} (simulated): {found}"))
        ))?;
        self.sections.push(Section { command, title, planted: planted.to_owned(), found });
        Ok(())
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut demo = Demo {
        seed: args.seed.seed,
        folder: &args.out,
        staging: Staging::default(),
        sections: Vec::new(),
    };
    let studies = [
        fluctuation::demo,
        spectra::demo,
        abr::demo,
        vq::demo,
        register::demo,
        fit::demo,
        train::demo,
    ];
    studies.into_iter().try_for_each(|study| study(&mut demo))?;

    let mut index = Page::new("adstat on simulated data").finding(
        "All the data here are simulated, with effects planted in them. The reports show what each \
         study finds and how it says so. They say nothing about any disease.",
    );
    for Section { command, title, planted, found } in demo.sections {
        index =
            index.heading(title).list([format!("Planted: {planted}"), format!("Found: {found}")]);
        index = index
            .link(&format!("{command}/report.html"), format!("The report of adstat {command}"));
    }
    let path = args.out.join("index.html");
    demo.staging.text(&path, &index.html())?;
    demo.staging.commit()?;
    terminal::say(&format!("Reports: {}", path.display()))
}
