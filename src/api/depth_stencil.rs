//! The depth and stencil tests.

use crate::api::prelude::*;
use raster::{CompareFunc, StencilFace, StencilOp};
use state::fixed::Face;
use state::framebuffer::{Point, Side};

gl_enum!(CompareFunc {
    NEVER => Never, LESS => Less, EQUAL => Equal, LEQUAL => LessEqual, GREATER => Greater, NOTEQUAL => NotEqual,
    GEQUAL => GreaterEqual, ALWAYS => Always,
});
gl_enum!(StencilOp {
    KEEP => Keep, ZERO => Zero, REPLACE => Replace, INCR => Increment, DECR => Decrement, INVERT => Invert,
    INCR_WRAP => IncrementWrap, DECR_WRAP => DecrementWrap,
});

const ACTIVE_FACES: Choice = Choice([gl::FRONT, gl::BACK]);

rows! { |c|
    switch(DEPTH_TEST, DEPTH_STENCIL, c.depth.test);
    value(DEPTH_FUNC, c.depth.func);
    value(DEPTH_WRITEMASK, c.depth.write);
    group(DEPTH_BUFFER_BIT, DEPTH_STENCIL, c.depth);

    switch(STENCIL_TEST, DEPTH_STENCIL, c.stencil.test);
    legacy switch(STENCIL_TEST_TWO_SIDE_EXT, DEPTH_STENCIL, c.stencil.two_side);
    legacy value(ACTIVE_STENCIL_FACE_EXT, ACTIVE_FACES.name(c.stencil.back_selected));
    value(STENCIL_FUNC, c.stencil.selected().func);
    value(STENCIL_REF, clamped_reference(c, c.stencil.selected().reference));
    value(STENCIL_VALUE_MASK, c.stencil.selected().value_mask);
    value(STENCIL_WRITEMASK, c.stencil.selected().write_mask);
    value(STENCIL_FAIL, c.stencil.selected().fail);
    value(STENCIL_PASS_DEPTH_FAIL, c.stencil.selected().depth_fail);
    value(STENCIL_PASS_DEPTH_PASS, c.stencil.selected().pass);
    value(STENCIL_BACK_FUNC, c.stencil.faces[1].func);
    value(STENCIL_BACK_REF, clamped_reference(c, c.stencil.faces[1].reference));
    value(STENCIL_BACK_VALUE_MASK, c.stencil.faces[1].value_mask);
    value(STENCIL_BACK_WRITEMASK, c.stencil.faces[1].write_mask);
    value(STENCIL_BACK_FAIL, c.stencil.faces[1].fail);
    value(STENCIL_BACK_PASS_DEPTH_FAIL, c.stencil.faces[1].depth_fail);
    value(STENCIL_BACK_PASS_DEPTH_PASS, c.stencil.faces[1].pass);
    group(STENCIL_BUFFER_BIT, DEPTH_STENCIL, c.stencil);
}

/// Queries clamp the reference to the range of the draw framebuffer's stencil buffer.
fn clamped_reference(ctx: &Context, reference: i32) -> i32 {
    let stencil = ctx.framebuffer(Side::Draw).format(Point::Stencil).and_then(|format| format.descriptor().stencil);
    reference.clamp(0, stencil.map_or(0, |channel| (1 << channel.bits) - 1))
}

pub fn gl_depth_func(ctx: &mut Context, func: CompareFunc) {
    ctx.dirty.update(&mut ctx.depth.func, func, Dirty::DEPTH_STENCIL);
}

pub fn gl_depth_mask(ctx: &mut Context, flag: bool) {
    ctx.dirty.update(&mut ctx.depth.write, flag, Dirty::DEPTH_STENCIL);
}

/// With no face, `glActiveStencilFaceEXT` decides.
fn change(ctx: &mut Context, face: Option<Face>, edit: impl Fn(&mut StencilFace)) {
    let faces = face.map_or(if ctx.stencil.back_selected { 2..3 } else { 0..2 }, Face::indices);
    ctx.stencil.faces[faces].iter_mut().for_each(edit);
    ctx.dirty |= Dirty::DEPTH_STENCIL;
}

pub fn gl_stencil_func(ctx: &mut Context, func: CompareFunc, reference: GLint, mask: GLuint) {
    change(ctx, None, |face| (face.func, face.reference, face.value_mask) = (func, reference, mask));
}

pub fn gl_stencil_func_separate(ctx: &mut Context, face: Face, func: CompareFunc, reference: GLint, mask: GLuint) {
    change(ctx, Some(face), |face| (face.func, face.reference, face.value_mask) = (func, reference, mask));
}

pub fn gl_stencil_op(ctx: &mut Context, fail: StencilOp, depth_fail: StencilOp, pass: StencilOp) {
    change(ctx, None, |face| (face.fail, face.depth_fail, face.pass) = (fail, depth_fail, pass));
}

pub fn gl_stencil_op_separate(ctx: &mut Context, face: Face, fail: StencilOp, depth_fail: StencilOp, pass: StencilOp) {
    change(ctx, Some(face), |face| (face.fail, face.depth_fail, face.pass) = (fail, depth_fail, pass));
}

pub fn gl_stencil_mask(ctx: &mut Context, mask: GLuint) {
    change(ctx, None, |face| face.write_mask = mask);
}

pub fn gl_stencil_mask_separate(ctx: &mut Context, face: Face, mask: GLuint) {
    change(ctx, Some(face), |face| face.write_mask = mask);
}

pub fn gl_active_stencil_face_ext(ctx: &mut Context, face: GLenum) -> Result<()> {
    ctx.stencil.back_selected = ACTIVE_FACES.parse(face, "face")?;
    Ok(())
}
