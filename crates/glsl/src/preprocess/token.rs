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

/// Every distinct spelling in a shader, each kept once.
#[derive(Default)]
pub struct Names {
    /// By [`Name`].
    texts: Vec<Arc<str>>,
    known: FxHashMap<Arc<str>, Name>,
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        if let Some(known) = self.find(text) {
            return known;
        }
        let name = Name(self.texts.len() as u32);
        let text = Arc::<str>::from(text);
        self.texts.push(text.clone());
        self.known.insert(text, name);
        name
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
pub enum TokenKind {
    /// An identifier or a keyword.
    Word,
    /// Anything that starts like a number; the parser decides whether it is one.
    Number,
    Punctuation,
    /// A character outside the language's character set, which is an error only if it reaches the parser.
    Stray,
    /// Marks where the expansion of the named macro ends.
    EndOfMacro,
    /// The end of the shader.
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub name: Name,
    pub at: Location,
    /// This tells `#define F (x)` from `#define F(x)`. A comment counts as space.
    pub follows_space: bool,
    /// It names a macro, but was met within that macro's own expansion, and so is never expanded.
    pub frozen: bool,
}
