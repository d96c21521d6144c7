//! One primitive at a time: clipping, culling and the polygon mode, giving points, lines and convex polygons.

use pixel::Channel;

use super::clip::{Clipper, Corner, MAX_CORNERS};
use super::project::INVALID;
use super::rows::Primitive;
use crate::triangle::depth_offset;
use crate::{Class, PolygonMode, Rasterization};

/// Takes the shapes of one primitive. `back` says that they come from a polygon that faces away.
pub trait Shapes {
    /// Whether filled polygons should be culled before they get here.
    const CULLED: bool;
    fn point(&mut self, corner: &Corner, back: bool);
    fn line(&mut self, ends: [&Corner; 2], reset: bool, back: bool);
    fn polygon(&mut self, corners: &[Corner]);
}

pub struct Decomposer<'a> {
    pub clipper: Clipper<'a>,
    pub raster: &'a Rasterization,
    pub edge_flag: Option<usize>,
    pub depth_format: Option<Channel>,
}

impl Decomposer<'_> {
    #[inline]
    pub fn decompose<T: Shapes>(&self, class: Class, primitive: &Primitive, out: &mut T) {
        let (clipper, vertices) = (&self.clipper, primitive.vertices);
        let [a, b, c] = vertices.map(|vertex| clipper.codes(vertex));
        let (planes, reset) = (a | b | c, primitive.marks & Primitive::RESET != 0);
        if a & b & c != 0 || planes & INVALID != 0 {
            return;
        }
        match class {
            Class::Point => out.point(&clipper.corner(vertices, 0, true), false),
            Class::Line if planes == 0 => {
                out.line([&clipper.corner(vertices, 0, true), &clipper.corner(vertices, 1, true)], reset, false)
            }
            Class::Line => clipper.line(vertices, planes).iter().for_each(|[a, b]| out.line([a, b], reset, false)),
            Class::Triangle => {
                let flags = self.edge_flag.filter(|_| primitive.marks & Primitive::FLAGGED != 0);
                let edges = [0, 1, 2].map(|index| {
                    primitive.marks >> index & 1 == 1
                        && flags.is_none_or(|row| clipper.rows.float(row, vertices[index].into()) != 0.0)
                });
                if planes == 0 {
                    self.polygon(
                        &[0, 1, 2].map(|index| clipper.corner(vertices, index, edges[usize::from(index)])),
                        reset,
                        out,
                    );
                } else {
                    self.polygon(
                        clipper.triangle(vertices, edges, planes, &mut [Corner::default(); MAX_CORNERS]),
                        reset,
                        out,
                    );
                }
            }
        }
    }

    fn polygon<T: Shapes>(&self, corners: &[Corner], mut reset: bool, out: &mut T) {
        let raster = self.raster;
        if corners.is_empty() {
            return;
        }
        if raster.modes == [PolygonMode::Fill; 2] && !T::CULLED {
            return out.polygon(corners);
        }
        let [x_slope, y_slope, area] = normal(corners);
        let back = (area > 0.0) != raster.front_ccw;
        let mode = raster.modes[usize::from(back)];
        if raster.cull[usize::from(back)] {
            return;
        }
        if mode == PolygonMode::Fill {
            return out.polygon(corners);
        }
        let mut offset = 0.0;
        if raster.offset[mode as usize] {
            let slopes = if area == 0.0 { [0.0; 2] } else { [x_slope / area, y_slope / area] };
            let deepest = corners.iter().map(|corner| corner.window[2]).fold(0.0, f32::max);
            offset = depth_offset(raster, self.depth_format, slopes, deepest);
        }
        let shifted = |mut corner: Corner| {
            corner.window[2] += offset;
            corner
        };
        // Start where a quad or polygon starts, so that a stipple runs on from edge to edge.
        let start = usize::from(corners.len() == 3 && reset && !corners[1].edge && corners[2].edge) * 2;
        for index in (start..corners.len()).chain(0..start).filter(|&index| corners[index].edge) {
            let (from, to) = (shifted(corners[index]), shifted(*corners.get(index + 1).unwrap_or(&corners[0])));
            if mode == PolygonMode::Point {
                out.point(&from, back);
            } else {
                out.line([&from, &to], std::mem::take(&mut reset), back);
            }
        }
    }
}

/// A normal of the polygon in the window. Its z is twice the area.
fn normal(corners: &[Corner]) -> [f32; 3] {
    let from_first = |corner: &Corner| [0, 1, 2].map(|axis| corner.window[axis] - corners[0].window[axis]);
    corners[1..].windows(2).fold([0.0; 3], |sum, pair| {
        let ([ax, ay, az], [bx, by, bz]) = (from_first(&pair[0]), from_first(&pair[1]));
        [sum[0] + (ay * bz - az * by), sum[1] + (az * bx - ax * bz), sum[2] + (ax * by - ay * bx)]
    })
}
