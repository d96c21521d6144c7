//! Macro definitions and their expansion, by the rules of C++.

use std::rc::Rc;

use super::token::{Name, Token, TokenKind};
use super::{Preprocessor, lexer};
use crate::dialect::Gate;
use crate::limits;
use crate::log::{Error, Location, Result, fail, require};

pub struct Macro {
    /// `None` for an object-like macro.
    parameters: Option<Vec<Name>>,
    /// Each token, with the position of the parameter that it names.
    body: Vec<(Token, Option<usize>)>,
}

/// What is known of one name.
#[derive(Clone, Default)]
pub struct MacroState {
    definition: Option<Rc<Macro>>,
    /// Its replacement is being scanned, within which the name stands for itself.
    expanding: bool,
    /// An `#undef` has named it, which removes even a predefined macro.
    undefined: bool,
}

impl Macro {
    fn same_as(&self, other: &Macro) -> bool {
        let spelling = |(token, _): &(Token, _)| token.name;
        self.parameters == other.parameters && self.body.iter().map(spelling).eq(other.body.iter().map(spelling))
    }

    /// For two macros with the same tokens, whether space stands between the same ones.
    fn spaced_as(&self, other: &Macro) -> bool {
        self.body.iter().zip(&other.body).skip(1).all(|((own, _), (other, _))| own.follows_space == other.follows_space)
    }
}

impl Preprocessor<'_> {
    fn state(&mut self, name: Name) -> &mut MacroState {
        if self.macros.len() <= name.index() {
            self.macros.resize(name.index() + 1, MacroState::default());
        }
        &mut self.macros[name.index()]
    }

    fn definition(&self, name: Name) -> Option<&Rc<Macro>> {
        self.macros.get(name.index())?.definition.as_ref()
    }

    pub(super) fn is_defined(&self, token: Token) -> bool {
        self.definition(token.name).is_some() || self.predefined(token).is_some()
    }

    /// The value of a macro that the language defines (section 3.3 of GLSL 3.30).
    fn predefined(&self, token: Token) -> Option<u32> {
        if self.macros.get(token.name.index()).is_some_and(|state| state.undefined) {
            return None;
        }
        let dialect = &self.dialect;
        let text = &self.names[token.name];
        let has_profile = !dialect.is_es() && dialect.version >= 150;
        let defined = match text {
            "__LINE__" => return Some(token.at.line),
            "__FILE__" => return Some(token.at.source),
            "__VERSION__" => return Some(dialect.version.into()),
            "GL_ES" => dialect.is_es(),
            "GL_FRAGMENT_PRECISION_HIGH" => dialect.is_es() || dialect.version >= 130,
            "GL_core_profile" => has_profile && !dialect.is_compatibility(),
            "GL_compatibility_profile" => has_profile && dialect.is_compatibility(),
            _ => text.starts_with("GL_") && dialect.has_extension_macro(text),
        };
        defined.then_some(1)
    }

    /// The macro that a `#define` or `#undef` is about.
    fn macro_name(&mut self, line: &[Token], at: Location) -> Result<Token> {
        let token = self.word(line, at, "the name of a macro")?;
        let text = &self.names[token.name];
        require!(text != "defined", token.at, "`defined` is built in");
        require!(!text.starts_with("GL_"), token.at, "macro names that start with `GL_` are reserved");
        // Defining one is no error, even to a strict compiler (section 3.3 of GLSL 4.60).
        if text.contains("__") {
            self.log.warn(token.at, format_args!("macro names that contain `__` are reserved"));
        }
        Ok(token)
    }

    pub(super) fn define(&mut self, line: &[Token], at: Location) -> Result<()> {
        let name = self.macro_name(line, at)?;
        require!(self.predefined(name).is_none(), name.at, "`{}` is built in", &self.names[name.name]);
        let (parameters, body) = match &line[1..] {
            [open, rest @ ..] if self.is(open, "(") && !open.follows_space => {
                let (parameters, body) = self.parameters(rest, open.at)?;
                (Some(parameters), body)
            }
            body => (None, body),
        };
        if let Some(paste) = body.first().into_iter().chain(body.last()).find(|token| self.is(token, "##")) {
            fail!(paste.at, "`##` needs a token on each side");
        }
        if let Some(paste) = body.iter().find(|token| self.is(token, "##")) {
            self.log.check(self.dialect.require(Gate::V130.tolerated_in(Gate::ALWAYS), paste.at, "`##`"))?;
        }
        if let Some(hash) = body.iter().find(|token| self.is(token, "#")) {
            fail!(hash.at, "GLSL has no strings, and so no `#` operator");
        }
        let position = |token: &Token| parameters.as_ref()?.iter().position(|&name| name == token.name);
        let new = Macro { body: body.iter().map(|token| (*token, position(token))).collect(), parameters };
        if let Some(old) = self.definition(name.name).cloned() {
            let text = &self.names[name.name];
            require!(old.same_as(&new), name.at, "macro `{text}` is already defined differently");
            if !old.spaced_as(&new) {
                self.log.tolerate(name.at, format_args!("macro `{text}` is already defined with other spacing"))?;
            }
        }
        self.state(name.name).definition = Some(Rc::new(new));
        Ok(())
    }

    /// Splits what follows the opening bracket of a definition into parameters and body.
    fn parameters<'t>(&self, mut rest: &'t [Token], at: Location) -> Result<(Vec<Name>, &'t [Token])> {
        let mut parameters = Vec::new();
        if rest.first().is_some_and(|token| self.is(token, ")")) {
            return Ok((parameters, &rest[1..]));
        }
        loop {
            let token = self.word(rest, at, "the name of a parameter")?;
            let text = &self.names[token.name];
            require!(!parameters.contains(&token.name), token.at, "two parameters are named `{text}`");
            require!(parameters.len() < limits::MEMBERS, at, "the limit of {} parameters is exceeded", limits::MEMBERS);
            parameters.push(token.name);
            match rest.get(1).map(|token| &self.names[token.name]) {
                Some(",") => rest = &rest[2..],
                Some(")") => return Ok((parameters, &rest[2..])),
                _ => fail!(token.at, "expected `,` or `)` after a macro's parameter"),
            }
        }
    }

    pub(super) fn undefine(&mut self, line: &[Token], at: Location) -> Result<()> {
        let name = self.macro_name(line, at)?;
        // Only GLSL ES forbids removing `__LINE__` and its like (section 3.4 of GLSL ES 3.00).
        let is_fixed = self.dialect.is_es() && self.predefined(name).is_some();
        require!(!is_fixed, name.at, "`{}` is built in", &self.names[name.name]);
        let state = self.state(name.name);
        state.definition = None;
        state.undefined = true;
        self.expect_end(&line[1..], "undef")
    }

    /// Counts work, since a few lines of macros can stand for more tokens than any memory holds.
    fn spend(&mut self, tokens: usize, at: Location) -> Result<()> {
        self.spent += tokens;
        if self.spent > limits::TOKENS {
            let limit = limits::TOKENS;
            return Err(Error::fatal(Some(at), format_args!("macro expansion exceeds the limit of {limit} tokens")));
        }
        self.headroom.check(self.spent)
    }

    /// Replaces every macro in `input`. `depth` counts the macro arguments that this lies within.
    pub(super) fn expand(&mut self, mut input: Vec<Token>, depth: usize) -> Result<Vec<Token>> {
        let mut output = Vec::with_capacity(input.len());
        // From here on it is a stack, onto which expansions go to be scanned again.
        input.reverse();
        while let Some(mut token) = self.next(&mut input) {
            if token.kind != TokenKind::Word || token.frozen || self.is_operand_of_defined(&output) {
                output.push(token);
                continue;
            }
            let Some(definition) = self.definition(token.name).cloned() else {
                if let Some(value) = self.predefined(token) {
                    token.kind = TokenKind::Number;
                    token.name = self.names.intern(&value.to_string());
                }
                output.push(token);
                continue;
            };
            token.frozen = self.state(token.name).expanding;
            let arguments = match &definition.parameters {
                _ if token.frozen => None,
                Some(parameters) => self.arguments(&mut input, token, parameters.len())?,
                None => Some(Vec::new()),
            };
            let Some(arguments) = arguments else {
                output.push(token);
                continue;
            };
            let replacement = self.substitute(&definition, &arguments, token.at, depth)?;
            self.state(token.name).expanding = true;
            input.push(Token { kind: TokenKind::EndOfMacro, ..token });
            input.extend(replacement.into_iter().rev());
        }
        Ok(output)
    }

    /// Pops the next token. Each marker on the way ends an expansion, so that its macro may be used again.
    fn next(&mut self, input: &mut Vec<Token>) -> Option<Token> {
        while let Some(marker) = input.pop_if(|token| token.kind == TokenKind::EndOfMacro) {
            self.state(marker.name).expanding = false;
        }
        input.pop()
    }

    /// Whether the name that follows `before` is the `X` of `defined X` or `defined(X)`.
    fn is_operand_of_defined(&self, before: &[Token]) -> bool {
        match before {
            _ if !self.in_condition => false,
            [.., defined, open] if self.is(open, "(") => self.is(defined, "defined"),
            [.., last] => self.is(last, "defined"),
            [] => false,
        }
    }

    /// Takes the arguments of a call, or nothing if no bracket follows the name.
    fn arguments(&mut self, input: &mut Vec<Token>, name: Token, count: usize) -> Result<Option<Vec<Vec<Token>>>> {
        let open = self.next(input);
        if !open.is_some_and(|token| self.is(&token, "(")) {
            input.extend(open);
            return Ok(None);
        }
        let mut arguments = Vec::new();
        let mut argument = Vec::new();
        let mut open_brackets = 1;
        while open_brackets > 0 {
            let Some(token) = self.next(input) else {
                fail!(name.at, "the arguments of macro `{}` never end; expected `)`", &self.names[name.name]);
            };
            self.spend(1, name.at)?;
            match &self.names[token.name] {
                "(" => open_brackets += 1,
                ")" => open_brackets -= 1,
                _ => {}
            }
            if open_brackets == 0 || open_brackets == 1 && self.is(&token, ",") {
                arguments.push(std::mem::take(&mut argument));
            } else {
                argument.push(token);
            }
        }
        // `F()` has no arguments, or one that is empty, as the macro needs.
        let given = if count == 0 && arguments.len() == 1 && arguments[0].is_empty() { 0 } else { arguments.len() };
        require!(given == count, name.at, "macro `{}` takes {count} arguments, not {given}", &self.names[name.name]);
        Ok(Some(arguments))
    }

    /// The body of a macro with its parameters replaced, and each `##` carried out.
    fn substitute(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Token>],
        at: Location,
        depth: usize,
    ) -> Result<Vec<Token>> {
        let limit = limits::PREPROCESSOR_NESTING;
        require!(depth <= limit, at, "macro calls are nested more deeply than the limit of {limit}");
        // Each argument is expanded once, when it is first needed.
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        let mut result: Vec<Token> = Vec::with_capacity(definition.body.len());
        let mut follows_paste = false;
        // Where the left operand of a `##` starts in the result. An empty argument leaves nothing from there on.
        let mut left_start = 0;
        for (index, &(token, parameter)) in definition.body.iter().enumerate() {
            if self.is(&token, "##") {
                follows_paste = true;
                continue;
            }
            let precedes_paste = definition.body.get(index + 1).is_some_and(|(next, _)| self.is(next, "##"));
            let mut tokens: &[Token] = match parameter {
                None => &[Token { at, ..token }],
                // An operand of `##` is pasted as it was written.
                Some(parameter) if follows_paste || precedes_paste => &arguments[parameter],
                Some(parameter) => match &mut expanded[parameter] {
                    Some(known) => known,
                    unknown => unknown.insert(self.expand(arguments[parameter].clone(), depth + 1)?),
                },
            };
            self.spend(tokens.len().max(1), at)?;
            if !follows_paste {
                left_start = result.len();
            } else if let Some(last) = result[left_start..].last_mut()
                && let [first, rest @ ..] = tokens
            {
                *last = self.paste(*last, *first)?;
                tokens = rest;
            }
            follows_paste = false;
            result.extend(tokens);
        }
        Ok(result)
    }

    fn paste(&mut self, left: Token, right: Token) -> Result<Token> {
        let text = [&self.names[left.name], &self.names[right.name]].concat();
        self.spend(text.len(), left.at)?;
        let (kind, length) = lexer::scan(text.as_bytes());
        require!(length == text.len(), left.at, "`##` gives `{text}`, which is not one token");
        Ok(Token { kind, name: self.names.intern(&text), frozen: false, ..left })
    }
}
