//! Uniforms and uniform blocks, which all the stages of a program share.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::merge::{merge_variable, same_members};
use super::stage::{Home, LinkedStage};
use crate::dialect::stage_name;
use crate::layout::MemoryLayout;
use crate::log::{Error, Log, Result, require};
use crate::module::{Block, Packing, Storage, Variable};
use crate::program::{BlockMember, Program, Resource, Uniform, UniformBlock, UniformLocation};
use crate::types::{Sampler, Type};

/// The type of the sampler in each word of the uniforms that holds one.
pub type Samplers = FxHashMap<u32, Sampler>;

fn uniform_blocks<'s>(linked: &'s LinkedStage) -> impl Iterator<Item = &'s Block> {
    linked.blocks.iter().filter(|block| block.storage == Storage::Uniform)
}

/// Checks that the stages declare each uniform alike, and tells each stage all that the others know of it.
pub fn match_stages(stages: &mut [LinkedStage], log: &mut Log) -> Result<()> {
    for (index, later) in stages.iter().enumerate() {
        for earlier in &stages[..index] {
            match_blocks(earlier, later, log)?;
        }
    }
    // Each uniform as all the stages declare it, and the name of its block.
    let mut merged: FxHashMap<Key, (Variable, Option<Arc<str>>)> = FxHashMap::default();
    for linked in stages.iter() {
        for (_, variable) in linked.with_storage(Storage::Uniform) {
            let block = linked.block_of(variable).map(|block| block.name.clone());
            let (all, first_block) =
                merged.entry(key(linked, variable)).or_insert_with(|| (variable.clone(), block.clone()));
            let name = &variable.name;
            require!(*first_block == block, None, "uniform `{name}` is not declared in the same block everywhere");
            log.check(merge_variable(all, variable))?;
        }
    }
    if log.has_errors() {
        return Err(Error::echo());
    }
    for linked in stages {
        for index in 0..linked.globals.len() {
            let own = &linked.globals[index].variable;
            if own.storage == Storage::Uniform {
                let (all, _) = &merged[&key(linked, own)];
                linked.globals[index].variable = Variable { block: own.block, ..all.clone() };
            }
        }
    }
    Ok(())
}

/// What makes uniforms of two stages one: the name of their block if that has an instance name, and their own. A
/// member of any other block shares its name with the plain uniforms.
type Key = (Option<Arc<str>>, Arc<str>);

fn key(linked: &LinkedStage, variable: &Variable) -> Key {
    let block = linked.block_of(variable).filter(|block| block.instance.is_some());
    (block.map(|block| block.name.clone()), variable.name.clone())
}

fn match_blocks(earlier: &LinkedStage, later: &LinkedStage, log: &mut Log) -> Result<()> {
    for block in uniform_blocks(later) {
        let name = &block.name;
        let Some(other) = uniform_blocks(earlier).find(|other| other.name == *name) else { continue };
        let same = block.packing == other.packing
            && block.instances == other.instances
            && same_members(later.members(block), earlier.members(other));
        require!(same, None, "the stages declare uniform block `{name}` differently");
        // The instance names may differ, but each stage must have one or none (section 4.3.7 of GLSL 3.30).
        if block.instance.is_some() != other.instance.is_some() {
            log.tolerate(None, format_args!("uniform block `{name}` has an instance name in only one of its stages"))?;
        }
    }
    Ok(())
}

/// Gives each uniform that is active or has an initializer its home, and lists it in the program.
pub fn assign(stages: &mut [LinkedStage], program: &mut Program) -> Result<Samplers> {
    let mut samplers = Samplers::default();
    let mut placed = FxHashMap::default();
    let mut first_blocks = FxHashMap::default();
    for linked in stages {
        assign_plain(linked, program, &mut samplers, &mut placed)?;
        assign_blocks(linked, program, &mut first_blocks)?;
    }
    let names = program.uniforms.iter().enumerate().map(|(index, uniform)| (uniform.resource.name.clone(), index));
    program.uniform_indices = names.collect();
    Ok(samplers)
}

/// What the first stage to use a uniform has done with it.
#[derive(Clone, Copy)]
struct Placed {
    home: Home,
    samplers: usize,
}

/// Places the uniforms of a stage that are outside blocks, and checks that stage's limits.
fn assign_plain(
    linked: &mut LinkedStage,
    program: &mut Program,
    samplers: &mut Samplers,
    placed: &mut FxHashMap<Arc<str>, Placed>,
) -> Result<()> {
    use gl::limits::{IMAGE_UNITS_PER_STAGE, UNIFORM_COMPONENTS};
    let stage = stage_name(linked.stage());
    let check_components = |count: usize| {
        require!(
            count <= UNIFORM_COMPONENTS,
            None,
            "the {stage} exceeds the limit of {UNIFORM_COMPONENTS} uniform components"
        );
        Ok(())
    };
    let mut components = 0;
    let mut sampler_count = 0;
    for global in linked.globals.iter_mut().filter(|global| global.active || global.variable.initialized) {
        let variable = &global.variable;
        if variable.storage != Storage::Uniform || variable.block.is_some() {
            continue;
        }
        let ty = active_type(variable);
        let scalars = ty.scalars() as usize;
        // Samplers are not components, but they are counted only as the uniform is listed, which needs a bound first.
        check_components(scalars.saturating_sub(IMAGE_UNITS_PER_STAGE))?;
        let own = *placed.entry(variable.name.clone()).or_insert_with(|| {
            let samplers_before = samplers.len();
            let home = add_plain(variable, &ty, program, samplers).map_or(global.home, Home::Uniform);
            Placed { home, samplers: samplers.len() - samplers_before }
        });
        global.home = own.home;
        components += scalars - own.samplers;
        sampler_count += own.samplers;
        check_components(components)?;
        let fits = sampler_count <= IMAGE_UNITS_PER_STAGE;
        require!(fits, None, "the {stage} exceeds the limit of {IMAGE_UNITS_PER_STAGE} samplers");
    }
    Ok(())
}

/// The type of a uniform without the elements past the last that is used, which are not active and take no room
/// (section 2.11.4 of OpenGL 3.3).
fn active_type(variable: &Variable) -> Type {
    match &variable.ty {
        Type::Array(element, _) if !variable.initialized => Type::Array(element.clone(), variable.extent.max(1)),
        ty => ty.clone(),
    }
}

/// Lists a uniform, with `ty` as its active type. Returns its first word, unless it is built in and so has none.
fn add_plain(variable: &Variable, ty: &Type, program: &mut Program, samplers: &mut Samplers) -> Option<u32> {
    let first_word = variable.builtin.is_none().then_some(program.words.len() as u32);
    if let Some(first_word) = first_word {
        program.words.extend(variable.constant.iter().flat_map(|constant| constant.iter()));
        program.words.resize((first_word + ty.scalars()) as usize, 0);
    }
    MemoryLayout::Packed.for_each_leaf(ty, &mut variable.name.to_string(), 0, &mut |name, ty, offset| {
        let resource = Resource::new(name, ty);
        let location = first_word.map(|first_word| add_locations(&resource, first_word + offset, program, samplers));
        program.uniforms.push(Uniform { resource, location, member: None });
    });
    first_word
}

/// Gives each element of a uniform a location, and returns the first.
fn add_locations(resource: &Resource, first_word: u32, program: &mut Program, samplers: &mut Samplers) -> u32 {
    let first_location = program.locations.len() as u32;
    for element in 0..resource.length.unwrap_or(1) {
        let word = first_word + element * resource.ty.scalars();
        let remaining = resource.length.map(|length| length - element);
        program.locations.push(UniformLocation { ty: resource.ty.clone(), word, remaining });
        if let Type::Sampler(sampler) = resource.ty {
            samplers.insert(word, sampler);
        }
    }
    first_location
}

/// Places the uniform blocks of a stage. `first_blocks` has, for each that an earlier stage has placed, its index in
/// the program, or that of the first of its array.
fn assign_blocks(
    linked: &mut LinkedStage,
    program: &mut Program,
    first_blocks: &mut FxHashMap<Arc<str>, u32>,
) -> Result<()> {
    let stage = linked.stage();
    let mut count = 0;
    for block in linked.blocks.iter().filter(|block| block.storage == Storage::Uniform) {
        // A `shared` or `std140` block is active even if nothing reads it (section 2.11.4 of OpenGL 3.3).
        let is_read = block.members.iter().any(|member| linked.globals[member.0].active);
        if !is_read && block.packing == Packing::Packed {
            continue;
        }
        let instances = block.instances.unwrap_or(1) as usize;
        count += instances;
        let limit = gl::limits::STAGE_UNIFORM_BLOCKS;
        require!(count <= limit, None, "the {} exceeds the limit of {limit} uniform blocks", stage_name(stage));

        let is_new = !first_blocks.contains_key(&block.name);
        let first_block = *first_blocks.entry(block.name.clone()).or_insert(program.blocks.len() as u32);
        let first_uniform = program.uniforms.len() as u32;
        let mut words = 0;
        for member in &block.members {
            let global = &mut linked.globals[member.0];
            let offset = global.variable.layout.append(&mut words, &global.variable.ty);
            let limit = gl::limits::UNIFORM_BLOCK_BYTES;
            let fits = words as usize <= limit / 4;
            require!(fits, None, "uniform block `{}` exceeds the limit of {limit} bytes", block.name);
            global.home = Home::Buffer { block: first_block, offset };
            if is_new {
                add_member(block, &global.variable, first_block, offset, program);
            }
        }
        if is_new {
            add_block(block, words, first_uniform, program);
        }
        for instance in &mut program.blocks[first_block as usize..][..instances] {
            instance.referenced[stage] = is_read;
        }
    }
    Ok(())
}

/// Lists a block, or each of an array of blocks. They share their members, which are the latest uniforms.
fn add_block(block: &Block, words: u32, first_uniform: u32, program: &mut Program) {
    for instance in 0..block.instances.unwrap_or(1) {
        let name = &block.name;
        program.blocks.push(UniformBlock {
            name: if block.instances.is_some() { format!("{name}[{instance}]") } else { name.to_string() },
            bytes: 4 * MemoryLayout::Std140.pad(words),
            uniforms: first_uniform..program.uniforms.len() as u32,
            referenced: Default::default(),
        });
    }
}

/// Lists a member of the block with this index. The API names it by the block's name, not by the instance name.
fn add_member(block: &Block, variable: &Variable, index: u32, offset: u32, program: &mut Program) {
    let mut name =
        if block.instance.is_some() { format!("{}.{}", block.name, variable.name) } else { variable.name.to_string() };
    variable.layout.for_each_leaf(&variable.ty, &mut name, offset, &mut |name, ty, offset| {
        let is_matrix = ty.element().shape().is_some_and(|shape| shape.is_matrix());
        let member = BlockMember {
            block: index,
            offset: 4 * offset,
            array_stride: ty.length().map_or(0, |_| 4 * variable.layout.stride(ty.element())),
            matrix_stride: if is_matrix { 16 } else { 0 },
            row_major: is_matrix && variable.layout == MemoryLayout::Std140RowMajor,
        };
        program.uniforms.push(Uniform { resource: Resource::new(name, ty), location: None, member: Some(member) });
    });
}
