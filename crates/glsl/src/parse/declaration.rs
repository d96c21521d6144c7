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
        if self.terminal() != ";" {
            return self.declaration();
        }
        let gate = Gate::since(460, NEVER).tolerated_in(Gate::ALWAYS);
        self.dialect.require(gate, self.at(), "a `;` with no declaration")?;
        self.expect(";")
    }

    /// Tells a declaration from an expression, which may also start with a type: `float[2] a` from `float[2](a, b)`.
    pub(super) fn starts_declaration(&self) -> bool {
        if matches!(self.terminal(), "struct" | "precision") || qualifiers::rank(self.terminal()).is_some() {
            return true;
        }
        if self.named_type().is_none() {
            return false;
        }
        let mut open_brackets = 0;
        for distance in 1..self.tokens.len() {
            match self.terminal_ahead(distance) {
                "[" => open_brackets += 1,
                terminal if open_brackets == 0 => return terminal != "(",
                "]" => open_brackets -= 1,
                // The bracket is never closed, and looking further for each such statement would take too long.
                ";" => break,
                _ => {}
            }
        }
        true
    }

    /// Any declaration, global or local: of variables, a function, a block, a structure or a default.
    pub(super) fn declaration(&mut self) -> Result<()> {
        if self.eat("precision") {
            return self.default_precision();
        }
        let at = self.at();
        let qualifiers = self.qualifiers()?;
        let is_global = self.scopes.depth() == 0;
        if is_global && self.eat(";") {
            return self.default_layout(qualifiers, at);
        }
        if is_global && self.is_identifier(self.token()) && self.terminal_ahead(1) == "{" {
            return self.block(qualifiers, at);
        }
        let is_only_invariant = qualifiers == Qualifiers { invariant: true, ..Qualifiers::default() };
        if is_only_invariant && self.named_type().is_none() {
            return self.invariant_statement();
        }
        let ty = self.type_specifier(&qualifiers)?;
        if self.eat(";") {
            let rest = Qualifiers { precision: false, constant: false, storage: "", ..qualifiers };
            return rest.forbid("a type with no variable", at);
        }
        // The grammar lets the first name of a list be missing: `int, a;` (chapter 9 of GLSL 3.30).
        let lacks_first_name = self.eat(",");
        let mut identifier = self.identifier("a name")?;
        if !lacks_first_name && self.eat("(") {
            return self.function(qualifiers, ty, identifier);
        }
        let first_node = self.module.nodes.len();
        loop {
            self.declarator(qualifiers, ty.clone(), identifier)?;
            if !self.eat(",") {
                break;
            }
            identifier = self.identifier("a name")?;
        }
        let code = first_node..self.module.nodes.len();
        if is_global && !code.is_empty() {
            self.module.initializers.push(code);
        }
        self.semicolon()
    }

    /// The condition of a loop that declares a variable.
    pub(super) fn condition_declaration(&mut self) -> Result<Operand> {
        let qualifiers = self.qualifiers()?;
        let ty = self.type_specifier(&qualifiers)?;
        let identifier = self.identifier("a name")?;
        if self.terminal() != "=" {
            return self.unexpected("`=`");
        }
        self.declarator(qualifiers, ty, identifier)?;
        self.variable(identifier)
    }

    /// What follows one name in a list of variables: any array size, and any initializer.
    fn declarator(&mut self, qualifiers: Qualifiers, ty: Type, identifier: Identifier) -> Result<()> {
        let Identifier { name, text, at } = identifier;
        let ty = self.array_suffix(ty)?;
        let earlier = self.earlier_declaration(identifier)?;
        let mut variable = self.qualified_variable(qualifiers, ty, identifier)?;
        // A name comes into scope only after its initializer (section 4.2 of GLSL 3.30).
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
        // Constants are folded into their uses, and the linker gives uniforms their first values.
        let is_stored = variable.value().is_none() && matches!(variable.storage, Storage::Local | Storage::Global);
        let id = match earlier {
            Some(earlier) => {
                self.redeclare(earlier, variable, qualifiers, at)?;
                earlier
            }
            None => {
                let id = self.add_variable(variable);
                self.declare(identifier, Symbol::Variable(id))?;
                id
            }
        };
        match value {
            Some(value) if is_stored => {
                let value = self.node(value)?;
                self.set(id, value);
            }
            // A local variable starts as zero each time, also in a loop.
            None if self.module[id].storage == Storage::Local && earlier.is_none() => _ = self.push(Node::Clear(id)),
            _ => {}
        }
        Ok(())
    }

    /// The variable that a declaration of this name would redeclare: one of the same scope, or a built-in one.
    fn earlier_declaration(&mut self, identifier: Identifier) -> Result<Option<VariableId>> {
        let is_built_in =
            || identifier.text.starts_with("gl_") && variables::find(identifier.text, self.dialect).is_ok();
        let symbol = match self.scopes.get_in_innermost(identifier.name) {
            Some(symbol) => symbol.clone(),
            None if self.scopes.depth() == 0 && is_built_in() => self.resolve(identifier)?,
            None => return Ok(None),
        };
        Ok(if let Symbol::Variable(earlier) = symbol { Some(earlier) } else { None })
    }

    /// What follows `=`. It gives an array with no size its own.
    fn initializer(&mut self, variable: &mut Variable, at: Location) -> Result<Operand> {
        let name = variable.name.clone();
        let is_interface = matches!(variable.storage, Storage::In | Storage::Out);
        require!(!is_interface, at, "{} `{name}` cannot have an initializer", variable.storage.noun());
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
        // Section 4.3 of GLSL ES 1.00 asks it of every global variable.
        let must_be_constant = variable.read_only || variable.storage == Storage::Global && self.dialect.is_es();
        variable.constant = value.constant().cloned();
        variable.initialized = true;
        let is_allowed = variable.constant.is_some() || !must_be_constant;
        require!(is_allowed, value.at, "the initializer of `{name}` must be a constant expression");
        Ok(value)
    }

    /// A declaration may give an array its size (section 4.1.9 of GLSL 3.30), and a few built-in variables their
    /// qualifiers (sections 4.3.8.1 and 4.3.9.1).
    fn redeclare(&mut self, id: VariableId, new: Variable, qualifiers: Qualifiers, at: Location) -> Result<()> {
        let old = &self.module[id];
        let name = &new.name;
        require!(old.builtin.is_some() || old.ty.is_unsized(), at, "`{name}` is already declared in this scope");
        require!(old.block.is_none(), at, "`{name}` is a member of a block, so it cannot be redeclared");
        let is_array = old.ty.is_unsized() && new.ty.length().is_some() && new.ty.element() == old.ty.element();
        let same_type = is_array || old.ty == new.ty;
        require!(same_type, at, "`{name}` is `{}`, so it cannot be redeclared as `{}`", old.ty, new.ty);
        let noun = old.storage.noun();
        require!(old.storage == new.storage, at, "{noun} `{name}` cannot be redeclared with other storage");
        let is_varying_color = name.ends_with("Color") && &**name != "gl_FragColor" && !self.is_attribute(old);
        if is_array {
            self.resize(id, new.ty.clone(), at)?;
        } else if &**name == "gl_FragCoord" {
            self.dialect.require(FRAG_COORD_CONVENTIONS, at, "a redeclaration of `gl_FragCoord`")?;
            let is_in_time = self.module.layout.frag_coord.is_some() || !old.used;
            require!(is_in_time, at, "`{name}` must be redeclared before it is used");
            let known = &mut self.module.layout.frag_coord;
            agree(known, Some(qualifiers.layout.frag_coord), "layout of `gl_FragCoord`", at)?;
        } else if is_varying_color {
            self.dialect.require(Gate::V130, at, format_args!("a redeclaration of `{name}`"))?;
        } else {
            fail!(at, "`{name}` is built in, and cannot be redeclared");
        }
        let old = &mut self.module[id];
        old.centroid |= new.centroid;
        old.invariant |= new.invariant;
        old.constant = new.constant;
        old.initialized = new.initialized;
        if new.interpolation != Interpolation::Default {
            old.interpolation = new.interpolation;
        }
        Ok(())
    }

    /// Gives an array that had no size the type `ty`.
    pub(super) fn resize(&mut self, id: VariableId, ty: Type, at: Location) -> Result<()> {
        let variable = &mut self.module[id];
        let Variable { name, extent, .. } = variable;
        let length = ty.length().unwrap_or(0);
        require!(ty.is_unsized() || length >= *extent, at, "`{name}` needs at least {extent} elements for its indices");
        if let Some((longest, limit)) = variables::longest(name) {
            require!(length <= longest, at, "`{name}` cannot be longer than {limit}, which is {longest}");
        }
        variable.ty = ty;
        Ok(())
    }

    /// The names of `invariant gl_Position, color;`.
    fn invariant_statement(&mut self) -> Result<()> {
        require!(self.scopes.depth() == 0, self.at(), "`invariant` must be at global scope");
        loop {
            let identifier @ Identifier { text, at, .. } = self.identifier("a type or the name of a variable")?;
            let Symbol::Variable(id) = self.resolve(identifier)? else { fail!(at, "`{text}` is not a variable") };
            let passes = self.may_be_invariant(&self.module[id]);
            require!(passes, at, "`{text}` does not pass between stages, so it cannot be `invariant`");
            require!(!self.module[id].used, at, "`{text}` must be made `invariant` before it is used");
            self.module[id].invariant = true;
            if !self.eat(",") {
                return self.expect(";");
            }
        }
    }
}
