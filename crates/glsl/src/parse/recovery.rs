//! Going on after an error: what to skip, and how to keep one mistake from filling the log.
//!
//! Once there is an error the module is thrown away, so its nodes need no longer make sense. Only the scopes and the
//! stack of open statements must stay right.

use super::{Parser, Symbol, WordClass};
use crate::log::{Error, Result};
use crate::preprocess::{Token, TokenKind};

/// The start of a statement or a declaration.
#[derive(Clone, Copy)]
pub struct Checkpoint<'a> {
    tokens: &'a [Token],
    scope_depth: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn checkpoint(&self) -> Checkpoint<'a> {
        Checkpoint { tokens: self.tokens, scope_depth: self.scopes.depth() }
    }

    /// Reports an error, and skips the rest of the statement or declaration that has it.
    pub(super) fn skip_statement(&mut self, error: Error, start: Checkpoint<'a>) -> Result<()> {
        self.log.report(error)?;
        while self.scopes.depth() > start.scope_depth {
            self.close_scope();
        }
        // Brackets are counted from the start, since the error may lie within some.
        let left_at_error = self.tokens.len();
        self.tokens = start.tokens;
        let is_local = start.scope_depth > 0;
        let mut open_braces = 0_usize;
        let mut open_parentheses = 0_usize;
        let mut braces_are_a_body = false;
        let mut previous: Option<Token> = None;
        loop {
            let terminal = self.terminal();
            let is_past_error = self.tokens.len() <= left_at_error;
            let may_stop = is_past_error && open_braces == 0;
            match terminal {
                _ if self.token().kind == TokenKind::End => return Err(Error::echo()),
                "}" if may_stop && is_local => return Ok(()),
                // Another statement starts here.
                "if" | "for" | "while" | "do" | "switch" | "return" if may_stop && is_local && previous.is_some() => {
                    return Ok(());
                }
                "{" => {
                    if open_braces == 0 {
                        // Other braces hold members, and more of the declaration follows them.
                        braces_are_a_body = previous.is_some_and(|token| &self.names[token.name] == ")");
                    }
                    open_braces += 1;
                }
                "}" => {
                    braces_are_a_body |= open_braces == 0;
                    open_braces = open_braces.saturating_sub(1);
                }
                "(" => open_parentheses += 1,
                ")" => open_parentheses = open_parentheses.saturating_sub(1),
                _ => {}
            }
            let is_in_block = open_braces == 1 && !braces_are_a_body;
            if open_parentheses == 0 && (open_braces == 0 || is_in_block) {
                self.mark_if_declared(previous);
            }
            previous = Some(self.advance());
            if is_past_error && open_braces == 0 && (terminal == ";" || terminal == "}" && braces_are_a_body) {
                return Ok(());
            }
        }
    }

    /// Reports an error, and skips the rest of the parentheses that follow `if`, `while`, `for` or `switch`.
    pub(super) fn skip_header(&mut self, error: Error, start: Checkpoint<'a>) -> Result<()> {
        self.log.report(error)?;
        self.tokens = start.tokens;
        let mut open_parentheses = 0;
        let mut previous = None;
        loop {
            let terminal = self.terminal();
            match terminal {
                _ if self.token().kind == TokenKind::End => return Err(Error::echo()),
                "{" | "}" => return Ok(()),
                ";" if open_parentheses == 0 => return Ok(()),
                "(" => open_parentheses += 1,
                ")" => open_parentheses -= 1,
                _ if open_parentheses == 1 => self.mark_if_declared(previous),
                _ => {}
            }
            previous = Some(self.advance());
            if terminal == ")" && open_parentheses <= 0 {
                return Ok(());
            }
        }
    }

    /// Makes the next token a [`Symbol::Faulty`] if it stands where a declaration has its new name: `b` in `vec5 b`,
    /// `float a, b` or `float[2] b`.
    fn mark_if_declared(&mut self, previous: Option<Token>) {
        let token = self.token();
        let follows_type = previous.is_some_and(|previous| {
            let is_name = previous.kind == TokenKind::Word && self.words[previous.name.index()] != WordClass::Keyword;
            is_name || matches!(&self.names[previous.name], "," | "]" | "}" | "struct")
        });
        let is_new = matches!(self.scopes.get_in_innermost(token.name), None | Some(Symbol::Function));
        if follows_type && is_new && self.is_identifier(token) && !self.names[token.name].starts_with("gl_") {
            self.scopes.insert(token.name, Symbol::Faulty);
        }
    }

    /// The semicolon that ends a statement. If a line or a block ends without one, what follows is still checked.
    pub(super) fn semicolon(&mut self) -> Result<()> {
        let Err(error) = self.expect(";") else { return Ok(()) };
        let starts_line = self.at().line != self.previous_line && self.token().kind == TokenKind::Word;
        if starts_line || self.terminal() == "}" && self.scopes.depth() > 0 {
            self.log.report(error)
        } else {
            Err(error)
        }
    }
}
