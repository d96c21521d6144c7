//! Matches the outputs of each stage to the inputs of the next, and packs those that are read into slots.

use std::sync::Arc;

use ir::{PerStage, Stage, slot};
use rustc_hash::FxHashMap;

use super::Samplers;
use super::merge::same_members;
use super::stage::{Home, InputSlots, LinkedStage};
use crate::dialect::{Gate, NEVER, stage_name};
use crate::log::{Error, Log, Result, require};
use crate::lower;
use crate::module::{Storage, Variable};

#[derive(Default)]
pub struct Varyings {
    /// For each stage, how many generic slots its outputs have taken.
    taken: PerStage<u32>,
    /// The inputs of the fragment shader that fail the link if some result depends on them.
    unsupplied: Vec<Unsupplied>,
}

/// An input that is read, though the stage before gives it no value. It reads as zero.
struct Unsupplied {
    /// In the [`LinkedStage::globals`] of the stage that reads it.
    global: usize,
    /// For the log.
    message: String,
}

impl Unsupplied {
    /// As in other drivers, a read that no result depends on is let through.
    fn report(&self, matters: bool, log: &mut Log) -> Result<()> {
        let message = format_args!("{}", self.message);
        if matters { log.report(Error::new(None, message)) } else { log.tolerate_aloud(None, message) }
    }
}

impl Varyings {
    /// Takes `count` slots for an output of `producer`, and returns the first.
    pub fn allocate(&mut self, producer: Stage, count: u32) -> Result<u32> {
        let first = self.taken[producer];
        let end = first + count;
        let limit = gl::limits::VARYING_COMPONENTS;
        let stage = stage_name(producer);
        require!(end as usize <= limit, None, "the outputs of the {stage} exceed the limit of {limit} components");
        self.taken[producer] = end;
        Ok(slot::GENERIC + first)
    }

    /// Reports each input of the fragment shader that has no value. That stage must have all its homes.
    pub fn check_unsupplied(&self, fragment: &LinkedStage, samplers: &Samplers, log: &mut Log) -> Result<()> {
        if self.unsupplied.is_empty() {
            return Ok(());
        }
        let globals: Vec<usize> = self.unsupplied.iter().map(|input| input.global).collect();
        for (input, matters) in self.unsupplied.iter().zip(lower::which_matter(fragment, samplers, &globals)?) {
            input.report(matters, log)?;
        }
        Ok(())
    }
}

/// After fixed function, a shader's own inputs stay private, and so read as zero.
pub fn assign(stages: &mut [LinkedStage], log: &mut Log) -> Result<Varyings> {
    let mut varyings = Varyings::default();
    for first in 0..stages.len() {
        if let [producer, consumer, ..] = &mut stages[first..] {
            match_blocks(producer, consumer)?;
            connect(producer, consumer, &mut varyings, log)?;
        }
    }
    if log.has_errors() { Err(Error::echo()) } else { Ok(varyings) }
}

/// What an output and an input must share to be one varying: the name of their block, unless that is built in, and
/// their own. Instance names play no part (section 4.3.7 of GLSL 3.30).
fn key(linked: &LinkedStage, variable: &Variable) -> (Option<Arc<str>>, Arc<str>) {
    let block = linked.block_of(variable).filter(|block| !block.is_builtin());
    (block.map(|block| block.name.clone()), variable.name.clone())
}

fn connect(
    producer: &mut LinkedStage,
    consumer: &mut LinkedStage,
    varyings: &mut Varyings,
    log: &mut Log,
) -> Result<()> {
    let outputs: FxHashMap<_, usize> =
        producer.with_storage(Storage::Out).map(|(index, output)| (key(producer, output), index)).collect();
    let inputs: Vec<usize> = consumer.with_storage(Storage::In).map(|(index, _)| index).collect();
    for input_index in inputs {
        let input = &consumer.globals[input_index].variable;
        if input.builtin.is_some() {
            log.check(match_colors(producer, input))?;
            continue;
        }
        let Some(&output_index) = outputs.get(&key(consumer, input)) else {
            note_undeclared(producer, consumer, input_index, varyings, log)?;
            continue;
        };
        let output = &producer.globals[output_index].variable;
        log.check(match_declarations(producer, output, consumer, input))?;
        if !consumer.globals[input_index].active || log.has_errors() {
            continue;
        }
        // Section 4.3.6 of GLSL 1.20 requires the write. Later versions leave the value undefined.
        if !output.written && are_old(producer, consumer) && !producer.dialect.is_es() {
            let message = format!("the fragment shader reads `{}`, which the vertex shader never writes", input.name);
            varyings.unsupplied.push(Unsupplied { global: input_index, message });
            continue;
        }
        let size = producer.whole_type(output).scalars();
        let first = varyings.allocate(producer.stage(), size)?;
        producer.globals[output_index].home = Home::Outputs(first);
        consumer.globals[input_index].home = Home::Inputs(InputSlots::per_vertex(first, size));
    }
    Ok(())
}

/// Whether both stages are GLSL ES or from before GLSL 1.30, where drivers insist that what is read has a value.
fn are_old(producer: &LinkedStage, consumer: &LinkedStage) -> bool {
    [producer, consumer].iter().all(|linked| !linked.dialect.has(Gate::since(130, NEVER)))
}

/// Deals with an input that has no output of its name. Every specification refuses one that is named anywhere in the
/// code (section 4.3.4 of GLSL 3.30), but programs rely on drivers that refuse far less.
fn note_undeclared(
    producer: &LinkedStage,
    consumer: &LinkedStage,
    index: usize,
    varyings: &mut Varyings,
    log: &mut Log,
) -> Result<()> {
    let global = &consumer.globals[index];
    if !global.variable.used {
        return Ok(());
    }
    let reader = stage_name(consumer.stage());
    let writer = stage_name(producer.stage());
    let message = format!("the {reader} reads `{}`, which is not an output of the {writer}", global.variable.name);
    let unsupplied = Unsupplied { global: index, message };
    if !global.active {
        log.tolerate(None, format_args!("{}", unsupplied.message))
    } else if global.variable.block.is_some() {
        unsupplied.report(true, log)
    } else if are_old(producer, consumer) {
        varyings.unsupplied.push(unsupplied);
        Ok(())
    } else {
        unsupplied.report(false, log)
    }
}

fn match_declarations(
    producer: &LinkedStage,
    output: &Variable,
    consumer: &LinkedStage,
    input: &Variable,
) -> Result<()> {
    let name = &input.name;
    let stage = stage_name(consumer.stage());
    let given = producer.whole_type(output);
    let whole = consumer.whole_type(input);
    // A geometry shader has an element for each vertex.
    let taken = if consumer.stage() == Stage::Geometry { whole.element() } else { &whole };
    require!(given == *taken, None, "`{name}` is output as `{given}`, but the {stage} takes it as `{taken}`");
    let same_interpolation = output.interpolation == input.interpolation;
    require!(same_interpolation, None, "the stages give `{name}` different interpolation qualifiers");
    let same_invariance = output.invariant == input.invariant || producer.dialect.all_invariant;
    require!(same_invariance, None, "`{name}` is `invariant` in only one of its stages");
    Ok(())
}

fn match_blocks(producer: &LinkedStage, consumer: &LinkedStage) -> Result<()> {
    if let Some(output) = producer.redeclares_per_vertex(Storage::Out)
        && let Some(input) = consumer.redeclares_per_vertex(Storage::In)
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

/// A fragment's colour comes from two outputs, and must be interpolated as each of them says (section 4.3.7 of
/// GLSL 1.30).
fn match_colors(producer: &LinkedStage, input: &Variable) -> Result<()> {
    let sources = match &*input.name {
        "gl_Color" if input.used => ["gl_FrontColor", "gl_BackColor"],
        "gl_SecondaryColor" if input.used => ["gl_FrontSecondaryColor", "gl_BackSecondaryColor"],
        _ => return Ok(()),
    };
    for (_, output) in producer.with_storage(Storage::Out) {
        let differs = output.written && sources.contains(&&*output.name) && output.interpolation != input.interpolation;
        require!(!differs, None, "`{}` and `{}` have different interpolation qualifiers", output.name, input.name);
    }
    Ok(())
}
