//! `glBegin` and `glEnd`, current attributes, and the raster position. `abi::fast` handles most attribute calls.

use super::generic::generic_slot;
use crate::api::fixed::numbered;
use crate::api::prelude::*;
use state::vertex::{ImmediateCall, Slot, Topology, VertexConversion, VertexFormat, VertexScalar};

rows! { |c|
    value(CURRENT_COLOR, Value::normalized(c.current.float(Slot::COLOR)));
    value(CURRENT_SECONDARY_COLOR, Value::normalized(c.current.float(Slot::SECONDARY_COLOR)));
    value(CURRENT_INDEX, c.current.float(Slot::INDEX)[0]);
    value(CURRENT_NORMAL, Value::normalized(&c.current.float(Slot::NORMAL)[..3]));
    value(CURRENT_FOG_COORD, c.current.float(Slot::FOG)[0]);
    value(CURRENT_TEXTURE_COORDS, c.current.float(Slot::texcoord(c.fixed_texture_unit()?)));
    value(EDGE_FLAG, c.current.float(Slot::EDGE_FLAG)[0] != 0.0);
    value(CURRENT_RASTER_POSITION, c.raster_position.vertex.position);
    value(CURRENT_RASTER_POSITION_VALID, c.raster_position.valid);
    value(CURRENT_RASTER_DISTANCE, c.raster_position.vertex.fog);
    value(CURRENT_RASTER_COLOR, Value::normalized(c.raster_position.vertex.color));
    value(CURRENT_RASTER_SECONDARY_COLOR, Value::normalized(c.raster_position.vertex.secondary_color));
    value(CURRENT_RASTER_INDEX, c.raster_position.index);
    value(CURRENT_RASTER_TEXTURE_COORDS, c.raster_position.vertex.texcoords[c.fixed_texture_unit()?]);
    untracked group(CURRENT_BIT, c.raster_position);
    custom_group(CURRENT_BIT, save_current);
}

fn save_current(ctx: &mut Context) -> Saved {
    let values = ctx.current.clone();
    Box::new(move |ctx| ctx.restore_current(&values, 0..Slot::FETCHED))
}

pub fn gl_begin(ctx: &mut Context, mode: Topology) -> Result<()> {
    ctx.issue(ImmediateCall::Begin(mode))
}

pub fn gl_end(ctx: &mut Context) -> Result<()> {
    ctx.issue(ImmediateCall::End)
}

pub fn gl_primitive_restart_nv(ctx: &mut Context) -> Result<()> {
    ctx.issue(ImmediateCall::Restart)
}

pub fn gl_attribute(ctx: &mut Context, slot: Slot, normalized: bool, v: Params) -> Result<()> {
    ctx.issue(ImmediateCall::Attribute(slot, v.vec4(normalized)?.map(f32::to_bits)))
}

fn texcoord_slot(target: GLenum) -> Result<Slot> {
    numbered(target, gl::TEXTURE0, limits::TEXTURE_UNITS, "texture unit").map(Slot::texcoord)
}

pub fn gl_multi_tex_coord(ctx: &mut Context, target: GLenum, v: Params) -> Result<()> {
    gl_attribute(ctx, texcoord_slot(target)?, false, v)
}

pub fn gl_vertex_attrib(ctx: &mut Context, normalized: bool, index: usize, v: Params) -> Result<()> {
    gl_attribute(ctx, generic_slot(index)?, normalized, v)
}

pub fn gl_vertex_attrib_integer(ctx: &mut Context, index: usize, v: Params) -> Result<()> {
    let mut value = [0, 0, 0, 1];
    for (component, bits) in value.iter_mut().enumerate().take(v.count()) {
        *bits = v.get(component)? as i64 as u32;
    }
    ctx.issue(ImmediateCall::Attribute(generic_slot(index)?, value))
}

pub fn gl_packed_attribute(
    ctx: &mut Context,
    slot: Slot,
    normalized: bool,
    components: u8,
    ty: VertexScalar,
    v: Params,
) -> Result<()> {
    ensure!(super::array::is_packed(ty), InvalidEnum, "type must be one of the 2_10_10_10_REV types");
    let conversion = if normalized { VertexConversion::Normalized } else { VertexConversion::Float };
    let format = VertexFormat { scalar: ty, components, conversion, bgra: false };
    ctx.issue(ImmediateCall::Attribute(slot, format.decode(&v.raw_enum()?.to_ne_bytes())))
}

pub fn gl_packed_multi_tex_coord(
    ctx: &mut Context,
    size: u8,
    target: GLenum,
    ty: VertexScalar,
    v: Params,
) -> Result<()> {
    gl_packed_attribute(ctx, texcoord_slot(target)?, false, size, ty, v)
}

pub fn gl_packed_vertex_attrib(
    ctx: &mut Context,
    size: u8,
    index: usize,
    ty: VertexScalar,
    normalized: bool,
    v: Params,
) -> Result<()> {
    gl_packed_attribute(ctx, generic_slot(index)?, normalized, size, ty, v)
}

pub fn gl_rect(ctx: &mut Context, corners: Params) -> Result<()> {
    let [x1, y1, x2, y2] = corners.floats()?;
    ctx.issue(ImmediateCall::Begin(Topology::Quads))?;
    for [x, y] in [[x1, y1], [x2, y1], [x2, y2], [x1, y2]] {
        ctx.issue(ImmediateCall::Attribute(Slot::POSITION, [x, y, 0.0, 1.0].map(f32::to_bits)))?;
    }
    ctx.issue(ImmediateCall::End)
}

pub fn gl_rect_vectors(ctx: &mut Context, v1: Params, v2: Params) -> Result<()> {
    let [x1, y1] = v1.floats()?;
    let [x2, y2] = v2.floats()?;
    gl_rect(ctx, Params::scalars([x1, y1, x2, y2]))
}

pub fn gl_raster_pos(ctx: &mut Context, v: Params) -> Result<()> {
    ctx.set_raster_position(v.vec4(false)?)
}

pub fn gl_window_pos(ctx: &mut Context, v: Params) -> Result<()> {
    ctx.set_window_position(v.vec4(false)?);
    Ok(())
}
