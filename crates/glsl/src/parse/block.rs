//! Interface blocks, and redeclarations of `gl_PerVertex`.

use ir::Stage;

use super::qualifiers::{Qualifiers, UNIFORM_BLOCKS};
use super::specifier::Member;
use super::{Identifier, Parser, Symbol};
use crate::builtin::variables;
use crate::dialect::Gate;
use crate::layout::MemoryLayout;
use crate::limits;
use crate::log::{Location, Result, fail, require};
use crate::module::{Block, BlockId, Packing, Storage, Variable, VariableId};
use crate::types::UNSIZED;

/// What follows the members of a block: `lights[2]`, `lights` or nothing.
#[derive(Clone, Copy)]
struct Instance<'a> {
    identifier: Option<Identifier<'a>>,
    /// Present for an array of blocks.
    length: Option<u32>,
}

impl<'a> Parser<'a> {
    /// What follows the qualifiers of an interface block (section 4.3.7 of GLSL 3.30).
    pub(super) fn block(&mut self, qualifiers: Qualifiers, at: Location) -> Result<()> {
        let (storage, gate) = match qualifiers.storage {
            "uniform" => (Storage::Uniform, UNIFORM_BLOCKS),
            "in" => (Storage::In, Gate::V150.except(Stage::Vertex)),
            "out" => (Storage::Out, Gate::V150.except(Stage::Fragment)),
            _ => fail!(at, "a block must be `uniform`, `in` or `out`"),
        };
        self.dialect.require(gate, at, format_args!("`{}` blocks", qualifiers.storage))?;
        let mut rest = Qualifiers { storage: "", ..qualifiers };
        let mut packing = Packing::Shared;
        let mut layout = MemoryLayout::Packed;
        if storage == Storage::Uniform {
            packing = rest.layout.packing.take().unwrap_or(self.default_packing);
            layout = rest.layout.matrices.take().unwrap_or(self.default_matrices);
        }
        rest.forbid("a block", at)?;

        let name = self.identifier("the name of a block")?;
        let members = self.members()?;
        let instance = self.instance(storage)?;
        self.semicolon()?;
        let variables = members.iter().map(|member| self.block_member(member, qualifiers.storage, storage, layout));
        let variables = variables.collect::<Result<Vec<Variable>>>()?;

        let taken = self.module.blocks.iter().any(|block| block.name == *name.text && block.storage == storage);
        require!(!taken, name.at, "{} block `{}` has already been declared or used", storage.noun(), name.text);
        require!(self.module.blocks.len() < limits::MEMBERS, at, "the limit of {} blocks is exceeded", limits::MEMBERS);
        if &**name.text == Block::BUILT_IN {
            return self.redeclare_per_vertex(variables, storage, instance, at);
        }

        // An input block and an output block may share their name.
        if !matches!(self.scopes.get(name.name), Some(Symbol::BlockName)) {
            self.declare(name, Symbol::BlockName)?;
        }
        let block = Block {
            name: name.text.clone(),
            storage,
            instance: instance.identifier.map(|identifier| identifier.text.clone()),
            instances: instance.length,
            extent: 0,
            members: Vec::new(),
            packing,
            declared: true,
        };
        let id = self.add_block(block, variables);
        if let Some(identifier) = instance.identifier {
            members.iter().try_for_each(|member| self.check_name(member.identifier))?;
            return self.declare(identifier, Symbol::Block(id));
        }
        for (member, variable) in members.iter().zip(self.module[id].members.clone()) {
            self.declare(member.identifier, Symbol::Variable(variable))?;
        }
        Ok(())
    }

    /// Checks a member of the block that is about to be added. That has the storage `keyword`, and `layout` unless the
    /// member says otherwise.
    fn block_member(&self, member: &Member, keyword: &str, storage: Storage, layout: MemoryLayout) -> Result<Variable> {
        let Identifier { text, at, .. } = member.identifier;
        let own_keyword = member.qualifiers.storage;
        let agrees = own_keyword.is_empty() || own_keyword == keyword;
        require!(agrees, at, "member `{text}` cannot be `{own_keyword}` in this block");
        let mut rest = Qualifiers { storage: "", precision: false, ..member.qualifiers };
        let mut variable = Variable::new(text.clone(), member.ty.clone(), storage);
        variable.block = Some(BlockId(self.module.blocks.len()));
        if storage == Storage::Uniform {
            variable.layout = rest.layout.matrices.take().unwrap_or(layout);
        }
        self.qualify(&mut variable, rest, at)?;
        Ok(variable)
    }

    fn add_block(&mut self, block: Block, members: Vec<Variable>) -> BlockId {
        let id = BlockId(self.module.blocks.len());
        let members =
            members.into_iter().map(|member| self.add_variable(Variable { block: Some(id), ..member })).collect();
        self.module.blocks.push(Block { members, ..block });
        id
    }

    /// Adds `gl_PerVertex`. `declared` is whether the shader has written it out.
    pub(super) fn add_built_in_block(&mut self, members: Vec<Variable>, storage: Storage, declared: bool) -> BlockId {
        let is_input = storage == Storage::In;
        let block = Block {
            name: Block::BUILT_IN.into(),
            storage,
            instance: is_input.then(|| "gl_in".into()),
            instances: is_input.then(|| self.module.layout.vertices().unwrap_or(UNSIZED)),
            extent: 0,
            members: Vec::new(),
            packing: Packing::Shared,
            declared,
        };
        self.add_block(block, members)
    }

    /// A shader may declare `gl_PerVertex` with some of its members, and then has only those (section 7.1 of
    /// GLSL 4.60).
    fn redeclare_per_vertex(
        &mut self,
        members: Vec<Variable>,
        storage: Storage,
        instance: Instance,
        at: Location,
    ) -> Result<()> {
        match (storage, self.dialect.stage, instance.identifier.map(|identifier| &**identifier.text)) {
            (Storage::Out, _, None) | (Storage::In, Stage::Geometry, Some("gl_in")) => {}
            _ => fail!(at, "`gl_PerVertex` must be an output with no instance name, or the input `gl_in[]`"),
        }
        let built_in = variables::per_vertex(self.dialect, storage);
        let mut kept = Vec::new();
        for member in members {
            let Some(original) = built_in.iter().find(|original| original.name == member.name) else {
                fail!(at, "`{}` is not a member of `gl_PerVertex`", member.name);
            };
            let same = original.ty.element() == member.ty.element()
                && original.ty.length().is_some() == member.ty.length().is_some();
            require!(same, at, "`{}` is `{}`, so it cannot be redeclared as `{}`", member.name, original.ty, member.ty);
            kept.push(Variable { builtin: original.builtin, ..member });
        }
        let id = self.add_built_in_block(kept, storage, true);
        self.module[id].instances = instance.length;
        let members: Vec<VariableId> = self.module[id].members.clone();
        for &member in &members {
            // This checks the length of a built-in array against its limit.
            self.resize(member, self.module[member].ty.clone(), at)?;
        }
        if let Some(identifier) = instance.identifier {
            self.scopes.insert_global(identifier.name, Symbol::Block(id));
            return Ok(());
        }
        for Variable { name: text, .. } in built_in {
            // What has no name is not in the shader's text.
            let Some(name) = self.names.find(&text) else { continue };
            let is_in_time = self.scopes.get(name).is_none();
            require!(is_in_time, at, "`gl_PerVertex` must be redeclared before `{text}` is used or redeclared");
            let member = members.iter().find(|&&member| self.module[member].name == text);
            self.scopes.insert_global(name, member.map_or(Symbol::Withdrawn, |&member| Symbol::Variable(member)));
        }
        Ok(())
    }

    fn instance(&mut self, storage: Storage) -> Result<Instance<'a>> {
        let at = self.at();
        let identifier = self.optional_identifier();
        let mut length = None;
        if identifier.is_some() {
            self.dialect.require(Gate::since(150, 300), at, "the instance name of a block")?;
            length = self.array_size()?;
        }
        let fits = length.is_none_or(|length| length <= limits::MEMBERS as i64);
        require!(fits, at, "the limit of {} blocks is exceeded", limits::MEMBERS);
        let mut length = length.map(|length| length as u32);
        require!(length != Some(UNSIZED) || storage != Storage::Uniform, at, "an array of uniform blocks needs a size");
        if storage == Storage::In && self.dialect.stage == Stage::Geometry {
            let Some(declared) = length else { fail!(at, "an input block of a geometry shader must be an array") };
            length = Some(self.vertex_count(declared, at)?);
        }
        Ok(Instance { identifier, length })
    }
}
