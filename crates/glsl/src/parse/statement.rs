//! The body of a function. Statements that contain others wait on a stack until those are complete.

use ir::Stage;
use rustc_hash::FxHashSet;

use super::Parser;
use crate::dialect::Gate;
use crate::limits;
use crate::log::{Result, fail, require};
use crate::module::{Node, NodeId};
use crate::types::Type;

enum Open {
    /// Braces, with whether they are a scope of their own.
    Braces(bool),
    /// An arm of an `if`, with the constant value of the condition, and the node that skips the arm if it is dead.
    Arm {
        is_first: bool,
        condition: Option<bool>,
        skip: NodeId,
    },
    /// `while` or `for`. The latter has the nodes that start its last clause and that jump out of it.
    Loop(Option<(NodeId, NodeId)>),
    Do,
    Switch(Switch),
}

struct Switch {
    node: NodeId,
    ty: Type,
    labels: FxHashSet<Option<u32>>,
    ends_with_label: bool,
}

struct Body<'t> {
    open: Vec<Open>,
    result: &'t Type,
    loops: usize,
    switches: usize,
    returns: bool,
}

impl Parser<'_> {
    /// Parses up to the closing brace, in the scope of the parameters. Returns whether there was a `return`.
    pub(super) fn function_body(&mut self, result: &Type) -> Result<bool> {
        let mut body = Body { open: vec![Open::Braces(false)], result, loops: 0, switches: 0, returns: false };
        while !body.open.is_empty() {
            let limit = limits::NESTING;
            require!(
                body.open.len() <= limit,
                self.at(),
                "statements are nested more deeply than the limit of {limit}"
            );
            match self.statement(&mut body)? {
                Some(open) => body.open.push(open),
                None => while self.close_statement(&mut body)? {},
            }
        }
        Ok(body.returns)
    }

    /// Parses a whole statement, or else the start of one that contains others.
    fn statement(&mut self, body: &mut Body) -> Result<Option<Open>> {
        let (symbol, at) = (self.symbol(), self.at());
        if let Some(Open::Switch(switch)) = body.open.last_mut()
            && symbol != "}"
        {
            switch.ends_with_label = matches!(symbol, "case" | "default");
            if switch.ends_with_label {
                return self.label(switch).map(|()| None);
            }
            require!(!switch.labels.is_empty(), at, "a `switch` must start with a label");
        }
        match symbol {
            "{" | "if" | "while" | "for" | "do" | "switch" => {
                self.advance();
                return self.open_statement(symbol, body).map(Some);
            }
            "}" => self.close_braces(body)?,
            "case" | "default" => fail!(at, "`{symbol}` must stand directly within a `switch`"),
            "break" | "continue" | "discard" | "return" => self.jump(symbol, body)?,
            _ => self.simple_statement()?,
        }
        Ok(None)
    }

    fn simple_statement(&mut self) -> Result<()> {
        if self.starts_declaration() {
            return self.declaration();
        }
        if self.symbol() != ";" {
            self.expression()?;
        }
        self.expect(";")
    }

    fn open_statement(&mut self, symbol: &str, body: &mut Body) -> Result<Open> {
        // The body of `while` or `for` is in the scope of its condition.
        if symbol == "{" && matches!(body.open.last(), Some(Open::Loop(_))) {
            return Ok(Open::Braces(false));
        }
        self.scopes.open();
        body.loops += usize::from(matches!(symbol, "while" | "for" | "do"));
        body.switches += usize::from(symbol == "switch");
        Ok(match symbol {
            "{" => Open::Braces(true),
            "if" => {
                let condition = self.bracketed_condition("if")?;
                let known =
                    if let Node::Constant(_, bits) = &self.module[condition] { Some(bits[0] != 0) } else { None };
                self.push(Node::If(condition));
                Open::Arm { is_first: true, condition: known, skip: self.push(Node::Nothing) }
            }
            "do" => {
                self.push(Node::Loop);
                self.push(Node::Body);
                Open::Do
            }
            "switch" => Open::Switch(self.open_switch()?),
            _ => self.open_loop(symbol == "for")?,
        })
    }

    fn bracketed_condition(&mut self, keyword: &str) -> Result<NodeId> {
        self.expect("(")?;
        let condition = self.expression()?;
        self.expect(")")?;
        let condition = self.convert(condition, &Type::BOOL, format_args!("the condition of `{keyword}`"))?;
        self.node(condition)
    }

    fn break_unless(&mut self, condition: NodeId) {
        self.module.nodes.extend([Node::If(condition), Node::Else, Node::Break, Node::End]);
    }

    fn open_loop(&mut self, is_for: bool) -> Result<Open> {
        self.expect("(")?;
        if is_for {
            self.simple_statement()?;
        }
        self.push(Node::Loop);
        if !is_for || self.symbol() != ";" {
            let condition = if self.starts_declaration() { self.condition_declaration()? } else { self.expression()? };
            let condition = self.convert(condition, &Type::BOOL, "the condition of a loop")?;
            let condition = self.node(condition)?;
            self.break_unless(condition);
        }
        let mut clause = None;
        if is_for {
            self.expect(";")?;
            let skip = self.push(Node::Nothing);
            if self.symbol() != ")" {
                self.expression()?;
            }
            clause = Some((NodeId(skip.0 + 1), self.push(Node::Nothing)));
            self.module[skip] = Node::Jump(self.next_node());
        }
        self.expect(")")?;
        self.push(Node::Body);
        Ok(Open::Loop(clause))
    }

    fn open_switch(&mut self) -> Result<Switch> {
        self.expect("(")?;
        let selector = self.expression()?;
        require!(selector.is_integer_scalar(), selector.at, "`switch` needs an integer, not `{}`", selector.ty);
        let (ty, selector) = (selector.ty.clone(), self.node(selector)?);
        self.expect(")")?;
        self.expect("{")?;
        Ok(Switch {
            node: self.push(Node::Switch(selector, [].into())),
            ty,
            labels: FxHashSet::default(),
            ends_with_label: false,
        })
    }

    fn label(&mut self, switch: &mut Switch) -> Result<()> {
        let at = self.at();
        let label = if self.eat("default") {
            None
        } else {
            self.advance();
            let value = self.expression()?;
            let value = self.convert(value, &switch.ty, "a label of this `switch`")?;
            let Some(constant) = value.constant() else { fail!(value.at, "a label must be a constant expression") };
            Some(constant[0])
        };
        require!(switch.labels.insert(label), at, "this `switch` already has that label");
        self.push(Node::Case(label));
        self.expect(":")
    }

    fn close_braces(&mut self, body: &mut Body) -> Result<()> {
        match body.open.pop() {
            Some(Open::Braces(false)) => {}
            Some(Open::Braces(true)) => self.close_scope(),
            Some(Open::Switch(switch)) => {
                require!(!switch.ends_with_label, self.at(), "a label must have a statement after it");
                if let Node::Switch(_, labels) = &mut self.module[switch.node] {
                    *labels = switch.labels.into_iter().flatten().collect();
                }
                body.switches -= 1;
                self.push(Node::End);
                self.close_scope();
            }
            _ => return self.unexpected("a statement"),
        }
        self.expect("}")
    }

    /// After a complete statement, ends the one that waited for it, if that takes no more. Returns whether it did.
    fn close_statement(&mut self, body: &mut Body) -> Result<bool> {
        let Some(open) = body.open.pop_if(|open| !matches!(open, Open::Braces(_) | Open::Switch(_))) else {
            return Ok(false);
        };
        self.close_scope();
        if let Open::Arm { is_first, condition, skip } = open {
            if condition == Some(!is_first) {
                self.module[skip] = Node::Jump(self.next_node());
            }
            if is_first && self.eat("else") {
                self.push(Node::Else);
                self.scopes.open();
                body.open.push(Open::Arm { is_first: false, condition, skip: self.push(Node::Nothing) });
                return Ok(false);
            }
        }
        self.push(Node::End);
        match open {
            Open::Loop(None) => {}
            Open::Loop(Some((clause, exit))) => {
                self.push(Node::Jump(clause));
                self.module[exit] = Node::Jump(self.next_node());
            }
            Open::Do => {
                self.expect("while")?;
                let condition = self.bracketed_condition("while")?;
                self.break_unless(condition);
                self.expect(";")?;
            }
            _ => return Ok(true),
        }
        body.loops -= 1;
        self.push(Node::End);
        Ok(true)
    }

    fn jump(&mut self, symbol: &str, body: &mut Body) -> Result<()> {
        let at = self.advance().at;
        let node = match symbol {
            "break" if body.loops + body.switches > 0 => Node::Break,
            "break" => fail!(at, "`break` must be within a loop or a `switch`"),
            "continue" if body.loops > 0 => Node::Continue,
            "continue" => fail!(at, "`continue` must be within a loop"),
            "discard" => {
                self.dialect.require(Gate::ALWAYS.only(Stage::Fragment), at, "`discard`").map(|()| Node::Discard)?
            }
            _ if self.symbol() == ";" => {
                require!(*body.result == Type::Void, at, "this function must return `{}`", body.result);
                Node::Return(None)
            }
            _ => {
                let value = self.expression()?;
                require!(*body.result != Type::Void, at, "this function returns `void`, so `return` takes no value");
                require!(
                    value.ty == *body.result,
                    value.at,
                    "this function must return `{}`, not `{}`",
                    body.result,
                    value.ty
                );
                body.returns = true;
                Node::Return(Some(self.node(value)?))
            }
        };
        self.push(node);
        self.expect(";")
    }
}
