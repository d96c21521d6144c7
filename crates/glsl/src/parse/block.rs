//! Interface blocks, and redeclarations of `gl_PerVertex`.

use ir::Stage;

use super::qualifiers::{Qualifiers, UNIFORM_BLOCKS};
use super::specifier::Member;
use super::{Identifier, Parser, Symbol};
use crate::builtin::variables;
use crate::dialect::Gate;
use crate::limits;
use crate::log::{Location, Result, fail, require};
use crate::module::{Block, BlockId, Packing, Storage, Variable, VariableId};
use crate::types::UNSIZED;

impl Parser<'_> {
    pub(super) fn block(&mut self, qualifiers: Qualifiers, at: Location) -> Result<()> {
        let (storage, gate) = match qualifiers.storage {
            "uniform" => (Storage::Uniform, UNIFORM_BLOCKS),
            "in" => (Storage::In, Gate::V150.except(Stage::Vertex)),
            "out" => (Storage::Out, Gate::V150.except(Stage::Fragment)),
            _ => fail!(at, "a block must be `uniform`, `in` or `out`"),
        };
        self.dialect.require(gate, at, format_args!("`{}` blocks", qualifiers.storage))?;
        let (mut rest, (mut packing, mut layout)) = (Qualifiers { storage: "", ..qualifiers }, self.block_defaults);
        if storage == Storage::Uniform {
            (packing, layout) =
                (rest.layout.packing.take().unwrap_or(packing), rest.layout.matrices.take().unwrap_or(layout));
        }
        rest.forbid("a block", at)?;

        let name = self.identifier("the name of a block")?;
        let members = self.members()?;
        let (instance, instances) = self.instance(storage)?;
        self.semicolon()?;
        let mut variables = Vec::with_capacity(members.len());
        for Member { qualifiers: own, identifier: Identifier { text, at, .. }, ty } in &members {
            require!(
                own.storage.is_empty() || own.storage == qualifiers.storage,
                *at,
                "member `{text}` cannot be `{}` in this block",
                own.storage
            );
            let mut rest = Qualifiers { storage: "", precision: false, ..*own };
            let mut variable = Variable {
                block: Some(BlockId(self.module.blocks.len())),
                ..Variable::new((*text).clone(), ty.clone(), storage)
            };
            if storage == Storage::Uniform {
                variable.layout = rest.layout.matrices.take().unwrap_or(layout);
            }
            self.qualify(&mut variable, rest, *at)?;
            variables.push(variable);
        }

        let taken = self.module.blocks.iter().any(|block| block.name == *name.text && block.storage == storage);
        require!(!taken, name.at, "{} block `{}` has already been declared or used", storage.noun(), name.text);
        require!(self.module.blocks.len() < limits::MEMBERS, at, "the limit of {} blocks is exceeded", limits::MEMBERS);
        if &**name.text == Block::BUILT_IN {
            return self.redeclare_per_vertex(variables, storage, instance, instances, at);
        }

        if !matches!(self.scopes.get(name.name), Some(Symbol::BlockName)) {
            self.declare(name, Symbol::BlockName)?;
        }
        let instance_name = instance.map(|instance| instance.text.clone());
        let packing = if storage == Storage::Uniform { packing } else { Packing::Shared };
        let block = Block {
            name: name.text.clone(),
            storage,
            instance: instance_name,
            instances,
            extent: 0,
            members: Vec::new(),
            packing,
            declared: true,
        };
        let id = self.add_block(block, variables);
        for (member, variable) in members.iter().zip(self.module[id].members.clone()) {
            match instance {
                Some(_) => self.check_name(member.identifier)?,
                None => self.declare(member.identifier, Symbol::Variable(variable))?,
            }
        }
        instance.map_or(Ok(()), |instance| self.declare(instance, Symbol::Block(id)))
    }

    fn add_block(&mut self, block: Block, members: Vec<Variable>) -> BlockId {
        let id = BlockId(self.module.blocks.len());
        let members =
            members.into_iter().map(|member| self.add_variable(Variable { block: Some(id), ..member })).collect();
        self.module.blocks.push(Block { members, ..block });
        id
    }

    pub(super) fn add_built_in_block(&mut self, members: Vec<Variable>, storage: Storage, declared: bool) -> BlockId {
        let is_input = storage == Storage::In;
        let block = Block {
            name: Block::BUILT_IN.into(),
            storage,
            instance: is_input.then(|| "gl_in".into()),
            instances: is_input.then(|| self.module.layout.input.map_or(UNSIZED, |input| input as u32)),
            extent: 0,
            members: Vec::new(),
            packing: Packing::Shared,
            declared,
        };
        self.add_block(block, members)
    }

    fn redeclare_per_vertex(
        &mut self,
        members: Vec<Variable>,
        storage: Storage,
        instance: Option<Identifier>,
        instances: Option<u32>,
        at: Location,
    ) -> Result<()> {
        match (storage, self.dialect.stage, instance.map(|instance| &**instance.text)) {
            (Storage::Out, _, None) | (Storage::In, Stage::Geometry, Some("gl_in")) => {}
            _ => fail!(at, "`gl_PerVertex` must be an output with no instance name, or the input `gl_in[]`"),
        }
        let built_in = variables::per_vertex(self.dialect, storage);
        let (mut kept, mut types) = (Vec::new(), Vec::new());
        for member in members {
            let Some(original) = built_in.iter().find(|original| original.name == member.name) else {
                fail!(at, "`{}` is not a member of `gl_PerVertex`", member.name);
            };
            let same = original.ty.element() == member.ty.element()
                && original.ty.length().is_some() == member.ty.length().is_some();
            require!(same, at, "`{}` is `{}`, so it cannot be redeclared as `{}`", member.name, original.ty, member.ty);
            types.push(member.ty.clone());
            kept.push(Variable { builtin: original.builtin, ..member });
        }
        let id = self.add_built_in_block(kept, storage, true);
        self.module[id].instances = instances;
        let members: Vec<VariableId> = self.module[id].members.clone();
        members.iter().zip(types).try_for_each(|(&member, ty)| self.resize(member, ty, at))?;
        if let Some(instance) = instance {
            self.scopes.insert_global(instance.name, Symbol::Block(id));
            return Ok(());
        }
        for Variable { name: text, .. } in built_in {
            let Some(name) = self.names.find(&text) else { continue };
            require!(
                self.scopes.get(name).is_none(),
                at,
                "`gl_PerVertex` must be redeclared before `{text}` is used or redeclared"
            );
            let member = members.iter().find(|&&member| self.module[member].name == text);
            self.scopes.insert_global(name, member.map_or(Symbol::Withdrawn, |&member| Symbol::Variable(member)));
        }
        Ok(())
    }
}

impl<'a> Parser<'a> {
    /// The instance name of a block, and its length if it is an array.
    fn instance(&mut self, storage: Storage) -> Result<(Option<Identifier<'a>>, Option<u32>)> {
        let (at, instance) = (self.at(), self.optional_identifier());
        let mut length = None;
        if instance.is_some() {
            self.dialect.require(Gate::since(150, 300), at, "the instance name of a block")?;
            length = self.array_size()?;
        }
        require!(length <= Some(limits::MEMBERS as i64), at, "the limit of {} blocks is exceeded", limits::MEMBERS);
        require!(
            length != Some(UNSIZED.into()) || storage != Storage::Uniform,
            at,
            "an array of uniform blocks needs a size"
        );
        let mut length = length.map(|length| length as u32);
        if storage == Storage::In && self.dialect.stage == Stage::Geometry {
            let Some(declared) = length else { fail!(at, "an input block of a geometry shader must be an array") };
            length = Some(self.vertex_count(declared, at)?);
        }
        Ok((instance, length))
    }
}
