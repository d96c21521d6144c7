//! Prototypes and definitions of functions.

use super::qualifiers::Qualifiers;
use super::{Identifier, Parser, Symbol};
use crate::builtin::functions;
use crate::dialect::Gate;
use crate::log::{Error, Result, require};
use crate::module::{Body, Direction, Function, FunctionId, Parameter, Storage, Variable};
use crate::types::{Content, Type};

impl<'a> Parser<'a> {
    /// What follows the opening bracket of a function's header.
    pub(super) fn function(&mut self, qualifiers: Qualifiers, result: Type, identifier: Identifier) -> Result<()> {
        let Identifier { text, at, .. } = identifier;
        Qualifiers { precision: false, ..qualifiers }.forbid("the result of a function", at)?;
        require!(!result.is_unsized(), at, "the array that `{text}` returns needs a size");
        require!(!result.contains(Content::Sampler), at, "`{text}` cannot return a sampler");
        let mut parameters = Vec::new();
        let mut names = Vec::new();
        if !self.eat_empty_list() {
            while parameters.is_empty() || self.eat(",") {
                let (parameter, name) = self.parameter()?;
                parameters.push(parameter);
                names.push(name);
            }
            self.expect(")")?;
        }
        let is_main = &**text == "main";
        require!(!is_main || result == Type::Void && parameters.is_empty(), at, "`main` must be `void main()`");

        // GLSL 1.10 alone allows a prototype within a function.
        let is_local = self.scopes.depth() > 0;
        require!(!(is_local && self.functions_share_names()), at, "a function must be declared at global scope");
        let id = self.declare_function(identifier, result, parameters)?;
        if !is_local && self.eat("{") { self.define_function(id, identifier, &names) } else { self.expect(";") }
    }

    fn parameter(&mut self) -> Result<(Parameter, Option<Identifier<'a>>)> {
        let at = self.at();
        let qualifiers = self.qualifiers()?;
        let mut rest = Qualifiers { precision: false, ..qualifiers };
        let direction = match qualifiers.storage {
            "out" => Direction::Out,
            "inout" => Direction::InOut,
            _ => Direction::In,
        };
        if matches!(qualifiers.storage, "in" | "out" | "inout") {
            rest.storage = "";
        }
        if direction == Direction::In {
            rest.constant = false;
        }
        rest.forbid("this parameter", at)?;

        let ty = self.type_specifier(&qualifiers)?;
        let name = self.optional_identifier();
        let ty = self.array_suffix(ty)?;
        require!(ty != Type::Void, at, "a parameter cannot be `void`");
        require!(!ty.is_unsized(), at, "an array parameter needs a size");
        if direction != Direction::In {
            require!(!ty.contains(Content::Sampler), at, "a sampler parameter cannot be `{}`", qualifiers.storage);
            if ty.length().is_some() {
                self.dialect.require(Gate::since(120, 100), at, "an array as an output parameter")?;
            }
        }
        Ok((Parameter { ty, direction, constant: qualifiers.constant }, name))
    }

    /// Finds the overload that an earlier prototype has declared, or else adds it (section 6.1 of GLSL 3.30).
    fn declare_function(
        &mut self,
        identifier: Identifier,
        result: Type,
        parameters: Vec<Parameter>,
    ) -> Result<FunctionId> {
        let Identifier { name, text, at } = identifier;
        match self.scopes.get_in_innermost(name) {
            Some(Symbol::Function) => {}
            Some(Symbol::Variable(_)) if !self.functions_share_names() => {}
            _ => self.declare(identifier, Symbol::Function)?,
        }
        if self.dialect.is_es() {
            // A shader may overload a built-in function, but not replace one (section 4.2.6 of GLSL ES 1.00).
            let first_type = parameters.first().map(|first| &first.ty);
            let built_in = functions::overloads(text, self.dialect, first_type).unwrap_or_default();
            let replaces = built_in.iter().any(|overload| overload.parameters == parameters);
            require!(!replaces, at, "`{text}` is built in, and cannot be redefined");
        }
        let overloads = self.overloads.get(&name).map_or(&[][..], Vec::as_slice);
        if let Some(&id) = overloads.iter().find(|&&id| self.module[id].takes(&parameters)) {
            let earlier = &self.module[id];
            // Section 4.2.7 of GLSL ES 1.00.
            let repeats = self.dialect.version == 100 && earlier.body.is_none() && self.terminal() == ";";
            require!(!repeats, at, "GLSL ES 1.00 allows `{text}` only one prototype");
            require!(earlier.result == result, at, "`{text}` has been declared to return `{}`", earlier.result);
            let same_qualifiers = earlier.parameters == parameters;
            require!(same_qualifiers, at, "`{text}` has been declared with other qualifiers on its parameters");
            return Ok(id);
        }
        let id = FunctionId(self.module.functions.len());
        self.overloads.entry(name).or_default().push(id);
        self.module.functions.push(Function { name: text.clone(), result, parameters, body: None });
        Ok(id)
    }

    /// What follows the opening brace. `names` are those of the parameters.
    fn define_function(&mut self, id: FunctionId, identifier: Identifier, names: &[Option<Identifier>]) -> Result<()> {
        let Identifier { text, at, .. } = identifier;
        require!(self.module[id].body.is_none(), at, "`{text}` is already defined for these parameters");
        self.scopes.open();
        let mut parameters = Vec::with_capacity(names.len());
        for (index, name) in names.iter().enumerate() {
            let Parameter { ty, constant, .. } = self.module[id].parameters[index].clone();
            require!(
                name.is_some() || self.dialect.is_es(),
                at,
                "each parameter needs a name where `{text}` is defined"
            );
            let text = name.map_or_else(|| "".into(), |name| name.text.clone());
            let variable =
                self.add_variable(Variable { read_only: constant, ..Variable::new(text, ty, Storage::Local) });
            if let Some(name) = *name {
                self.declare(name, Symbol::Variable(variable))?;
            }
            parameters.push(variable);
        }
        let first = self.module.nodes.len();
        let result = self.module[id].result.clone();
        let returns = self.function_body(&result)?;
        if !returns && result != Type::Void {
            self.log
                .report(Error::new(Some(at), format_args!("`{text}` must return `{result}`, but has no `return`")))?;
        }
        self.close_scope();
        self.module[id].body = Some(Body { parameters, code: first..self.module.nodes.len() });
        Ok(())
    }
}
