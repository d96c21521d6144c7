//! Makes parallelograms and triangles, with vertices of their own, out of points, lines and clipped polygons.

use ir::slot;

use super::clip::Corner;
use super::rows::Rows;
use super::shapes::Shapes;
use crate::pipeline::{FragmentProgram, Mode, internal};
use crate::triangle::{Flags, HIGHEST, LOWEST, PIXEL, Quad, Triangle};
use crate::{Class, DrawState, MAX_THICKNESS};

/// The varyings that expansion writes, each as its quad and lane within a vertex.
#[derive(Clone, Copy, Default)]
pub struct Generated {
    shape: [Option<(usize, usize)>; 4],
    point_coord: [Option<(usize, usize)>; 2],
    pub primitive_id: Option<(usize, usize)>,
}

impl Generated {
    pub fn of(program: &FragmentProgram, has_geometry_shader: bool) -> Generated {
        let mut generated = Generated::default();
        for (group, members) in program.groups.iter().enumerate() {
            for (lane, &input) in members.slots.iter().enumerate() {
                let place = Some((1 + group, lane));
                match input {
                    internal::SHAPE.. => generated.shape[(input - internal::SHAPE) as usize] = place,
                    slot::POINT_COORD.. => generated.point_coord[(input - slot::POINT_COORD) as usize] = place,
                    slot::PRIMITIVE_ID if !has_geometry_shader => generated.primitive_id = place,
                    _ => {}
                }
            }
        }
        generated
    }
}

pub struct Expander<'a> {
    pub state: &'a DrawState,
    pub rows: &'a Rows,
    pub generated: Generated,
    pub quads: &'a mut Vec<Quad>,
    pub triangles: &'a mut Vec<Triangle>,
    /// The first quad of the batch's first vertex.
    pub base: usize,
    /// The number of the draw state, in its place above the flags.
    pub info: u32,
    /// Pixels drawn since the line stipple started.
    pub stipple: &'a mut f32,
    /// The primitive at hand, and its number.
    pub vertices: [u16; 3],
    pub number: u32,
}

fn to_fixed(coordinate: f32) -> i32 {
    // At this magnitude a double's last place is 1, so the addition rounds as the vector path does.
    const SHIFTER: f64 = (3u64 << 51) as f64;
    let coordinate = if coordinate > LOWEST { coordinate.min(HIGHEST) } else { LOWEST };
    (f64::from(coordinate * PIXEL as f32) + SHIFTER).to_bits() as i32
}

impl Expander<'_> {
    /// Adds a vertex at `position`, in fixed point, with the depth and varyings of `corner`.
    #[inline]
    fn vertex(&mut self, corner: &Corner, [x, y]: [i32; 2]) -> u32 {
        let (groups, start) = (&self.state.fragment.groups, self.quads.len());
        let sources = self.vertices.map(|vertex| self.base + usize::from(vertex) * (1 + groups.len()));
        let provoking = sources[if self.state.raster.provoking_first { 0 } else { 2 }];
        self.quads.push([f32::from_bits(x as u32), f32::from_bits(y as u32), corner.window[2], corner.window[3]]);
        for (quad, group) in (1..).zip(groups) {
            let values = match (group.mode, corner.vertex) {
                (Mode::Flat, _) => self.quads[provoking + quad],
                (_, Some(vertex)) => self.quads[sources[usize::from(vertex)] + quad],
                (mode, None) => self.interpolate(corner, mode, sources.map(|source| source + quad)),
            };
            self.quads.push(values);
        }
        self.set(start as u32, [self.generated.primitive_id], [f32::from_bits(self.number)]);
        start as u32
    }

    fn interpolate(&self, corner: &Corner, mode: Mode, quads: [usize; 3]) -> Quad {
        let [to_b, to_c] = [1, 2].map(|index| {
            let unproject = self.rows.float(3, self.vertices[index].into()) * corner.window[3];
            corner.weights[index] * if mode == Mode::Linear { unproject } else { 1.0 }
        });
        let [a, b, c] = quads.map(|quad| self.quads[quad]);
        std::array::from_fn(|lane| a[lane] + to_b * (b[lane] - a[lane]) + to_c * (c[lane] - a[lane]))
    }

    #[inline]
    fn set<const N: usize>(&mut self, vertex: u32, places: [Option<(usize, usize)>; N], values: [f32; N]) {
        for (place, value) in places.into_iter().zip(values) {
            if let Some((quad, lane)) = place {
                self.quads[vertex as usize + quad][lane] = value;
            }
        }
    }

    /// Adds the parallelogram with a corner at the first vertex, and sides from there to the other two.
    fn parallelogram(&mut self, vertices: [u32; 3], class: Class, back: bool) {
        let info = self.info | Flags::PARALLELOGRAM | Flags::of_class(class) | if back { Flags::BACK } else { 0 };
        self.triangles.push(Triangle { vertices, info });
    }

    /// A line one pixel thick along its minor axis for each unit of width, with the pixels of the diamond-exit rule.
    fn aliased_line(&mut self, ends: [&Corner; 2], width: f32, back: bool) {
        let mut points = ends.map(|end| [to_fixed(end.window[0]), to_fixed(end.window[1])]);
        let delta = [points[1][0] - points[0][0], points[1][1] - points[0][1]];
        let major = usize::from(delta[1].abs() > delta[0].abs());
        let (minor, direction) = (1 - major, delta[major].signum());
        if direction == 0 {
            return;
        }
        for point in &mut points {
            // The line owns the pixels whose centres it reaches, its end's excluded. An end that is inside a diamond
            // counts as not having reached the centre yet.
            let from_centre = point.map(|coordinate| (coordinate & (PIXEL - 1)) - PIXEL / 2);
            if from_centre[major] * direction > 0 && from_centre[0].abs() + from_centre[1].abs() < PIXEL / 2 {
                point[minor] -= from_centre[major] * delta[minor] / delta[major];
                point[major] -= from_centre[major];
            }
            // Coverage includes its lower bound and not its upper, whichever way the line runs.
            point[major] += i32::from(direction < 0);
        }
        let first_pixel = |point: [i32; 2]| (point[major] + PIXEL / 2 - 1) & -PIXEL;
        let pixels = (first_pixel(points[1]) - first_pixel(points[0])) * direction / PIXEL;
        if pixels <= 0 {
            return;
        }
        // The counter is n + 1/2 at the centre of the line's nth pixel.
        let first_centre = first_pixel(points[0]) + direction * PIXEL / 2;
        let counters =
            points.map(|point| *self.stipple + 0.5 + ((point[major] - first_centre) * direction) as f32 / PIXEL as f32);
        *self.stipple += pixels as f32;

        let half_width = (width + 0.5).max(1.0) as i32 * PIXEL / 2;
        let corners = [(0, -1), (0, 1), (1, -1)].map(|(end, side): (usize, i32)| {
            let mut point = points[end];
            point[minor] += side * half_width;
            let vertex = self.vertex(ends[end], point);
            self.set(vertex, [self.generated.shape[3]], [counters[end]]);
            vertex
        });
        self.parallelogram(corners, Class::Line, back);
    }

    /// A true rectangle, grown by `margin` on every side.
    fn rectangular_line(&mut self, ends: [&Corner; 2], width: f32, margin: f32, back: bool) {
        let [dx, dy] = [0, 1].map(|axis| ends[1].window[axis] - ends[0].window[axis]);
        let length = (dx * dx + dy * dy).sqrt();
        if length < 1.0 / PIXEL as f32 {
            return;
        }
        let (ux, uy, start) = (dx / length, dy / length, *self.stipple);
        *self.stipple += length;
        let corners = [(0, -1.0), (0, 1.0), (1, -1.0)].map(|(end, side): (usize, f32)| {
            let (beyond, across) = (if end == 0 { -margin } else { margin }, side * (width / 2.0 + margin));
            let ([x, y, ..], along) = (ends[end].window, end as f32 * length + beyond);
            let vertex =
                self.vertex(ends[end], [x + ux * beyond - uy * across, y + uy * beyond + ux * across].map(to_fixed));
            self.set(vertex, self.generated.shape, [along, across, length, start + along]);
            vertex
        });
        self.parallelogram(corners, Class::Line, back);
    }
}

impl Shapes for Expander<'_> {
    const CULLED: bool = false;

    fn point(&mut self, corner: &Corner, back: bool) {
        let (raster, key) = (&self.state.raster, &self.state.fragment.key);
        let size = self.state.geometry.rows.point_size.map_or(raster.point_size, |row| {
            self.rows.float(row, self.vertices[usize::from(corner.vertex.unwrap_or(0))].into())
        });
        let mut size = if size > 0.0 { size.min(MAX_THICKNESS) } else { 0.0 };
        let mut centre = [corner.window[0], corner.window[1]];
        if !(raster.sprites || key.multisample || key.smooth_points) {
            size = (size + 0.5).floor().max(1.0);
            let odd = size as u32 % 2 == 1;
            // Snapping first keeps rounding errors from moving a point that lies on a pixel's edge.
            centre = centre.map(|coordinate| to_fixed(coordinate) as f32 / PIXEL as f32);
            centre = centre.map(|coordinate| if odd { coordinate.floor() + 0.5 } else { (coordinate + 0.5).floor() });
        } else if !key.multisample && !key.smooth_points {
            size = size.max(1.0);
        }
        let (centre, reach) = (centre.map(to_fixed), size / 2.0 + if key.smooth_points { 0.5 } else { 0.0 });
        let corners = [[-1, -1], [1, -1], [-1, 1]].map(|sides: [i32; 2]| {
            let vertex = self.vertex(corner, [0, 1].map(|axis| centre[axis] + sides[axis] * to_fixed(reach)));
            let [x, y] = sides.map(|side| side as f32 * reach);
            self.set(vertex, self.generated.shape, [x, y, size / 2.0, 0.0]);
            let t = if raster.sprite_origin_upper { -y } else { y };
            self.set(vertex, self.generated.point_coord, [0.5 + x / size, 0.5 + t / size]);
            vertex
        });
        self.parallelogram(corners, Class::Point, back);
    }

    fn line(&mut self, ends: [&Corner; 2], reset: bool, back: bool) {
        if reset {
            *self.stipple = 0.0;
        }
        let (key, width) = (&self.state.fragment.key, self.state.raster.line_width.min(MAX_THICKNESS));
        if key.smooth_lines || key.multisample {
            self.rectangular_line(ends, width, if key.smooth_lines { 0.5 } else { 0.0 }, back);
        } else {
            self.aliased_line(ends, width, back);
        }
    }

    fn polygon(&mut self, corners: &[Corner]) {
        let info = self.info | polygon_flags(self.state);
        let (first, stride) = (self.quads.len() as u32, 1 + self.state.fragment.groups.len() as u32);
        for (index, corner) in corners.iter().enumerate() {
            let vertex = self.vertex(corner, [0, 1].map(|axis| to_fixed(corner.window[axis])));
            if index > 1 {
                // In the same order as on the fast path, so that an unclipped triangle gets the same depths.
                let vertices =
                    provoking_vertex_first([first, vertex - stride, vertex], self.state.raster.provoking_first);
                self.triangles.push(Triangle { vertices, info });
            }
        }
    }
}

/// The flags of a filled triangle whose facing is yet to be found.
pub fn polygon_flags(state: &DrawState) -> u32 {
    Flags::of_class(Class::Triangle) | if state.raster.offset[Class::Triangle as usize] { Flags::OFFSET } else { 0 }
}

#[inline(always)]
pub fn provoking_vertex_first([a, b, c]: [u32; 3], already: bool) -> [u32; 3] {
    if already { [a, b, c] } else { [c, a, b] }
}
