//! The depth and stencil tests.

use crate::api::prelude::*;
use state::fixed::Face;
use state::framebuffer::{Point, Side};
use state::output::{CompareFunc, StencilFace, StencilOp};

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
    switch(DEPTH_TEST, c.depth.test);
    value(DEPTH_FUNC, c.depth.func);
    value(DEPTH_WRITEMASK, c.depth.write);
    group(DEPTH_BUFFER_BIT, c.depth);

    switch(STENCIL_TEST, c.stencil.test);
    switch(STENCIL_TEST_TWO_SIDE_EXT, c.stencil.two_side);
    value(ACTIVE_STENCIL_FACE_EXT, ACTIVE_FACES.name(c.stencil.back_selected));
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
    group(STENCIL_BUFFER_BIT, c.stencil);
}

/// Queries clamp the reference to the range of the draw framebuffer's stencil buffer.
fn clamped_reference(ctx: &Context, reference: i32) -> i32 {
    let stencil = ctx.framebuffer(Side::Draw).format(Point::Stencil).and_then(|format| format.descriptor().stencil);
    reference.clamp(0, stencil.map_or(0, |channel| (1 << channel.bits) - 1))
}

pub fn gl_depth_func(ctx: &mut Context, func: CompareFunc) {
    set!(ctx.depth.func = func);
}

pub fn gl_depth_mask(ctx: &mut Context, flag: bool) {
    set!(ctx.depth.write = flag);
}

/// Changes the tests of some faces. With no `face`, `glActiveStencilFaceEXT` decides which.
fn change(ctx: &mut Context, face: Option<Face>, edit: impl Fn(StencilFace) -> StencilFace) {
    let indices = match face {
        Some(face) => face.indices(),
        // `EXT_stencil_two_side` has a back face of its own, which follows the two of OpenGL 2.0.
        None if ctx.stencil.back_selected => 2..3,
        None => 0..2,
    };
    for index in indices {
        set!(ctx.stencil.faces[index] = edit(ctx.stencil.faces[index]));
    }
}

pub fn gl_stencil_func(ctx: &mut Context, func: CompareFunc, reference: GLint, value_mask: GLuint) {
    change(ctx, None, |old| StencilFace { func, reference, value_mask, ..old });
}

pub fn gl_stencil_func_separate(
    ctx: &mut Context,
    face: Face,
    func: CompareFunc,
    reference: GLint,
    value_mask: GLuint,
) {
    change(ctx, Some(face), |old| StencilFace { func, reference, value_mask, ..old });
}

pub fn gl_stencil_op(ctx: &mut Context, fail: StencilOp, depth_fail: StencilOp, pass: StencilOp) {
    change(ctx, None, |old| StencilFace { fail, depth_fail, pass, ..old });
}

pub fn gl_stencil_op_separate(ctx: &mut Context, face: Face, fail: StencilOp, depth_fail: StencilOp, pass: StencilOp) {
    change(ctx, Some(face), |old| StencilFace { fail, depth_fail, pass, ..old });
}

pub fn gl_stencil_mask(ctx: &mut Context, write_mask: GLuint) {
    change(ctx, None, |old| StencilFace { write_mask, ..old });
}

pub fn gl_stencil_mask_separate(ctx: &mut Context, face: Face, write_mask: GLuint) {
    change(ctx, Some(face), |old| StencilFace { write_mask, ..old });
}

pub fn gl_active_stencil_face_ext(ctx: &mut Context, face: GLenum) -> Result<()> {
    set!(ctx.stencil.back_selected = ACTIVE_FACES.parse(face, "face")?);
    Ok(())
}
