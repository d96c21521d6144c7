//! The `ferrogl` command. It loads the library through the C ABI, like any other program.

mod demo;
mod info;
mod libdir;
mod library;
mod picture;
mod run;

use std::ffi::OsString;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A drop-in libGL that renders on the CPU
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Print the folder that holds the library under all its names
    Libdir,
    /// Run a program on ferrogl, and exit with its status
    Run {
        program: OsString,
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Show the version, the SIMD level, the number of threads and the extensions
    Info,
    /// Draw a lit surface with no display, and write it as a PNG
    Demo {
        /// Where to write the picture
        #[arg(short, long, value_name = "FILE", default_value = "demo.png")]
        output: PathBuf,
    },
}

fn execute(command: Command) -> Result<ExitCode> {
    let folder = libdir::prepare()?;
    let mut stdout = std::io::stdout();
    match command {
        Command::Libdir => stdout.write_all(&[folder.as_os_str().as_bytes(), b"\n"].concat())?,
        Command::Run { program, arguments } => return run::run(&folder, &program, &arguments),
        Command::Info => stdout.write_all(info::describe(&library::Library::open(&folder)?)?.as_bytes())?,
        Command::Demo { output } => {
            demo::draw(&library::Library::open(&folder)?)?.write_png(&output)?;
            writeln!(stdout, "wrote {}", output.display())?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    execute(Command::parse()).unwrap_or_else(|error| {
        // A reader that has seen enough, such as `head`, needs no message.
        if error.downcast_ref().map(std::io::Error::kind) != Some(std::io::ErrorKind::BrokenPipe) {
            eprintln!("ferrogl: {error}");
        }
        ExitCode::FAILURE
    })
}
