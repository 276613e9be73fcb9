//! The program `adstat`: flags, progress and output files round the studies of the library.

mod commands;
mod flags;
mod output;
mod terminal;

use std::num::NonZeroU16;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use commands::{abr, demo, fit, fluctuation, info, predict, register, spectra, train, vq};

/// Statistics of brain signals in Alzheimer's research: from recordings to a report.
#[derive(Parser)]
#[command(name = "adstat", version, max_term_width = 100)]
#[command(after_help = "Examples:
  adstat demo
  adstat spectra ds004504 --groups A,C --reference average --out results")]
struct Program {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", display_order = 900)]
    threads: Option<NonZeroU16>,
}

#[derive(Subcommand)]
enum Command {
    Demo(demo::Args),
    Info(info::Args),
    Fluctuation(fluctuation::Args),
    Spectra(spectra::Args),
    Abr(abr::Args),
    Vq(vq::Args),
    Register(register::Args),
    Fit(fit::Args),
    Train(train::Args),
    Predict(predict::Args),
    /// Print a script that completes adstat's commands and flags in a shell
    #[command(after_help = "Example:\n  source <(adstat completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let result = run(Program::parse());
    terminal::clear_progress();
    match result.map_err(anyhow::Error::downcast::<clap::Error>) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Ok(usage)) => usage.exit(),
        Err(Err(error)) => {
            terminal::complain("error", &error.to_string());
            ExitCode::FAILURE
        }
    }
}

fn run(program: Program) -> anyhow::Result<()> {
    let threads = program.threads.map_or(0, |threads| usize::from(threads.get()).min(256));
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    match program.command {
        Command::Demo(args) => demo::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Fluctuation(args) => fluctuation::run(&args),
        Command::Spectra(args) => spectra::run(&args),
        Command::Abr(args) => abr::run(&args),
        Command::Vq(args) => vq::run(&args),
        Command::Register(args) => register::run(&args),
        Command::Fit(args) => fit::run(&args),
        Command::Train(args) => train::run(&args),
        Command::Predict(args) => predict::run(&args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Program::command(), "adstat", &mut script);
            terminal::say(&String::from_utf8(script)?)
        }
    }
}
