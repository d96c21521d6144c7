//! Cube maps: from a direction to a face, and from one face across its edge to the next.

use super::axis::Span;
use super::filter::{Image, Words, side};
use super::{Sampling, Texel};
use crate::code::{Float, Int};

/// The face that each lane's direction points at (table 3.21 of OpenGL 3.3).
pub struct Faces<'e> {
    direction: [Float<'e>; 3],
    /// Whether the major axis is x, and whether it is y.
    along_x: Int<'e>,
    along_y: Int<'e>,
    /// The sign bit of the major axis.
    sign: Int<'e>,
}

impl<'e> Faces<'e> {
    pub fn of(direction: &[Float<'e>]) -> Faces<'e> {
        let [x, y, z] = [direction[0], direction[1], direction[2]];
        let along_z = x.abs().less_or_equal(z.abs()) & y.abs().less_or_equal(z.abs());
        let along_y = !along_z & x.abs().less_or_equal(y.abs());
        let along_x = !(along_y | along_z);
        let major = along_x.select_float(x, along_y.select_float(y, z));
        Faces { direction: [x, y, z], along_x, along_y, sign: major.bits() & i32::MIN }
    }

    /// +X, -X, +Y, -Y, +Z, -Z, from 0.
    pub fn number(&self) -> Int<'e> {
        self.along_x.select(0, self.along_y.select(2, 4)) + (self.sign >> 31)
    }

    /// A vector in the face's frame: along s, along t, and outwards.
    fn turn(&self, [x, y, z]: [Float<'e>; 3]) -> [Float<'e>; 3] {
        let [signed_x, signed_y, signed_z] = [x, y, z].map(|value| (value.bits() ^ self.sign).as_float());
        [
            self.along_x.select_float(-signed_z, self.along_y.select_float(x, signed_x)),
            self.along_y.select_float(signed_z, -y),
            self.along_x.select_float(signed_x, self.along_y.select_float(signed_y, signed_z)),
        ]
    }

    /// The direction along s and t, and the factor that projects it onto a face of size 1.
    fn projection(&self) -> [Float<'e>; 3] {
        let [along_s, along_t, outwards] = self.turn(self.direction);
        [along_s, along_t, outwards.constant(0.5) / outwards]
    }

    /// s and t within the face.
    pub fn coordinates(&self) -> Vec<Float<'e>> {
        let [along_s, along_t, scale] = self.projection();
        vec![along_s * scale + 0.5, along_t * scale + 0.5]
    }

    /// How s and t change when the direction changes by `step`: the quotient rule.
    pub fn step(&self, step: &[Float<'e>]) -> Vec<Float<'e>> {
        let [along_s, along_t, scale] = self.projection();
        let [step_s, step_t, step_outwards] = self.turn([step[0], step[1], step[2]]);
        let growth = step_outwards * scale * 2.0;
        vec![(step_s - along_s * growth) * scale, (step_t - along_t * growth) * scale]
    }
}

/// Linear filtering of a seamless cube map (section 3.8.10): a texel beyond an edge is taken from the next face.
pub fn filter_across_edges<'e>(sampling: &Sampling<'e>, spans: &[Span<'e>], image: Image<'e>) -> Texel<'e> {
    let emitter = sampling.emitter;
    let beyond = |axis: usize| spans[axis].beyond.expect("a seamless cube map wraps as `Clamp`");
    let [crosses_x, crosses_y] = [0, 1].map(|axis| beyond(axis)[0] | beyond(axis)[1]);

    // The image and the offset of each corner.
    let own_face: Vec<_> = (0..4)
        .flat_map(|corner| [sampling.image_number(image.place()), sampling.offset_of(spans, image, corner)])
        .collect();
    let places = emitter.replace_where(crosses_x | crosses_y, &own_face, |own_face| {
        let moved = |corner: usize| {
            let [beyond_x, beyond_y] = [0, 1].map(|axis| beyond(axis)[side(corner, axis)]);
            let place = place_across_edge(sampling, spans, image, corner, beyond_x);
            [0, 1].map(|index| (beyond_x | beyond_y).select(place[index], own_face[2 * corner + index]))
        };
        (0..4).flat_map(moved).collect()
    });
    let words: Vec<Words> = places.chunks(2).map(|place| sampling.read_texel(place[0], place[1])).collect();
    let corners = || (0..4).map(|corner| sampling.value_of_corner(spans, corner, words[corner])).collect::<Vec<_>>();

    // Only three faces meet at a corner of the cube. There the fourth texel is the mean of the other three.
    let at_cube_corner = crosses_x & crosses_y;
    emitter.replace_where(at_cube_corner, &sampling.blend_corners(corners(), spans), |_| {
        let known = corners();
        let completed = |corner: usize| {
            let is_missing = beyond(0)[side(corner, 0)] & beyond(1)[side(corner, 1)];
            let channel = |channel: usize| {
                let [a, b, c] = [1, 2, 3].map(|other| known[corner ^ other][channel].as_float());
                is_missing.select(((a + b + c) / 3.0).bits(), known[corner][channel])
            };
            (0..known[corner].len()).map(channel).collect()
        };
        sampling.blend_corners((0..4).map(completed).collect(), spans)
    })
}

/// The image and offset of a corner, if it lies beyond the edge along x where `beyond_x` holds, and else along y.
fn place_across_edge<'e>(
    sampling: &Sampling<'e>,
    spans: &[Span<'e>],
    image: Image<'e>,
    corner: usize,
    beyond_x: Int<'e>,
) -> [Int<'e>; 2] {
    let face = image.face.expect("this is a cube map");
    let mut edges = sampling.emitter.int(Edge::all_of(0));
    for other in 1..6 {
        edges = face.equal(other as i32).select(Edge::all_of(other), edges);
    }
    let [edge_x, edge_y] = [0, 1].map(|axis| edges >> (Edge::BITS * (2 * axis + side(corner, axis)) as i32));
    let edge = beyond_x.select(edge_x, edge_y);
    // Moving a flag to the sign bit and spreading that makes it a boolean.
    let has = |flag: i32| (edge << (31 - flag.ilog2() as i32)).signed_shr(31);

    let last = sampling.size_along(0, image.level) - 1;
    let along = beyond_x.select(spans[1].texels[side(corner, 1)], spans[0].texels[side(corner, 0)]);
    let along = has(Edge::REVERSED).select(last - along, along);
    let across = has(Edge::FAR) & last;
    let x = has(Edge::ALONG_X).select(along, across);
    let y = has(Edge::ALONG_X).select(across, along);
    let offset = y * sampling.stride_along(1, image.level) + x * sampling.stride_along(0, image.level);
    [sampling.image_number(Image { face: Some(edge & Edge::FACE), ..image }.place()), offset]
}

/// How an edge of a face meets the next face, as six bits.
struct Edge;

impl Edge {
    const BITS: i32 = 6;
    /// The next face.
    const FACE: i32 = 7;
    /// There, the edge runs along x rather than y.
    const ALONG_X: i32 = 8;
    /// There, its texels count the other way.
    const REVERSED: i32 = 16;
    /// There, it is the last row or column rather than the first.
    const FAR: i32 = 32;

    /// The left, right, lower and upper edge of a face, from the lowest bits up. Each is found by following texel 1 of
    /// the edge on a face of size 8, which arrives as texel 1 or 6 of row or column 0 or 7.
    fn all_of(face: usize) -> i32 {
        let describe = |beyond: [i32; 2]| {
            let (next, [x, y]) = across_edge(face, beyond, 8);
            let along_x = x == 1 || x == 6;
            let (along, across) = if along_x { (x, y) } else { (y, x) };
            let flag = |holds: bool, flag: i32| if holds { flag } else { 0 };
            next as i32 | flag(along_x, Edge::ALONG_X) | flag(along == 6, Edge::REVERSED) | flag(across == 7, Edge::FAR)
        };
        [[-1, 1], [8, 1], [1, -1], [1, 8]].into_iter().rev().fold(0, |all, beyond| all << Edge::BITS | describe(beyond))
    }
}

/// For each face, the directions of s, of t and of outwards, each as an axis and a sign.
const FRAMES: [[(usize, i32); 3]; 6] = [
    [(2, -1), (1, -1), (0, 1)],
    [(2, 1), (1, -1), (0, -1)],
    [(0, 1), (2, 1), (1, 1)],
    [(0, 1), (2, -1), (1, -1)],
    [(0, 1), (1, -1), (2, 1)],
    [(0, -1), (1, -1), (2, -1)],
];

/// The face and texel that lie over the edge of `face` at `texel`, of which one coordinate is -1 or `size`.
fn across_edge(face: usize, texel: [i32; 2], size: i32) -> (usize, [i32; 2]) {
    // In half texels from the cube's centre, a face lies at `size` and its outermost texels at `size - 1`.
    let local = [2 * texel[0] + 1 - size, 2 * texel[1] + 1 - size, size - 1];
    let mut point = [0; 3];
    for ((axis, sign), distance) in FRAMES[face].into_iter().zip(local) {
        point[axis] = sign * distance;
    }
    let major = (0..3).find(|&axis| point[axis].abs() > size).unwrap_or(face / 2);
    let next = 2 * major + usize::from(point[major] < 0);
    let on_next_face = |(axis, sign): (usize, i32)| ((sign * point[axis] + size - 1) / 2).clamp(0, size - 1);
    (next, [on_next_face(FRAMES[next][0]), on_next_face(FRAMES[next][1])])
}

#[cfg(test)]
mod tests {
    use super::across_edge;

    #[test]
    fn neighbours_share_their_edge() {
        assert_eq!(across_edge(4, [8, 3], 8), (0, [0, 3]));
        assert_eq!(across_edge(4, [2, -1], 8), (2, [2, 7]));
        assert_eq!(across_edge(0, [1, -1], 8), (2, [7, 6]));
        assert_eq!(across_edge(5, [0, 1], 1), (3, [0, 0]));
    }
}
