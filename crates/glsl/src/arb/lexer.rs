//! The tokens of an assembly program. They are read on demand, since nothing after `END` need be valid.

use std::fmt;

use super::{Error, Result};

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

fn count(text: &[u8], test: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| test(byte)).count()
}

fn number_length(text: &[u8]) -> usize {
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

    pub fn advance(&mut self) -> &'a str {
        self.position += self.next.len();
        let length = loop {
            let rest = &self.source[self.position..];
            self.position += match rest {
                [] => break 0,
                [b'#', ..] => count(rest, |byte| !matches!(byte, b'\n' | b'\r')),
                [b' ' | b'\t' | b'\n' | b'\r', ..] => 1,
                [b'.', b'.', ..] | [b'1'..=b'3', b'D', ..] => break 2,
                [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => break number_length(rest),
                _ => break count(rest, is_word_byte).max(1),
            };
        };
        let text = std::str::from_utf8(&self.source[self.position..][..length]).unwrap_or("?");
        std::mem::replace(&mut self.next, text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.next == text && !self.advance().is_empty()
    }

    /// Takes a dot and one of these words, if both follow. Returns the word's index.
    pub fn eat_member(&mut self, words: &[&str]) -> Option<usize> {
        let mut ahead = *self;
        let word = ahead.eat(".").then(|| ahead.advance())?;
        let index = words.iter().position(|&known| known == word)?;
        *self = ahead;
        Some(index)
    }

    pub fn member(&mut self, words: &[&str]) -> Result<usize> {
        if let Some(index) = self.eat_member(words) {
            return Ok(index);
        }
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
