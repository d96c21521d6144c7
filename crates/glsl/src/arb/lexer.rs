//! The tokens of an assembly program. They are read on demand, since nothing after `END` need be valid.

use std::fmt;

use super::{Error, Result};

/// A copy of it serves to look ahead, and to report an error at an earlier token.
#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    source: &'a [u8],
    /// Of the next token.
    pub position: usize,
    /// The next token, which is empty at the end.
    pub next: &'a str,
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$')
}

/// How many bytes at the start of `text` pass a test.
fn count(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| test(byte)).count()
}

fn number_length(text: &[u8]) -> usize {
    // The end of the digits that start at `from`.
    let digits = |from: usize| from + count(&text[from..], |byte| byte.is_ascii_digit());
    let mut length = digits(0);
    // Two dots make a range.
    if text[length..].starts_with(b".") && !text[length..].starts_with(b"..") {
        length = digits(length + 1);
    }
    match text[length..] {
        [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(length + 2),
        _ => length,
    }
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a [u8], position: usize) -> Lexer<'a> {
        let mut lexer = Lexer { source, position, next: "" };
        lexer.advance();
        lexer
    }

    /// Takes the next token, and returns it.
    pub fn advance(&mut self) -> &'a str {
        self.position += self.next.len();
        let length = loop {
            let rest = &self.source[self.position..];
            self.position += match rest {
                [] => break 0,
                [b'#', ..] => count(rest, |byte| !matches!(byte, b'\n' | b'\r')),
                [b' ' | b'\t' | b'\n' | b'\r', ..] => 1,
                // A range, or a texture target such as `2D`.
                [b'.', b'.', ..] | [b'1'..=b'3', b'D', ..] => break 2,
                [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => break number_length(rest),
                _ => break count(rest, is_word_byte).max(1),
            };
        };
        let text = std::str::from_utf8(&self.source[self.position..][..length]).unwrap_or("?");
        std::mem::replace(&mut self.next, text)
    }

    /// Takes this token if it is next, and returns whether it was.
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.next == text;
        if found {
            self.advance();
        }
        found
    }

    /// Takes a dot and one of some words, if both follow. Each word comes with what it stands for, which is returned.
    pub fn eat_member<T: Copy>(&mut self, members: &[(&str, T)]) -> Option<T> {
        let word = self.eat_dot_and(|word| members.iter().any(|(known, _)| *known == word))?;
        members.iter().find(|(known, _)| *known == word).map(|&(_, meaning)| meaning)
    }

    /// As [`Lexer::eat_member`], where one must follow.
    pub fn member<T: Copy>(&mut self, members: &[(&str, T)]) -> Result<T> {
        match self.eat_member(members) {
            Some(meaning) => Ok(meaning),
            None => self.missing_member(&members.iter().map(|&(word, _)| word).collect::<Vec<_>>()),
        }
    }

    /// Takes a dot and one of these words, which must follow, and returns the word.
    pub fn member_word(&mut self, words: &[&str]) -> Result<&'a str> {
        match self.eat_dot_and(|word| words.contains(&word)) {
            Some(word) => Ok(word),
            None => self.missing_member(words),
        }
    }

    /// Takes a dot and this word if both follow, and returns whether they did.
    pub fn eat_member_word(&mut self, wanted: &str) -> bool {
        self.eat_dot_and(|word| word == wanted).is_some()
    }

    /// A dot that is followed by anything else is left, since it may start a swizzle.
    fn eat_dot_and(&mut self, is_member: impl Fn(&str) -> bool) -> Option<&'a str> {
        let mut ahead = *self;
        if !ahead.eat(".") || !is_member(ahead.next) {
            return None;
        }
        *self = ahead;
        Some(self.advance())
    }

    fn missing_member<T>(&mut self, words: &[&str]) -> Result<T> {
        self.expect(".")?;
        self.unexpected(format_args!("`{}`", words.join("`, `")))
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { self.unexpected(format_args!("`{text}`")) }
    }

    pub fn is_word(&self) -> bool {
        self.next.bytes().next().is_some_and(|first| is_word_byte(first) && !first.is_ascii_digit())
    }

    pub fn is_number(&self) -> bool {
        matches!(self.next.as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
    }

    /// An integer below `limit`.
    pub fn integer(&mut self, limit: usize) -> Result<u32> {
        match self.next.parse::<u32>() {
            Ok(value) if (value as usize) < limit => {
                self.advance();
                Ok(value)
            }
            _ => self.unexpected(format_args!("an integer below {limit}")),
        }
    }

    /// Takes any sign, and returns whether it was a minus.
    pub fn sign(&mut self) -> bool {
        !self.eat("+") && self.eat("-")
    }

    pub fn signed_float(&mut self) -> Result<f32> {
        let negative = self.sign();
        let Some(value) = self.next.parse::<f32>().ok().filter(|_| self.is_number()) else {
            return self.unexpected("a number");
        };
        self.advance();
        Ok(if negative { -value } else { value })
    }

    pub fn unexpected<T>(&self, expected: impl fmt::Display) -> Result<T> {
        match self.next {
            "" => self.fail(format_args!("the program ends; expected {expected}")),
            next => self.fail(format_args!("expected {expected}, not `{}`", next.escape_default())),
        }
    }

    /// An error at the next token.
    #[cold]
    pub fn fail<T>(&self, message: impl fmt::Display) -> Result<T> {
        let before = &self.source[..self.position];
        let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
        let column = 1 + before.iter().rev().take_while(|&&byte| byte != b'\n').count();
        Err(Error { position: self.position, message: format!("0:{line}({column}): error: {message}") })
    }

    pub fn require(&self, condition: bool, message: impl fmt::Display) -> Result<()> {
        if condition { Ok(()) } else { self.fail(message) }
    }
}
