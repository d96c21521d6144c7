//! The locations of vertex attributes and fragment outputs.
//!
//! A `layout` qualifier decides first, then what the API has bound, and the rest fill the gaps.

use gl::limits::{DRAW_BUFFERS, DUAL_SOURCE_DRAW_BUFFERS, GENERIC_ATTRIBUTES};
use ir::slot;

use super::LinkOptions;
use super::stage::{Global, Home, InputSlots, LinkedStage};
use crate::builtin::variables::attribute;
use crate::log::{Result, fail, require};
use crate::module::Storage;
use crate::program::{Located, Resource};

/// A variable, and what the API will say of it.
struct Candidate<'l> {
    global: &'l mut Global,
    located: Located,
}

/// A set of locations, with one bit for each.
type Locations = u32;

impl<'l> Candidate<'l> {
    fn new(global: &'l mut Global) -> Self {
        let variable = &global.variable;
        let resource = Resource::new(&variable.name, &variable.ty);
        let located = Located { resource, location: variable.location, index: variable.index.unwrap_or(0) };
        Candidate { global, located }
    }

    fn name(&self) -> &str {
        &self.located.resource.name
    }

    /// How many locations it takes: one for each column of each element.
    fn width(&self) -> u32 {
        let resource = &self.located.resource;
        resource.columns().saturating_mul(resource.length.unwrap_or(1))
    }

    /// The locations that it would take from `first` on, if all are below `limit`.
    fn span(&self, first: u32, limit: usize) -> Option<Locations> {
        let fits = first.saturating_add(self.width()) as usize <= limit;
        fits.then(|| ((1 << self.width()) - 1) << first)
    }
}

/// Gives a location to each of the shader's own variables that has none, the widest first so that they fit.
fn place_rest(candidates: &mut [Candidate], mut taken: Locations, limit: usize) -> Result<()> {
    let is_unplaced = |it: &&mut Candidate| it.global.variable.builtin.is_none() && it.located.location.is_none();
    let mut unplaced: Vec<&mut Candidate> = candidates.iter_mut().filter(is_unplaced).collect();
    unplaced.sort_by_key(|candidate| std::cmp::Reverse(candidate.width()));
    for candidate in unplaced {
        let mut spans = (0..limit as u32).filter_map(|first| Some((first, candidate.span(first, limit)?)));
        let Some((first, span)) = spans.find(|(_, span)| span & taken == 0) else {
            fail!(None, "`{}` does not fit within the limit of {limit} locations", candidate.name())
        };
        candidate.located.location = Some(first);
        taken |= span;
    }
    Ok(())
}

/// Attributes may share a location if the program says so (section 2.11.3 of OpenGL 3.3).
pub fn attributes(linked: &mut LinkedStage, options: &LinkOptions) -> Result<Vec<Located>> {
    let is_listed = |global: &&mut Global| global.variable.storage == Storage::In && global.active;
    let mut attributes: Vec<Candidate> = linked.globals.iter_mut().filter(is_listed).map(Candidate::new).collect();
    let limit = GENERIC_ATTRIBUTES;
    // The position is attribute 0.
    let mut taken = Locations::from(attributes.iter().any(|attribute| attribute.name() == "gl_Vertex"));
    for attribute in &mut attributes {
        let bound = options.attribute_locations.get(attribute.name()).copied();
        let Some(first) = attribute.located.location.or(bound) else { continue };
        let Some(span) = attribute.span(first, limit) else {
            fail!(None, "attribute `{}` reaches past the limit of {limit} locations", attribute.name())
        };
        attribute.located.location = Some(first);
        taken |= span;
    }
    place_rest(&mut attributes, taken, limit)?;
    for Candidate { global, located } in &mut attributes {
        if let Some(location) = located.location
            && let Some(shape) = located.resource.ty.shape()
        {
            let first = attribute::generic(location);
            global.home = Home::Inputs(InputSlots { first, group: shape.rows.into(), stride: 4 });
        }
    }
    Ok(attributes.into_iter().map(|attribute| attribute.located).collect())
}

/// An output that has been given a location keeps it, even if it is not active.
pub fn outputs(linked: &mut LinkedStage, options: &LinkOptions) -> Result<Vec<Located>> {
    let is_listed = |global: &&mut Global| global.variable.storage == Storage::Out && global.variable.builtin.is_none();
    let mut outputs: Vec<Candidate> = linked.globals.iter_mut().filter(is_listed).map(Candidate::new).collect();
    // For each index of dual-source blending.
    let limits = [DRAW_BUFFERS, DUAL_SOURCE_DRAW_BUFFERS];
    let mut taken: [Locations; 2] = [0; 2];
    for output in &mut outputs {
        let name = output.name().to_owned();
        let bound = options.output_locations.get(&name).or_else(|| options.output_locations.get(&format!("{name}[0]")));
        if output.located.location.is_none()
            && let Some(&(location, index)) = bound
        {
            output.located.location = Some(location);
            output.located.index = index;
        }
        let Some(first) = output.located.location else { continue };
        let index = output.located.index as usize;
        let Some(span) = output.span(first, limits[index]) else {
            fail!(None, "output `{name}` reaches past the limit of {} locations", limits[index])
        };
        require!(taken[index] & span == 0, None, "output `{name}` shares its location with another");
        taken[index] |= span;
    }
    outputs.retain(|output| output.global.active || output.located.location.is_some());
    place_rest(&mut outputs, taken[0], limits[0])?;
    for Candidate { global, located } in &mut outputs {
        let colors = if located.index == 0 { slot::FRAG_DATA } else { slot::FRAG_DUAL };
        global.home = Home::Colors(colors + 4 * located.location.unwrap_or(0));
    }
    Ok(outputs.into_iter().map(|output| output.located).collect())
}
