//! Type specifiers: names of types, structures, array sizes and precision.

use std::sync::Arc;

use ir::Stage;
use rustc_hash::FxHashSet;

use super::qualifiers::Qualifiers;
use super::{Identifier, Parser, Symbol, WordClass};
use crate::dialect::Gate;
use crate::limits;
use crate::log::{Location, Result, fail, require};
use crate::types::{Base, Type, UNSIZED};

/// A member of a structure or a block.
pub struct Member<'a> {
    pub qualifiers: Qualifiers<'a>,
    pub identifier: Identifier<'a>,
    pub ty: Type,
}

impl<'a> Parser<'a> {
    /// The type that the next token names.
    pub(super) fn named_type(&self) -> Option<&Type> {
        let name = self.token().name;
        match (&self.words[name.index()], self.scopes.get(name)) {
            (WordClass::Type(ty), _) | (_, Some(Symbol::Struct(ty))) => Some(ty),
            _ => None,
        }
    }

    /// The name of a type, with any array size.
    pub(super) fn type_name(&mut self) -> Result<Type> {
        let Some(ty) = self.named_type().cloned() else { return self.unexpected("a type") };
        self.advance();
        self.array_of_type(ty)
    }

    /// The brackets of `float[2] a`, which the first version allows only after the name.
    fn array_of_type(&mut self, ty: Type) -> Result<Type> {
        if self.terminal() == "[" {
            self.dialect.require(Gate::since(120, 100), self.at(), "an array size after a type")?;
        }
        self.array_suffix(ty)
    }

    /// A type's name or a structure's definition. `qualifiers` are those that came before it.
    pub(super) fn type_specifier(&mut self, qualifiers: &Qualifiers) -> Result<Type> {
        let at = self.at();
        let ty = if self.eat("struct") {
            let structure = self.structure()?;
            self.array_of_type(structure)?
        } else {
            self.type_name()?
        };
        let base = ty.element().shape().map(|shape| shape.base);
        let may_have_precision =
            base.is_some_and(|base| base != Base::Bool) || matches!(ty.element(), Type::Sampler(_));
        require!(may_have_precision || !qualifiers.precision, at, "`{ty}` cannot have a precision");
        // Floats in a fragment shader have no precision until it gives them one (section 4.5.3 of GLSL ES 1.00).
        if self.dialect.is_es() && self.dialect.stage == Stage::Fragment && base == Some(Base::Float) {
            let has_precision = qualifiers.precision || self.float_precision.is_some();
            require!(has_precision, at, "`{ty}` needs a precision, or a default such as `precision mediump float;`");
        }
        Ok(ty)
    }

    /// Types within types are the one place where the parser recurses.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let limit = limits::TYPE_NESTING;
        require!(self.type_nesting < limit, self.at(), "types are nested more deeply than the limit of {limit}");
        self.type_nesting += 1;
        let result = parse(self);
        self.type_nesting -= 1;
        result
    }

    /// Makes `element` an array if brackets follow.
    pub(super) fn array_suffix(&mut self, element: Type) -> Result<Type> {
        let at = self.at();
        let Some(length) = self.array_size()? else { return Ok(element) };
        let is_nested = element.length().is_some() || self.terminal() == "[";
        require!(!is_nested, at, "{} does not have arrays of arrays", self.dialect);
        self.array_type(element, length, at)
    }

    /// The size in any brackets that follow, which is [`UNSIZED`] if they are empty.
    pub(super) fn array_size(&mut self) -> Result<Option<i64>> {
        if !self.eat("[") {
            return Ok(None);
        }
        if self.eat("]") {
            return Ok(Some(UNSIZED.into()));
        }
        let at = self.at();
        let sequences_before = self.sequences;
        let length = self.nested(|parser| parser.constant_integer("an array size"))?;
        // `(1, 2)` is not a constant expression from GLSL 1.20 on (section 4.3.3).
        let has_comma = self.sequences > sequences_before;
        require!(!(has_comma && self.dialect.has(Gate::V120)), at, "an array size cannot use the comma operator");
        require!(length > 0, at, "an array size must be positive, not {length}");
        self.expect("]")?;
        Ok(Some(length))
    }

    pub(super) fn array_type(&self, element: Type, length: i64, at: Location) -> Result<Type> {
        require!(element != Type::Void, at, "an array cannot hold `void`");
        require!(length <= i32::MAX.into(), at, "an array size must fit in an `int`, unlike {length}");
        Ok(element.array(length as u32))
    }

    /// What follows `struct`.
    fn structure(&mut self) -> Result<Type> {
        let at = self.at();
        let identifier = self.optional_identifier();
        let members = self.nested(Parser::members)?;
        let mut fields: Vec<(Arc<str>, Type)> = Vec::with_capacity(members.len());
        for Member { qualifiers, identifier, ty } in members {
            self.check_name(identifier)?;
            Qualifiers { precision: false, ..qualifiers }.forbid("a member of a structure", identifier.at)?;
            require!(!ty.is_unsized(), identifier.at, "member `{}` needs an array size", identifier.text);
            fields.push((identifier.text.clone(), ty));
        }
        let name = identifier.map_or_else(|| "struct".into(), |identifier| identifier.text.clone());
        let ty = Type::structure(name, fields);
        let limit = limits::NESTED_MEMBERS;
        require!(ty.nested_members() <= limit, at, "the structure exceeds the limit of {limit} nested members");
        let depth = limits::TYPE_NESTING;
        require!(ty.depth() <= depth, at, "structures are nested more deeply than the limit of {depth}");
        if let Some(identifier) = identifier {
            self.declare(identifier, Symbol::Struct(ty.clone()))?;
        }
        Ok(ty)
    }

    /// The braces of a structure or a block, and all between them.
    pub(super) fn members(&mut self) -> Result<Vec<Member<'a>>> {
        self.expect("{")?;
        let mut members = Vec::new();
        let mut names = FxHashSet::default();
        while members.is_empty() || !self.eat("}") {
            let qualifiers = self.qualifiers()?;
            // Only GLSL 1.10 lets one definition stand within another (section 4.1.8).
            let defines_structure = self.terminal() == "struct";
            require!(
                !defines_structure || self.dialect.version == 110,
                self.at(),
                "a structure cannot be defined here"
            );
            let ty = self.type_specifier(&qualifiers)?;
            loop {
                let identifier @ Identifier { name, text, at } = self.identifier("the name of a member")?;
                require!(names.insert(name), at, "two members are named `{text}`");
                require!(ty != Type::Void, at, "member `{text}` cannot be `void`");
                require!(names.len() <= limits::MEMBERS, at, "the limit of {} members is exceeded", limits::MEMBERS);
                members.push(Member { qualifiers, identifier, ty: self.array_suffix(ty.clone())? });
                if !self.eat(",") {
                    break;
                }
            }
            self.semicolon()?;
        }
        Ok(members)
    }

    /// What follows `precision`. Everything is computed at the highest precision whatever it says.
    pub(super) fn default_precision(&mut self) -> Result<()> {
        if !["lowp", "mediump", "highp"].into_iter().any(|precision| self.eat(precision)) {
            return self.unexpected("`lowp`, `mediump` or `highp`");
        }
        let at = self.at();
        match self.type_name()? {
            ty if ty == Type::FLOAT => _ = self.float_precision.get_or_insert(self.scopes.depth()),
            ty if ty == Type::INT || matches!(ty, Type::Sampler(_)) => {}
            ty => fail!(at, "only `float`, `int` and samplers have a default precision, not `{ty}`"),
        }
        self.semicolon()
    }
}
