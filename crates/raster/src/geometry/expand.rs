//! Makes parallelograms and triangles, with vertices of their own, out of points, lines and clipped polygons.

use ir::slot;

use super::clip::Corner;
use super::decompose::Sink;
use super::packet::{Primitive, Rows};
use crate::pipeline::{FragmentProgram, Mode, internal};
use crate::triangle::{HIGHEST, LOWEST, PIXEL, Triangle, Vec4, flags};
use crate::{Class, DrawState, MAX_THICKNESS};

/// Where a vertex keeps a varying: in which of its [`Vec4`]s, and which component.
#[derive(Clone, Copy)]
pub struct Place {
    vec4: usize,
    component: usize,
}

/// The varyings that no shader writes, because expansion does. Each is there only if the fragment program reads it.
#[derive(Clone, Copy, Default)]
pub struct Generated {
    /// See [`internal::SHAPE`].
    shape: [Option<Place>; 4],
    point_coord: [Option<Place>; 2],
    pub primitive_id: Option<Place>,
}

impl Generated {
    pub fn of(program: &FragmentProgram, has_geometry_shader: bool) -> Generated {
        let mut generated = Generated::default();
        for (vec4, group) in (1..).zip(&program.groups) {
            for (component, &input) in group.slots.iter().enumerate() {
                let place = Some(Place { vec4, component });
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
    /// The job's vertices. Those of the packet are among them, from `first_vertex` on.
    pub vertices: &'a mut Vec<Vec4>,
    pub first_vertex: usize,
    pub triangles: &'a mut Vec<Triangle>,
    /// The state's number, in its place in [`Triangle::info`].
    pub info: u32,
    /// Pixels drawn since the line stipple started.
    pub stipple: &'a mut f32,
    /// The primitive at hand, and its `gl_PrimitiveID`.
    pub primitive: Primitive,
    pub number: u32,
}

/// The three vertices of a line's parallelogram: which end each is at, and on which side.
const LINE_CORNERS: [(usize, i32); 3] = [(0, -1), (0, 1), (1, -1)];
/// The three vertices of a point's square, as directions from its centre.
const POINT_CORNERS: [[f32; 2]; 3] = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0]];

fn to_subpixels(coordinate: f32) -> i32 {
    // At this magnitude a double's last place is 1. Adding it rounds to nearest even, as the vector path does, and
    // leaves the integer in the low bits.
    const SHIFTER: f64 = (3u64 << 51) as f64;
    // Written so that a NaN becomes `LOWEST`.
    let coordinate = if coordinate > LOWEST { coordinate.min(HIGHEST) } else { LOWEST };
    (f64::from(coordinate * PIXEL as f32) + SHIFTER).to_bits() as i32
}

fn position_of(corner: &Corner) -> [i32; 2] {
    [to_subpixels(corner.window[0]), to_subpixels(corner.window[1])]
}

impl Expander<'_> {
    /// Adds a vertex at a position in subpixels, with the depth and varyings of `corner`.
    #[inline]
    fn vertex(&mut self, corner: &Corner, [x, y]: [i32; 2]) -> u32 {
        let fragment = &*self.state.fragment;
        let added = self.vertices.len() as u32;
        let stored_at = |column: usize| self.first_vertex + column * fragment.vertex_stride();
        let sources = self.primitive.vertices.map(|column| stored_at(column.into()));
        let provoking = stored_at(self.primitive.provoking_vertex(self.state.raster.provoking_first));
        self.vertices.push([f32::from_bits(x as u32), f32::from_bits(y as u32), corner.window[2], corner.window[3]]);
        for (vec4, group) in (1..).zip(&fragment.groups) {
            let values = match (group.mode, corner.vertex) {
                (Mode::Flat, _) => self.vertices[provoking + vec4],
                (_, Some(vertex)) => self.vertices[sources[usize::from(vertex)] + vec4],
                (mode, None) => self.interpolate(corner, mode, sources.map(|source| self.vertices[source + vec4])),
            };
            self.vertices.push(values);
        }
        self.set(added, [self.generated.primitive_id], [f32::from_bits(self.number)]);
        added
    }

    /// Adds a copy of a vertex, so many subpixels further along an axis.
    #[inline]
    fn copy_moved(&mut self, vertex: u32, axis: usize, distance: i32) -> u32 {
        let added = self.vertices.len();
        for place in 0..self.state.fragment.vertex_stride() {
            self.vertices.push(self.vertices[vertex as usize + place]);
        }
        let coordinate = &mut self.vertices[added][axis];
        *coordinate = f32::from_bits(coordinate.to_bits().wrapping_add_signed(distance));
        added as u32
    }

    /// The varyings at a corner that clipping made, from those at the primitive's vertices.
    fn interpolate(&self, corner: &Corner, mode: Mode, [a, b, c]: [Vec4; 3]) -> Vec4 {
        let [weight_b, weight_c] = [1, 2].map(|index| {
            // A weight in clip space becomes one in the window when scaled by the vertex's w over the corner's.
            let to_window = self.rows.float(3, self.primitive.vertices[index].into()) * corner.window[3];
            corner.weights[index] * if mode == Mode::Linear { to_window } else { 1.0 }
        });
        std::array::from_fn(|at| a[at] + weight_b * (b[at] - a[at]) + weight_c * (c[at] - a[at]))
    }

    #[inline]
    fn set<const N: usize>(&mut self, vertex: u32, places: [Option<Place>; N], values: [f32; N]) {
        for (place, value) in places.into_iter().zip(values) {
            if let Some(Place { vec4, component }) = place {
                self.vertices[vertex as usize + vec4][component] = value;
            }
        }
    }

    /// Adds the parallelogram with a corner at the first vertex, and sides from there to the other two.
    fn parallelogram(&mut self, vertices: [u32; 3], class: Class, is_back: bool) {
        let facing = if is_back { flags::BACK } else { 0 };
        let info = self.info | flags::PARALLELOGRAM | flags::of_class(class) | facing;
        self.triangles.push(Triangle { vertices, info });
    }

    /// A line without antialiasing: a parallelogram that covers the pixels of the diamond-exit rule, and is as many
    /// pixels thick along its minor axis as the line is wide (OpenGL 3.3, sections 3.5.1 and 3.5.2).
    fn aliased_line(&mut self, ends: [&Corner; 2], width: f32, is_back: bool) {
        let mut points = ends.map(position_of);
        let delta = [points[1][0] - points[0][0], points[1][1] - points[0][1]];
        let major = usize::from(delta[1].abs() > delta[0].abs());
        let minor = 1 - major;
        let direction = delta[major].signum();
        if direction == 0 {
            return;
        }
        for point in &mut points {
            // The line owns the pixels whose centres it reaches, its end's excluded. An end that is past a centre but
            // still inside its diamond counts as not having reached it, so it slides back along the line.
            let from_centre = point.map(|coordinate| (coordinate & (PIXEL - 1)) - PIXEL / 2);
            let is_in_diamond = from_centre[0].abs() + from_centre[1].abs() < PIXEL / 2;
            if is_in_diamond && from_centre[major] * direction > 0 {
                point[minor] -= from_centre[major] * delta[minor] / delta[major];
                point[major] -= from_centre[major];
            }
            // Coverage includes its lower bound and not its upper, whichever way the line runs.
            point[major] += i32::from(direction < 0);
        }

        // The low edge of the first pixel whose centre is at or after a point.
        let next_pixel = |point: [i32; 2]| (point[major] + PIXEL / 2 - 1) & -PIXEL;
        let pixels = (next_pixel(points[1]) - next_pixel(points[0])) * direction / PIXEL;
        if pixels <= 0 {
            return;
        }
        // The stipple counter is n + 1/2 at the centre of the line's nth pixel.
        let first_centre = next_pixel(points[0]) + direction * PIXEL / 2;
        let pixels_along = |point: [i32; 2]| ((point[major] - first_centre) * direction) as f32 / PIXEL as f32;
        let counters = points.map(|point| *self.stipple + 0.5 + pixels_along(point));
        *self.stipple += pixels as f32;

        let rounded_width = (width + 0.5).max(1.0) as i32;
        let vertices = LINE_CORNERS.map(|(end, side)| {
            let mut point = points[end];
            point[minor] += side * (rounded_width * PIXEL / 2);
            let vertex = self.vertex(ends[end], point);
            self.set(vertex, [self.generated.shape[3]], [counters[end]]);
            vertex
        });
        self.parallelogram(vertices, Class::Line, is_back);
    }

    /// A true rectangle, grown by `margin` on every side.
    fn rectangular_line(&mut self, ends: [&Corner; 2], width: f32, margin: f32, is_back: bool) {
        let [dx, dy] = [0, 1].map(|axis| ends[1].window[axis] - ends[0].window[axis]);
        let length = (dx * dx + dy * dy).sqrt();
        if length < 1.0 / PIXEL as f32 {
            return;
        }
        let unit_x = dx / length;
        let unit_y = dy / length;
        let first_counter = *self.stipple;
        *self.stipple += length;
        let vertices = LINE_CORNERS.map(|(end, side)| {
            let beyond = if end == 0 { -margin } else { margin };
            let across = side as f32 * (width / 2.0 + margin);
            let along = end as f32 * length + beyond;
            let x = ends[end].window[0] + unit_x * beyond - unit_y * across;
            let y = ends[end].window[1] + unit_y * beyond + unit_x * across;
            let vertex = self.vertex(ends[end], [x, y].map(to_subpixels));
            self.set(vertex, self.generated.shape, [along, across, length, first_counter + along]);
            vertex
        });
        self.parallelogram(vertices, Class::Line, is_back);
    }

    /// A point's size and centre, after the rounding that the state asks for (OpenGL 3.3, section 3.4.1).
    fn point_size_and_centre(&self, corner: &Corner) -> (f32, [f32; 2]) {
        let raster = &self.state.raster;
        let key = &self.state.fragment.key;
        let column = self.primitive.vertices[usize::from(corner.vertex.unwrap_or(0))].into();
        let size = self.state.geometry.rows.point_size.map_or(raster.point_size, |row| self.rows.float(row, column));
        // Written so that a NaN becomes 0.
        let size = if size > 0.0 { size.min(MAX_THICKNESS) } else { 0.0 };
        let centre = [corner.window[0], corner.window[1]];
        if key.multisample || key.smooth_points {
            return (size, centre);
        }
        if raster.sprites {
            return (size.max(1.0), centre);
        }
        // A point of odd size is centred on a pixel, and one of even size on a pixel's corner.
        let size = (size + 0.5).floor().max(1.0);
        let is_odd = size as u32 % 2 == 1;
        let centre = centre.map(|coordinate| {
            // Snapping first keeps rounding errors from moving a point that lies on a pixel's edge.
            let snapped = to_subpixels(coordinate) as f32 / PIXEL as f32;
            if is_odd { snapped.floor() + 0.5 } else { (snapped + 0.5).floor() }
        });
        (size, centre)
    }
}

impl Sink for Expander<'_> {
    const WANTS_CULLING: bool = false;

    fn point(&mut self, corner: &Corner, is_back: bool) {
        let (size, centre) = self.point_size_and_centre(corner);
        let centre = centre.map(to_subpixels);
        let reach = size / 2.0 + if self.state.fragment.key.smooth_points { 0.5 } else { 0.0 };
        let half_side = to_subpixels(reach);
        let first = self.vertex(corner, [centre[0] - half_side, centre[1] - half_side]);
        let vertices = [first, self.copy_moved(first, 0, 2 * half_side), self.copy_moved(first, 1, 2 * half_side)];
        if self.generated.shape.iter().chain(&self.generated.point_coord).any(Option::is_some) {
            for (vertex, [right, up]) in vertices.into_iter().zip(POINT_CORNERS) {
                let x = right * reach;
                let y = up * reach;
                self.set(vertex, self.generated.shape, [x, y, size / 2.0, 0.0]);
                let t = if self.state.raster.sprite_origin_upper { -y } else { y };
                self.set(vertex, self.generated.point_coord, [0.5 + x / size, 0.5 + t / size]);
            }
        }
        self.parallelogram(vertices, Class::Point, is_back);
    }

    fn line(&mut self, ends: [&Corner; 2], resets_stipple: bool, is_back: bool) {
        if resets_stipple {
            *self.stipple = 0.0;
        }
        let key = &self.state.fragment.key;
        let width = self.state.raster.line_width.min(MAX_THICKNESS);
        if key.smooth_lines {
            self.rectangular_line(ends, width, 0.5, is_back);
        } else if key.multisample {
            self.rectangular_line(ends, width, 0.0, is_back);
        } else {
            self.aliased_line(ends, width, is_back);
        }
    }

    /// A fan of triangles around the first corner.
    fn polygon(&mut self, corners: &[Corner]) {
        let info = self.info | polygon_flags(self.state);
        let first = self.vertex(&corners[0], position_of(&corners[0]));
        let mut previous = self.vertex(&corners[1], position_of(&corners[1]));
        for corner in &corners[2..] {
            let vertex = self.vertex(corner, position_of(corner));
            // In the same order as on the fast path, so that an unclipped triangle gets the same depths.
            let vertices = provoking_vertex_first([first, previous, vertex], self.state.raster.provoking_first);
            self.triangles.push(Triangle { vertices, info });
            previous = vertex;
        }
    }
}

/// The flags of a filled triangle whose facing is yet to be found.
pub fn polygon_flags(state: &DrawState) -> u32 {
    flags::of_class(Class::Triangle) | if state.raster.offset[Class::Triangle as usize] { flags::OFFSET } else { 0 }
}

#[inline(always)]
pub fn provoking_vertex_first([a, b, c]: [u32; 3], is_first_already: bool) -> [u32; 3] {
    if is_first_already { [a, b, c] } else { [c, a, b] }
}
