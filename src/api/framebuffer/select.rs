//! The choice of draw buffers and of the read buffer.

use crate::api::prelude::*;
use limits::DRAW_BUFFERS;
use state::framebuffer::{Bound, BufferSelection, Point, Side};

rows! { |c|
    value(DRAW_BUFFER, draw_buffers(c)[0]);
    value(DRAW_BUFFER0, draw_buffers(c)[0]);
    value(DRAW_BUFFER1, draw_buffers(c)[1]);
    value(DRAW_BUFFER2, draw_buffers(c)[2]);
    value(DRAW_BUFFER3, draw_buffers(c)[3]);
    value(DRAW_BUFFER4, draw_buffers(c)[4]);
    value(DRAW_BUFFER5, draw_buffers(c)[5]);
    value(DRAW_BUFFER6, draw_buffers(c)[6]);
    value(DRAW_BUFFER7, draw_buffers(c)[7]);
    value(READ_BUFFER, c.selection(&c.framebuffer(Side::Read)).read);
    value(MAX_DRAW_BUFFERS, DRAW_BUFFERS);
    custom_group(COLOR_BUFFER_BIT, save_draw_buffers);
}

fn draw_buffers(ctx: &Context) -> [GLenum; DRAW_BUFFERS] {
    ctx.selection(&ctx.framebuffer(Side::Draw)).draw
}

/// Another framebuffer may be bound by the time of the pop. It keeps its selection if the saved one does not suit it.
fn save_draw_buffers(ctx: &mut Context) -> Saved {
    let saved = draw_buffers(ctx);
    Box::new(move |ctx| {
        let framebuffer = ctx.framebuffer(Side::Draw);
        if saved.iter().all(|&buffer| check(&framebuffer, buffer).is_ok()) {
            ctx.select(&framebuffer, |selection| selection.draw = saved);
        }
    })
}

pub fn save_read_buffer(ctx: &mut Context) -> Saved {
    let saved = ctx.selection(&ctx.framebuffer(Side::Read)).read;
    Box::new(move |ctx| drop(gl_read_buffer(ctx, ctx.framebuffer(Side::Read), saved)))
}

/// Checks that `buffer` is `GL_NONE` or names a colour buffer that the framebuffer can have.
fn check(framebuffer: &Bound, buffer: GLenum) -> Result<()> {
    match buffer {
        gl::NONE => return Ok(()),
        gl::FRONT_LEFT..=gl::FRONT_AND_BACK | gl::COLOR_ATTACHMENT0..=gl::COLOR_ATTACHMENT31 => {}
        gl::AUX0..=gl::AUX3 => {}
        _ => return Err(GlError::invalid_enum("buffer", buffer)),
    }
    let exists = |point| match point {
        Point::Color(index) => framebuffer.is_object() && index < limits::COLOR_ATTACHMENTS,
        _ => framebuffer.format(point).is_some(),
    };
    ensure!(
        Point::named_by(buffer).any(exists),
        InvalidOperation,
        "the framebuffer has no buffer {}",
        gl::Name(buffer)
    );
    Ok(())
}

pub fn gl_draw_buffer(ctx: &mut Context, framebuffer: Bound, buffer: GLenum) -> Result<()> {
    check(&framebuffer, buffer)?;
    ctx.select(&framebuffer, |selection| selection.draw = BufferSelection::new(buffer).draw);
    Ok(())
}

pub unsafe fn gl_draw_buffers(
    ctx: &mut Context,
    framebuffer: Bound,
    count: usize,
    buffers: *const GLenum,
) -> Result<()> {
    ensure!(count <= DRAW_BUFFERS, InvalidValue, "n is above GL_MAX_DRAW_BUFFERS");
    // SAFETY: the program passes `count` buffers.
    let buffers = unsafe { client::slice(buffers, count, "bufs")? };
    let mut draw = [gl::NONE; DRAW_BUFFERS];
    for (index, &buffer) in buffers.iter().enumerate() {
        let name = gl::Name(ctx.check_enum(buffer, "buffer")?);
        ensure!(!matches!(buffer, gl::FRONT..=gl::FRONT_AND_BACK), InvalidEnum, "{name} may stand for several buffers");
        check(&framebuffer, buffer)?;
        ensure!(buffer == gl::NONE || !draw.contains(&buffer), InvalidOperation, "bufs names {name} twice");
        draw[index] = buffer;
    }
    ctx.select(&framebuffer, |selection| selection.draw = draw);
    Ok(())
}

pub fn gl_read_buffer(ctx: &mut Context, framebuffer: Bound, buffer: GLenum) -> Result<()> {
    check(&framebuffer, buffer)?;
    ctx.select(&framebuffer, |selection| selection.read = buffer);
    Ok(())
}
