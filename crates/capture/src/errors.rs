//! The errors that `--fail-on-error` lets pass.

use std::fmt;
use std::str::FromStr;

/// The errors that a call can raise.
const ERRORS: [&str; 7] = [
    "GL_INVALID_ENUM",
    "GL_INVALID_VALUE",
    "GL_INVALID_OPERATION",
    "GL_INVALID_FRAMEBUFFER_OPERATION",
    "GL_OUT_OF_MEMORY",
    "GL_STACK_OVERFLOW",
    "GL_STACK_UNDERFLOW",
];

/// A choice of calls and their errors, such as `glGetIntegerv:GL_INVALID_ENUM,glTexParameter*`.
#[derive(Clone, Debug)]
pub struct ErrorList {
    text: String,
    items: Vec<Item>,
}

#[derive(Clone, Debug)]
struct Item {
    /// A name, or the start of one and then `*`.
    call: String,
    /// `None` stands for every error.
    error: Option<String>,
}

impl ErrorList {
    pub fn contains(&self, call: &str, error: &str) -> bool {
        self.items.iter().any(|item| item.names(call) && item.error.as_ref().is_none_or(|own| own == error))
    }
}

impl Item {
    fn parse(text: &str) -> Result<Self, String> {
        let (call, error) = match text.trim().split_once(':') {
            Some((call, error)) => (call, Some(error)),
            None => (text.trim(), None),
        };
        let name = call.strip_suffix('*').unwrap_or(call);
        if !name.starts_with("gl") || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            return Err(format!("{call:?} is no call such as glEnable or glTexParameter*"));
        }
        if let Some(unknown) = error.filter(|error| !ERRORS.contains(error)) {
            return Err(format!("{unknown:?} is none of {}", ERRORS.join(", ")));
        }
        Ok(Self { call: call.into(), error: error.map(Into::into) })
    }

    fn names(&self, call: &str) -> bool {
        match self.call.strip_suffix('*') {
            Some(start) => call.starts_with(start),
            None => call == self.call,
        }
    }
}

impl FromStr for ErrorList {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let items = text.split(',').map(Item::parse).collect::<Result<_, _>>()?;
        Ok(Self { text: text.into(), items })
    }
}

impl fmt::Display for ErrorList {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}
