//! Evaluators.

use crate::api::fixed::numbered;
use crate::api::prelude::*;
use state::primitive::PolygonMode;
use state::vertex::Topology;
use state::vertex::evaluator::{COMPONENTS, GridAxis, MAPS, Map};

rows! { |c|
    untracked switches(MAP1_COLOR_4, Range(MAPS), |map| c.evaluators.settings.enabled[0][map]);
    untracked switches(MAP2_COLOR_4, Range(MAPS), |map| c.evaluators.settings.enabled[1][map]);
    untracked switch(AUTO_NORMAL, c.evaluators.settings.auto_normal);
    value(MAP1_GRID_DOMAIN, c.evaluators.settings.curve_grid.domain);
    value(MAP1_GRID_SEGMENTS, c.evaluators.settings.curve_grid.segments);
    value(MAP2_GRID_DOMAIN, c.evaluators.settings.surface_grid.map(|axis| axis.domain).as_flattened());
    value(MAP2_GRID_SEGMENTS, c.evaluators.settings.surface_grid.map(|axis| axis.segments));
    value(MAX_EVAL_ORDER, limits::EVALUATOR_ORDER);
    untracked group(EVAL_BIT, c.evaluators.settings);
}

/// 0 for a curve or 1 for a surface, and which of their maps.
fn find(target: GLenum) -> Result<(usize, usize)> {
    let kind = usize::from(target >= gl::MAP2_COLOR_4);
    Ok((kind, numbered(target, [gl::MAP1_COLOR_4, gl::MAP2_COLOR_4][kind], MAPS, "target")?))
}

/// How many numbers `glMap1*` or `glMap2*` reads, given the stride and order of each axis.
pub fn point_count(target: GLenum, axes: &[[GLint; 2]]) -> Result<usize> {
    let (kind, map) = find(target)?;
    ensure!(kind + 1 == axes.len(), InvalidEnum, "{} has another number of dimensions", gl::Name(target));
    let mut count = COMPONENTS[map];
    for &[stride, order] in axes {
        ensure!(
            (1..=limits::EVALUATOR_ORDER as GLint).contains(&order),
            InvalidValue,
            "order must be 1 to GL_MAX_EVAL_ORDER"
        );
        ensure!(stride >= COMPONENTS[map] as GLint, InvalidValue, "stride is below the size of a control point");
        count += (order as usize - 1) * stride as usize;
    }
    Ok(count)
}

fn define(
    ctx: &mut Context,
    target: GLenum,
    domains: [[f32; 2]; 2],
    axes: &[[GLint; 2]],
    numbers: Params,
) -> Result<()> {
    ensure!(domains.iter().all(|[from, to]| from != to), InvalidValue, "the two ends of a domain are equal");
    point_count(target, axes)?;
    ensure!(ctx.active_texture == 0, InvalidOperation, "the active texture unit must be GL_TEXTURE0");
    let (kind, map) = find(target)?;
    let [u_stride, u_order] = axes[0].map(|number| number as usize);
    // A curve is a surface with one control point along v.
    let [v_stride, v_order] = axes.get(1).map_or([0, 1], |axis| axis.map(|number| number as usize));
    let mut points = vec![[0.0, 0.0, 0.0, 1.0]; u_order * v_order];
    for (index, point) in points.iter_mut().enumerate() {
        let first = index / v_order * u_stride + index % v_order * v_stride;
        for (offset, component) in point.iter_mut().enumerate().take(COMPONENTS[map]) {
            *component = numbers.get(first + offset)? as f32;
        }
    }
    ctx.evaluators.maps[kind][map] = Map { orders: [u_order, v_order], domains, points };
    Ok(())
}

pub fn gl_map1(
    ctx: &mut Context,
    target: GLenum,
    u1: f32,
    u2: f32,
    stride: GLint,
    order: GLint,
    points: Params,
) -> Result<()> {
    define(ctx, target, [[u1, u2], [0.0, 1.0]], &[[stride, order]], points)
}

pub fn gl_map2(
    ctx: &mut Context,
    target: GLenum,
    u1: f32,
    u2: f32,
    u_stride: GLint,
    u_order: GLint,
    v1: f32,
    v2: f32,
    v_stride: GLint,
    v_order: GLint,
    points: Params,
) -> Result<()> {
    define(ctx, target, [[u1, u2], [v1, v2]], &[[u_stride, u_order], [v_stride, v_order]], points)
}

pub unsafe fn gl_get_map<T: Number>(ctx: &mut Context, target: GLenum, query: GLenum, v: *mut T) -> Result<()> {
    // SAFETY: the program has room for the whole answer.
    unsafe { gl_getn_map(ctx, target, query, GLsizei::MAX, v) }
}

pub unsafe fn gl_getn_map<T: Number>(
    ctx: &mut Context,
    target: GLenum,
    query: GLenum,
    capacity: GLsizei,
    v: *mut T,
) -> Result<()> {
    let (kind, index) = find(target)?;
    let map = &ctx.evaluators.maps[kind][index];
    let numbers: Vec<f32> = match query {
        gl::ORDER => map.orders[..=kind].iter().map(|&order| order as f32).collect(),
        gl::DOMAIN => map.domains[..=kind].concat(),
        gl::COEFF => map.points.iter().flat_map(|point| &point[..COMPONENTS[index]]).copied().collect(),
        _ => return Err(GlError::invalid_enum("query", query)),
    };
    let bytes = numbers.len() * size_of::<T>();
    ensure!(bytes as GLsizei <= capacity, InvalidOperation, "bufSize is below the {bytes} bytes of the answer");
    // SAFETY: the answer is within the capacity that the program gave.
    unsafe { Output::new(v, numbers.len()) }.put(&numbers[..]);
    Ok(())
}

fn grid_axis(segments: GLint, domain: [f32; 2]) -> Result<GridAxis> {
    ensure!(segments > 0, InvalidValue, "the number of segments must be positive");
    Ok(GridAxis { segments, domain })
}

pub fn gl_map_grid1(ctx: &mut Context, un: GLint, u1: f32, u2: f32) -> Result<()> {
    ctx.evaluators.settings.curve_grid = grid_axis(un, [u1, u2])?;
    Ok(())
}

pub fn gl_map_grid2(ctx: &mut Context, un: GLint, u1: f32, u2: f32, vn: GLint, v1: f32, v2: f32) -> Result<()> {
    ctx.evaluators.settings.surface_grid = [grid_axis(un, [u1, u2])?, grid_axis(vn, [v1, v2])?];
    Ok(())
}

pub fn gl_eval_coord(ctx: &mut Context, at: Params) -> Result<()> {
    if at.count() == 1 { ctx.evaluate_curve(at.float()?) } else { ctx.evaluate_surface(at.floats()?) }
}

pub fn gl_eval_point1(ctx: &mut Context, i: GLint) -> Result<()> {
    ctx.evaluate_curve(ctx.evaluators.settings.curve_grid.at(i))
}

pub fn gl_eval_point2(ctx: &mut Context, i: GLint, j: GLint) -> Result<()> {
    let [u, v] = ctx.evaluators.settings.surface_grid;
    ctx.evaluate_surface([u.at(i), v.at(j)])
}

pub fn gl_eval_mesh1(ctx: &mut Context, mode: PolygonMode, i1: GLint, i2: GLint) -> Result<()> {
    ensure!(mode != PolygonMode::Fill, InvalidEnum, "mode must be GL_POINT or GL_LINE");
    ctx.evaluate_curve_mesh(if mode == PolygonMode::Point { Topology::Points } else { Topology::LineStrip }, [i1, i2])
}

pub fn gl_eval_mesh2(ctx: &mut Context, mode: PolygonMode, i1: GLint, i2: GLint, j1: GLint, j2: GLint) -> Result<()> {
    ctx.evaluate_surface_mesh(mode, [i1, i2], [j1, j2])
}
