//! Splits source into lines of tokens, without the comments.

use std::borrow::Cow;

use super::token::{Names, Token, TokenKind};
use crate::log::{Location, Result, fail};
use crate::source::UTF8_BYTE_ORDER_MARK;

/// Makes every line ending `\n`, and joins lines that end in a backslash. The endings that joining removes go after
/// the joined line, so that later lines keep their numbers.
pub fn normalize(source: &[u8]) -> Cow<'_, [u8]> {
    let mut rest = source.strip_prefix(UTF8_BYTE_ORDER_MARK).unwrap_or(source);
    if !rest.contains(&b'\r') && !rest.contains(&b'\\') {
        return rest.into();
    }
    let mut text = Vec::with_capacity(rest.len());
    let mut joined = 0;
    loop {
        rest = match rest {
            [] => return text.into(),
            [b'\\', b'\r', b'\n', rest @ ..] | [b'\\', b'\r' | b'\n', rest @ ..] => {
                joined += 1;
                rest
            }
            [b'\r', b'\n', rest @ ..] | [b'\r' | b'\n', rest @ ..] => {
                text.extend(std::iter::repeat_n(b'\n', 1 + std::mem::take(&mut joined)));
                rest
            }
            [byte, rest @ ..] => {
                text.push(*byte);
                rest
            }
        };
    }
}

/// The kind and the length of the token that `text` starts with.
pub fn scan(text: &[u8]) -> (TokenKind, usize) {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    match text {
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (TokenKind::Word, text.iter().copied().take_while(is_word).count()),
        // A hexadecimal number has no exponent, so `0xe+1` is a sum.
        [b'0', b'x' | b'X', ..] => (TokenKind::Number, text.iter().copied().take_while(is_word).count()),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            // A number goes on over dots, letters and digits, and over a sign that follows an `e`.
            let continues = |pair: &&[u8]| matches!(pair, [_, b'.'] | [b'e' | b'E', b'+' | b'-']) || is_word(&pair[1]);
            (TokenKind::Number, 1 + text.windows(2).take_while(continues).count())
        }
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => (TokenKind::Punctuation, 3),
        [first @ (b'+' | b'-' | b'<' | b'>' | b'&' | b'|' | b'^' | b'#'), second, ..] if first == second => {
            (TokenKind::Punctuation, 2)
        }
        [first, b'=', ..] if b"+-*/%<>=!&|^".contains(first) => (TokenKind::Punctuation, 2),
        [first, ..] if b"()[]{}.,;:?+-*/%<>=!~&|^#".contains(first) => (TokenKind::Punctuation, 1),
        // The byte-order mark of UTF-16.
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => (TokenKind::Stray, 2),
        _ => {
            let start = &text[..text.len().min(4)];
            let character = start.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
            (TokenKind::Stray, character.map_or(1, char::len_utf8))
        }
    }
}

/// How a token is spelled in logs. A [`TokenKind::Stray`] may be invisible, so it is given as `U+00A0` or as `\xe9`.
fn spell(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(text) if bytes[0].is_ascii_graphic() => text.into(),
        Ok(text) => text.chars().map(|character| format!("U+{:04X}", u32::from(character))).collect(),
        Err(_) => bytes.escape_ascii().to_string().into(),
    }
}

/// What is wrong with the [`TokenKind::Stray`] of this spelling.
pub fn describe_stray(spelling: &str) -> String {
    match spelling {
        r"\xff\xfe" | r"\xfe\xff" => "the source has the byte-order mark of UTF-16; expected UTF-8 or ASCII".into(),
        _ => format!("the character `{spelling}` is not part of the language"),
    }
}

pub struct Lexer<'a> {
    rest: &'a [u8],
    /// Of the first byte of `rest`. `#line` changes it.
    pub at: Location,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a [u8]) -> Lexer<'a> {
        Lexer { rest: text, at: Location::START }
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    fn advance(&mut self, length: usize) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        for &byte in taken {
            self.at.column += 1;
            if byte == b'\n' {
                // `#line` can put the number anywhere.
                self.at.line = self.at.line.wrapping_add(1);
                self.at.column = 1;
            }
        }
        taken
    }

    /// The next token of the line, or `None` at its end. A comment does not end a line, however many it spans.
    pub fn next_in_line(&mut self, names: &mut Names) -> Result<Option<Token>> {
        let mut follows_space = false;
        loop {
            let blank = match self.rest {
                [] => return Ok(None),
                [b'\n', ..] => {
                    self.advance(1);
                    return Ok(None);
                }
                [b' ' | b'\t' | 0x0b | 0x0c, ..] => 1,
                // A file keeps its mark when the program puts a `#version` line before it.
                rest if rest.starts_with(UTF8_BYTE_ORDER_MARK) => UTF8_BYTE_ORDER_MARK.len(),
                [b'/', b'/', ..] => self.rest.iter().take_while(|&&byte| byte != b'\n').count(),
                [b'/', b'*', comment @ ..] => match comment.windows(2).position(|pair| pair == b"*/") {
                    Some(length) => length + "/**/".len(),
                    None => fail!(self.at, "this comment never ends; expected `*/`"),
                },
                _ => break,
            };
            self.advance(blank);
            follows_space = true;
        }
        let at = self.at;
        let (kind, length) = scan(self.rest);
        let name = names.intern(&spell(self.advance(length)));
        Ok(Some(Token { kind, name, at, follows_space, frozen: false }))
    }
}

pub struct IntegerLiteral {
    /// `None` if it does not fit.
    pub value: Option<u64>,
    /// It ends in `u`.
    pub unsigned: bool,
}

/// Reads a decimal, octal or hexadecimal literal, if that is what `text` is.
pub fn integer(text: &str) -> Option<IntegerLiteral> {
    let digits = text.strip_suffix(['u', 'U']).unwrap_or(text);
    let unsigned = digits.len() < text.len();
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&digits[2..], 16),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    let valid = !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
    valid.then(|| IntegerLiteral { value: u64::from_str_radix(digits, radix).ok(), unsigned })
}
