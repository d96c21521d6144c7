//! The preprocessor: turns source into the tokens to parse, and finds out their dialect.

mod condition;
mod lexer;
mod macros;
mod token;

pub use lexer::{IntegerLiteral, describe_stray, integer};
pub use token::{Name, Names, Token, TokenKind};

use ir::Stage;

use crate::dialect::{Dialect, Gate};
use crate::headroom::Headroom;
use crate::limits;
use crate::log::{Error, Location, Log, Result, fail, require};
use crate::source::SourceText;
use condition::Evaluator;
use lexer::Lexer;

pub struct Preprocessed {
    /// The last is [`TokenKind::End`].
    pub tokens: Vec<Token>,
    pub names: Names,
    pub dialect: Dialect,
}

pub fn run(source: &SourceText, dialect: Dialect, log: &mut Log) -> Result<Preprocessed> {
    source.check_readable()?;
    let text = lexer::normalize(source.text());
    let mut preprocessor = Preprocessor {
        lexer: Lexer::new(&text),
        names: Names::default(),
        dialect,
        log,
        macros: Vec::new(),
        conditionals: Vec::new(),
        pending: Vec::new(),
        output: Vec::new(),
        spent: 0,
        headroom: Headroom::default(),
        braces: 0,
        started: false,
        failed: false,
        in_condition: false,
    };
    preprocessor.lines()?;
    if dialect.strict {
        source.check_characters(&preprocessor.dialect, preprocessor.log)?;
    }
    if preprocessor.failed {
        // The text is not what its author meant, so the parser's errors would mislead.
        return Err(Error::echo());
    }
    let Preprocessor { mut names, output: mut tokens, dialect, lexer, .. } = preprocessor;
    let end = Token { kind: TokenKind::End, name: names.intern(""), at: lexer.at, follows_space: true, frozen: false };
    tokens.push(end);
    Ok(Preprocessed { tokens, names, dialect })
}

/// An open `#if`.
struct Conditional {
    at: Location,
    /// The lines of the present branch count.
    active: bool,
    /// No later branch may be taken.
    decided: bool,
    has_else: bool,
}

struct Preprocessor<'a> {
    lexer: Lexer<'a>,
    names: Names,
    dialect: Dialect,
    log: &'a mut Log,
    /// By [`Name`].
    macros: Vec<macros::MacroState>,
    /// From the outermost to the innermost.
    conditionals: Vec<Conditional>,
    /// Text that waits to be expanded until the macros change, since a call may span lines.
    pending: Vec<Token>,
    output: Vec<Token>,
    /// Tokens that expansion has handled.
    spent: usize,
    headroom: Headroom,
    /// How many are open in the text so far, which tells whether a `#pragma` is within a function.
    braces: i32,
    /// It is too late for `#version`.
    started: bool,
    /// Some directive was in error.
    failed: bool,
    /// The line of an `#if` is being expanded, where the name after `defined` must be left alone.
    in_condition: bool,
}

impl Preprocessor<'_> {
    fn is(&self, token: &Token, text: &str) -> bool {
        &self.names[token.name] == text
    }

    /// Whether the present line counts, and is not skipped by a conditional.
    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.active)
    }

    /// The word that `tokens` must start with.
    fn word(&self, tokens: &[Token], at: Location, expected: &str) -> Result<Token> {
        match tokens.first() {
            Some(&token) if token.kind == TokenKind::Word => Ok(token),
            Some(token) => fail!(token.at, "syntax error: expected {expected}, not `{}`", &self.names[token.name]),
            None => fail!(at, "the line ends; expected {expected}"),
        }
    }

    fn expect_end(&self, rest: &[Token], directive: &str) -> Result<()> {
        let Some(extra) = rest.first() else { return Ok(()) };
        fail!(extra.at, "expected the end of the `#{directive}` line, not `{}`", &self.names[extra.name])
    }

    fn report(&mut self, error: Error) -> Result<()> {
        self.failed = true;
        self.log.report(error)
    }

    /// For a directive whose meaning is plain whatever follows it.
    fn ignore_rest(&mut self, rest: &[Token], directive: &str) -> Result<()> {
        let Some(extra) = rest.first() else { return Ok(()) };
        self.log.tolerate_aloud(extra.at, format_args!("nothing should follow on the `#{directive}` line"))
    }

    fn lines(&mut self) -> Result<()> {
        let mut line = Vec::new();
        while !self.lexer.is_done() {
            self.read_line(&mut line)?;
            match &line[..] {
                [] => continue,
                [hash] if self.is(hash, "#") => {}
                [hash, name, rest @ ..] if self.is(hash, "#") => match self.directive(*name, rest) {
                    Ok(()) => {}
                    // Every other rule depends on the version.
                    Err(error) if self.is(name, "version") && !self.started => return Err(error),
                    Err(error) => self.report(error)?,
                },
                _ if self.is_active() => self.keep_line(&line),
                _ => self.skip_line(&line)?,
            }
            self.started = true;
        }
        if let Some(open) = self.conditionals.last() {
            fail!(open.at, "this conditional never ends; expected `#endif`");
        }
        self.flush()
    }

    fn read_line(&mut self, line: &mut Vec<Token>) -> Result<()> {
        line.clear();
        while let Some(token) = self.lexer.next_in_line(&mut self.names)? {
            let count = self.output.len() + self.pending.len() + line.len();
            require!(count < limits::TOKENS, token.at, "the shader exceeds the limit of {} tokens", limits::TOKENS);
            self.headroom.check(count)?;
            line.push(token);
        }
        Ok(())
    }

    fn keep_line(&mut self, line: &[Token]) {
        for token in line {
            match &self.names[token.name] {
                "{" => self.braces += 1,
                "}" => self.braces -= 1,
                _ => {}
            }
        }
        self.pending.extend(line);
    }

    fn skip_line(&mut self, line: &[Token]) -> Result<()> {
        let Some(stray) = line.iter().find(|token| token.kind == TokenKind::Stray) else { return Ok(()) };
        self.log.tolerate(stray.at, format_args!("{}", describe_stray(&self.names[stray.name])))
    }

    /// Expands the pending text with the macros as they are now.
    fn flush(&mut self) -> Result<()> {
        let pending = std::mem::take(&mut self.pending);
        let expanded = self.expand(pending, 0)?;
        self.output.extend(expanded);
        Ok(())
    }

    fn directive(&mut self, name: Token, rest: &[Token]) -> Result<()> {
        let directive = self.names.texts()[name.name.index()].clone();
        let at = name.at;
        match &*directive {
            "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => self.conditional(&directive, rest, at),
            _ if !self.is_active() => Ok(()),
            "define" | "undef" => {
                self.flush()?;
                if &*directive == "define" { self.define(rest, at) } else { self.undefine(rest, at) }
            }
            "version" => self.version(rest, at),
            "extension" => self.extension(rest, at),
            "line" => self.line(rest, at),
            "pragma" => self.pragma(rest, at),
            "error" => fail!(at, "#error{}", self.spell(rest)),
            _ => fail!(at, "`#{directive}` is not a directive"),
        }
    }

    /// The text of some tokens, with one space wherever they had any.
    fn spell(&self, tokens: &[Token]) -> String {
        tokens.iter().flat_map(|token| [if token.follows_space { " " } else { "" }, &self.names[token.name]]).collect()
    }

    fn conditional(&mut self, directive: &str, rest: &[Token], at: Location) -> Result<()> {
        let mut open = match directive {
            // Within skipped lines, a conditional is only matched with its `#endif`.
            "if" | "ifdef" | "ifndef" => Conditional { at, active: false, decided: !self.is_active(), has_else: false },
            _ => match self.conditionals.pop() {
                Some(open) => open,
                None => fail!(at, "`#{directive}` has no `#if` before it"),
            },
        };
        if matches!(directive, "else" | "endif") && self.is_active() {
            self.ignore_rest(rest, directive)?;
        }
        if directive == "endif" {
            return Ok(());
        }
        let taken = match directive {
            _ if open.has_else => {
                Err(Error::new(Some(at), format_args!("`#{directive}` follows `#else`; expected `#endif`")))
            }
            _ if open.decided => Ok(false),
            "else" => Ok(true),
            _ => self.condition(directive, rest, at),
        };
        open.has_else |= directive == "else";
        // After a faulty condition no branch is taken, but the `#endif` still has its `#if`.
        open.active = matches!(taken, Ok(true));
        open.decided |= !matches!(taken, Ok(false));
        self.conditionals.push(open);
        taken.map(drop)
    }

    fn condition(&mut self, directive: &str, rest: &[Token], at: Location) -> Result<bool> {
        if matches!(directive, "ifdef" | "ifndef") {
            let name = self.word(rest, at, "the name of a macro")?;
            self.ignore_rest(&rest[1..], directive)?;
            return Ok(self.is_defined(name) == (directive == "ifdef"));
        }
        self.in_condition = true;
        let tokens = self.expand(rest.to_vec(), 0);
        self.in_condition = false;
        let tokens = tokens?;
        let mut evaluator = Evaluator::new(self, &tokens, at);
        let value = evaluator.expression()?;
        self.expect_end(evaluator.rest, directive)?;
        Ok(value != 0)
    }

    fn version(&mut self, rest: &[Token], at: Location) -> Result<()> {
        require!(!self.started, at, "`#version` must come before everything but comments");
        let Some(number) = rest.first().and_then(|token| self.names[token.name].parse().ok()) else {
            fail!(at, "expected a number after `#version`");
        };
        self.expect_end(rest.get(2..).unwrap_or_default(), "version")?;
        self.dialect.set_version(number, rest.get(1).map(|token| &self.names[token.name]), at)
    }

    fn extension(&mut self, rest: &[Token], at: Location) -> Result<()> {
        let texts: Vec<&str> = rest.iter().map(|token| &self.names[token.name]).collect();
        let [name, ":", behavior @ ("require" | "enable" | "warn" | "disable")] = texts[..] else {
            fail!(at, "expected `#extension NAME : BEHAVIOR`, with `require`, `enable`, `warn` or `disable`");
        };
        if !self.output.is_empty() || !self.pending.is_empty() {
            require!(!self.dialect.is_es(), at, "`#extension` must come before the first declaration");
            self.log.tolerate_aloud(at, format_args!("`#extension` should come before the first declaration"))?;
        }
        match (self.dialect.offers(name), behavior) {
            (Some(extension), _) => self.dialect.set_extension(extension, behavior != "disable"),
            (None, "warn" | "disable") if name == "all" => self.dialect.set_all_extensions(behavior == "warn"),
            (None, _) if name == "all" => fail!(at, "`all` takes only `warn` or `disable`"),
            (None, "require") => fail!(at, "extension `{name}` is not supported"),
            (None, _) => self.log.warn(at, format_args!("extension `{name}` is not supported")),
        }
        Ok(())
    }

    fn line(&mut self, rest: &[Token], at: Location) -> Result<()> {
        let tokens = self.expand(rest.to_vec(), 0)?;
        let mut evaluator = Evaluator::new(self, &tokens, at);
        let line = evaluator.expression()?;
        let source = if evaluator.rest.is_empty() { at.source.into() } else { evaluator.expression()? };
        self.expect_end(evaluator.rest, "line")?;
        // The number is that of the next line, but up to GLSL 1.50 that of the directive's own (section 3.3 of each).
        let own_line = u32::from(!self.dialect.has(Gate::since(330, 100)));
        self.lexer.at.line = (line as u32).wrapping_add(own_line);
        self.lexer.at.source = source as u32;
        Ok(())
    }

    /// Every result is invariant here, and there is one level of optimisation, so no pragma changes the code.
    fn pragma(&mut self, rest: &[Token], at: Location) -> Result<()> {
        match rest.iter().map(|token| &self.names[token.name]).collect::<Vec<_>>()[..] {
            ["STDGL", "invariant", "(", "all", ")"] => {
                // Section 4.6.1 of GLSL 1.20.
                let is_forbidden = self.dialect.has(Gate::V120.only(Stage::Fragment));
                require!(!is_forbidden, at, "a fragment shader cannot use `invariant(all)`");
                self.dialect.all_invariant = true;
            }
            [name @ ("debug" | "optimize"), "(", "on" | "off", ")"] => {
                require!(self.braces <= 0, at, "`#pragma {name}` must be outside every function");
            }
            _ => {}
        }
        Ok(())
    }
}
