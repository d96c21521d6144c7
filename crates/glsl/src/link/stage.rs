//! The shaders of one stage, with their global declarations merged.

use std::sync::Arc;

use ir::{Geometry, Stage};
use rustc_hash::FxHashMap;

use super::calls::{Calls, Code};
use super::merge::{common_length, merge_variable, same_members};
use crate::builtin::{BuiltinValue, StateUniform, variables};
use crate::dialect::{Dialect, stage_name};

use crate::log::{Location, Result, fail, require};
use crate::module::{Block, BlockId, Module, Node, StageLayout, Storage, Variable, VariableId};
use crate::parse::agree;
use crate::types::{Type, UNSIZED};

/// Where a global variable lives when the shader runs.
#[derive(Clone, Copy, Debug)]
pub enum Home {
    /// In variables of the IR, which start as zero and which nothing outside the shader sees.
    Private,
    /// In consecutive output slots from this one.
    Outputs(u32),
    /// A fragment's colours, from this slot. Each element has four slots, so the shader works on a private copy.
    Colors(u32),
    Inputs(InputSlots),
    /// In [`ir::Bank::User`], from this word.
    Uniform(u32),
    /// In a uniform block.
    Buffer {
        /// Its index in the program, or that of the first of its array.
        block: u32,
        /// In words.
        offset: u32,
    },
    State(StateUniform),
}

/// The slots of an input, which lie in groups. A `mat3` attribute has groups of 3 with a stride of 4, since each column
/// has a location of its own.
#[derive(Clone, Copy, Debug)]
pub struct InputSlots {
    pub first: u32,
    /// How many consecutive slots each group has.
    pub group: u32,
    /// From the start of one group to that of the next.
    pub stride: u32,
}

impl InputSlots {
    /// An input with `size` scalars for each vertex. Only a geometry shader has more than one of those.
    pub fn per_vertex(first: u32, size: u32) -> InputSlots {
        InputSlots { first, group: size, stride: ir::slot::COUNT }
    }

    pub fn slot(self, scalar: u32) -> u32 {
        self.first + scalar / self.group * self.stride + scalar % self.group
    }
}

pub struct Global {
    /// What all its declarations say.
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
    /// What all the shaders say.
    pub layout: StageLayout,
}

/// Variables of different shaders are one if they agree in this.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// The name and the storage: a geometry shader has two `gl_Position`, and either may or may not be in a block.
    BuiltIn(Arc<str>, Storage),
    /// The name, and the index of any block in [`LinkedStage::blocks`].
    Own(Arc<str>, Option<usize>),
}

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
        linked.check()?;
        Ok(linked)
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
        match self.block_of(variable).and_then(|block| block.instances) {
            Some(instances) => variable.ty.clone().array(instances),
            None => variable.ty.clone(),
        }
    }

    pub fn members<'s>(&'s self, block: &'s Block) -> impl ExactSizeIterator<Item = &'s Variable> {
        block.members.iter().map(|member| &self.globals[member.0].variable)
    }

    /// Whether the stage redeclares its input or its output `gl_PerVertex`. `None` if it does not use that either.
    pub fn redeclares_per_vertex(&self, storage: Storage) -> Option<bool> {
        if self.blocks.iter().any(|block| block.is_builtin() && block.storage == storage && block.declared) {
            return Some(true);
        }
        // A fragment shader has inputs of the same names, but they are in no block.
        let has_block = storage == Storage::Out || self.stage() == Stage::Geometry;
        let uses_member =
            self.with_storage(storage).any(|(_, variable)| variable.used && variables::is_per_vertex(&variable.name));
        (has_block && uses_member).then_some(false)
    }

    fn merge_layout(&mut self, module: &Module) -> Result<()> {
        let all = &mut self.layout;
        let own = module.layout;
        agree(&mut all.input, own.input, "input primitive", None)?;
        agree(&mut all.output, own.output, "output primitive", None)?;
        agree(&mut all.max_vertices, own.max_vertices, "max_vertices", None)?;
        agree(&mut all.frag_coord, own.frag_coord, "layout of `gl_FragCoord`", None)
    }

    /// Adds the blocks and globals of one shader. `known` has the index of each global so far.
    fn merge_module(&mut self, module: &Module, known: &mut FxHashMap<Key, usize>) -> Result<()> {
        let merged_blocks = module.blocks.iter().map(|block| self.merge_block(module, block));
        let merged_blocks = merged_blocks.collect::<Result<Vec<usize>>>()?;
        let mut global_of = Vec::with_capacity(module.variables.len());
        for variable in &module.variables {
            if variable.storage == Storage::Local {
                global_of.push(None);
                continue;
            }
            let block = variable.block.map(|block| merged_blocks[block.0]);
            let key = match variable.builtin {
                Some(_) => Key::BuiltIn(variable.name.clone(), variable.storage),
                None => Key::Own(variable.name.clone(), block),
            };
            let index = *known.entry(key).or_insert(self.globals.len());
            global_of.push(Some(index));
            match self.globals.get_mut(index) {
                Some(earlier) => merge_variable(&mut earlier.variable, variable)?,
                None => self.add_global(variable, block),
            }
        }
        self.global_of.push(global_of);
        Ok(())
    }

    fn add_global(&mut self, variable: &Variable, block: Option<usize>) {
        if let Some(block) = block {
            self.blocks[block].members.push(VariableId(self.globals.len()));
        }
        let variable = Variable { block: block.map(BlockId), ..variable.clone() };
        self.globals.push(Global { variable, active: false, home: Home::Private });
    }

    /// Returns the index of a shader's block among those of the stage.
    fn merge_block(&mut self, module: &Module, block: &Block) -> Result<usize> {
        let found = self.blocks.iter().position(|known| known.name == block.name && known.storage == block.storage);
        let Some(index) = found else {
            // The members are added as they become globals.
            self.blocks.push(Block { members: Vec::new(), ..block.clone() });
            return Ok(self.blocks.len() - 1);
        };
        let known = &self.blocks[index];
        // Only a uniform block may have different instance names (section 4.3.7 of GLSL 3.30).
        let same_instance = match block.storage {
            Storage::Uniform => known.instance.is_some() == block.instance.is_some(),
            _ => known.instance == block.instance,
        };
        let members = block.members.iter().map(|&member| &module[member]);
        let same = same_instance
            && known.declared == block.declared
            && known.packing == block.packing
            && known.instances.is_some() == block.instances.is_some()
            && (!block.declared || same_members(self.members(known), members));
        require!(same, None, "the shaders declare {} block `{}` differently", block.storage.noun(), block.name);
        let known = &mut self.blocks[index];
        known.extent = known.extent.max(block.extent);
        if let Some(length) = &mut known.instances
            && let Some(own_length) = block.instances
        {
            *length = common_length(*length, own_length, known.extent, &block.name)?;
        }
        Ok(index)
    }

    fn mark_active(&mut self) {
        for Code { module, nodes } in self.calls.reachable.iter().cloned() {
            for node in &self.modules[module].nodes[nodes] {
                if let Node::Variable(variable) | Node::Member(variable, _) = node
                    && let Some(global) = self.global_of[module][variable.0]
                {
                    self.globals[global].active = true;
                }
            }
        }
    }

    /// The rules that hold for all the shaders of a stage together.
    fn check(&self) -> Result<()> {
        check_written(self.dialect, self.globals.iter().map(|global| &global.variable), None)?;
        let redeclares_per_vertex = self.redeclares_per_vertex(Storage::Out) == Some(true);
        for module in &self.modules {
            for variable in module.variables.iter().filter(|variable| variable.used) {
                let is_loose_output = variable.storage == Storage::Out && variable.block.is_none();
                if redeclares_per_vertex && is_loose_output && variables::is_per_vertex(&variable.name) {
                    fail!(None, "every shader that uses `gl_PerVertex` must redeclare it if one does");
                }
                // Section 4.3.8.1 of GLSL 3.30.
                let lacks_layout = self.layout.frag_coord.is_some() && module.layout.frag_coord.is_none();
                if lacks_layout && &*variable.name == "gl_FragCoord" {
                    fail!(None, "every shader that uses `gl_FragCoord` must redeclare it if one does");
                }
            }
        }
        if self.stage() == Stage::Geometry {
            require!(self.layout.input.is_some(), None, "the geometry shader must declare its input primitive");
            require!(self.layout.output.is_some(), None, "the geometry shader must declare its output primitive");
            require!(self.layout.max_vertices.is_some(), None, "the geometry shader must declare max_vertices");
        }
        Ok(())
    }

    /// Gives each array without a size one: the number of vertices for an input of a geometry shader, and otherwise
    /// what its indices need (section 4.1.9 of GLSL 3.30).
    pub fn size_arrays(&mut self) -> Result<()> {
        let vertices = self.layout.vertices();
        let size = |length: u32, extent: u32, is_per_vertex: bool, name: &str| match vertices {
            Some(vertices) if is_per_vertex => common_length(length, vertices, extent, name),
            _ if length == UNSIZED => Ok(extent.max(1)),
            _ => Ok(length),
        };
        for block in &mut self.blocks {
            if let Some(length) = &mut block.instances {
                *length = size(*length, block.extent, block.storage == Storage::In, &block.name)?;
            }
        }
        for Global { variable, .. } in &mut self.globals {
            if let Type::Array(_, length) = &mut variable.ty {
                let is_per_vertex = variable.storage == Storage::In && variable.block.is_none();
                *length = size(*length, variable.extent, is_per_vertex, &variable.name)?;
            }
        }
        Ok(())
    }

    /// Gives the built-in variables their homes, once their arrays have sizes.
    pub fn place_built_ins(&mut self) {
        for Global { variable, home, .. } in &mut self.globals {
            *home = match variable.builtin {
                Some(BuiltinValue::Slot(first)) if variable.storage == Storage::In => {
                    Home::Inputs(InputSlots::per_vertex(first, variable.ty.scalars()))
                }
                Some(BuiltinValue::Slot(first)) => Home::Outputs(first),
                Some(BuiltinValue::State(state)) => Home::State(state),
                Some(BuiltinValue::Constant) | None => Home::Private,
            };
        }
    }
}

/// Refuses outputs that exclude each other, in one shader or in all those of a stage (sections 7.1 and 7.2 of
/// GLSL 1.30). `at` is `None` for the linker.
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
