//! `ferrogl compare`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use capture::{Difference, Picture};

use crate::Result;

#[derive(clap::Args)]
pub struct Options {
    /// A picture
    #[arg(value_name = "A.png")]
    first: PathBuf,
    /// The picture to compare it with
    #[arg(value_name = "B.png")]
    second: PathBuf,
    /// Let each channel differ by up to N, of 255
    #[arg(long, value_name = "N", default_value_t = 0)]
    tolerance: u8,
    /// Write a picture with the differences in red
    #[arg(long, value_name = "OUT.png")]
    diff: Option<PathBuf>,
}

pub fn compare(options: &Options) -> Result<ExitCode> {
    let first = Picture::read(&options.first)?;
    let second = Picture::read(&options.second)?;
    let difference = Difference::between(&first, &second, options.tolerance);
    writeln!(std::io::stdout(), "{difference}")?;
    if let Some(path) = &options.diff {
        difference.write(path)?;
    }
    Ok(if difference.is_match() { ExitCode::SUCCESS } else { capture::FAILED.into() })
}
