//! The locations of vertex attributes and fragment outputs.

use ir::slot;

use super::LinkOptions;
use super::stage::{Global, Home, LinkedStage};
use crate::builtin::variables::attribute;
use crate::log::{Result, fail, require};
use crate::module::Storage;
use crate::program::{Located, Resource};

/// The active variables of one storage, each with what the API will say of it.
fn collect<'l>(linked: &'l mut LinkedStage, storage: Storage) -> Vec<(&'l mut Global, Located)> {
    let describe = |global: &'l mut Global| {
        let own = &global.variable;
        let variable = Located {
            resource: Resource::new(&own.name, &own.ty),
            location: own.location,
            index: own.index.unwrap_or(0),
        };
        (global, variable)
    };
    let is_listed =
        |global: &&mut Global| global.variable.storage == storage && (global.active || storage == Storage::Out);
    linked.globals.iter_mut().filter(is_listed).map(describe).collect()
}

fn width(variable: &Located) -> u32 {
    variable.resource.columns().saturating_mul(variable.resource.length.unwrap_or(1))
}

/// A bit for each location that a variable takes from `first` on, if all are below `limit`.
fn span(variable: &Located, first: u32, limit: u32) -> Option<u32> {
    (first.saturating_add(width(variable)) <= limit).then(|| ((1 << width(variable)) - 1) << first)
}

/// Gives a location to each of the shader's own variables that has none, the widest first so that they fit.
fn place_rest(variables: &mut [(&mut Global, Located)], mut taken: u32, limit: u32) -> Result<()> {
    let unplaced = variables
        .iter_mut()
        .filter(|(global, variable)| global.variable.builtin.is_none() && variable.location.is_none());
    let mut unplaced: Vec<&mut Located> = unplaced.map(|(_, variable)| variable).collect();
    unplaced.sort_by_key(|variable| std::cmp::Reverse(width(variable)));
    for variable in unplaced {
        let free = (0..limit)
            .filter_map(|first| Some((first, span(variable, first, limit)?)))
            .find(|(_, span)| span & taken == 0);
        let Some((first, span)) = free else {
            fail!(None, "`{}` does not fit within the limit of {limit} locations", variable.resource.name)
        };
        (variable.location, taken) = (Some(first), taken | span);
    }
    Ok(())
}

/// Attributes may share a location if the program says so, as desktop OpenGL allows.
pub fn attributes(linked: &mut LinkedStage, options: &LinkOptions) -> Result<Vec<Located>> {
    let (mut attributes, limit) = (collect(linked, Storage::In), gl::limits::GENERIC_ATTRIBUTES as u32);
    // The position is attribute 0.
    let mut taken = u32::from(attributes.iter().any(|(_, variable)| variable.resource.name == "gl_Vertex"));
    for (_, variable) in &mut attributes {
        let name = &variable.resource.name;
        variable.location = variable.location.or(options.attribute_locations.get(name).copied());
        if let Some(first) = variable.location {
            let Some(span) = span(variable, first, limit) else {
                fail!(None, "attribute `{name}` reaches past the limit of {limit} locations")
            };
            taken |= span;
        }
    }
    place_rest(&mut attributes, taken, limit)?;
    for (global, variable) in &mut attributes {
        if let (Some(location), Some(shape)) = (variable.location, variable.resource.ty.shape()) {
            global.home = Home::Inputs { first: attribute::generic(location), group: shape.rows.into(), stride: 4 };
        }
    }
    Ok(attributes.into_iter().map(|(_, variable)| variable).collect())
}

pub fn outputs(linked: &mut LinkedStage, options: &LinkOptions) -> Result<Vec<Located>> {
    let (mut outputs, mut taken) = (collect(linked, Storage::Out), [0; 2]);
    outputs.retain(|(global, _)| global.variable.builtin.is_none());
    for (_, variable) in &mut outputs {
        let name = &variable.resource.name;
        let bound = options.output_locations.get(name).or_else(|| options.output_locations.get(&format!("{name}[0]")));
        if let (None, Some(&(location, index))) = (variable.location, bound) {
            (variable.location, variable.index) = (Some(location), index);
        }
        if let Some(first) = variable.location {
            let limit =
                [gl::limits::DRAW_BUFFERS as u32, gl::limits::DUAL_SOURCE_DRAW_BUFFERS as u32][variable.index as usize];
            let Some(span) = span(variable, first, limit) else {
                fail!(None, "output `{name}` reaches past the limit of {limit} locations")
            };
            require!(
                taken[variable.index as usize] & span == 0,
                None,
                "output `{name}` shares its location with another"
            );
            taken[variable.index as usize] |= span;
        }
    }
    outputs.retain(|(global, variable)| global.active || variable.location.is_some());
    place_rest(&mut outputs, taken[0], gl::limits::DRAW_BUFFERS as u32)?;
    for (global, variable) in &mut outputs {
        global.home = Home::Colors(
            if variable.index == 0 { slot::FRAG_DATA } else { slot::FRAG_DUAL } + 4 * variable.location.unwrap_or(0),
        );
    }
    Ok(outputs.into_iter().map(|(_, variable)| variable).collect())
}
