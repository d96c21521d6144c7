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
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    at: Option<Location>,
    message: String,
    out_of_memory: bool,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    #[inline(never)]
    pub fn new(at: Option<Location>, message: fmt::Arguments) -> Error {
        Error(Box::new(Details { at, message: message.to_string(), out_of_memory: false }))
    }

    #[cold]
    pub fn out_of_memory() -> Error {
        Error(Box::new(Details { at: None, message: "out of memory".into(), out_of_memory: true }))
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
        let out_of_memory = result.as_ref().is_err_and(|Error(error)| error.out_of_memory);
        let result = result.map_err(|Error(error)| self.line(error.at, "error", &error.message)).ok();
        Outcome { result, log: self.text, out_of_memory }
    }
}

/// What compiling or linking gives: a result unless it failed, and an info log.
#[derive(Debug)]
pub struct Outcome<T> {
    pub result: Option<T>,
    pub log: String,
    /// It failed for lack of memory, and not for a fault in the shader.
    pub out_of_memory: bool,
}

impl<T> Outcome<T> {
    pub fn failure(log: String) -> Self {
        Self { result: None, log, out_of_memory: false }
    }
}
