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
    value(MATRIX_MODE, c.transform.matrix_mode);
    value(MODELVIEW_MATRIX, columns(&c.matrices.modelview));
    value(PROJECTION_MATRIX, columns(&c.matrices.projection));
    value(TEXTURE_MATRIX, columns(texture_stack(c)?));
    value(COLOR_MATRIX, columns(&c.matrices.color));
    value(CURRENT_MATRIX_ARB, columns(c.selected_matrices()?));
    value(TRANSPOSE_MODELVIEW_MATRIX, transposed(&c.matrices.modelview));
    value(TRANSPOSE_PROJECTION_MATRIX, transposed(&c.matrices.projection));
    value(TRANSPOSE_TEXTURE_MATRIX, transposed(texture_stack(c)?));
    value(TRANSPOSE_COLOR_MATRIX, transposed(&c.matrices.color));
    value(TRANSPOSE_CURRENT_MATRIX_ARB, transposed(c.selected_matrices()?));
    value(MODELVIEW_STACK_DEPTH, c.matrices.modelview.depth());
    value(PROJECTION_STACK_DEPTH, c.matrices.projection.depth());
    value(TEXTURE_STACK_DEPTH, texture_stack(c)?.depth());
    value(COLOR_MATRIX_STACK_DEPTH, c.matrices.color.depth());
    value(CURRENT_MATRIX_STACK_DEPTH_ARB, c.selected_matrices()?.depth());
    value(MAX_MODELVIEW_STACK_DEPTH, limits::MATRIX_STACK_DEPTH);
    value(MAX_PROJECTION_STACK_DEPTH, limits::MATRIX_STACK_DEPTH);
    value(MAX_TEXTURE_STACK_DEPTH, limits::MATRIX_STACK_DEPTH);
    value(MAX_COLOR_MATRIX_STACK_DEPTH, limits::MATRIX_STACK_DEPTH);
    value(MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB, limits::MATRIX_STACK_DEPTH);
    value(MAX_PROGRAM_MATRICES_ARB, limits::PROGRAM_MATRICES);
    switch(NORMALIZE, c.transform.normalize);
    switch(RESCALE_NORMAL, c.transform.rescale_normal);
    switches(CLIP_DISTANCE0, Range(limits::CLIP_PLANES), |plane| c.transform.clip_enabled[plane]);
    value(MAX_CLIP_DISTANCES, limits::CLIP_PLANES);
    group(TRANSFORM_BIT, c.transform);
}

fn columns(stack: &MatrixStack) -> [f32; 16] {
    stack.top().to_cols_array()
}

fn transposed(stack: &MatrixStack) -> [f32; 16] {
    stack.top().transpose().to_cols_array()
}

fn texture_stack(ctx: &Context) -> Result<&MatrixStack> {
    Ok(&ctx.matrices.texture[ctx.fixed_texture_unit()?])
}

fn multiply(ctx: &mut Context, factor: Mat4) -> Result<()> {
    ctx.change_matrix(|top| top * factor)
}

fn read(transpose: bool, m: Params) -> Result<Mat4> {
    let matrix = Mat4::from_cols_array(&m.floats()?);
    Ok(if transpose { matrix.transpose() } else { matrix })
}

pub fn gl_matrix_mode(ctx: &mut Context, mode: MatrixMode) {
    set!(ctx.transform.matrix_mode = mode);
}

pub fn gl_push_matrix(ctx: &mut Context) -> Result<()> {
    ctx.push_matrix()
}

pub fn gl_pop_matrix(ctx: &mut Context) -> Result<()> {
    ctx.pop_matrix()
}

pub fn gl_load_identity(ctx: &mut Context) -> Result<()> {
    ctx.change_matrix(|_| Mat4::IDENTITY)
}

pub fn gl_load_matrix(ctx: &mut Context, transpose: bool, m: Params) -> Result<()> {
    let matrix = read(transpose, m)?;
    ctx.change_matrix(|_| matrix)
}

pub fn gl_mult_matrix(ctx: &mut Context, transpose: bool, m: Params) -> Result<()> {
    multiply(ctx, read(transpose, m)?)
}

pub fn gl_translate(ctx: &mut Context, x: f32, y: f32, z: f32) -> Result<()> {
    ctx.change_matrix(|top| Mat4::from_cols(top.x_axis, top.y_axis, top.z_axis, top * Vec4::new(x, y, z, 1.0)))
}

pub fn gl_scale(ctx: &mut Context, x: f32, y: f32, z: f32) -> Result<()> {
    ctx.change_matrix(|top| Mat4::from_cols(top.x_axis * x, top.y_axis * y, top.z_axis * z, top.w_axis))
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
    set!(ctx.transform.clip_planes[plane] = ctx.eye_plane(equation.floats()?));
    Ok(())
}

pub fn gl_get_clip_plane(ctx: &mut Context, plane: GLenum, equation: Output) -> Result<()> {
    equation.put(ctx.transform.clip_planes[numbered(plane, gl::CLIP_PLANE0, limits::CLIP_PLANES, "plane")?]);
    Ok(())
}
