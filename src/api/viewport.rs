//! The viewport, the depth range, clip control and the scissor box.

use crate::api::prelude::*;
use state::primitive::Rect;

const ORIGINS: Choice = Choice([gl::LOWER_LEFT, gl::UPPER_LEFT]);
const DEPTH_MODES: Choice = Choice([gl::NEGATIVE_ONE_TO_ONE, gl::ZERO_TO_ONE]);

rows! { |c|
    value(VIEWPORT, numbers(c.viewport.rect));
    value(DEPTH_RANGE, Value::normalized(c.viewport.depth_range));
    value(MAX_VIEWPORT_DIMS, [limits::VIEWPORT_SIZE; 2]);
    value(CLIP_ORIGIN, ORIGINS.name(c.transform.upper_left_origin));
    value(CLIP_DEPTH_MODE, DEPTH_MODES.name(c.transform.zero_to_one_depth));
    switch(DEPTH_CLAMP, c.transform.depth_clamp);
    switch(SCISSOR_TEST, c.scissor.enabled);
    value(SCISSOR_BOX, numbers(c.scissor.rect));
    group(VIEWPORT_BIT, c.viewport);
    group(SCISSOR_BIT, c.scissor);
}

fn numbers(rect: Rect) -> [i32; 4] {
    [rect.x, rect.y, rect.width, rect.height]
}

pub fn gl_viewport(ctx: &mut Context, x: GLint, y: GLint, width: usize, height: usize) {
    let [width, height] = [width, height].map(|size| (size as i32).min(limits::VIEWPORT_SIZE));
    set!(ctx.viewport.rect = Rect { x, y, width, height });
    // A program that has heard of a resize says so by setting the viewport. Only a few such doubts are heeded in each
    // frame, but a viewport that does not look like one pane of the window always is.
    ctx.doubt_window_size();
    if let Some(drawable) = ctx.draw_drawable.as_ref().filter(|_| ctx.framebuffers.draw.is_none()) {
        let right = x.saturating_add(width).max(0) as u32;
        let top = y.saturating_add(height).max(0) as u32;
        let size = drawable.buffers().size();
        let is_too_large = right > size.0 || top > size.1;
        let is_other_whole = (x, y) == (0, 0) && (right, top) != size;
        if is_too_large || is_other_whole {
            drawable.refresh_size();
        }
    }
}

pub fn gl_scissor(ctx: &mut Context, x: GLint, y: GLint, width: usize, height: usize) {
    set!(ctx.scissor.rect = Rect { x, y, width: width as i32, height: height as i32 });
}

pub fn gl_depth_range(ctx: &mut Context, near: f64, far: f64) {
    let range = [near, far].map(|depth| if depth > 0.0 { depth.min(1.0) } else { 0.0 });
    set!(ctx.viewport.depth_range = range);
}

pub fn gl_clip_control(ctx: &mut Context, origin: GLenum, depth: GLenum) -> Result<()> {
    let upper_left = ORIGINS.parse(origin, "origin")?;
    let zero_to_one = DEPTH_MODES.parse(depth, "depth mode")?;
    set!(ctx.transform.upper_left_origin = upper_left);
    set!(ctx.transform.zero_to_one_depth = zero_to_one);
    Ok(())
}
