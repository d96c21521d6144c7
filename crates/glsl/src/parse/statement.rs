//! The body of a function. Statements that contain others wait on a stack until those are complete.

use ir::Stage;
use rustc_hash::FxHashSet;

use super::Parser;
use crate::dialect::Gate;
use crate::limits;
use crate::log::{Error, Result, fail, require};
use crate::module::{Node, NodeId};
use crate::types::Type;

/// A statement that has begun, and waits for those within it.
enum Open {
    Braces {
        /// False for the body of a function, a `while` or a `for`, which shares the scope of its header.
        own_scope: bool,
    },
    /// An arm of an `if`.
    Arm {
        is_first: bool,
        /// The condition's value, if it is a constant expression.
        condition: Option<bool>,
        /// The node that becomes a jump past the arm if that is dead.
        skip: NodeId,
    },
    While,
    /// The last clause is parsed before the body and runs after it, so jumps lead to it and away from it.
    For {
        last_clause: NodeId,
        /// The node after that clause, which becomes a jump to the loop's `End`.
        exit: NodeId,
    },
    Do,
    Switch(Switch),
}

struct Switch {
    /// Its [`Node::Switch`], which gets the labels at the closing brace.
    node: NodeId,
    /// The selector's type, unless the selector was in error.
    ty: Option<Type>,
    /// `None` is the default.
    labels: FxHashSet<Option<u32>>,
    is_empty: bool,
    ends_with_label: bool,
}

/// What is known of the function that is being parsed.
struct Progress<'t> {
    /// From the outermost to the innermost.
    open: Vec<Open>,
    result: &'t Type,
    open_loops: usize,
    open_switches: usize,
    has_return: bool,
}

impl Parser<'_> {
    /// Parses up to the closing brace, in the scope of the parameters. Returns whether there was a `return`.
    pub(super) fn function_body(&mut self, result: &Type) -> Result<bool> {
        let open = vec![Open::Braces { own_scope: false }];
        let mut progress = Progress { open, result, open_loops: 0, open_switches: 0, has_return: false };
        while !progress.open.is_empty() {
            let limit = limits::NESTING;
            let fits = progress.open.len() <= limit;
            require!(fits, self.at(), "statements are nested more deeply than the limit of {limit}");
            let start = self.checkpoint();
            let begun = match self.statement(&mut progress) {
                Ok(begun) => begun,
                Err(error) => {
                    self.skip_statement(error, start)?;
                    None
                }
            };
            match begun {
                Some(open) => progress.open.push(open),
                None => while self.close_statement(&mut progress)? {},
            }
        }
        Ok(progress.has_return)
    }

    /// Parses a whole statement, or else the start of one that contains others.
    fn statement(&mut self, progress: &mut Progress) -> Result<Option<Open>> {
        let terminal = self.terminal();
        let at = self.at();
        if let Some(Open::Switch(switch)) = progress.open.last_mut()
            && terminal != "}"
        {
            let is_first = std::mem::take(&mut switch.is_empty);
            switch.ends_with_label = matches!(terminal, "case" | "default");
            if switch.ends_with_label {
                // An error skips the statement after the label too.
                self.label(switch).inspect_err(|_| switch.ends_with_label = false)?;
                return Ok(None);
            }
            require!(!is_first, at, "a `switch` must start with a label");
        }
        match terminal {
            "{" | "if" | "while" | "for" | "do" | "switch" => {
                self.advance();
                return self.open_statement(terminal, progress).map(Some);
            }
            "}" => self.close_braces(progress)?,
            "case" | "default" => fail!(at, "`{terminal}` must stand directly within a `switch`"),
            "break" | "continue" | "discard" | "return" => self.jump(terminal, progress)?,
            _ => self.simple_statement()?,
        }
        Ok(None)
    }

    fn simple_statement(&mut self) -> Result<()> {
        if self.starts_declaration() {
            return self.declaration();
        }
        if self.terminal() != ";" {
            self.expression()?;
        }
        self.semicolon()
    }

    /// What follows `keyword`, up to the first statement within.
    fn open_statement(&mut self, keyword: &str, progress: &mut Progress) -> Result<Open> {
        // The body of `while` or `for` is in the scope of its condition (section 6.3 of GLSL 3.30).
        if keyword == "{" && matches!(progress.open.last(), Some(Open::While | Open::For { .. })) {
            return Ok(Open::Braces { own_scope: false });
        }
        self.scopes.open();
        progress.open_loops += usize::from(matches!(keyword, "while" | "for" | "do"));
        progress.open_switches += usize::from(keyword == "switch");
        let start = self.checkpoint();
        let header = match keyword {
            "{" => Ok(Open::Braces { own_scope: true }),
            "if" => self.open_if(),
            "while" => self.open_while(),
            "for" => self.open_for(),
            "do" => {
                self.module.nodes.extend([Node::Loop, Node::LoopBody]);
                Ok(Open::Do)
            }
            _ => self.open_switch(),
        };
        header.or_else(|error| {
            self.skip_header(error, start)?;
            Ok(self.stand_in(keyword))
        })
    }

    /// Takes the place of a statement whose header was in error, so that the statements within it are checked.
    fn stand_in(&mut self, keyword: &str) -> Open {
        let node = self.push(Node::Nothing);
        match keyword {
            "if" => Open::Arm { is_first: true, condition: None, skip: node },
            "switch" => {
                self.eat("{");
                Open::Switch(Switch::new(node, None))
            }
            _ => Open::While,
        }
    }

    fn open_if(&mut self) -> Result<Open> {
        let test = self.bracketed_condition("if")?;
        let condition = match &self.module[test] {
            Node::Constant(_, scalars) => Some(scalars[0] != 0),
            _ => None,
        };
        self.push(Node::If(test));
        Ok(Open::Arm { is_first: true, condition, skip: self.push(Node::Nothing) })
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

    /// The condition of `while` or `for`, which may declare a variable.
    fn loop_condition(&mut self) -> Result<()> {
        let condition = if self.starts_declaration() { self.condition_declaration()? } else { self.expression()? };
        let condition = self.convert(condition, &Type::BOOL, "the condition of a loop")?;
        let condition = self.node(condition)?;
        self.break_unless(condition);
        Ok(())
    }

    fn open_while(&mut self) -> Result<Open> {
        self.expect("(")?;
        self.push(Node::Loop);
        self.loop_condition()?;
        self.expect(")")?;
        self.push(Node::LoopBody);
        Ok(Open::While)
    }

    fn open_for(&mut self) -> Result<Open> {
        self.expect("(")?;
        self.simple_statement()?;
        self.push(Node::Loop);
        if self.terminal() != ";" {
            self.loop_condition()?;
        }
        self.expect(";")?;
        let to_body = self.push(Node::Nothing);
        let last_clause = self.next_node();
        if self.terminal() != ")" {
            self.expression()?;
        }
        let exit = self.push(Node::Nothing);
        self.module[to_body] = Node::Jump(self.next_node());
        self.expect(")")?;
        self.push(Node::LoopBody);
        Ok(Open::For { last_clause, exit })
    }

    fn open_switch(&mut self) -> Result<Open> {
        self.expect("(")?;
        let selector = self.expression()?;
        require!(selector.is_integer_scalar(), selector.at, "`switch` needs an integer, not `{}`", selector.ty);
        let ty = selector.ty.clone();
        let selector = self.node(selector)?;
        self.expect(")")?;
        self.expect("{")?;
        let node = self.push(Node::Switch { selector, labels: [].into() });
        Ok(Open::Switch(Switch::new(node, Some(ty))))
    }

    fn label(&mut self, switch: &mut Switch) -> Result<()> {
        let at = self.at();
        let label = if self.eat("default") {
            None
        } else {
            self.expect("case")?;
            let mut value = self.expression()?;
            if let Some(ty) = &switch.ty {
                value = self.convert(value, ty, "a label of this `switch`")?;
            }
            let Some(constant) = value.constant() else { fail!(value.at, "a label must be a constant expression") };
            Some(constant[0])
        };
        require!(switch.labels.insert(label), at, "this `switch` already has that label");
        self.push(Node::Case(label));
        self.expect(":")
    }

    fn close_braces(&mut self, progress: &mut Progress) -> Result<()> {
        match progress.open.pop_if(|open| open.has_braces()) {
            Some(Open::Braces { own_scope: false }) => {}
            Some(Open::Braces { own_scope: true }) => self.close_scope(),
            Some(Open::Switch(switch)) => {
                if switch.ends_with_label {
                    let message = format_args!("a label must have a statement after it");
                    self.log.report(Error::new(Some(self.at()), message))?;
                }
                if let Node::Switch { labels, .. } = &mut self.module[switch.node] {
                    *labels = switch.labels.into_iter().flatten().collect();
                }
                progress.open_switches -= 1;
                self.push(Node::End);
                self.close_scope();
            }
            _ => return self.unexpected("a statement"),
        }
        self.expect("}")
    }

    /// After a complete statement, ends the one that waited for it, if that takes no more. Returns whether it did.
    fn close_statement(&mut self, progress: &mut Progress) -> Result<bool> {
        let Some(open) = progress.open.pop_if(|open| !open.has_braces()) else { return Ok(false) };
        self.close_scope();
        let Open::Arm { is_first, condition, skip } = open else {
            progress.open_loops -= 1;
            self.close_loop(open)?;
            return Ok(true);
        };
        let is_dead = condition == Some(!is_first);
        if is_dead {
            self.module[skip] = Node::Jump(self.next_node());
        }
        if is_first && self.eat("else") {
            self.push(Node::Else);
            self.scopes.open();
            progress.open.push(Open::Arm { is_first: false, condition, skip: self.push(Node::Nothing) });
            return Ok(false);
        }
        self.push(Node::End);
        Ok(true)
    }

    /// Ends the body of a loop, and then the loop.
    fn close_loop(&mut self, open: Open) -> Result<()> {
        self.push(Node::End);
        match open {
            Open::For { last_clause, exit } => {
                self.push(Node::Jump(last_clause));
                self.module[exit] = Node::Jump(self.next_node());
            }
            Open::Do => {
                let start = self.checkpoint();
                self.do_condition().or_else(|error| self.skip_statement(error, start))?;
            }
            _ => {}
        }
        self.push(Node::End);
        Ok(())
    }

    fn do_condition(&mut self) -> Result<()> {
        self.expect("while")?;
        let condition = self.bracketed_condition("while")?;
        self.break_unless(condition);
        self.semicolon()
    }

    fn jump(&mut self, keyword: &str, progress: &mut Progress) -> Result<()> {
        let at = self.advance().at;
        let node = match keyword {
            "break" if progress.open_loops + progress.open_switches > 0 => Node::Break,
            "break" => fail!(at, "`break` must be within a loop or a `switch`"),
            "continue" if progress.open_loops > 0 => Node::Continue,
            "continue" => fail!(at, "`continue` must be within a loop"),
            "discard" => {
                self.dialect.require(Gate::ALWAYS.only(Stage::Fragment), at, "`discard`")?;
                Node::Discard
            }
            _ => {
                progress.has_return = true;
                let result = progress.result;
                if self.terminal() == ";" {
                    require!(*result == Type::Void, at, "this function must return `{result}`");
                    Node::Return(None)
                } else {
                    let value = self.expression()?;
                    require!(*result != Type::Void, at, "this function returns `void`, so `return` takes no value");
                    // Before GLSL 4.20 a returned value is never converted (section 6.4 of GLSL 3.30).
                    require!(value.ty == *result, value.at, "this function must return `{result}`, not `{}`", value.ty);
                    Node::Return(Some(self.node(value)?))
                }
            }
        };
        self.push(node);
        self.semicolon()
    }
}

impl Open {
    /// Whether a closing brace ends it. Any other ends with the one statement within it.
    fn has_braces(&self) -> bool {
        matches!(self, Open::Braces { .. } | Open::Switch(_))
    }
}

impl Switch {
    fn new(node: NodeId, ty: Option<Type>) -> Switch {
        Switch { node, ty, labels: FxHashSet::default(), is_empty: true, ends_with_label: false }
    }
}
