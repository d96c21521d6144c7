//! One primitive at a time: clipping, culling and the polygon mode, giving points, lines and convex polygons.

use pixel::Channel;

use super::clip::{Clipper, Corner, MAX_CORNERS};
use super::packet::Primitive;
use super::project::NOT_FINITE;
use crate::triangle::depth_offset;
use crate::{Class, PolygonMode, Rasterization};

/// Takes what is left of one primitive. `is_back` says that it comes from a polygon that faces away.
pub trait Sink {
    /// Whether filled polygons must be culled before they get here.
    const WANTS_CULLING: bool;
    fn point(&mut self, corner: &Corner, is_back: bool);
    fn line(&mut self, ends: [&Corner; 2], resets_stipple: bool, is_back: bool);
    fn polygon(&mut self, corners: &[Corner]);
}

pub struct Decomposer<'a> {
    pub clipper: Clipper<'a>,
    pub raster: &'a Rasterization,
    /// The row with the vertices' edge flags.
    pub edge_flag: Option<usize>,
    pub depth_format: Option<Channel>,
}

impl Decomposer<'_> {
    #[inline]
    pub fn decompose<T: Sink>(&self, class: Class, primitive: &Primitive, sink: &mut T) {
        let clipper = &self.clipper;
        let vertices = primitive.vertices;
        let [a, b, c] = [clipper.outcode(vertices[0]), clipper.outcode(vertices[1]), clipper.outcode(vertices[2])];
        let crossed = a | b | c;
        let all_outside_one_plane = a & b & c != 0;
        if all_outside_one_plane || crossed & NOT_FINITE != 0 {
            return;
        }
        let resets_stipple = primitive.has(Primitive::RESET);
        match class {
            Class::Point => sink.point(&clipper.corner(vertices, 0, true), false),
            Class::Line if crossed == 0 => {
                let from = clipper.corner(vertices, 0, true);
                let to = clipper.corner(vertices, 1, true);
                sink.line([&from, &to], resets_stipple, false);
            }
            Class::Line => {
                if let Some([from, to]) = clipper.line(vertices, crossed) {
                    sink.line([&from, &to], resets_stipple, false);
                }
            }
            Class::Triangle if crossed == 0 => {
                let edges = self.outline(primitive);
                // Not `map`, which is not inlined here: each sink's copy should work out only what that sink reads.
                let corners = [
                    clipper.corner(vertices, 0, edges[0]),
                    clipper.corner(vertices, 1, edges[1]),
                    clipper.corner(vertices, 2, edges[2]),
                ];
                self.polygon(&corners, resets_stipple, sink);
            }
            Class::Triangle => {
                let mut room = [Corner::default(); MAX_CORNERS];
                let corners = clipper.triangle(vertices, self.outline(primitive), crossed, &mut room);
                self.polygon(corners, resets_stipple, sink);
            }
        }
    }

    /// Which edges of a triangle the line and point modes draw.
    #[inline]
    fn outline(&self, primitive: &Primitive) -> [bool; 3] {
        let flags = self.edge_flag.filter(|_| primitive.has(Primitive::FLAGGED));
        let is_flagged = |vertex: u16| flags.is_none_or(|row| self.clipper.rows.float(row, vertex.into()) != 0.0);
        let is_drawn = |index: usize| primitive.has(1 << index) && is_flagged(primitive.vertices[index]);
        [is_drawn(0), is_drawn(1), is_drawn(2)]
    }

    #[inline(always)]
    fn polygon<T: Sink>(&self, corners: &[Corner], resets_stipple: bool, sink: &mut T) {
        let raster = self.raster;
        if corners.is_empty() {
            return;
        }
        if raster.modes == [PolygonMode::Fill; 2] && !T::WANTS_CULLING {
            return sink.polygon(corners);
        }
        let is_back = (normal(corners)[2] > 0.0) != raster.front_ccw;
        if raster.cull[usize::from(is_back)] {
            return;
        }
        match raster.modes[usize::from(is_back)] {
            PolygonMode::Fill => sink.polygon(corners),
            _ => self.unfilled(corners, is_back, resets_stipple, sink),
        }
    }

    /// A polygon in the line or point mode.
    fn unfilled<T: Sink>(&self, corners: &[Corner], is_back: bool, mut resets_stipple: bool, sink: &mut T) {
        let mode = self.raster.modes[usize::from(is_back)];
        let offset = if self.raster.offset[mode as usize] { self.depth_offset(corners) } else { 0.0 };
        let corner = |index: usize| {
            let mut corner = corners[index % corners.len()];
            corner.window[2] += offset;
            corner
        };
        // The first triangle of a quadrilateral or polygon may have its diagonal between its two outline edges.
        // Starting after the diagonal lets a stipple run on from edge to edge.
        let diagonal_in_the_middle = corners.len() == 3 && resets_stipple && !corners[1].edge && corners[2].edge;
        let start = if diagonal_in_the_middle { 2 } else { 0 };
        for index in start..start + corners.len() {
            let from = corner(index);
            match mode {
                _ if !from.edge => {}
                PolygonMode::Point => sink.point(&from, is_back),
                _ => sink.line([&from, &corner(index + 1)], std::mem::take(&mut resets_stipple), is_back),
            }
        }
    }

    fn depth_offset(&self, corners: &[Corner]) -> f32 {
        let [x, y, z] = normal(corners);
        let slopes = if z == 0.0 { [0.0; 2] } else { [x / z, y / z] };
        let deepest = corners.iter().map(|corner| corner.window[2]).fold(0.0, f32::max);
        depth_offset(self.raster, self.depth_format, slopes, deepest)
    }
}

/// A normal of the polygon in the window: the sum of the cross products of a fan. Its z is twice the signed area.
#[inline(always)]
fn normal(corners: &[Corner]) -> [f32; 3] {
    let from_first = |corner: &Corner| [0, 1, 2].map(|axis| corner.window[axis] - corners[0].window[axis]);
    let mut sum = [0.0; 3];
    for pair in corners[1..].windows(2) {
        let [ax, ay, az] = from_first(&pair[0]);
        let [bx, by, bz] = from_first(&pair[1]);
        sum[0] += ay * bz - az * by;
        sum[1] += az * bx - ax * bz;
        sum[2] += ax * by - ay * bx;
    }
    sum
}
