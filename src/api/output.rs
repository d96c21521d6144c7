//! What happens to a fragment's colour: the alpha test, blending, logic operations, masks and clamping.

use crate::api::prelude::*;
use pixel::number::limit;
use state::output::{Blend, BlendEquation, BlendFactor, BlendOp, Clamp, CompareFunc, LogicOp};

gl_enum!(BlendFactor {
    ZERO => Zero, ONE => One, SRC_ALPHA_SATURATE => SrcAlphaSaturate,
    SRC_COLOR => SrcColor, ONE_MINUS_SRC_COLOR => OneMinusSrcColor,
    DST_COLOR => DstColor, ONE_MINUS_DST_COLOR => OneMinusDstColor,
    SRC_ALPHA => SrcAlpha, ONE_MINUS_SRC_ALPHA => OneMinusSrcAlpha,
    DST_ALPHA => DstAlpha, ONE_MINUS_DST_ALPHA => OneMinusDstAlpha,
    CONSTANT_COLOR => ConstantColor, ONE_MINUS_CONSTANT_COLOR => OneMinusConstantColor,
    CONSTANT_ALPHA => ConstantAlpha, ONE_MINUS_CONSTANT_ALPHA => OneMinusConstantAlpha,
    SRC1_COLOR => Src1Color, ONE_MINUS_SRC1_COLOR => OneMinusSrc1Color,
    SRC1_ALPHA => Src1Alpha, ONE_MINUS_SRC1_ALPHA => OneMinusSrc1Alpha,
});
gl_enum!(BlendOp {
    FUNC_ADD => Add, FUNC_SUBTRACT => Subtract, FUNC_REVERSE_SUBTRACT => ReverseSubtract, MIN => Min, MAX => Max,
});
gl_enum!(LogicOp {
    CLEAR => Clear, AND => And, AND_REVERSE => AndReverse, COPY => Copy, AND_INVERTED => AndInverted, NOOP => Noop,
    XOR => Xor, OR => Or, NOR => Nor, EQUIV => Equiv, INVERT => Invert, OR_REVERSE => OrReverse,
    COPY_INVERTED => CopyInverted, OR_INVERTED => OrInverted, NAND => Nand, SET => Set,
});
gl_enum!(Clamp { ONE => Always, ZERO => Never, FIXED_ONLY => FixedOnly });

rows! { |c|
    switch(ALPHA_TEST, c.color.alpha_test);
    value(ALPHA_TEST_FUNC, c.color.alpha_func);
    value(ALPHA_TEST_REF, fragment_color(c, [c.color.alpha_reference]));
    switches(BLEND, DrawBuffer, |buffer| c.color.blend_enabled[buffer]);
    value(BLEND_SRC, c.color.blend.color.src);
    value(BLEND_DST, c.color.blend.color.dst);
    value(BLEND_SRC_RGB, c.color.blend.color.src);
    value(BLEND_DST_RGB, c.color.blend.color.dst);
    value(BLEND_SRC_ALPHA, c.color.blend.alpha.src);
    value(BLEND_DST_ALPHA, c.color.blend.alpha.dst);
    value(BLEND_EQUATION_RGB, c.color.blend.color.op);
    value(BLEND_EQUATION_ALPHA, c.color.blend.alpha.op);
    value(BLEND_COLOR, fragment_color(c, c.color.blend_color));
    value(MAX_DUAL_SOURCE_DRAW_BUFFERS, limits::DUAL_SOURCE_DRAW_BUFFERS);
    switch(DITHER, c.color.dither);
    switch(COLOR_LOGIC_OP, c.color.color_logic_op);
    switch(INDEX_LOGIC_OP, c.color.index_logic_op);
    value(LOGIC_OP_MODE, c.color.logic_op);
    value(COLOR_WRITEMASK, c.color.masks[0]);
    indexed(COLOR_WRITEMASK, limits::DRAW_BUFFERS, |buffer| c.color.masks[buffer]);
    value(INDEX_WRITEMASK, c.color.index_mask as i32);
    switch(FRAMEBUFFER_SRGB, c.color.srgb);
    value(CLAMP_VERTEX_COLOR, c.lighting.clamp_vertex_color);
    value(CLAMP_FRAGMENT_COLOR, c.color.clamp_fragment);
    value(CLAMP_READ_COLOR, c.color.clamp_read);
    group(COLOR_BUFFER_BIT, c.color);
}

/// A colour that is stored unclamped, as queries report it: clamped if fragment colours are (`ARB_color_buffer_float`).
pub fn fragment_color<const N: usize>(ctx: &Context, color: [f32; N]) -> Value {
    let clamps = ctx.color.clamp_fragment.applies(ctx.draws_fixed_point());
    Value::normalized(color.map(|value| if clamps { limit(value, 0.0, 1.0) } else { value }))
}

pub fn gl_alpha_func(ctx: &mut Context, func: CompareFunc, reference: f32) {
    set!(ctx.color.alpha_func = func);
    set!(ctx.color.alpha_reference = reference);
}

pub fn gl_blend_func(ctx: &mut Context, src: BlendFactor, dst: BlendFactor) {
    gl_blend_func_separate(ctx, src, dst, src, dst);
}

pub fn gl_blend_func_separate(
    ctx: &mut Context,
    src_rgb: BlendFactor,
    dst_rgb: BlendFactor,
    src_alpha: BlendFactor,
    dst_alpha: BlendFactor,
) {
    let color = BlendEquation { src: src_rgb, dst: dst_rgb, ..ctx.color.blend.color };
    let alpha = BlendEquation { src: src_alpha, dst: dst_alpha, ..ctx.color.blend.alpha };
    set!(ctx.color.blend = Blend { color, alpha });
}

pub fn gl_blend_equation(ctx: &mut Context, mode: BlendOp) {
    gl_blend_equation_separate(ctx, mode, mode);
}

pub fn gl_blend_equation_separate(ctx: &mut Context, rgb: BlendOp, alpha: BlendOp) {
    set!(ctx.color.blend.color.op = rgb);
    set!(ctx.color.blend.alpha.op = alpha);
}

pub fn gl_blend_color(ctx: &mut Context, red: f32, green: f32, blue: f32, alpha: f32) {
    set!(ctx.color.blend_color = [red, green, blue, alpha]);
}

pub fn gl_logic_op(ctx: &mut Context, opcode: LogicOp) {
    set!(ctx.color.logic_op = opcode);
}

pub fn gl_color_mask(ctx: &mut Context, red: bool, green: bool, blue: bool, alpha: bool) {
    set!(ctx.color.masks = [[red, green, blue, alpha]; limits::DRAW_BUFFERS]);
}

pub fn gl_color_maski(ctx: &mut Context, index: usize, red: bool, green: bool, blue: bool, alpha: bool) -> Result<()> {
    ensure!(index < limits::DRAW_BUFFERS, InvalidValue, "index must be below GL_MAX_DRAW_BUFFERS");
    set!(ctx.color.masks[index] = [red, green, blue, alpha]);
    Ok(())
}

pub fn gl_index_mask(ctx: &mut Context, mask: GLuint) {
    set!(ctx.color.index_mask = mask);
}

pub fn gl_clamp_color(ctx: &mut Context, target: GLenum, clamp: Clamp) -> Result<()> {
    match target {
        gl::CLAMP_VERTEX_COLOR => set!(ctx.lighting.clamp_vertex_color = clamp),
        gl::CLAMP_FRAGMENT_COLOR => set!(ctx.color.clamp_fragment = clamp),
        gl::CLAMP_READ_COLOR => set!(ctx.color.clamp_read = clamp),
        _ => return Err(GlError::invalid_enum("target", target)),
    }
    Ok(())
}
