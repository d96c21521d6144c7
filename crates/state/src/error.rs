//! GL errors: a code for `glGetError`, and a message for the debug log.

use std::fmt;

pub type Result<T> = std::result::Result<T, GlError>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum ErrorCode {
    InvalidEnum = gl::INVALID_ENUM,
    InvalidValue = gl::INVALID_VALUE,
    InvalidOperation = gl::INVALID_OPERATION,
    StackOverflow = gl::STACK_OVERFLOW,
    StackUnderflow = gl::STACK_UNDERFLOW,
    OutOfMemory = gl::OUT_OF_MEMORY,
    InvalidFramebufferOperation = gl::INVALID_FRAMEBUFFER_OPERATION,
    ContextLost = gl::CONTEXT_LOST,
    TableTooLarge = gl::TABLE_TOO_LARGE,
}

/// One pointer wide, so that a `Result` stays in registers.
#[derive(Clone, Debug)]
pub struct GlError(Box<(ErrorCode, String)>);

impl GlError {
    /// The message names the argument and the rule. The dispatcher adds the call and its arguments.
    #[cold]
    #[inline(never)]
    pub fn new(code: ErrorCode, message: fmt::Arguments) -> Self {
        Self(Box::new((code, message.to_string())))
    }

    /// An argument holds an enum that it does not accept.
    #[cold]
    #[inline(never)]
    pub fn invalid_enum(argument: &str, value: u32) -> Self {
        crate::error!(InvalidEnum, "{} is not a valid {argument}", gl::Name(value))
    }

    pub fn code(&self) -> ErrorCode {
        self.0.0
    }

    pub fn message(&self) -> &str {
        &self.0.1
    }
}

impl From<pixel::OutOfMemory> for GlError {
    fn from(_: pixel::OutOfMemory) -> Self {
        crate::error!(OutOfMemory, "there is not enough memory")
    }
}

impl From<std::collections::TryReserveError> for GlError {
    fn from(_: std::collections::TryReserveError) -> Self {
        pixel::OutOfMemory.into()
    }
}

/// Makes a [`GlError`]: `error!(InvalidValue, "width is above {limit}")`.
#[macro_export]
macro_rules! error {
    ($code:ident, $($message:tt)+) => {
        $crate::GlError::new($crate::ErrorCode::$code, format_args!($($message)+))
    };
}

/// Returns a [`GlError`].
#[macro_export]
macro_rules! bail {
    ($($error:tt)+) => {
        return Err($crate::error!($($error)+))
    };
}

/// Returns a [`GlError`] unless a condition holds: `ensure!(width > 0, InvalidValue, "width must be positive")`.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        match $condition {
            true => {}
            false => $crate::bail!($($error)+),
        }
    };
}
