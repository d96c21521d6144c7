//! Parses and checks a shader in one pass, and writes its [`Module`].
//!
//! Expressions and statements keep their own stacks, so no nesting of those uses the thread's.

mod access;
mod block;
mod call;
mod declaration;
mod expression;
mod function;
mod operand;
mod operators;
mod qualifiers;
mod recovery;
mod rules;
mod scope;
mod specifier;
mod statement;
mod words;

pub use qualifiers::agree;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::builtin::variables;
use crate::dialect::{Dialect, Gate};
use crate::headroom::Headroom;
use crate::layout::MemoryLayout;
use crate::log::{Error, Location, Log, Result, fail, require};
use crate::module::{FunctionId, Module, Node, NodeId, Packing, Storage, Variable, VariableId};
use crate::preprocess::{Name, Names, Preprocessed, Token, TokenKind, describe_stray};
use crate::term::Emitter;
use scope::{Scopes, Symbol};
use words::WordClass;

pub fn run(preprocessed: &Preprocessed, log: &mut Log) -> Result<Module> {
    let Preprocessed { tokens, names, dialect } = preprocessed;
    let words: Vec<WordClass> = names.texts().iter().map(|text| words::classify(text, dialect)).collect();
    let mut parser = Parser {
        tokens,
        previous_line: 0,
        names,
        words: &words,
        dialect,
        log,
        module: Module {
            dialect: *dialect,
            nodes: Vec::with_capacity(tokens.len()),
            variables: Vec::new(),
            blocks: Vec::new(),
            functions: Vec::new(),
            initializers: Vec::new(),
            layout: Default::default(),
        },
        scopes: Scopes::new(words.len()),
        overloads: FxHashMap::default(),
        folder: &Emitter::new(dialect.stage),
        folded: 0,
        headroom: Headroom::default(),
        last_effect: NodeId(0),
        type_nesting: 0,
        sequences: 0,
        float_precision: None,
        default_packing: Packing::Shared,
        default_matrices: MemoryLayout::Std140,
        input_vertices: None,
    };
    while parser.token().kind != TokenKind::End {
        let start = parser.checkpoint();
        if let Err(error) = parser.external_declaration() {
            parser.skip_statement(error, start)?;
        }
    }
    parser.finish()?;
    Ok(parser.module)
}

/// A name as the shader has written it.
#[derive(Clone, Copy)]
struct Identifier<'a> {
    name: Name,
    text: &'a Arc<str>,
    at: Location,
}

struct Parser<'a> {
    /// What is left. The last token, which marks the end, is never consumed.
    tokens: &'a [Token],
    /// The line of the last token that was consumed.
    previous_line: u32,
    names: &'a Names,
    /// What each [`Name`] is in this dialect.
    words: &'a [WordClass],
    dialect: &'a Dialect,
    log: &'a mut Log,
    module: Module,
    scopes: Scopes,
    /// The shader's own functions of each name.
    overloads: FxHashMap<Name, Vec<FunctionId>>,
    /// Evaluates constant expressions, and so never emits anything.
    folder: &'a Emitter,
    /// Scalars that constant expressions have handled.
    folded: usize,
    headroom: Headroom,
    /// The latest node that has a side effect or is worth skipping. `&&` and `||` branch only round such a node.
    last_effect: NodeId,
    /// How many types are being parsed within one another.
    type_nesting: usize,
    /// Comma operators so far. Comparing two counts tells whether an expression had one.
    sequences: usize,
    /// The depth of the outermost open scope that has given `float` a default precision.
    float_precision: Option<usize>,
    /// What `layout(...) uniform;` has set for the blocks that follow it.
    default_packing: Packing,
    default_matrices: MemoryLayout,
    /// The length of a geometry shader's input arrays, once something has implied it.
    input_vertices: Option<u32>,
}

impl<'a> Parser<'a> {
    fn token(&self) -> Token {
        self.tokens[0]
    }

    fn at(&self) -> Location {
        self.token().at
    }

    fn advance(&mut self) -> Token {
        let token = self.token();
        self.previous_line = token.at.line;
        if token.kind != TokenKind::End {
            self.tokens = &self.tokens[1..];
        }
        token
    }

    /// The keyword or punctuation that lies this many tokens ahead, or else the empty string. Names, numbers and types
    /// are no terminals, so a variable called `flat` in GLSL 1.10 never matches `"flat"`.
    fn terminal_ahead(&self, distance: usize) -> &'a str {
        let is_terminal = |token: &&Token| {
            token.kind == TokenKind::Punctuation || self.words[token.name.index()] == WordClass::Keyword
        };
        self.tokens.get(distance).filter(is_terminal).map_or("", |token| &self.names[token.name])
    }

    fn terminal(&self) -> &'a str {
        self.terminal_ahead(0)
    }

    /// Consumes a terminal if it is next, and returns whether it was.
    fn eat(&mut self, terminal: &str) -> bool {
        let found = self.terminal() == terminal;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, terminal: &str) -> Result<()> {
        if self.eat(terminal) { Ok(()) } else { self.unexpected(format_args!("`{terminal}`")) }
    }

    /// The error for the next token. For a keyword of another version, it says which.
    #[cold]
    fn unexpected<T>(&self, expected: impl std::fmt::Display) -> Result<T> {
        let Token { kind, name, at, .. } = self.token();
        let text = &self.names[name];
        match (kind, &self.words[name.index()], words::gate(text)) {
            _ if matches!(self.scopes.get(name), Some(Symbol::Faulty)) => Err(Error::echo()),
            (TokenKind::End, ..) => fail!(at, "syntax error: the shader ends; expected {expected}"),
            (TokenKind::Stray, ..) => fail!(at, "{}", describe_stray(text)),
            (_, WordClass::Reserved | WordClass::Identifier, Some(gate)) => {
                self.dialect.refuse(gate, at, &format_args!("`{text}`"))
            }
            (_, WordClass::Reserved, None) => fail!(at, "`{text}` is a reserved word"),
            _ => fail!(at, "syntax error: expected {expected}, not `{text}`"),
        }
    }

    fn is_identifier(&self, token: Token) -> bool {
        token.kind == TokenKind::Word && self.words[token.name.index()] == WordClass::Identifier
    }

    fn optional_identifier(&mut self) -> Option<Identifier<'a>> {
        if !self.is_identifier(self.token()) {
            return None;
        }
        let Token { name, at, .. } = self.advance();
        Some(Identifier { name, text: &self.names.texts()[name.index()], at })
    }

    fn identifier(&mut self, expected: &str) -> Result<Identifier<'a>> {
        self.optional_identifier().map_or_else(|| self.unexpected(expected), Ok)
    }

    fn next_node(&self) -> NodeId {
        NodeId(self.module.nodes.len())
    }

    fn push(&mut self, node: Node) -> NodeId {
        let id = self.next_node();
        if matches!(
            node,
            Node::Store { .. } | Node::Call(..) | Node::Sample(..) | Node::EmitVertex | Node::EndPrimitive
        ) {
            self.last_effect = id;
        }
        self.module.nodes.push(node);
        id
    }

    fn add_variable(&mut self, variable: Variable) -> VariableId {
        self.module.variables.push(variable);
        VariableId(self.module.variables.len() - 1)
    }

    /// A default precision ends with its scope (section 4.5.3 of GLSL ES 1.00).
    fn close_scope(&mut self) {
        self.float_precision.take_if(|depth| *depth == self.scopes.depth());
        self.scopes.close();
    }

    /// Checks a name that the shader is giving to something new.
    fn check_name(&mut self, Identifier { text, at, .. }: Identifier) -> Result<()> {
        require!(!text.starts_with("gl_"), at, "`{text}` starts with `gl_`, which is reserved");
        if text.contains("__") {
            self.log.tolerate_aloud(at, format_args!("`{text}` contains `__`, which is reserved"))?;
        }
        Ok(())
    }

    /// Whether a function and a variable of one name clash. GLSL 1.10 keeps the two apart; section 4.2 of GLSL 1.20
    /// joins them.
    fn functions_share_names(&self) -> bool {
        self.dialect.has(Gate::since(120, 100))
    }

    fn declare(&mut self, identifier: Identifier, symbol: Symbol) -> Result<()> {
        self.check_name(identifier)?;
        let free = match (self.scopes.get_in_innermost(identifier.name), &symbol) {
            (Some(Symbol::Function), Symbol::Variable(_)) => !self.functions_share_names(),
            (earlier, _) => matches!(earlier, None | Some(Symbol::Faulty)),
        };
        require!(free, identifier.at, "`{}` is already declared in this scope", identifier.text);
        self.scopes.insert(identifier.name, symbol);
        Ok(())
    }

    /// What a name stands for. A built-in variable is declared when it is first named.
    fn resolve(&mut self, identifier: Identifier) -> Result<Symbol> {
        let Identifier { name, text, at } = identifier;
        match self.scopes.get(name) {
            Some(Symbol::Withdrawn) => fail!(at, "`{text}` is missing from the redeclaration of `gl_PerVertex`"),
            Some(Symbol::Faulty) => return Err(Error::echo()),
            Some(symbol) => return Ok(symbol.clone()),
            None => {}
        }
        let symbol = match variables::find(text, self.dialect) {
            Ok(variable) => Symbol::Variable(self.add_variable(variable)),
            Err(_) if &**text == "gl_in" && self.dialect.stage == ir::Stage::Geometry => {
                let members = variables::per_vertex(self.dialect, Storage::In);
                Symbol::Block(self.add_built_in_block(members, Storage::In, false))
            }
            Err(gate) => match gate.or(words::gate(text)) {
                Some(gate) => return self.dialect.refuse(gate, at, &format_args!("`{text}`")),
                None => {
                    self.scopes.insert(name, Symbol::Faulty);
                    fail!(at, "`{text}` is not declared")
                }
            },
        };
        self.scopes.insert_global(name, symbol.clone());
        Ok(symbol)
    }
}
