//! The grammar of expressions. Operators and brackets wait on a stack until their operands are complete.

use super::call::{Call, Callee};
use super::operand::{Form, Operand};
use super::operators::{Choice, Logical};
use super::{Parser, Word};
use crate::dialect::Gate;
use crate::limits;
use crate::log::{Location, Result, fail, require};
use crate::operation::Binary;
use crate::preprocess::{self, Kind, Token};
use crate::types::Base;

/// How tightly each thing binds. Binary operators lie between the last two.
const BRACKET: u8 = 0;
const SEQUENCE: u8 = 1;
const ASSIGNMENT: u8 = 2;
const PREFIX: u8 = 14;

fn binary(symbol: &str) -> Option<(Binary, u8)> {
    Some(match symbol {
        "||" => (Binary::Or, 3),
        "^^" => (Binary::Xor, 4),
        "&&" => (Binary::And, 5),
        "|" => (Binary::BitOr, 6),
        "^" => (Binary::BitXor, 7),
        "&" => (Binary::BitAnd, 8),
        "==" => (Binary::Equal, 9),
        "!=" => (Binary::NotEqual, 9),
        "<" => (Binary::Less, 10),
        ">" => (Binary::Greater, 10),
        "<=" => (Binary::LessEqual, 10),
        ">=" => (Binary::GreaterEqual, 10),
        "<<" => (Binary::ShiftLeft, 11),
        ">>" => (Binary::ShiftRight, 11),
        "+" => (Binary::Add, 12),
        "-" => (Binary::Subtract, 12),
        "*" => (Binary::Multiply, 13),
        "/" => (Binary::Divide, 13),
        "%" => (Binary::Remainder, 13),
        _ => return None,
    })
}

/// A binary operator as the shader has written it.
#[derive(Clone, Copy)]
pub struct Operator<'a> {
    pub op: Binary,
    pub symbol: &'a str,
    pub at: Location,
}

enum Pending<'a> {
    Prefix(&'a str, Location),
    Binary(Operator<'a>, Operand),
    Logical(Operator<'a>, Logical),
    Assign(Option<Operator<'a>>, Operand),
    /// After `?`, and after its `:`.
    Then(Operand),
    Else(Choice),
    /// After a comma, with whether all before it was constant.
    Sequence(bool),
    Group,
    Index(Operand),
    Call(Call<'a>),
}

type Stack<'a> = Vec<(u8, Pending<'a>)>;

/// What the token after an operand leads to.
enum Step {
    /// A longer operand, which more may follow.
    Operand(Operand),
    /// Another operand must follow.
    Waiting,
    Done(Operand),
}

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Result<Operand> {
        self.expression_until(false)
    }

    /// An expression that a comma ends.
    pub(super) fn assignment_expression(&mut self) -> Result<Operand> {
        self.expression_until(true)
    }

    pub(super) fn constant_integer(&mut self, role: &str) -> Result<i64> {
        let operand = self.assignment_expression()?;
        require!(operand.is_integer_scalar(), operand.at, "{role} must be an integer, not `{}`", operand.ty);
        let Some(value) = operand.integer() else { fail!(operand.at, "{role} must be a constant expression") };
        Ok(value)
    }

    fn expression_until(&mut self, comma_ends: bool) -> Result<Operand> {
        let (mut stack, mut step) = (Stack::new(), Step::Waiting);
        loop {
            let limit = limits::NESTING;
            require!(stack.len() <= limit, self.at(), "the expression is nested more deeply than the limit of {limit}");
            step = match step {
                Step::Waiting => self.operand(&mut stack)?,
                Step::Operand(operand) => self.after_operand(operand, &mut stack, comma_ends)?,
                Step::Done(operand) => return Ok(operand),
            };
        }
    }

    fn operand(&mut self, stack: &mut Stack<'a>) -> Result<Step> {
        let (token, symbol) = (self.token(), self.symbol());
        let pending = match symbol {
            "(" => (BRACKET, Pending::Group),
            "+" | "-" | "!" | "~" | "++" | "--" => (PREFIX, Pending::Prefix(symbol, token.at)),
            "true" | "false" => {
                self.advance();
                return Ok(Step::Operand(Operand::scalar(Base::Bool, if symbol == "true" { !0 } else { 0 }, token.at)));
            }
            _ if token.kind == Kind::Number => return self.number().map(Step::Operand),
            _ if self.named_type().is_some() => {
                let callee = Callee::Constructor(self.type_name()?);
                return self.open_call(Call::new(callee, token.at), stack);
            }
            _ => {
                let identifier = self.identifier("an expression")?;
                return match self.symbol() {
                    "(" => self.open_call(Call::new(Callee::Function(identifier), token.at), stack),
                    _ => self.variable(identifier).map(Step::Operand),
                };
            }
        };
        self.advance();
        stack.push(pending);
        Ok(Step::Waiting)
    }

    fn open_call(&mut self, call: Call<'a>, stack: &mut Stack<'a>) -> Result<Step> {
        self.expect("(")?;
        if self.eat_empty_list() {
            return self.finish_call(call).map(Step::Operand);
        }
        stack.push((BRACKET, Pending::Call(call)));
        Ok(Step::Waiting)
    }

    /// Takes `)` or `void)`.
    pub(super) fn eat_empty_list(&mut self) -> bool {
        if self.words[self.token().name.index()] == Word::Type(crate::types::Type::Void) && self.symbol_ahead(1) == ")"
        {
            self.advance();
        }
        self.eat(")")
    }

    fn after_operand(&mut self, operand: Operand, stack: &mut Stack<'a>, comma_ends: bool) -> Result<Step> {
        let (symbol, at) = (self.symbol(), self.at());
        let operator = |op| Operator { op, symbol, at };
        let compound = symbol.strip_suffix('=').and_then(binary);
        let pending = match (symbol, binary(symbol)) {
            (".", _) => return self.selection(operand).map(Step::Operand),
            ("++" | "--", _) => {
                self.advance();
                return self.increment(symbol, operand, at).map(|(before, _)| Step::Operand(before));
            }
            ("[", _) => (BRACKET, Pending::Index(operand)),
            (_, Some((op @ (Binary::And | Binary::Or), binding))) => {
                let left = self.reduce(operand, stack, binding)?;
                (binding, Pending::Logical(operator(op), self.begin_logical(operator(op), left)?))
            }
            (_, Some((op, binding))) => {
                let left = self.reduce(operand, stack, binding)?;
                (binding, Pending::Binary(operator(op), self.load(left)?))
            }
            ("?", _) => {
                let condition = self.reduce(operand, stack, ASSIGNMENT + 1)?;
                (BRACKET, Pending::Then(self.begin_choice(condition)?))
            }
            _ if symbol == "=" || compound.is_some() => {
                let target = self.reduce(operand, stack, ASSIGNMENT + 1)?;
                self.check_whole_array(&target.ty, at, "assignment of a whole array")?;
                (ASSIGNMENT, Pending::Assign(compound.map(|(op, _)| operator(op)), target))
            }
            _ => {
                let operand = self.reduce(operand, stack, SEQUENCE)?;
                return self.close(operand, stack, comma_ends);
            }
        };
        self.advance();
        stack.push(pending);
        Ok(Step::Waiting)
    }

    /// Handles a token that ends an operand of the innermost bracket.
    fn close(&mut self, operand: Operand, stack: &mut Stack<'a>, comma_ends: bool) -> Result<Step> {
        let (innermost, comma) = (stack.pop().map(|(_, pending)| pending), self.symbol() == ",");
        let pending = match innermost {
            Some(Pending::Call(mut call)) => {
                self.add_argument(&mut call, operand)?;
                if !comma {
                    self.expect(")")?;
                    return self.finish_call(call).map(Step::Operand);
                }
                (BRACKET, Pending::Call(call))
            }
            None if !comma || comma_ends => return Ok(Step::Done(operand)),
            bracket if comma => {
                stack.extend(bracket.map(|pending| (BRACKET, pending)));
                self.sequences += 1;
                (SEQUENCE, Pending::Sequence(operand.constant().is_some()))
            }
            Some(Pending::Then(condition)) if self.symbol() == ":" => {
                (ASSIGNMENT, Pending::Else(self.middle_of_choice(condition, operand)?))
            }
            Some(Pending::Then(_)) => return self.unexpected("`:`"),
            Some(Pending::Index(base)) => {
                return self.expect("]").and_then(|()| self.index(base, operand)).map(Step::Operand);
            }
            _ => return self.expect(")").map(|()| Step::Operand(operand)),
        };
        self.advance();
        stack.push(pending);
        Ok(Step::Waiting)
    }

    /// Applies the waiting operators that bind at least this tightly.
    fn reduce(&mut self, mut right: Operand, stack: &mut Stack<'a>, binding: u8) -> Result<Operand> {
        while let Some((_, pending)) = stack.pop_if(|(waiting, _)| *waiting >= binding) {
            right = match pending {
                Pending::Prefix(symbol @ ("++" | "--"), at) => self.increment(symbol, right, at)?.1,
                Pending::Prefix(symbol, at) => self.unary(symbol, right, at)?,
                Pending::Binary(operator, left) => self.binary(operator, left, right)?,
                Pending::Logical(operator, left) => self.end_logical(operator, left, right)?,
                Pending::Assign(operator, target) => self.assign(operator, target, right)?,
                Pending::Else(choice) => self.end_choice(choice, right)?,
                Pending::Sequence(true) => self.load(right)?,
                Pending::Sequence(false) => Operand { form: Form::Value(self.node(right.clone())?), ..right },
                Pending::Then(_) | Pending::Group | Pending::Index(_) | Pending::Call(_) => {
                    unreachable!("brackets bind least")
                }
            };
        }
        Ok(right)
    }

    fn number(&mut self) -> Result<Operand> {
        let Token { name, at, .. } = self.advance();
        let text = &self.names[name];
        if let Some((value, unsigned)) = preprocess::integer(text) {
            if unsigned {
                self.dialect.require(Gate::V130, at, "an unsigned literal")?;
            }
            if value.is_none_or(|value| value > u32::MAX.into()) {
                require!(!self.dialect.has(Gate::V130), at, "`{text}` does not fit in 32 bits");
                self.log.tolerate_aloud(at, format_args!("`{text}` does not fit in 32 bits"))?;
            }
            return Ok(Operand::scalar(if unsigned { Base::Uint } else { Base::Int }, value.unwrap_or(!0) as u32, at));
        }
        let digits = text.strip_suffix(['f', 'F']).unwrap_or(text);
        let value = digits.parse::<f32>().ok().filter(|_| digits.contains(['.', 'e', 'E']));
        let Some(value) = value else { fail!(at, "`{text}` is not a valid number") };
        if digits.len() < text.len() && !self.dialect.has(Gate::V120) {
            self.log.tolerate_aloud(at, format_args!("the suffix of `{text}` is not part of {}", self.dialect))?;
        }
        Ok(Operand::scalar(Base::Float, value.to_bits(), at))
    }
}
