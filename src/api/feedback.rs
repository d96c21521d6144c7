//! Selection and feedback.

use crate::api::prelude::*;
use state::feedback::{FeedbackType, RenderMode, Report};

gl_enum!(RenderMode { RENDER => Render, SELECT => Select, FEEDBACK => Feedback });
gl_enum!(FeedbackType {
    _2D => Xy, _3D => Xyz, _3D_COLOR => XyzColor, _3D_COLOR_TEXTURE => XyzColorTexture,
    _4D_COLOR_TEXTURE => XyzwColorTexture,
});

rows! { |c|
    value(RENDER_MODE, c.render_mode.mode);
    value(NAME_STACK_DEPTH, c.render_mode.selection.names.len());
    value(MAX_NAME_STACK_DEPTH, limits::NAME_STACK_DEPTH);
    value(SELECTION_BUFFER_SIZE, c.render_mode.selection.report.capacity);
    value(FEEDBACK_BUFFER_SIZE, c.render_mode.feedback.report.capacity);
    value(FEEDBACK_BUFFER_TYPE, c.render_mode.feedback.kind);
}

fn report(size: usize, buffer: *mut u32) -> Result<Report> {
    ensure!(size == 0 || !buffer.is_null(), InvalidValue, "buffer is null");
    Ok(Report { address: Some(buffer as usize), capacity: size, ..Report::default() })
}

pub fn gl_select_buffer(ctx: &mut Context, size: usize, buffer: *mut GLuint) -> Result<()> {
    ensure!(ctx.render_mode.mode != RenderMode::Select, InvalidOperation, "the render mode is GL_SELECT");
    ctx.render_mode.selection.report = report(size, buffer)?;
    Ok(())
}

pub fn gl_feedback_buffer(ctx: &mut Context, size: usize, kind: FeedbackType, buffer: *mut GLfloat) -> Result<()> {
    ensure!(ctx.render_mode.mode != RenderMode::Feedback, InvalidOperation, "the render mode is GL_FEEDBACK");
    ctx.render_mode.feedback.report = report(size, buffer.cast())?;
    ctx.render_mode.feedback.kind = kind;
    Ok(())
}

/// Hands the words to the program, and returns `count`, or -1 if they did not fit.
unsafe fn deliver(report: &mut Report, count: usize) -> GLint {
    let words = std::mem::take(&mut report.words);
    let buffer = report.address.unwrap_or(0) as *mut u32;
    for (index, word) in words.into_iter().enumerate() {
        // SAFETY: a report holds no more words than the program's buffer does.
        unsafe { client::put(buffer.add(index), word) };
    }
    if std::mem::take(&mut report.overflowed) { -1 } else { count as GLint }
}

pub unsafe fn gl_render_mode(ctx: &mut Context, mode: RenderMode) -> Result<GLint> {
    let state::feedback::RenderModeState { selection, feedback, .. } = &ctx.render_mode;
    let ready = match mode {
        RenderMode::Render => true,
        RenderMode::Select => selection.report.address.is_some(),
        RenderMode::Feedback => feedback.report.address.is_some(),
    };
    ensure!(ready, InvalidOperation, "that mode has not been given a buffer");
    let left = ctx.set_render_mode(mode);
    let state::feedback::RenderModeState { selection, feedback, .. } = &mut ctx.render_mode;
    let (report, count) = match left {
        RenderMode::Render => return Ok(0),
        RenderMode::Select => {
            selection.close_record();
            selection.names.clear();
            (&mut selection.report, std::mem::take(&mut selection.hits))
        }
        RenderMode::Feedback => {
            let count = feedback.report.words.len();
            (&mut feedback.report, count)
        }
    };
    // SAFETY: the program keeps its buffer until it leaves the mode.
    Ok(unsafe { deliver(report, count) })
}

pub fn gl_pass_through(ctx: &mut Context, token: GLfloat) {
    if ctx.render_mode.mode == RenderMode::Feedback {
        ctx.flush_vertices();
        ctx.render_mode.feedback.floats(&[gl::PASS_THROUGH_TOKEN as f32, token]);
    }
}

/// Outside selection mode, the name stack ignores commands.
fn change_names(ctx: &mut Context, edit: impl FnOnce(&mut Vec<u32>) -> Result<()>) -> Result<()> {
    if ctx.render_mode.mode != RenderMode::Select {
        return Ok(());
    }
    ctx.before_names_change();
    edit(&mut ctx.render_mode.selection.names)
}

pub fn gl_init_names(ctx: &mut Context) -> Result<()> {
    change_names(ctx, |names| {
        names.clear();
        Ok(())
    })
}

pub fn gl_load_name(ctx: &mut Context, name: GLuint) -> Result<()> {
    change_names(ctx, |names| {
        *names.last_mut().ok_or_else(|| error!(InvalidOperation, "the name stack is empty"))? = name;
        Ok(())
    })
}

pub fn gl_push_name(ctx: &mut Context, name: GLuint) -> Result<()> {
    change_names(ctx, |names| {
        ensure!(names.len() < limits::NAME_STACK_DEPTH, StackOverflow, "the name stack is full");
        names.push(name);
        Ok(())
    })
}

pub fn gl_pop_name(ctx: &mut Context) -> Result<()> {
    change_names(ctx, |names| names.pop().map(drop).ok_or_else(|| error!(StackUnderflow, "the name stack is empty")))
}
