//! Errors and warnings, in the form that tools parse: `0:LINE(COLUMN): error: ...`.

use std::fmt::{self, Write};

/// A place in the source, as `#line` has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    pub source: u32,
    pub line: u32,
    pub column: u32,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}({})", self.source, self.line, self.column)
    }
}

/// Compiling and linking stop at the first of these, since what follows one is mostly its echo.
#[derive(Debug)]
pub struct Error(Box<(Option<Location>, String)>);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    #[inline(never)]
    pub fn new(at: Option<Location>, message: fmt::Arguments) -> Error {
        Error(Box::new((at, message.to_string())))
    }
}

/// Returns an [`Error`]. The first argument is its [`Location`], or `None` when linking.
macro_rules! fail {
    ($at:expr, $($message:tt)+) => {
        return Err($crate::log::Error::new($at.into(), format_args!($($message)+)))
    };
}

/// Returns an [`Error`] unless a condition holds.
macro_rules! require {
    ($condition:expr, $($error:tt)+) => {
        match $condition {
            true => {}
            false => $crate::log::fail!($($error)+),
        }
    };
}

pub(crate) use {fail, require};

/// An info log in the making.
#[derive(Default)]
pub struct Log {
    text: String,
    warnings: usize,
}

impl Log {
    const MOST_WARNINGS: usize = 100;

    #[cold]
    pub fn warn(&mut self, at: impl Into<Option<Location>>, message: fmt::Arguments) {
        self.warnings += 1;
        if self.warnings <= Self::MOST_WARNINGS {
            self.line(at.into(), "warning", message);
        }
    }

    fn line(&mut self, at: Option<Location>, severity: &str, message: impl fmt::Display) {
        // Writing to a string cannot fail.
        _ = match at {
            Some(at) => writeln!(self.text, "{at}: {severity}: {message}"),
            None => writeln!(self.text, "{severity}: {message}"),
        };
    }

    pub fn finish<T>(mut self, result: Result<T>) -> Outcome<T> {
        let result = result.map_err(|Error(error)| self.line(error.0, "error", &error.1)).ok();
        Outcome { result, log: self.text }
    }
}

/// What compiling or linking gives: a result unless it failed, and an info log.
#[derive(Debug)]
pub struct Outcome<T> {
    pub result: Option<T>,
    pub log: String,
}
