//! Declarations of variables, their initializers, and the redeclarations that the language allows.

use ir::Interpolation;

use super::operand::Operand;
use super::qualifiers::{self, FRAG_COORD_CONVENTIONS, Qualifiers, agree};
use super::{Identifier, Parser, Symbol};
use crate::builtin::variables;
use crate::dialect::{Gate, NEVER};
use crate::log::{Location, Result, fail, require};
use crate::module::{Node, Storage, Variable, VariableId};
use crate::types::{Content, Type};

impl Parser<'_> {
    pub(super) fn external_declaration(&mut self) -> Result<()> {
        if self.symbol() != ";" {
            return self.declaration();
        }
        let gate = Gate::since(460, NEVER).tolerated_in(Gate::ALWAYS);
        self.dialect.require(gate, self.at(), "a `;` with no declaration")?;
        self.expect(";")
    }

    /// Tells a declaration from an expression, which may also start with a type.
    pub(super) fn starts_declaration(&self) -> bool {
        if matches!(self.symbol(), "struct" | "precision") || qualifiers::rank(self.symbol()).is_some() {
            return true;
        }
        if self.named_type().is_none() {
            return false;
        }
        let (mut distance, mut open) = (1, 0);
        while distance < self.tokens.len() && (open > 0 || self.symbol_ahead(distance) == "[") {
            open += i32::from(self.symbol_ahead(distance) == "[") - i32::from(self.symbol_ahead(distance) == "]");
            distance += 1;
        }
        self.symbol_ahead(distance) != "("
    }

    pub(super) fn declaration(&mut self) -> Result<()> {
        if self.eat("precision") {
            return self.default_precision();
        }
        let (at, qualifiers) = (self.at(), self.qualifiers()?);
        let is_global = self.scopes.depth() == 0;
        if is_global && self.eat(";") {
            return self.default_layout(qualifiers, at);
        }
        if is_global && self.is_identifier(self.token()) && self.symbol_ahead(1) == "{" {
            return self.block(qualifiers, at);
        }
        if qualifiers == (Qualifiers { invariant: true, ..Qualifiers::default() }) && self.named_type().is_none() {
            return self.invariant_statement();
        }
        let ty = self.type_specifier(&qualifiers)?;
        if self.eat(";") {
            return Qualifiers { precision: false, constant: false, storage: "", ..qualifiers }
                .forbid("a type with no variable", at);
        }
        // The grammar lets the first name of a list be missing: `int, a;` (chapter 9 of GLSL 3.30).
        let lacks_first_name = self.eat(",");
        let mut identifier = self.identifier("a name")?;
        if !lacks_first_name && self.eat("(") {
            return self.function(qualifiers, ty, identifier);
        }
        let first = self.module.nodes.len();
        loop {
            self.declarator(qualifiers, ty.clone(), identifier)?;
            if !self.eat(",") {
                break;
            }
            identifier = self.identifier("a name")?;
        }
        if is_global && first < self.module.nodes.len() {
            self.module.initializers.push(first..self.module.nodes.len());
        }
        self.semicolon()
    }

    /// The condition of a loop that declares a variable.
    pub(super) fn condition_declaration(&mut self) -> Result<Operand> {
        let qualifiers = self.qualifiers()?;
        let ty = self.type_specifier(&qualifiers)?;
        let identifier = self.identifier("a name")?;
        if self.symbol() != "=" {
            return self.unexpected("`=`");
        }
        self.declarator(qualifiers, ty, identifier)?;
        self.variable(identifier)
    }

    fn declarator(&mut self, qualifiers: Qualifiers, ty: Type, identifier: Identifier) -> Result<()> {
        let Identifier { name, text, at } = identifier;
        let ty = self.array_suffix(ty)?;
        let earlier = match self.scopes.get_in_innermost(name) {
            Some(&Symbol::Variable(earlier)) => Some(earlier),
            None if self.scopes.depth() == 0
                && text.starts_with("gl_")
                && variables::find(text, self.dialect).is_ok() =>
            {
                if let Symbol::Variable(built_in) = self.resolve(identifier)? { Some(built_in) } else { None }
            }
            _ => None,
        };
        let mut variable = self.qualified_variable(qualifiers, ty, identifier)?;
        // A name comes into scope only after its initializer.
        let value = match self.eat("=").then(|| self.initializer(&mut variable, at)).transpose() {
            // The type is known all the same, so the uses of the variable can be checked.
            Err(error) if earlier.is_none() && !qualifiers.constant && !variable.ty.is_unsized() => {
                let id = self.add_variable(variable);
                self.scopes.insert(name, Symbol::Variable(id));
                return Err(error);
            }
            value => value?,
        };
        require!(value.is_some() || !qualifiers.constant, at, "constant `{text}` needs an initializer");
        require!(!(variable.ty.is_unsized() && self.dialect.is_es()), at, "array `{text}` needs a size");
        let is_stored = variable.value().is_none() && matches!(variable.storage, Storage::Local | Storage::Global);
        let id = match earlier {
            Some(earlier) => self.redeclare(earlier, variable, qualifiers, at).map(|()| earlier)?,
            None => {
                let id = self.add_variable(variable);
                self.declare(identifier, Symbol::Variable(id)).map(|()| id)?
            }
        };
        match value {
            Some(value) if is_stored => {
                let value = self.node(value)?;
                self.set(id, value);
            }
            None if self.module[id].storage == Storage::Local && earlier.is_none() => _ = self.push(Node::Clear(id)),
            _ => {}
        }
        Ok(())
    }

    fn initializer(&mut self, variable: &mut Variable, at: Location) -> Result<Operand> {
        let (name, noun) = (variable.name.clone(), variable.storage.noun());
        require!(
            !matches!(variable.storage, Storage::In | Storage::Out),
            at,
            "{noun} `{name}` cannot have an initializer"
        );
        require!(!variable.ty.contains(Content::Sampler), at, "sampler `{name}` cannot have an initializer");
        if variable.storage == Storage::Uniform {
            self.dialect.require(Gate::since(120, NEVER), at, "an initializer of a uniform")?;
        }
        if variable.ty.length().is_some() {
            self.dialect.require(Gate::V120, at, "an initializer of an array")?;
        }
        let value = self.assignment_expression()?;
        if variable.ty.is_unsized() && value.ty.length().is_some() && value.ty.element() == variable.ty.element() {
            variable.ty = value.ty.clone();
        }
        let value = self.convert(value, &variable.ty, format_args!("the initializer of `{name}`"))?;
        let must_be_constant = variable.read_only || variable.storage == Storage::Global && self.dialect.is_es();
        require!(
            value.constant().is_some() || !must_be_constant,
            value.at,
            "the initializer of `{name}` must be a constant expression"
        );
        (variable.constant, variable.initialized) = (value.constant().cloned(), true);
        Ok(value)
    }

    /// A declaration may give an array its size, and a few built-in variables their qualifiers.
    fn redeclare(&mut self, id: VariableId, new: Variable, qualifiers: Qualifiers, at: Location) -> Result<()> {
        let (old, name) = (&self.module[id], &new.name);
        require!(old.builtin.is_some() || old.ty.is_unsized(), at, "`{name}` is already declared in this scope");
        require!(old.block.is_none(), at, "`{name}` is a member of a block, so it cannot be redeclared");
        let is_array = old.ty.is_unsized() && new.ty.length().is_some() && new.ty.element() == old.ty.element();
        require!(
            is_array || old.ty == new.ty,
            at,
            "`{name}` is `{}`, so it cannot be redeclared as `{}`",
            old.ty,
            new.ty
        );
        require!(
            old.storage == new.storage,
            at,
            "{} `{name}` cannot be redeclared with other storage",
            old.storage.noun()
        );
        match &**name {
            _ if is_array => self.resize(id, new.ty.clone(), at)?,
            "gl_FragCoord" => {
                self.dialect.require(FRAG_COORD_CONVENTIONS, at, "a redeclaration of `gl_FragCoord`")?;
                let known = &mut self.module.layout.frag_coord;
                require!(
                    known.is_some() || !self.module.variables[id.0].used,
                    at,
                    "`{name}` must be redeclared before it is used"
                );
                agree(known, Some(qualifiers.layout.frag_coord), "layout of `gl_FragCoord`", at)?;
            }
            _ if name.ends_with("Color") && &**name != "gl_FragColor" && !self.is_attribute(old) => {
                self.dialect.require(Gate::V130, at, format_args!("a redeclaration of `{name}`"))?;
            }
            _ => fail!(at, "`{name}` is built in, and cannot be redeclared"),
        }
        let old = &mut self.module[id];
        (old.centroid, old.invariant) = (old.centroid | new.centroid, old.invariant | new.invariant);
        (old.constant, old.initialized) = (new.constant, new.initialized);
        if new.interpolation != Interpolation::Default {
            old.interpolation = new.interpolation;
        }
        Ok(())
    }

    /// Gives an array that had no size the type `ty`.
    pub(super) fn resize(&mut self, id: VariableId, ty: Type, at: Location) -> Result<()> {
        let variable = &mut self.module[id];
        let (name, length) = (&variable.name, ty.length().unwrap_or(0));
        require!(
            ty.is_unsized() || length >= variable.extent,
            at,
            "`{name}` needs at least {} elements for its indices",
            variable.extent
        );
        if let Some((longest, limit)) = variables::longest(name) {
            require!(length <= longest, at, "`{name}` cannot be longer than {limit}, which is {longest}");
        }
        variable.ty = ty;
        Ok(())
    }

    fn invariant_statement(&mut self) -> Result<()> {
        require!(self.scopes.depth() == 0, self.at(), "`invariant` must be at global scope");
        loop {
            let identifier @ Identifier { text, at, .. } = self.identifier("a type or the name of a variable")?;
            let Symbol::Variable(id) = self.resolve(identifier)? else { fail!(at, "`{text}` is not a variable") };
            require!(
                self.may_be_invariant(&self.module[id]),
                at,
                "`{text}` does not pass between stages, so it cannot be `invariant`"
            );
            require!(!self.module[id].used, at, "`{text}` must be made `invariant` before it is used");
            self.module[id].invariant = true;
            if !self.eat(",") {
                return self.expect(";");
            }
        }
    }
}
