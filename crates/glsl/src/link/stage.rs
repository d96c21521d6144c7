//! The shaders of one stage, with their global declarations merged.

use std::sync::Arc;

use ir::{Geometry, Stage};
use rustc_hash::FxHashMap;

use super::calls::Calls;
use crate::builtin::{BuiltinValue, StateUniform, variables};
use crate::dialect::{Dialect, stage_name};

use crate::log::{Location, Result, fail, require};
use crate::module::{Block, BlockId, Module, Node, StageLayout, Storage, Variable, VariableId};
use crate::parse::agree;
use crate::types::{Type, UNSIZED};

/// Where a global variable lives when the shader runs.
#[derive(Clone, Copy, Debug)]
pub enum Home {
    Private,
    /// Consecutive slots from this one.
    Outputs(u32),
    /// Each element has four slots, so the shader works on a private copy.
    Colors(u32),
    /// Groups of consecutive slots: the columns of an attribute, or the vertices of a geometry shader.
    Inputs {
        first: u32,
        group: u32,
        stride: u32,
    },
    /// Words of [`ir::Bank::User`].
    Uniform(u32),
    /// In the first of its array of blocks.
    Buffer {
        block: u32,
        offset: u32,
    },
    State(StateUniform),
}

pub struct Global {
    pub variable: Variable,
    /// Whether code that `main` can reach names it.
    pub active: bool,
    pub home: Home,
}

pub struct LinkedStage<'a> {
    pub modules: Vec<&'a Module>,
    /// That of the shader with the highest version.
    pub dialect: &'a Dialect,
    /// Their [`Variable::block`] refers to `blocks`, whose members refer back here.
    pub globals: Vec<Global>,
    pub blocks: Vec<Block>,
    /// For each variable of each module, which global it is.
    pub global_of: Vec<Vec<Option<usize>>>,
    pub calls: Calls,
    pub layout: StageLayout,
}

/// Variables of different shaders are one if they agree in this: the block, the name, and for some the storage.
type Key = (Option<usize>, Arc<str>, Option<Storage>);

impl<'a> LinkedStage<'a> {
    pub fn new(modules: Vec<&'a Module>) -> Result<LinkedStage<'a>> {
        let newest = modules.iter().max_by_key(|module| module.dialect.version).unwrap_or(&modules[0]);
        let mut linked = LinkedStage {
            dialect: &newest.dialect,
            calls: Calls::new(&modules)?,
            modules,
            globals: Vec::new(),
            blocks: Vec::new(),
            global_of: Vec::new(),
            layout: StageLayout::default(),
        };
        let mut known = FxHashMap::default();
        for module in linked.modules.clone() {
            linked.merge_layout(module)?;
            linked.merge_module(module, &mut known)?;
        }
        linked.mark_active();
        linked.check().map(|()| linked)
    }

    pub fn stage(&self) -> Stage {
        self.dialect.stage
    }

    pub fn geometry(&self) -> Option<Geometry> {
        Some(Geometry {
            input: self.layout.input?,
            output: self.layout.output?,
            max_vertices: self.layout.max_vertices?,
        })
    }

    pub fn block_of(&self, variable: &Variable) -> Option<&Block> {
        variable.block.map(|block| &self.blocks[block.0])
    }

    /// The global variables of one storage, each with its index in [`LinkedStage::globals`].
    pub fn with_storage(&self, storage: Storage) -> impl Iterator<Item = (usize, &Variable)> {
        let variables = self.globals.iter().map(|global| &global.variable);
        variables.enumerate().filter(move |(_, variable)| variable.storage == storage)
    }

    /// The type of all its storage, which for a member of an array of blocks is an array.
    pub fn whole_type(&self, variable: &Variable) -> Type {
        self.block_of(variable).and_then(|block| block.instances).into_iter().fold(variable.ty.clone(), Type::array)
    }

    pub fn members<'s>(&'s self, block: &'s Block) -> impl Iterator<Item = &'s Variable> + Clone {
        block.members.iter().map(|member| &self.globals[member.0].variable)
    }

    /// `None` if the stage neither uses nor redeclares that block.
    pub fn redeclares_per_vertex(&self, storage: Storage) -> Option<bool> {
        let redeclared =
            self.blocks.iter().any(|block| block.is_builtin() && block.storage == storage && block.declared);
        let is_member = |it: &Variable| it.storage == storage && variables::is_per_vertex(&it.name);
        let used = self.globals.iter().any(|global| global.variable.used && is_member(&global.variable));
        (redeclared || used && (storage == Storage::Out || self.stage() == Stage::Geometry)).then_some(redeclared)
    }

    fn merge_layout(&mut self, module: &Module) -> Result<()> {
        let (all, own) = (&mut self.layout, module.layout);
        agree(&mut all.input, own.input, "input primitive", None)?;
        agree(&mut all.output, own.output, "output primitive", None)?;
        agree(&mut all.max_vertices, own.max_vertices, "max_vertices", None)?;
        agree(&mut all.frag_coord, own.frag_coord, "layout of `gl_FragCoord`", None)
    }

    fn merge_module(&mut self, module: &Module, known: &mut FxHashMap<Key, usize>) -> Result<()> {
        let blocks = module.blocks.iter().map(|block| self.merge_block(module, block)).collect::<Result<Vec<_>>>()?;
        let mut global_of = vec![None; module.variables.len()];
        for (variable, global) in
            module.variables.iter().zip(&mut global_of).filter(|(it, _)| it.storage != Storage::Local)
        {
            let block = variable.block.map(|block| blocks[block.0]);
            let key = match variable.builtin {
                Some(_) => (None, variable.name.clone(), Some(variable.storage)),
                None => (block, variable.name.clone(), None),
            };
            let index = *global.insert(*known.entry(key).or_insert(self.globals.len()));
            if let Some(earlier) = self.globals.get_mut(index) {
                merge_variable(&mut earlier.variable, variable)?;
                continue;
            }
            let variable = Variable { block: block.map(BlockId), ..variable.clone() };
            self.globals.push(Global { variable, active: false, home: Home::Private });
            if let Some(block) = block {
                self.blocks[block].members.push(VariableId(index));
            }
        }
        self.global_of.push(global_of);
        Ok(())
    }

    fn merge_block(&mut self, module: &Module, block: &Block) -> Result<usize> {
        let Some(index) =
            self.blocks.iter().position(|known| known.name == block.name && known.storage == block.storage)
        else {
            self.blocks.push(Block { members: Vec::new(), ..block.clone() });
            return Ok(self.blocks.len() - 1);
        };
        let known = &self.blocks[index];
        let same = known.declared == block.declared
            && known.packing == block.packing
            && (known.instance == block.instance
                || block.storage == Storage::Uniform && known.instance.is_some() == block.instance.is_some())
            && known.instances.is_some() == block.instances.is_some()
            && (!block.declared
                || same_members(self.members(known), block.members.iter().map(|&member| &module[member])));
        require!(same, None, "the shaders declare {} block `{}` differently", block.storage.noun(), block.name);
        let known = &mut self.blocks[index];
        known.extent = known.extent.max(block.extent);
        if let (Some(all), Some(own)) = (&mut known.instances, block.instances) {
            *all = common_length(*all, own, known.extent, &block.name)?;
        }
        Ok(index)
    }

    fn mark_active(&mut self) {
        for (module, code) in self.calls.reachable.iter().cloned() {
            for node in &self.modules[module].nodes[code] {
                if let Node::Variable(variable) | Node::Member(variable, _) = node
                    && let Some(global) = self.global_of[module][variable.0]
                {
                    self.globals[global].active = true;
                }
            }
        }
    }

    fn check(&self) -> Result<()> {
        let variables = self.globals.iter().map(|global| &global.variable);
        check_written(self.dialect, variables, None)?;
        let uses =
            |module: &Module, test: &dyn Fn(&Variable) -> bool| module.variables.iter().any(|it| it.used && test(it));
        let redeclared = self.redeclares_per_vertex(Storage::Out) == Some(true);
        for module in &self.modules {
            let outside =
                |it: &Variable| it.storage == Storage::Out && it.block.is_none() && variables::is_per_vertex(&it.name);
            require!(
                !(redeclared && uses(module, &outside)),
                None,
                "every shader that uses `gl_PerVertex` must redeclare it if one does"
            );
            let plain = module.layout.frag_coord.is_none() && uses(module, &|it| &*it.name == "gl_FragCoord");
            require!(
                !(plain && self.layout.frag_coord.is_some()),
                None,
                "every shader that uses `gl_FragCoord` must redeclare it if one does"
            );
        }
        if self.stage() == Stage::Geometry {
            require!(self.layout.input.is_some(), None, "the geometry shader must declare its input primitive");
            require!(self.layout.output.is_some(), None, "the geometry shader must declare its output primitive");
            require!(self.layout.max_vertices.is_some(), None, "the geometry shader must declare max_vertices");
        }
        Ok(())
    }

    /// Gives each array without a size the one that it needs, and then the built-in variables their homes.
    pub fn size_arrays(&mut self) -> Result<()> {
        let vertices = self.layout.input.map(|input| input as u32);
        let size = |length: u32, extent: u32, is_input: bool, name: &str| match vertices.filter(|_| is_input) {
            Some(vertices) => common_length(length, vertices, extent, name),
            None => Ok(if length == UNSIZED { extent.max(1) } else { length }),
        };
        for Block { instances, extent, storage, name, .. } in &mut self.blocks {
            *instances = instances.map(|length| size(length, *extent, *storage == Storage::In, name)).transpose()?;
        }
        for Global { variable: Variable { ty, extent, storage, block, name, builtin, .. }, home, .. } in
            &mut self.globals
        {
            if let Type::Array(_, length) = ty {
                *length = size(*length, *extent, *storage == Storage::In && block.is_none(), name)?;
            }

            *home = match (*builtin, *storage) {
                (Some(BuiltinValue::Slot(first)), Storage::In) => {
                    Home::Inputs { first, group: ty.scalars(), stride: ir::slot::COUNT }
                }
                (Some(BuiltinValue::Slot(first)), _) => Home::Outputs(first),
                (Some(BuiltinValue::State(state)), _) => Home::State(state),
                _ => Home::Private,
            };
        }
        Ok(())
    }
}

/// Refuses outputs that exclude each other, in one shader or in all those of a stage.
pub fn check_written<'v>(
    dialect: &Dialect,
    variables: impl Iterator<Item = &'v Variable>,
    at: Option<Location>,
) -> Result<()> {
    let outputs: Vec<_> = variables.filter(|variable| variable.written && variable.storage == Storage::Out).collect();
    let writes = |name: &str| outputs.iter().any(|output| &*output.name == name);
    let stage = stage_name(dialect.stage);
    // Only the linker may refuse this pair.
    let clips_twice = at.is_none() && writes("gl_ClipVertex") && writes("gl_ClipDistance");
    require!(!clips_twice, at, "the {stage} writes both `gl_ClipVertex` and `gl_ClipDistance`");
    let own = outputs.iter().find(|output| output.builtin.is_none()).map(|output| &*output.name);
    let mut colors = ["gl_FragColor", "gl_FragData"].into_iter().filter(|name| writes(name)).chain(own);
    match (colors.next(), colors.next()) {
        (Some(first), Some(second)) => fail!(at, "the {stage} writes both `{first}` and `{second}`"),
        _ => Ok(()),
    }
}

/// The length of an array that has been declared twice, and indexed below `extent`.
fn common_length(first: u32, second: u32, extent: u32, name: &str) -> Result<u32> {
    require!(
        first == second || first == UNSIZED || second == UNSIZED,
        None,
        "`{name}` has both {first} and {second} elements"
    );
    let length = first.max(second);
    require!(
        length == UNSIZED || extent <= length,
        None,
        "`{name}` has {length} elements, but is indexed with {}",
        extent - 1
    );
    Ok(length)
}

/// Whether two types are the same but for an array size that one of them leaves open.
pub fn compatible(a: &Type, b: &Type) -> bool {
    a == b || a.element() == b.element() && a.length().zip(b.length()).is_some_and(|(a, b)| a.min(b) == UNSIZED)
}

pub fn same_members<'v>(
    a: impl Iterator<Item = &'v Variable> + Clone,
    b: impl Iterator<Item = &'v Variable> + Clone,
) -> bool {
    let same = |(a, b): (&Variable, &Variable)| {
        (&a.name, a.interpolation, a.centroid) == (&b.name, b.interpolation, b.centroid)
            && compatible(&a.ty, &b.ty)
            && (a.layout == b.layout || a.ty.element().shape().is_some_and(|shape| !shape.is_matrix()))
    };
    a.clone().count() == b.clone().count() && a.zip(b).all(same)
}

/// Adds what a second declaration says to the first.
pub fn merge_variable(all: &mut Variable, own: &Variable) -> Result<()> {
    let (name, noun) = (&own.name, own.storage.noun());
    require!(all.storage == own.storage, None, "`{name}` is declared both as {} and as {noun}", all.storage.noun());
    require!(
        compatible(&all.ty, &own.ty),
        None,
        "{noun} `{name}` is declared both as `{}` and as `{}`",
        all.ty,
        own.ty
    );
    all.extent = all.extent.max(own.extent);
    if let (Type::Array(_, length), Some(other)) = (&mut all.ty, own.ty.length()) {
        *length = common_length(*length, other, all.extent, name)?;
    }
    if all.initialized && own.initialized {
        require!(
            all.constant.is_some() && all.constant == own.constant,
            None,
            "the initializers of `{name}` must be equal constants"
        );
    }
    if own.initialized {
        (all.constant, all.initialized) = (own.constant.clone(), true);
    }
    let qualifiers = |variable: &Variable| (variable.invariant, variable.centroid, variable.interpolation);
    require!(
        qualifiers(all) == qualifiers(own) || own.builtin.is_some(),
        None,
        "{noun} `{name}` is declared with different qualifiers"
    );
    if all.interpolation == ir::Interpolation::Default {
        all.interpolation = own.interpolation;
    }
    agree(&mut all.location, own.location, &format!("location of `{name}`"), None)?;
    agree(&mut all.index, own.index, &format!("index of `{name}`"), None)?;
    (all.used, all.written) = (all.used | own.used, all.written | own.written);
    Ok(())
}
