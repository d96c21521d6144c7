//! A shader's text as the program gives it, before any of it is a token.

use std::collections::TryReserveError;

use crate::dialect::{Dialect, Gate};
use crate::limits;
use crate::log::{Location, Log, Result, fail, require};

pub(crate) const UTF8_BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The strings of one `glShaderSource`, joined.
#[derive(Clone, Debug, Default)]
pub struct SourceText {
    text: Vec<u8>,
    /// Where the text first lost the rest of a string, because that had a NUL within its length.
    first_cut: Option<usize>,
    /// Something other than more NULs was cut off.
    lost_text: bool,
    /// The encoding of a string that was cut because its characters are wider than a byte.
    wide_encoding: Option<&'static str>,
}

impl SourceText {
    /// Appends a string, up to any NUL: programs often give the size of a buffer for the length of the string in it.
    pub fn push(&mut self, string: &[u8]) -> std::result::Result<(), TryReserveError> {
        let nul = string.iter().position(|&byte| byte == 0);
        let kept = &string[..nul.unwrap_or(string.len())];
        self.text.try_reserve(kept.len())?;
        self.text.extend_from_slice(kept);
        if nul.is_some() {
            self.first_cut.get_or_insert(self.text.len());
            self.lost_text |= string[kept.len()..].iter().any(|&byte| byte != 0);
            self.wide_encoding = self.wide_encoding.or(wide_encoding(string));
        }
        Ok(())
    }

    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Refuses a source that cannot be read as text at all.
    pub(crate) fn check_readable(&self) -> Result<()> {
        let limit = limits::SOURCE_BYTES;
        require!(self.text.len() <= limit, Location::START, "the source is longer than the limit of {limit} bytes");
        if let Some(encoding) = self.wide_encoding {
            fail!(Location::START, "the source is {encoding}; expected UTF-8 or ASCII");
        }
        Ok(())
    }

    /// Says why the text may be shorter than its author thinks. This is for a shader that failed or has no `main`.
    pub(crate) fn explain_shortness(&self, log: &mut Log) {
        match (self.first_cut, &self.text[..]) {
            _ if self.wide_encoding.is_some() => {}
            (_, [only]) if only.is_ascii_graphic() => {
                log.warn(Location::START, format_args!("the source ends after one character, as if it were UTF-16"));
            }
            (Some(offset), _) if self.lost_text => {
                log.warn(self.locate(offset), format_args!("a NUL ends a string here, before its length does"));
            }
            _ => {}
        }
    }

    /// Reports the first of each kind of byte that section 3.1 of GLSL 3.30 has no place for. A strict compiler
    /// calls this once it knows the version.
    pub(crate) fn check_characters(&self, dialect: &Dialect, log: &mut Log) -> Result<()> {
        const ONLY_TOLERATED: Gate = Gate::NOWHERE.tolerated_in(Gate::ALWAYS);
        const LATER: Gate = Gate::since(420, 300).tolerated_in(Gate::ALWAYS);
        let text = &self.text[..];
        let is_mark = |at: usize| text[at..].starts_with(UTF8_BYTE_ORDER_MARK);
        let mark = (0..text.len()).find(|&at| is_mark(at));
        // The three bytes of a mark are not reported twice.
        let foreign = (0..text.len()).find(|&at| !text[at].is_ascii() && !(at.saturating_sub(2)..=at).any(is_mark));
        let joint = text.windows(2).position(|pair| matches!(pair, [b'\\', b'\r' | b'\n']));
        for (offset, gate, feature) in [
            (mark, ONLY_TOLERATED, "a byte-order mark"),
            (foreign, LATER, "a character outside ASCII"),
            (joint, LATER, "a backslash that joins lines"),
            (self.first_cut, ONLY_TOLERATED, "a NUL within the length of a string"),
        ] {
            if let Some(offset) = offset {
                log.check(dialect.require(gate, self.locate(offset), feature))?;
            }
        }
        Ok(())
    }

    /// The place of a byte, without regard to `#line`.
    fn locate(&self, offset: usize) -> Location {
        let before = &self.text[..offset];
        let ends_line =
            |at: &usize| before[*at] == b'\n' || before[*at] == b'\r' && self.text.get(at + 1) != Some(&b'\n');
        let line_start = (0..offset).rfind(ends_line).map_or(0, |end| end + 1);
        let line = 1 + (0..offset).filter(ends_line).count() as u32;
        Location { source: 0, line, column: 1 + (offset - line_start) as u32 }
    }
}

/// Recognises UTF-16 and UTF-32 by their first characters after any byte-order mark, which in a shader are ASCII:
/// `#v` is `23 00 76 00` in UTF-16LE, and `00 23 00 76` in UTF-16BE.
fn wide_encoding(string: &[u8]) -> Option<&'static str> {
    const CHARACTERS: usize = 4;
    // The name, the bytes in a character, and which of those is not zero.
    let encodings = [("UTF-16LE", 2, 0), ("UTF-16BE", 2, 1), ("UTF-32LE", 4, 0), ("UTF-32BE", 4, 3)];
    let found = encodings.into_iter().find(|&(_, width, low)| {
        let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let fits = |(at, &byte): (usize, &u8)| if at % width == low { is_text(byte) } else { byte == 0 };
        // The first character is passed over, since it may be the mark.
        string.get(width..(1 + CHARACTERS) * width).is_some_and(|sample| sample.iter().enumerate().all(fits))
    });
    found.map(|(name, ..)| name)
}
