//! The `glshade` command.

mod arguments;
mod batch;
mod check;
mod inputs;
mod program;
mod reflect;
mod render;
mod report;
mod shadertoy;
mod test;
mod translate;
mod vertex_stage;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::arguments::{Cli, Command};

/// Whether every shader and test passed. An `Err` beside it is a usage or I/O error.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Passed,
    Failed,
}

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Test(arguments) => test::run(&arguments),
        Command::Render(arguments) => render::run(&arguments),
        Command::Translate(arguments) => translate::run(&arguments),
        Command::Reflect(arguments) => reflect::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "glshade", &mut script);
            report::print(script).map(|()| Verdict::Passed)
        }
    };
    match result {
        Ok(Verdict::Passed) => ExitCode::SUCCESS,
        Ok(Verdict::Failed) => ExitCode::from(1),
        Err(error) => {
            eprintln!("glshade: {}", report::printable(&format!("{error:#}")));
            ExitCode::from(2)
        }
    }
}
