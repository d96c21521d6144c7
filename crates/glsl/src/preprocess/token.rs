//! Tokens, and the table of their spellings.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::log::Location;

/// A spelling. They are numbered densely, so a vector can serve as a table by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(u32);

impl Name {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub struct Names {
    texts: Vec<Arc<str>>,
    known: FxHashMap<Arc<str>, Name>,
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| {
            let (name, text) = (Name(self.texts.len() as u32), Arc::<str>::from(text));
            self.texts.push(text.clone());
            self.known.insert(text, name);
            name
        })
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.known.get(text).copied()
    }

    pub fn texts(&self) -> &[Arc<str>] {
        &self.texts
    }
}

impl std::ops::Index<Name> for Names {
    type Output = str;

    fn index(&self, name: Name) -> &str {
        &self.texts[name.index()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// Anything that starts like a number; the parser decides whether it is one.
    Number,
    Punctuation,
    /// A byte outside the language's character set, which is an error only if it reaches the parser.
    Stray,
    /// Marks where the expansion of the named macro ends.
    EndOfMacro,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub name: Name,
    pub at: Location,
    pub follows_space: bool,
    /// It names a macro, but was met within that macro's own expansion.
    pub frozen: bool,
}
