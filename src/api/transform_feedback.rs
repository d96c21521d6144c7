//! Starting and ending transform feedback.

use crate::api::prelude::*;
use state::vertex::Topology;

pub fn gl_begin_transform_feedback(ctx: &mut Context, mode: Topology) -> Result<()> {
    let basic = matches!(mode, Topology::Points | Topology::Lines | Topology::Triangles);
    ensure!(basic, InvalidEnum, "primitiveMode must be GL_POINTS, GL_LINES or GL_TRIANGLES");
    ctx.begin_transform_feedback(mode)
}

pub fn gl_end_transform_feedback(ctx: &mut Context) -> Result<()> {
    ctx.end_transform_feedback()
}
