//! Transform feedback between its Begin and its End. The buffers are `Bindings::feedback_outputs`.

use crate::{Context, Result, bail, ensure, limits};
use raster::{Class, Topology};

pub struct TransformFeedback {
    /// The kind of primitive that is recorded. Draws of another kind are errors.
    pub class: Class,
    /// The bytes written so far to each bound range.
    pub written: [usize; limits::TRANSFORM_FEEDBACK_BUFFERS],
}

impl Context {
    pub fn begin_transform_feedback(&mut self, mode: Topology) -> Result<()> {
        ensure!(self.transform_feedback.is_none(), InvalidOperation, "transform feedback is already active");
        let needed = self.feedback_buffer_count();
        ensure!(needed > 0, InvalidOperation, "no program with transform feedback varyings is in use");
        let mut outputs = self.buffers.feedback_outputs.iter().take(needed);
        if let Some(index) = outputs.position(|output| output.buffer.is_none()) {
            bail!(InvalidOperation, "no buffer is bound to transform feedback binding point {index}");
        }
        self.transform_feedback = Some(TransformFeedback { class: mode.class(), written: Default::default() });
        Ok(())
    }

    pub fn end_transform_feedback(&mut self) -> Result<()> {
        ensure!(self.transform_feedback.is_some(), InvalidOperation, "transform feedback is not active");
        self.transform_feedback = None;
        Ok(())
    }
}
