//! Finds the outputs that transform feedback records.

use std::ops::Range;
use std::sync::Arc;

use ir::Stage;
use stage::FeedbackLayout;

use super::LinkOptions;
use super::stage::{Home, LinkedStage};
use super::varyings::Varyings;
use crate::dialect::stage_name;
use crate::layout::MemoryLayout;
use crate::limits;
use crate::log::{Result, fail, require};
use crate::module::Storage;
use crate::program::{Program, Resource};

pub fn assign(
    stages: &mut [LinkedStage],
    varyings: &mut Varyings,
    options: &LinkOptions,
    program: &mut Program,
) -> Result<()> {
    if options.captured.is_empty() {
        return Ok(());
    }
    let Some(linked) = stages.iter_mut().rfind(|linked| linked.stage() != Stage::Fragment) else {
        fail!(None, "transform feedback needs a vertex shader");
    };
    let mut buffers: Vec<Vec<u32>> = Vec::new();
    for name in &options.captured {
        let Some((global, resource, scalars)) = find(linked, name) else {
            fail!(
                None,
                "`{name}` is not an output of the {} that transform feedback can record",
                stage_name(linked.stage())
            );
        };
        let first = match linked.globals[global].home {
            Home::Outputs(first) => first,
            _ => varyings.allocate(linked.stage(), linked.whole_type(&linked.globals[global].variable).scalars())?,
        };
        linked.globals[global].home = Home::Outputs(first);
        let slots = first + scalars.start..first + scalars.end;
        require!(!buffers.iter().flatten().any(|slot| slots.contains(slot)), None, "`{name}` is recorded twice");
        match buffers.last_mut().filter(|_| !options.capture_separately) {
            Some(buffer) => buffer.extend(slots),
            None => buffers.push(slots.collect()),
        }
        let limit = gl::limits::TRANSFORM_FEEDBACK_COMPONENTS as u32;
        require!(
            buffers.iter().all(|buffer| buffer.len() <= limit as usize),
            None,
            "transform feedback exceeds the limit of {limit} components"
        );
        program.captured.push(resource);
    }
    program.feedback = Some(Arc::new(FeedbackLayout { buffers }));
    Ok(())
}

/// The global that holds what `wanted` names, its description, and which of the global's scalars it is.
fn find(linked: &LinkedStage, wanted: &str) -> Option<(usize, Resource, Range<u32>)> {
    let mut found = None;
    for (index, global) in
        linked.globals.iter().enumerate().filter(|(_, global)| global.variable.storage == Storage::Out)
    {
        let variable = &global.variable;
        if linked.whole_type(variable).scalars() > limits::VALUE_SCALARS {
            // It cannot be recorded, and listing its parts would take too long.
            continue;
        }
        let block = linked.block_of(variable).filter(|block| block.instance.is_some());
        for instance in 0..block.and_then(|block| block.instances).unwrap_or(1) {
            let mut name = match block {
                Some(block) if block.instances.is_some() => format!("{}[{instance}].{}", block.name, variable.name),
                Some(block) => format!("{}.{}", block.name, variable.name),
                None => variable.name.to_string(),
            };
            if !wanted.starts_with(&name) {
                continue;
            }
            MemoryLayout::Packed.for_each_leaf(
                &variable.ty,
                &mut name,
                instance * variable.ty.scalars(),
                &mut |name, ty, offset| {
                    if let Some(element) = Resource::new(name, ty).element(wanted) {
                        let ty = if name == wanted { ty } else { ty.element() };
                        let first = offset + element * ty.scalars();
                        found = Some((index, Resource::new(wanted, ty), first..first + ty.scalars()));
                    }
                },
            );
        }
    }
    found
}
