//! Matches the outputs of each stage to the inputs of the next, and packs those that are read into slots.

use std::ops::Range;
use std::sync::Arc;

use ir::{Stage, Var, slot};
use rustc_hash::FxHashMap;
use stage::StageCode;

use super::stage::{Home, Linked, same_members};
use crate::dialect::{Gate, stage_name};
use crate::log::{Log, Result, require};
use crate::module::{Storage, Variable};

#[derive(Default)]
pub struct Varyings {
    /// By producing stage, how many slots are taken.
    taken: [u32; 3],
    /// Fragment inputs that the vertex shader declares and never writes, where the version forbids reading them.
    unwritten: Vec<(Arc<str>, Range<u32>)>,
}

impl Varyings {
    /// The first of `count` new slots after `producer`.
    pub fn allocate(&mut self, producer: Stage, count: u32) -> Result<u32> {
        let (taken, limit) = (&mut self.taken[producer as usize], gl::limits::VARYING_COMPONENTS as u32);
        *taken += count;
        require!(
            *taken <= limit,
            None,
            "the outputs of the {} exceed the limit of {limit} components",
            stage_name(producer)
        );
        Ok(slot::GENERIC + *taken - count)
    }

    /// As in other drivers, a read counts only if some result depends on it.
    pub fn check_unwritten(&self, code: &StageCode, log: &mut Log) -> Result<()> {
        if self.unwritten.is_empty() || code.shader.interface.stage != Stage::Fragment {
            return Ok(());
        }
        let outputs: Vec<_> = (0..slot::COUNT).filter(|&slot| code.writes[slot as usize]).map(Var::output).collect();
        let program = ir::optimize(&code.shader, &outputs);
        for (name, slots) in &self.unwritten {
            let needed = program.inputs().any(|input| slots.contains(&input));
            require!(!needed, None, "the fragment shader reads `{name}`, which the vertex shader never writes");
            log.warn(None, format_args!("the vertex shader never writes `{name}`"));
        }
        Ok(())
    }
}

/// After fixed function, a shader's own inputs stay private, and so read as zero.
pub fn assign(stages: &mut [Linked]) -> Result<Varyings> {
    let mut varyings = Varyings::default();
    for first in 0..stages.len() {
        if let [producer, consumer, ..] = &mut stages[first..] {
            match_blocks(producer, consumer)?;
            connect(producer, consumer, &mut varyings)?;
        }
    }
    Ok(varyings)
}

/// The name of its block, unless that is built in, and its own.
fn key(linked: &Linked, variable: &Variable) -> (Option<Arc<str>>, Arc<str>) {
    (
        linked.block_of(variable).filter(|block| !block.is_builtin()).map(|block| block.name.clone()),
        variable.name.clone(),
    )
}

fn connect(producer: &mut Linked, consumer: &mut Linked, varyings: &mut Varyings) -> Result<()> {
    let outputs = producer.globals.iter().enumerate().filter(|(_, global)| global.variable.storage == Storage::Out);
    let outputs: FxHashMap<_, _> = outputs.map(|(index, global)| (key(producer, &global.variable), index)).collect();
    let (stage, per_vertex) = (stage_name(consumer.stage()), consumer.stage() == Stage::Geometry);
    for index in 0..consumer.globals.len() {
        let global = &consumer.globals[index];
        let (input, name) = (&global.variable, &global.variable.name);
        if input.storage != Storage::In {
            continue;
        }
        if input.builtin.is_some() {
            match_colors(producer, input)?;
            continue;
        }
        let Some(&found) = outputs.get(&key(consumer, input)) else {
            require!(
                !global.active,
                None,
                "the {stage} reads `{name}`, which is not an output of the {}",
                stage_name(producer.stage())
            );
            continue;
        };
        let (output, whole) = (&producer.globals[found].variable, consumer.whole_type(input));
        let (given, taken) = (producer.whole_type(output), if per_vertex { whole.element() } else { &whole });
        require!(given == *taken, None, "`{name}` is output as `{given}`, but the {stage} takes it as `{taken}`");
        require!(
            output.interpolation == input.interpolation,
            None,
            "the stages give `{name}` different interpolation qualifiers"
        );
        require!(
            output.invariant == input.invariant || producer.dialect.all_invariant,
            None,
            "`{name}` is `invariant` in only one of its stages"
        );
        if global.active {
            let (first, group) = (varyings.allocate(producer.stage(), given.scalars())?, given.scalars());
            if !output.written && !producer.dialect.has(Gate::since(130, 100)) {
                varyings.unwritten.push((name.clone(), first..first + group));
            }
            producer.globals[found].home = Home::Outputs(first);
            consumer.globals[index].home = Home::Inputs { first, group, stride: slot::COUNT };
        }
    }
    Ok(())
}

fn match_blocks(producer: &Linked, consumer: &Linked) -> Result<()> {
    if let (Some(output), Some(input)) =
        (producer.redeclares_per_vertex(Storage::Out), consumer.redeclares_per_vertex(Storage::In))
    {
        require!(output == input, None, "every stage that uses `gl_PerVertex` must redeclare it if one does");
    }
    for input in consumer.blocks.iter().filter(|block| block.storage == Storage::In && block.declared) {
        let output = producer.blocks.iter().find(|block| block.storage == Storage::Out && block.name == input.name);
        let same = output.is_none_or(|output| same_members(producer.members(output), consumer.members(input)));
        require!(same, None, "the stages declare block `{}` differently", input.name);
    }
    Ok(())
}

/// A fragment's colour comes from two outputs, and must be interpolated as each of them says.
fn match_colors(producer: &Linked, input: &Variable) -> Result<()> {
    let sources = match &*input.name {
        "gl_Color" if input.used => ["gl_FrontColor", "gl_BackColor"],
        "gl_SecondaryColor" if input.used => ["gl_FrontSecondaryColor", "gl_BackSecondaryColor"],
        _ => return Ok(()),
    };
    for output in producer.globals.iter().map(|global| &global.variable) {
        let differs = output.written && sources.contains(&&*output.name) && output.interpolation != input.interpolation;
        require!(!differs, None, "`{}` and `{}` have different interpolation qualifiers", output.name, input.name);
    }
    Ok(())
}
