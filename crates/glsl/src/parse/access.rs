//! Naming a variable, and reaching into it: indices, members, swizzles and `length()`.

use ir::Stage;

use super::operand::{Form, Lvalue, Operand};
use super::{Identifier, Parser, Symbol};
use crate::builtin::variables;
use crate::dialect::Gate;
use crate::layout::MemoryLayout;

use crate::log::{Location, Result, fail, require};
use crate::module::{BlockId, Node, NodeId, Storage, Swizzle, VariableId};
use crate::types::{Base, Content, Shape, Type, UNSIZED};

impl Parser<'_> {
    pub(super) fn variable(&mut self, identifier: Identifier) -> Result<Operand> {
        let at = identifier.at;
        match self.resolve(identifier)? {
            Symbol::Variable(variable) => Ok(self.whole(variable, None, at)),
            Symbol::Block(block) => Ok(Operand { ty: Type::Void, at, form: Form::Block(block, None) }),
            Symbol::BlockName => fail!(at, "`{}` is the name of a block, not a variable", identifier.text),
            _ => fail!(at, "`{}` is a function; expected `(` after it", identifier.text),
        }
    }

    /// A variable, which for a member of an array of blocks is in the block with this index.
    pub(super) fn whole(&mut self, variable: VariableId, instance: Option<NodeId>, at: Location) -> Operand {
        self.module[variable].used = true;
        let form = match self.module[variable].value() {
            Some(constant) => Form::Constant(constant.clone()),
            None => {
                let node = self.push(instance.map_or(Node::Variable(variable), |index| Node::Member(variable, index)));
                Form::Lvalue(Lvalue { node, variable, whole: true, repeats: false })
            }
        };
        Operand { ty: self.module[variable].ty.clone(), at, form }
    }

    /// A part of `base`, of type `ty`. For a constant, `scalars` says which it is, unless that depends on an index that
    /// is not constant. Otherwise `node` makes the node that selects it.
    fn part(
        &mut self,
        base: Operand,
        ty: Type,
        scalars: Option<impl Iterator<Item = u32>>,
        node: impl FnOnce(NodeId) -> Node,
    ) -> Result<Operand> {
        let at = base.at;
        let form = match (&base.form, scalars) {
            (Form::Constant(constant), Some(scalars)) => {
                self.count_folded(ty.scalars() as usize, at)?;
                Form::Constant(scalars.map(|scalar| constant[scalar as usize]).collect())
            }
            (Form::Lvalue(outer), _) => {
                Form::Lvalue(Lvalue { node: self.push(node(outer.node)), whole: false, ..*outer })
            }
            _ => {
                let base = self.node(base)?;
                Form::Value(self.push(node(base)))
            }
        };
        Ok(Operand { ty, at, form })
    }

    /// `base[index]`.
    pub(super) fn index(&mut self, base: Operand, index: Operand) -> Result<Operand> {
        let index = self.load(index)?;
        let at = index.at;
        require!(index.is_integer_scalar(), at, "an index must be an integer, not `{}`", index.ty);
        if let Form::Block(block, None) = base.form
            && let Some(length) = self.module[block].instances
        {
            return self.block_index(block, length, index).map(|form| Operand { form, ..base });
        }
        let Some((element, length)) = base.ty.indexed() else {
            fail!(base.at, "only an array, a matrix or a vector can be indexed, not `{}`", base.ty);
        };
        let constant = check_bounds(&index, length)?;
        if let Form::Lvalue(Lvalue { variable, whole: true, .. }) = base.form {
            let last = (length != UNSIZED).then(|| length - 1);
            self.extend(variable, constant.or(last), at)?;
        }
        // Before GLSL 1.30, no rule forbade this (section 4.1.7 of GLSL 3.30).
        if constant.is_none() && element.contains(Content::Sampler) && self.dialect.has(Gate::V130) {
            let specified = Gate::since(400, 320);
            // Drivers apply the rule to arrays of samplers, and not to arrays of structures that hold them.
            let gate =
                if matches!(element, Type::Struct(_)) { specified.tolerated_in(Gate::ALWAYS) } else { specified };
            self.dialect.require(gate, at, "a sampler index that is not a constant expression")?;
        }
        let size = element.scalars();
        let scalars = constant.map(|index| (0..size).map(move |scalar| index * size + scalar));
        let index = self.node(index)?;
        self.part(base, element, scalars, |base| Node::Index(base, index))
    }

    /// Notes the highest index that may be used. There is none for a variable index into an array with no size.
    fn extend(&mut self, variable: VariableId, index: Option<u32>, at: Location) -> Result<()> {
        let variable = &mut self.module[variable];
        let name = &variable.name;
        if variable.ty.length().is_none() {
            return Ok(());
        }
        let Some(index) = index else {
            fail!(at, "array `{name}` has no size, so its index must be a constant expression")
        };
        if let Some((longest, limit)) = variables::longest(name) {
            require!(index < longest, at, "an index of `{name}` must be below {limit}, which is {longest}");
        }

        variable.extent = variable.extent.max(index + 1);
        Ok(())
    }

    /// One of an array of `length` blocks.
    fn block_index(&mut self, id: BlockId, length: u32, index: Operand) -> Result<Form> {
        let block = &mut self.module[id];
        let name = &block.name;
        let at = index.at;
        match check_bounds(&index, length)? {
            Some(constant) => block.extent = block.extent.max(constant + 1),
            // Section 4.3.7 of GLSL 3.30.
            None if block.storage == Storage::Uniform => {
                let feature = "a uniform block index that is not a constant expression";
                self.dialect.require(Gate::since(400, 320), at, feature)?;
            }
            None if length == UNSIZED => {
                fail!(at, "block `{name}` has no size, so its index must be a constant expression")
            }
            None => {}
        }
        Ok(Form::Block(id, Some(self.node(index)?)))
    }

    /// A dot and what follows it.
    pub(super) fn selection(&mut self, base: Operand) -> Result<Operand> {
        self.advance();
        let Identifier { text, at, .. } = self.identifier("the name of a member")?;
        if self.eat("(") {
            require!(&**text == "length", at, "`{text}` is not a method; expected `length`");
            require!(self.eat_empty_list(), self.at(), "`length` takes no arguments");
            return self.length(base, at);
        }
        match (&base.form, &base.ty) {
            (&Form::Block(block, index), _) => {
                let block = &self.module[block];
                let is_one_block = block.instances.is_none() || index.is_some();
                require!(is_one_block, at, "block `{}` is an array; expected an index", block.name);
                let member = block.members.iter().find(|&&member| self.module[member].name == *text);
                let Some(&member) = member else { fail!(at, "block `{}` has no member `{text}`", block.name) };
                Ok(self.whole(member, index, base.at))
            }
            (_, Type::Struct(structure)) => {
                let found = structure.fields.iter().enumerate().find(|(_, field)| field.name == *text);
                let Some((index, field)) = found else { fail!(at, "`{}` has no member `{text}`", base.ty) };
                let ty = field.ty.clone();
                let first = MemoryLayout::Packed.offset(field);
                let scalars = first..first + ty.scalars();
                self.part(base, ty, Some(scalars), |base| Node::Field(base, index))
            }
            (_, &Type::Numeric(shape)) if !shape.is_matrix() => self.swizzle(base, shape, text, at),
            (_, ty) => fail!(at, "`{ty}` has no members; `.{text}` needs a structure or a vector"),
        }
    }

    /// `base.length()`, which is a constant and does not read `base`.
    fn length(&mut self, base: Operand, at: Location) -> Result<Operand> {
        self.dialect.require(Gate::V120, at, "`length()`")?;
        let length = match base.form {
            Form::Block(block, None) => self.module[block].instances,
            _ => base.ty.length(),
        };
        let hint = if self.dialect.stage == Stage::Geometry { ", or an input layout before it" } else { "" };
        match length {
            None => fail!(at, "`length()` needs an array, not `{}`", base.ty),
            Some(UNSIZED) => fail!(at, "`length()` needs an array with a size{hint}"),
            Some(length) => Ok(Operand::scalar(Base::Int, length, base.at)),
        }
    }

    /// `base.text`, where `base` has this shape (section 5.5 of GLSL 3.30).
    fn swizzle(&mut self, base: Operand, shape: Shape, text: &str, at: Location) -> Result<Operand> {
        if shape.is_scalar() {
            self.dialect.require(Gate::since(420, crate::dialect::NEVER), at, "a swizzle of a scalar")?;
        }
        let set = ["xyzw", "rgba", "stpq"].into_iter().find(|set| text.chars().all(|letter| set.contains(letter)));
        let Some(set) = set.filter(|_| text.len() <= 4) else {
            fail!(at, "`{text}` is not a swizzle; expected up to four letters from one of `xyzw`, `rgba` and `stpq`");
        };
        let mut swizzle = Swizzle { components: [0; 4], length: text.len() as u8 };
        for (component, letter) in swizzle.components.iter_mut().zip(text.chars()) {
            *component = set.find(letter).unwrap_or(0) as u8;
            require!(*component < shape.rows, at, "`{shape}` has no component `{letter}`");
        }
        let components = swizzle.as_slice();
        let ty = shape.base.vector(swizzle.length).into();
        let scalars = components.iter().map(|&component| component.into());
        let mut part = self.part(base, ty, Some(scalars), |base| Node::Swizzle(base, swizzle))?;
        if let Form::Lvalue(lvalue) = &mut part.form {
            lvalue.repeats |= (1..components.len()).any(|later| components[..later].contains(&components[later]));
        }
        Ok(part)
    }
}

/// The value of an index, if it is constant.
fn check_bounds(index: &Operand, length: u32) -> Result<Option<u32>> {
    let Some(value) = index.integer() else { return Ok(None) };
    require!(value >= 0, index.at, "the index {value} is negative");
    require!(length == UNSIZED || value < length.into(), index.at, "the index {value} must be below {length}");
    Ok(Some(value.min(i32::MAX.into()) as u32))
}
