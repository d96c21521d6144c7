//! Selection and feedback: the render modes that report primitives instead of drawing them.

use crate::vertex::DrawCall;
use crate::{Context, Result};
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
    fn extend(&mut self, words: impl IntoIterator<Item = u32>) {
        for word in words {
            if self.words.len() < self.capacity && self.words.try_reserve(1).is_ok() {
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
}

impl Selection {
    pub(crate) fn hit(&mut self, depth: f32) {
        let [near, far] = self.depths.unwrap_or([depth; 2]);
        self.depths = Some([near.min(depth), far.max(depth)]);
    }

    /// Writes a hit record if anything has been hit. Call this before the name stack changes.
    pub fn close_record(&mut self) {
        if let Some(depths) = self.depths.take() {
            let [near, far] = depths.map(|depth| (f64::from(depth) * f64::from(u32::MAX)).round() as u32);
            self.report.extend([self.names.len() as u32, near, far].into_iter().chain(self.names.iter().copied()));
            self.hits += 1;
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
        let RenderModeState { mode, selection, feedback } = &mut self.render_mode;
        if *mode == RenderMode::Select {
            return vertices.iter().for_each(|vertex| selection.hit(vertex.position[2]));
        }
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
