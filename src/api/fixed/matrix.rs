//! Matrices and clip planes.

use super::numbered;
use crate::api::prelude::*;
use glam::{Mat4, Vec3, Vec4};
use state::fixed::matrix::{self, MatrixMode, MatrixStack};

gl_enum!(MatrixMode {
    MODELVIEW => Modelview, PROJECTION => Projection, TEXTURE => Texture, COLOR => Color,
    MATRIX0_ARB => Program(0), MATRIX1_ARB => Program(1), MATRIX2_ARB => Program(2), MATRIX3_ARB => Program(3),
    MATRIX4_ARB => Program(4), MATRIX5_ARB => Program(5), MATRIX6_ARB => Program(6), MATRIX7_ARB => Program(7),
});

rows! { |c|
    legacy value(MATRIX_MODE, c.transform.matrix_mode);
    legacy value(MODELVIEW_MATRIX, columns(&c.matrices.modelview));
    legacy value(PROJECTION_MATRIX, columns(&c.matrices.projection));
    legacy value(TEXTURE_MATRIX, columns(texture_stack(c)?));
    legacy value(COLOR_MATRIX, columns(&c.matrices.color));
    legacy value(CURRENT_MATRIX_ARB, columns(c.selected_matrices()?.0));
    legacy value(TRANSPOSE_MODELVIEW_MATRIX, transposed(&c.matrices.modelview));
    legacy value(TRANSPOSE_PROJECTION_MATRIX, transposed(&c.matrices.projection));
    legacy value(TRANSPOSE_TEXTURE_MATRIX, transposed(texture_stack(c)?));
    legacy value(TRANSPOSE_COLOR_MATRIX, transposed(&c.matrices.color));
    legacy value(TRANSPOSE_CURRENT_MATRIX_ARB, transposed(c.selected_matrices()?.0));
    legacy value(MODELVIEW_STACK_DEPTH, c.matrices.modelview.depth());
    legacy value(PROJECTION_STACK_DEPTH, c.matrices.projection.depth());
    legacy value(TEXTURE_STACK_DEPTH, texture_stack(c)?.depth());
    legacy value(COLOR_MATRIX_STACK_DEPTH, c.matrices.color.depth());
    legacy value(CURRENT_MATRIX_STACK_DEPTH_ARB, c.selected_matrices()?.0.depth());
    legacy value(MAX_MODELVIEW_STACK_DEPTH, limits::MATRIX_STACK_DEPTH);
    legacy value(MAX_PROJECTION_STACK_DEPTH, limits::MATRIX_STACK_DEPTH);
    legacy value(MAX_TEXTURE_STACK_DEPTH, limits::MATRIX_STACK_DEPTH);
    legacy value(MAX_COLOR_MATRIX_STACK_DEPTH, limits::MATRIX_STACK_DEPTH);
    legacy value(MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB, limits::MATRIX_STACK_DEPTH);
    legacy value(MAX_PROGRAM_MATRICES_ARB, limits::PROGRAM_MATRICES);
    legacy switch(NORMALIZE, MODES, c.transform.normalize);
    legacy switch(RESCALE_NORMAL, MODES, c.transform.rescale_normal);
    switches(CLIP_DISTANCE0, Range(limits::CLIP_PLANES), MODES, |plane| c.transform.clip_enabled[plane]);
    value(MAX_CLIP_DISTANCES, limits::CLIP_PLANES);
    group(TRANSFORM_BIT, MODES | CONSTANTS | VIEWPORT | RASTER, c.transform);
}

fn columns(stack: &MatrixStack) -> [f32; 16] {
    stack.top.to_cols_array()
}

fn transposed(stack: &MatrixStack) -> [f32; 16] {
    stack.top.transpose().to_cols_array()
}

fn texture_stack(ctx: &Context) -> Result<&MatrixStack> {
    Ok(&ctx.matrices.texture[ctx.fixed_texture_unit()?])
}

#[inline]
fn change(ctx: &mut Context, edit: impl FnOnce(&mut Mat4)) -> Result<()> {
    let (stack, dirty) = ctx.selected_matrices()?;
    edit(&mut stack.top);
    ctx.dirty |= dirty;
    Ok(())
}

fn multiply(ctx: &mut Context, factor: Mat4) -> Result<()> {
    change(ctx, |top| *top *= factor)
}

fn read(transpose: bool, m: Params) -> Result<Mat4> {
    let matrix = Mat4::from_cols_array(&m.floats()?);
    Ok(if transpose { matrix.transpose() } else { matrix })
}

pub fn gl_matrix_mode(ctx: &mut Context, mode: MatrixMode) {
    ctx.transform.matrix_mode = mode;
}

pub fn gl_push_matrix(ctx: &mut Context) -> Result<()> {
    ctx.selected_matrices()?.0.push()
}

pub fn gl_pop_matrix(ctx: &mut Context) -> Result<()> {
    ctx.selected_matrices()?.0.pop()?;
    change(ctx, |_| {})
}

pub fn gl_load_identity(ctx: &mut Context) -> Result<()> {
    change(ctx, |top| *top = Mat4::IDENTITY)
}

pub fn gl_load_matrix(ctx: &mut Context, transpose: bool, m: Params) -> Result<()> {
    let matrix = read(transpose, m)?;
    change(ctx, |top| *top = matrix)
}

pub fn gl_mult_matrix(ctx: &mut Context, transpose: bool, m: Params) -> Result<()> {
    multiply(ctx, read(transpose, m)?)
}

pub fn gl_translate(ctx: &mut Context, x: f32, y: f32, z: f32) -> Result<()> {
    change(ctx, |top| top.w_axis = *top * Vec4::new(x, y, z, 1.0))
}

pub fn gl_scale(ctx: &mut Context, x: f32, y: f32, z: f32) -> Result<()> {
    change(ctx, |top| *top = Mat4::from_cols(top.x_axis * x, top.y_axis * y, top.z_axis * z, top.w_axis))
}

pub fn gl_rotate(ctx: &mut Context, angle: f32, x: f32, y: f32, z: f32) -> Result<()> {
    multiply(ctx, matrix::rotation(angle, Vec3::new(x, y, z)))
}

fn check_volume([left, right, bottom, top, near, far]: [f64; 6]) -> Result<()> {
    ensure!(left != right, InvalidValue, "left must differ from right");
    ensure!(bottom != top, InvalidValue, "bottom must differ from top");
    ensure!(near != far, InvalidValue, "zNear must differ from zFar");
    Ok(())
}

pub fn gl_ortho(ctx: &mut Context, left: f64, right: f64, bottom: f64, top: f64, near: f64, far: f64) -> Result<()> {
    let volume = [left, right, bottom, top, near, far];
    check_volume(volume)?;
    multiply(ctx, matrix::orthographic(volume))
}

pub fn gl_frustum(ctx: &mut Context, left: f64, right: f64, bottom: f64, top: f64, near: f64, far: f64) -> Result<()> {
    let volume = [left, right, bottom, top, near, far];
    check_volume(volume)?;
    ensure!(near > 0.0 && far > 0.0, InvalidValue, "zNear and zFar must be positive");
    multiply(ctx, matrix::frustum(volume))
}

pub fn gl_clip_plane(ctx: &mut Context, plane: GLenum, equation: Params) -> Result<()> {
    let plane = numbered(plane, gl::CLIP_PLANE0, limits::CLIP_PLANES, "plane")?;
    ctx.transform.clip_planes[plane] = ctx.eye_plane(equation.floats()?);
    ctx.dirty |= Dirty::CONSTANTS;
    Ok(())
}

pub fn gl_get_clip_plane(ctx: &mut Context, plane: GLenum, equation: Output) -> Result<()> {
    equation.put(ctx.transform.clip_planes[numbered(plane, gl::CLIP_PLANE0, limits::CLIP_PLANES, "plane")?]);
    Ok(())
}
