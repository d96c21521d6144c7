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
use crate::types::Type;

/// What one of the program's names stands for.
struct Recorded {
    /// The index of the output that it is, or is a part of.
    global: usize,
    resource: Resource,
    /// Which of that output's scalars it is.
    scalars: Range<u32>,
}

/// Gives slots to the recorded outputs that no later stage reads, and lists the slots of each buffer (section 2.11.6
/// of OpenGL 3.3).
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
    let stage = stage_name(linked.stage());
    let mut buffers: Vec<Vec<u32>> = Vec::new();
    for name in &options.captured {
        let Some(Recorded { global, resource, scalars }) = find(linked, name) else {
            fail!(None, "`{name}` is not an output of the {stage} that transform feedback can record");
        };
        let first = match linked.globals[global].home {
            Home::Outputs(first) => first,
            _ => varyings.allocate(linked.stage(), linked.whole_type(&linked.globals[global].variable).scalars())?,
        };
        linked.globals[global].home = Home::Outputs(first);
        let slots = first + scalars.start..first + scalars.end;
        require!(!buffers.iter().flatten().any(|slot| slots.contains(slot)), None, "`{name}` is recorded twice");
        match buffers.last_mut() {
            Some(buffer) if !options.capture_separately => buffer.extend(slots),
            _ => buffers.push(slots.collect()),
        }
        let limit = gl::limits::TRANSFORM_FEEDBACK_COMPONENTS;
        let fits = buffers.iter().all(|buffer| buffer.len() <= limit);
        require!(fits, None, "transform feedback exceeds the limit of {limit} components");
        program.captured.push(resource);
    }
    program.feedback = Some(Arc::new(FeedbackLayout { buffers }));
    Ok(())
}

/// Looks up a name such as `color`, `s.v[1]` or `Block[0].member`.
fn find(linked: &LinkedStage, wanted: &str) -> Option<Recorded> {
    let mut found = None;
    for (global, variable) in linked.with_storage(Storage::Out) {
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
            let mut try_leaf = |name: &str, ty: &Type, offset: u32| {
                let Some(element) = Resource::new(name, ty).element(wanted) else { return };
                // The name of an array with no index stands for all of it.
                let ty = if name == wanted { ty } else { ty.element() };
                let first = offset + element * ty.scalars();
                let scalars = first..first + ty.scalars();
                found = Some(Recorded { global, resource: Resource::new(wanted, ty), scalars });
            };
            MemoryLayout::Packed.for_each_leaf(
                &variable.ty,
                &mut name,
                instance * variable.ty.scalars(),
                &mut try_leaf,
            );
        }
    }
    found
}
