//! The grammar of expressions. Operators and brackets wait on a stack until their operands are complete.

use super::call::{Call, Callee};
use super::operand::{Form, Operand};
use super::operators::{Choice, Logical};
use super::{Parser, WordClass};
use crate::dialect::Gate;
use crate::limits;
use crate::log::{Location, Result, fail, require};
use crate::operation::Binary;
use crate::preprocess::{self, IntegerLiteral, Token, TokenKind};
use crate::types::{Base, Type};

// How tightly each thing binds (section 5.1 of GLSL 3.30). Binary operators lie between the last two.
const BRACKET: u8 = 0;
const SEQUENCE: u8 = 1;
const ASSIGNMENT: u8 = 2;
const PREFIX: u8 = 14;

/// The binary operator of this spelling, and its precedence.
fn binary(terminal: &str) -> Option<(Binary, u8)> {
    Some(match terminal {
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
    /// For messages. That of `+=` is the whole of it, though `op` is `Add`.
    pub spelling: &'a str,
    pub at: Location,
}

/// An operator or a bracket that waits for the operand after it, with all that came before.
enum Pending<'a> {
    Prefix(&'a str, Location),
    /// With its left operand.
    Binary(Operator<'a>, Operand),
    /// `&&` or `||`.
    Logical(Operator<'a>, Logical),
    /// The operator of a compound assignment, and the target.
    Assign(Option<Operator<'a>>, Operand),
    /// After `?`, with the condition. This is a bracket, which `:` closes.
    Then(Operand),
    /// After the `:` of `?:`.
    Else(Choice),
    /// After a comma.
    Sequence {
        is_constant_so_far: bool,
    },
    /// After `(`.
    Group,
    /// After `[`, with what is indexed.
    Index(Operand),
    /// After the `(` or a `,` of a call.
    Call(Call<'a>),
}

/// Each with its precedence. In `a + b * c`, by the time `c` is parsed it holds `a +` and then `b *`.
type Stack<'a> = Vec<(u8, Pending<'a>)>;

/// What the parser of an expression does next.
enum Next {
    /// It parses an operand, or a prefix or bracket that starts one.
    Operand,
    /// It looks at the token that follows this operand.
    After(Operand),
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
        let mut stack = Stack::new();
        let mut next = Next::Operand;
        loop {
            let limit = limits::NESTING;
            require!(stack.len() <= limit, self.at(), "the expression is nested more deeply than the limit of {limit}");
            next = match next {
                Next::Operand => self.operand(&mut stack)?,
                Next::After(operand) => self.after_operand(operand, &mut stack, comma_ends)?,
                Next::Done(operand) => return Ok(operand),
            };
        }
    }

    fn operand(&mut self, stack: &mut Stack<'a>) -> Result<Next> {
        let token = self.token();
        let terminal = self.terminal();
        let pending = match terminal {
            "(" => (BRACKET, Pending::Group),
            "+" | "-" | "!" | "~" | "++" | "--" => (PREFIX, Pending::Prefix(terminal, token.at)),
            "true" | "false" => {
                self.advance();
                let bits = if terminal == "true" { u32::MAX } else { 0 };
                return Ok(Next::After(Operand::scalar(Base::Bool, bits, token.at)));
            }
            _ if token.kind == TokenKind::Number => return self.number().map(Next::After),
            _ if self.named_type().is_some() => {
                let callee = Callee::Constructor(self.type_name()?);
                return self.open_call(Call::new(callee, token.at), stack);
            }
            _ => {
                let identifier = self.identifier("an expression")?;
                return match self.terminal() {
                    "(" => self.open_call(Call::new(Callee::Function(identifier), token.at), stack),
                    _ => self.variable(identifier).map(Next::After),
                };
            }
        };
        self.advance();
        stack.push(pending);
        Ok(Next::Operand)
    }

    fn open_call(&mut self, call: Call<'a>, stack: &mut Stack<'a>) -> Result<Next> {
        self.expect("(")?;
        if self.eat_empty_list() {
            return self.finish_call(call).map(Next::After);
        }
        stack.push((BRACKET, Pending::Call(call)));
        Ok(Next::Operand)
    }

    /// Takes `)` or `void)`.
    pub(super) fn eat_empty_list(&mut self) -> bool {
        let is_void = self.words[self.token().name.index()] == WordClass::Type(Type::Void);
        if is_void && self.terminal_ahead(1) == ")" {
            self.advance();
        }
        self.eat(")")
    }

    fn after_operand(&mut self, operand: Operand, stack: &mut Stack<'a>, comma_ends: bool) -> Result<Next> {
        let terminal = self.terminal();
        let at = self.at();
        let operator = |op| Operator { op, spelling: terminal, at };
        let compound = terminal.strip_suffix('=').and_then(binary);
        let pending = match (terminal, binary(terminal)) {
            (".", _) => return self.selection(operand).map(Next::After),
            ("++" | "--", _) => {
                self.advance();
                return Ok(Next::After(self.increment(terminal, operand, at)?.before));
            }
            ("[", _) => (BRACKET, Pending::Index(operand)),
            (_, Some((op @ (Binary::And | Binary::Or), precedence))) => {
                let left = self.reduce(operand, stack, precedence)?;
                (precedence, Pending::Logical(operator(op), self.begin_logical(operator(op), left)?))
            }
            (_, Some((op, precedence))) => {
                let left = self.reduce(operand, stack, precedence)?;
                (precedence, Pending::Binary(operator(op), self.load(left)?))
            }
            // `?:` and assignments group from the right, so they leave their own kind waiting.
            ("?", _) => {
                let condition = self.reduce(operand, stack, ASSIGNMENT + 1)?;
                (BRACKET, Pending::Then(self.begin_choice(condition)?))
            }
            _ if terminal == "=" || compound.is_some() => {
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
        Ok(Next::Operand)
    }

    /// Handles a token that ends an operand of the innermost bracket.
    fn close(&mut self, operand: Operand, stack: &mut Stack<'a>, comma_ends: bool) -> Result<Next> {
        let innermost = stack.pop().map(|(_, pending)| pending);
        let comma = self.terminal() == ",";
        let pending = match innermost {
            Some(Pending::Call(mut call)) => {
                self.add_argument(&mut call, operand)?;
                if !comma {
                    self.expect(")")?;
                    return self.finish_call(call).map(Next::After);
                }
                (BRACKET, Pending::Call(call))
            }
            None if !comma || comma_ends => return Ok(Next::Done(operand)),
            bracket if comma => {
                // The comma operator, which leaves any bracket open.
                stack.extend(bracket.map(|pending| (BRACKET, pending)));
                self.sequences += 1;
                (SEQUENCE, Pending::Sequence { is_constant_so_far: operand.constant().is_some() })
            }
            Some(Pending::Then(condition)) if self.terminal() == ":" => {
                (ASSIGNMENT, Pending::Else(self.middle_of_choice(condition, operand)?))
            }
            Some(Pending::Then(_)) => return self.unexpected("`:`"),
            Some(Pending::Index(base)) => {
                self.expect("]")?;
                return self.index(base, operand).map(Next::After);
            }
            _ => {
                self.expect(")")?;
                return Ok(Next::After(operand));
            }
        };
        self.advance();
        stack.push(pending);
        Ok(Next::Operand)
    }

    /// Applies the waiting operators that bind at least this tightly.
    fn reduce(&mut self, mut right: Operand, stack: &mut Stack<'a>, precedence: u8) -> Result<Operand> {
        while let Some((_, pending)) = stack.pop_if(|(waiting, _)| *waiting >= precedence) {
            right = match pending {
                Pending::Prefix(terminal @ ("++" | "--"), at) => self.increment(terminal, right, at)?.after,
                Pending::Prefix(terminal, at) => self.unary(terminal, right, at)?,
                Pending::Binary(operator, left) => self.binary(operator, left, right)?,
                Pending::Logical(operator, left) => self.end_logical(operator, left, right)?,
                Pending::Assign(operator, target) => self.assign(operator, target, right)?,
                Pending::Else(choice) => self.end_choice(choice, right)?,
                Pending::Sequence { is_constant_so_far: true } => self.load(right)?,
                Pending::Sequence { is_constant_so_far: false } => {
                    Operand { form: Form::Value(self.node(right.clone())?), ..right }
                }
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
        if let Some(IntegerLiteral { value, unsigned }) = preprocess::integer(text) {
            if unsigned {
                self.dialect.require(Gate::V130, at, "an unsigned literal")?;
            }
            if value.is_none_or(|value| value > u32::MAX.into()) {
                require!(!self.dialect.has(Gate::V130), at, "`{text}` does not fit in 32 bits");
                self.log.tolerate_aloud(at, format_args!("`{text}` does not fit in 32 bits"))?;
            }
            let base = if unsigned { Base::Uint } else { Base::Int };
            return Ok(Operand::scalar(base, value.unwrap_or(u64::MAX) as u32, at));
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
