//! The integer expressions of `#if` and `#line`.

use super::token::{Token, TokenKind};
use super::{Preprocessor, lexer};
use crate::limits;
use crate::log::{Location, Result, fail, require};

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", ">", "<=", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// An operator whose right operand is not complete yet.
struct Waiting<'a> {
    operator: &'a str,
    /// Its row in [`OPERATORS`].
    precedence: usize,
    left: i64,
    /// What [`Evaluator::skipping`] was before it.
    was_skipping: bool,
}

pub struct Evaluator<'a> {
    preprocessor: &'a Preprocessor<'a>,
    /// What is left of the directive, with macros expanded.
    pub rest: &'a [Token],
    /// Of the last token that was taken.
    at: Location,
    /// Open brackets and prefix operators.
    depth: usize,
    /// `&&` or `||` has already decided, so that nothing here is an error.
    skipping: bool,
}

impl<'a> Evaluator<'a> {
    pub fn new(preprocessor: &'a Preprocessor, tokens: &'a [Token], at: Location) -> Evaluator<'a> {
        Evaluator { preprocessor, rest: tokens, at, depth: 0, skipping: false }
    }

    fn peek(&self) -> &'a str {
        self.rest.first().map_or("", |token| &self.preprocessor.names[token.name])
    }

    fn take(&mut self, expected: &str) -> Result<Token> {
        let Some((&token, rest)) = self.rest.split_first() else {
            fail!(self.at, "the line ends; expected {expected}")
        };
        self.rest = rest;
        self.at = token.at;
        Ok(token)
    }

    fn close(&mut self) -> Result<()> {
        let text = self.peek();
        self.take("`)`")?;
        require!(text == ")", self.at, "syntax error: expected `)`, not `{text}`");
        Ok(())
    }

    /// Only brackets and prefixes recurse: operators wait in a list until one comes that binds no tighter.
    pub fn expression(&mut self) -> Result<i64> {
        let mut waiting: Vec<Waiting> = Vec::new();
        loop {
            let mut value = self.operand()?;
            let operator = self.peek();
            let precedence = OPERATORS.iter().position(|row| row.contains(&operator));
            while let Some(earlier) = waiting.pop_if(|earlier| precedence.is_none_or(|next| earlier.precedence >= next))
            {
                self.skipping = earlier.was_skipping;
                value = self.apply(earlier.operator, earlier.left, value)?;
            }
            let Some(precedence) = precedence else { return Ok(value) };
            self.take("an operator")?;
            waiting.push(Waiting { operator, precedence, left: value, was_skipping: self.skipping });
            self.skipping |= operator == "&&" && value == 0 || operator == "||" && value != 0;
        }
    }

    fn apply(&self, operator: &str, a: i64, b: i64) -> Result<i64> {
        Ok(match operator {
            "||" => (a != 0 || b != 0).into(),
            "&&" => (a != 0 && b != 0).into(),
            "|" => a | b,
            "^" => a ^ b,
            "&" => a & b,
            "==" => (a == b).into(),
            "!=" => (a != b).into(),
            "<" => (a < b).into(),
            ">" => (a > b).into(),
            "<=" => (a <= b).into(),
            ">=" => (a >= b).into(),
            "<<" => a.wrapping_shl(b as u32),
            ">>" => a.wrapping_shr(b as u32),
            "+" => a.wrapping_add(b),
            "-" => a.wrapping_sub(b),
            "*" => a.wrapping_mul(b),
            _ if b == 0 && self.skipping => 0,
            _ if b == 0 => fail!(self.at, "division by zero in a preprocessor expression"),
            "/" => a.wrapping_div(b),
            _ => a.wrapping_rem(b),
        })
    }

    fn operand(&mut self) -> Result<i64> {
        let text = self.peek();
        let token = self.take("an expression")?;
        let limit = limits::PREPROCESSOR_NESTING;
        require!(self.depth <= limit, self.at, "the expression is nested more deeply than the limit of {limit}");
        self.depth += 1;
        let value = match (token.kind, text) {
            (_, "(") => {
                let value = self.expression()?;
                self.close()?;
                value
            }
            (_, "+") => self.operand()?,
            (_, "-") => self.operand()?.wrapping_neg(),
            (_, "~") => !self.operand()?,
            (_, "!") => (self.operand()? == 0).into(),
            (_, "defined") => self.defined()?.into(),
            // A name that is no macro counts as 0, as in C. Section 3.4 of GLSL ES 1.00 makes it an error.
            (TokenKind::Word, _) if self.skipping || !self.preprocessor.dialect.is_es() => 0,
            (TokenKind::Word, _) => fail!(self.at, "`{text}` is not defined, which GLSL ES forbids in an expression"),
            _ => match lexer::integer(text) {
                Some(literal) => literal.value.map_or(i64::MAX, |value| value as i64),
                None => fail!(self.at, "syntax error: expected an integer, not `{text}`"),
            },
        };
        self.depth -= 1;
        Ok(value)
    }

    /// What follows `defined`: a name, with or without brackets.
    fn defined(&mut self) -> Result<bool> {
        let bracketed = self.peek() == "(";
        if bracketed {
            self.take("`(`")?;
        }
        let name = self.take("the name of a macro")?;
        require!(name.kind == TokenKind::Word, self.at, "expected the name of a macro after `defined`");
        if bracketed {
            self.close()?;
        }
        Ok(self.preprocessor.is_defined(name))
    }
}
