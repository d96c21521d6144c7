//! The `ferrogl` command. It loads the library through the C ABI, like any other program.

mod compare;
mod demo;
mod drawing;
mod info;
mod libdir;
mod library;
mod manual;
mod run;

use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use library::Library;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A drop-in libGL that renders on the CPU
#[derive(Parser)]
#[command(name = "ferrogl", version)]
enum Command {
    /// Run a program on ferrogl, and capture or check what it draws
    Run(Box<run::Options>),
    /// Say how many pixels of two PNG files differ, and where
    Compare(compare::Options),
    /// Print the folder that holds the library under all its names
    Libdir,
    /// Show the version, the SIMD level, the number of threads and the extensions
    Info,
    /// Draw a lit surface with no display, and write it as a PNG
    Demo {
        /// Where to write the picture
        #[arg(short, long, value_name = "FILE", default_value = "demo.png")]
        output: PathBuf,
    },
    /// Print the script that completes this command in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page, as roff
    Manual,
}

fn execute(command: Command) -> Result<ExitCode> {
    let output = match command {
        Command::Run(options) => return run::run(&libdir::prepare()?, &options),
        Command::Compare(options) => return compare::compare(&options),
        Command::Libdir => [libdir::prepare()?.as_os_str().as_bytes(), b"\n"].concat(),
        Command::Info => info::describe(&Library::open(&libdir::prepare()?)?)?.into(),
        Command::Demo { output } => {
            demo::draw(&Library::open(&libdir::prepare()?)?)?.write_png(&output)?;
            format!("wrote {}\n", output.display()).into()
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "ferrogl", &mut script);
            script
        }
        Command::Manual => manual::render(Command::command())?.into(),
    };
    std::io::stdout().write_all(&output)?;
    Ok(ExitCode::SUCCESS)
}

/// Writes one line to stderr. A closed one is no reason to leave out the cleaning up.
fn say(message: impl std::fmt::Display) {
    _ = writeln!(std::io::stderr(), "ferrogl: {message}");
}

fn main() -> ExitCode {
    execute(Command::parse()).unwrap_or_else(|error| {
        // A reader that has seen enough, such as `head`, needs no message.
        if error.downcast_ref().map(std::io::Error::kind) != Some(std::io::ErrorKind::BrokenPipe) {
            say(error);
        }
        capture::TROUBLE.into()
    })
}
