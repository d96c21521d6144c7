//! Errors and warnings, in the form that tools parse: `0:LINE(COLUMN): error: ...`.

use std::fmt::{self, Write};

/// A place in the source, as `#line` has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location {
    /// The number of the source string, which is 0 unless `#line` gives another.
    pub source: u32,
    /// Lines and columns count from 1, and columns are in bytes.
    pub line: u32,
    pub column: u32,
}

impl Location {
    pub const START: Location = Location { source: 0, line: 1, column: 1 };
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}({})", self.source, self.line, self.column)
    }
}

/// Why the work in hand cannot go on. Whoever knows how to skip that work gives it to [`Log::report`].
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    severity: Severity,
    /// The linker's errors have none.
    at: Option<Location>,
    message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Severity {
    /// It only follows from an error that the log already has, so it gets no line of its own.
    Echo,
    Ordinary,
    /// Nothing after it is checked.
    Fatal,
    OutOfMemory,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    #[inline(never)]
    pub fn new(at: Option<Location>, message: fmt::Arguments) -> Error {
        Error(Box::new(Details { severity: Severity::Ordinary, at, message: message.to_string() }))
    }

    #[cold]
    pub fn echo() -> Error {
        Error(Box::new(Details { severity: Severity::Echo, at: None, message: String::new() }))
    }

    #[cold]
    pub fn fatal(at: Option<Location>, message: fmt::Arguments) -> Error {
        Error(Box::new(Details { severity: Severity::Fatal, at, message: message.to_string() }))
    }

    #[cold]
    pub fn out_of_memory() -> Error {
        Error(Box::new(Details { severity: Severity::OutOfMemory, at: None, message: "out of memory".into() }))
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

/// Ends the message of an error that only a strict compiler reports.
pub const STRICT_NOTE: &str = " (strict mode)";

/// An info log in the making.
pub struct Log {
    text: String,
    /// How many there have been, including any that the text had no room for.
    warnings: usize,
    errors: usize,
    /// As [`crate::Options::strict`].
    strict: bool,
}

impl Log {
    /// Of warnings, and separately of errors.
    const MOST_LINES: usize = 100;

    pub fn new(strict: bool) -> Log {
        Log { text: String::new(), warnings: 0, errors: 0, strict }
    }

    #[cold]
    pub fn warn(&mut self, at: impl Into<Option<Location>>, message: fmt::Arguments) {
        self.warnings += 1;
        if self.warnings <= Self::MOST_LINES {
            self.line(at.into(), "warning", message);
        }
    }

    /// Writes an error down so that checking can go on. It is handed back if checking must stop.
    #[cold]
    pub fn report(&mut self, error: Error) -> Result<()> {
        let Details { severity, at, message } = &*error.0;
        match severity {
            Severity::Echo => Ok(()),
            Severity::Fatal | Severity::OutOfMemory => Err(error),
            Severity::Ordinary if self.errors >= Self::MOST_LINES => {
                Err(Error::fatal(*at, format_args!("there are more than {} errors; stopping", Self::MOST_LINES)))
            }
            Severity::Ordinary => {
                self.errors += 1;
                self.line(*at, "error", message);
                Ok(())
            }
        }
    }

    /// Reports the error of a check that nothing else depends on.
    pub fn check(&mut self, result: Result<()>) -> Result<()> {
        result.or_else(|error| self.report(error))
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Passes over a breach of the specifications in silence, unless the compiler is strict.
    pub fn tolerate(&mut self, at: impl Into<Option<Location>>, message: fmt::Arguments) -> Result<()> {
        if self.strict { self.report(Error::new(at.into(), format_args!("{message}{STRICT_NOTE}"))) } else { Ok(()) }
    }

    /// As [`Log::tolerate`], but with a warning.
    pub fn tolerate_aloud(&mut self, at: impl Into<Option<Location>> + Copy, message: fmt::Arguments) -> Result<()> {
        if !self.strict {
            self.warn(at, message);
        }
        self.tolerate(at, message)
    }

    fn line(&mut self, at: Option<Location>, severity: &str, message: impl fmt::Display) {
        // Writing to a string cannot fail.
        _ = match at {
            Some(at) => writeln!(self.text, "{at}: {severity}: {message}"),
            None => writeln!(self.text, "{severity}: {message}"),
        };
    }

    /// The outcome has no result if any error has been reported.
    pub fn finish<T>(mut self, result: Result<T>) -> Outcome<T> {
        match result {
            Ok(value) => Outcome { result: (self.errors == 0).then_some(value), log: self.text, out_of_memory: false },
            Err(Error(error)) => {
                if error.severity != Severity::Echo {
                    self.line(error.at, "error", &error.message);
                }
                Outcome { result: None, log: self.text, out_of_memory: error.severity == Severity::OutOfMemory }
            }
        }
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
