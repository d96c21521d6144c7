//! Starting and ending transform feedback.

use crate::api::prelude::*;
use raster::Topology;
use state::query::TransformFeedback;

pub fn gl_begin_transform_feedback(ctx: &mut Context, mode: Topology) -> Result<()> {
    let basic = matches!(mode, Topology::Points | Topology::Lines | Topology::Triangles);
    ensure!(basic, InvalidEnum, "primitiveMode must be GL_POINTS, GL_LINES or GL_TRIANGLES");
    ensure!(ctx.transform_feedback.is_none(), InvalidOperation, "transform feedback is already active");
    let count = ctx.feedback_buffer_count();
    ensure!(count > 0, InvalidOperation, "no program with transform feedback varyings is in use");
    if let Some(index) = ctx.buffers.feedback_outputs.iter().take(count).position(|output| output.buffer.is_none()) {
        bail!(InvalidOperation, "no buffer is bound to transform feedback binding point {index}");
    }
    ctx.transform_feedback = Some(TransformFeedback { class: mode.class(), written: Default::default() });
    Ok(())
}

pub fn gl_end_transform_feedback(ctx: &mut Context) -> Result<()> {
    ensure!(ctx.transform_feedback.take().is_some(), InvalidOperation, "transform feedback is not active");
    Ok(())
}
