//! Selection and feedback: the render modes that report primitives instead of drawing them.

use std::collections::VecDeque;

use crate::vertex::DrawCall;
use crate::{Context, Dirty, Result};
use raster::{Captured, CapturedVertex};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RenderMode {
    #[default]
    Render,
    Select,
    Feedback,
}

/// What each vertex in a feedback buffer holds. Each has all that the one before it has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd)]
pub enum FeedbackType {
    #[default]
    Xy,
    Xyz,
    XyzColor,
    XyzColorTexture,
    XyzwColorTexture,
}

/// Words on their way to a buffer of the program's, which receives them when the mode ends.
#[derive(Default)]
pub struct Report {
    /// The buffer's address, once the program has given one.
    pub address: Option<usize>,
    /// The buffer's size in words.
    pub capacity: usize,
    pub words: Vec<u32>,
    pub overflowed: bool,
}

impl Report {
    #[inline(always)]
    fn extend(&mut self, words: impl IntoIterator<Item = u32>) {
        for word in words {
            let is_allocated = self.words.len() < self.words.capacity();
            if self.words.len() < self.capacity && (is_allocated || self.words.try_reserve(1).is_ok()) {
                self.words.push(word);
            } else {
                self.overflowed = true;
            }
        }
    }
}

#[derive(Default)]
pub struct Selection {
    pub report: Report,
    /// The name stack.
    pub names: Vec<u32>,
    /// The records written so far, whether or not they fitted.
    pub hits: usize,
    /// The nearest and farthest window z since the name stack last changed.
    depths: Option<[f32; 2]>,
    /// The changes to the name stack that came between immediate-mode primitives which are still pending, so that a
    /// change need not end their batch. Each has the primitives before it, and how many names there were until then.
    changes: VecDeque<(u32, usize)>,
    /// Those names, change after change.
    earlier_names: VecDeque<u32>,
}

impl Selection {
    pub(crate) fn hit(&mut self, depth: f32) {
        let [near, far] = self.depths.unwrap_or([depth; 2]);
        self.depths = Some([near.min(depth), far.max(depth)]);
    }

    /// Writes a hit record if anything has been hit.
    pub fn close_record(&mut self) {
        if self.start_record(self.names.len()) {
            self.report.extend(self.names.iter().copied());
        }
    }

    /// Writes a hit record up to its names, if anything has been hit, and says whether it has.
    fn start_record(&mut self, names: usize) -> bool {
        let Some(depths) = self.depths.take() else { return false };
        // The cast truncates, so adding a half rounds, without a call to the C library.
        let scaled = |depth: f32| (f64::from(depth) * f64::from(u32::MAX) + 0.5) as u32;
        self.report.extend([names as u32, scaled(depths[0]), scaled(depths[1])]);
        self.hits += 1;
        true
    }

    /// Closes the records of the changes that came before this primitive of the pending ones.
    #[inline]
    pub(crate) fn reach(&mut self, primitive: u32) {
        while let Some(&(_, count)) = self.changes.front().filter(|&&(before, _)| before <= primitive) {
            self.changes.pop_front();
            let was_hit = self.start_record(count);
            let names = self.earlier_names.drain(..count);
            if was_hit {
                self.report.extend(names);
            }
        }
    }
}

#[derive(Default)]
pub struct Feedback {
    pub report: Report,
    pub kind: FeedbackType,
}

impl Feedback {
    pub fn floats(&mut self, values: &[f32]) {
        self.report.extend(values.iter().map(|value| value.to_bits()));
    }

    fn vertex(&mut self, vertex: &CapturedVertex, color_index: bool) {
        let coordinates = match self.kind {
            FeedbackType::Xy => 2,
            FeedbackType::XyzwColorTexture => 4,
            _ => 3,
        };
        self.floats(&vertex.position[..coordinates]);
        if self.kind >= FeedbackType::XyzColor {
            self.floats(&vertex.color[..if color_index { 1 } else { 4 }]);
        }
        if self.kind >= FeedbackType::XyzColorTexture {
            self.floats(&vertex.texcoords[0]);
        }
    }
}

#[derive(Default)]
pub struct RenderModeState {
    pub mode: RenderMode,
    pub selection: Selection,
    pub feedback: Feedback,
}

impl Context {
    /// Returns the mode before.
    pub fn set_render_mode(&mut self, mode: RenderMode) -> RenderMode {
        self.begin_change(Dirty::MODES);
        std::mem::replace(&mut self.render_mode.mode, mode)
    }

    /// Ends the present hit record. The primitives that are still pending will count toward it.
    pub fn before_names_change(&mut self) {
        let pending = self.immediate.primitives();
        // What a geometry shader emits cannot be traced to the pending primitives.
        if pending == 0 || self.has_geometry_shader() {
            self.flush_vertices();
            return self.render_mode.selection.close_record();
        }
        let Selection { names, changes, earlier_names, .. } = &mut self.render_mode.selection;
        if changes.back().is_none_or(|&(before, _)| before < pending) {
            changes.push_back((pending, names.len()));
            earlier_names.extend(&*names);
        }
    }

    pub(crate) fn feed_back(&mut self, call: &DrawCall) -> Result<()> {
        for primitive in self.capture(call)? {
            let (token, vertices) = match &primitive {
                Captured::Point(vertex) => (gl::POINT_TOKEN, std::slice::from_ref(vertex)),
                Captured::Line { ends, reset } => {
                    (if *reset { gl::LINE_RESET_TOKEN } else { gl::LINE_TOKEN }, &ends[..])
                }
                Captured::Polygon(vertices) => (gl::POLYGON_TOKEN, &vertices[..]),
            };
            self.report_primitive(token, vertices);
        }
        Ok(())
    }

    fn report_primitive(&mut self, token: u32, vertices: &[CapturedVertex]) {
        let feedback = &mut self.render_mode.feedback;
        feedback.floats(&[token as f32]);
        if token == gl::POLYGON_TOKEN {
            feedback.floats(&[vertices.len() as f32]);
        }
        vertices.iter().for_each(|vertex| feedback.vertex(vertex, self.config.color_index));
    }

    /// For the commands that draw at the raster position. Returns true if the render mode forbids drawing.
    pub fn feed_back_raster(&mut self, token: u32) -> bool {
        if self.render_mode.mode == RenderMode::Feedback && self.raster_position.valid {
            self.report_primitive(token, &[self.raster_position.vertex]);
        }
        self.render_mode.mode != RenderMode::Render
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hit_record_is_cut_off_where_the_buffer_ends() {
        let report = Report { capacity: 4, ..Report::default() };
        let mut selection = Selection { report, names: vec![5, 6], ..Selection::default() };
        [1.0, 0.0, 0.5].into_iter().for_each(|depth| selection.hit(depth));
        selection.close_record();
        assert_eq!((selection.report.words, selection.report.overflowed), (vec![2, 0, u32::MAX, 5], true));
    }
}
