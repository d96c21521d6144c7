//! Cube maps: from a direction to a face, and from one face across its edge to the next.

use simd::prelude::*;

/// The face that each lane's direction points at.
#[derive(Clone, Copy)]
pub struct Faces<S: Isa> {
    along_x: M<S>,
    along_y: M<S>,
    /// The sign bit of the major axis.
    sign: U<S>,
}

impl<S: Isa> Faces<S> {
    #[inline(always)]
    pub fn of([x, y, z]: [F<S>; 3]) -> Faces<S> {
        let along_z = z.abs().simd_ge(x.abs()) & z.abs().simd_ge(y.abs());
        let along_y = !along_z & y.abs().simd_ge(x.abs());
        let along_x = !(along_y | along_z);
        Faces { along_x, along_y, sign: along_x.select(x, along_y.select(y, z)).bits() & 0x8000_0000 }
    }

    /// +X, -X, +Y, -Y, +Z, -Z, from 0.
    #[inline(always)]
    pub fn number(self) -> I<S> {
        let s = self.sign.simd;
        self.along_x.select(I::splat(s, 0), self.along_y.select(I::splat(s, 2), I::splat(s, 4)))
            + (self.sign >> 31).signed()
    }

    /// A vector in the face's frame: along s, along t, and outwards.
    #[inline(always)]
    pub fn turn(self, [x, y, z]: [F<S>; 3]) -> [F<S>; 3] {
        let (signed_x, signed_z) = ((x.bits() ^ self.sign).float_bits(), (z.bits() ^ self.sign).float_bits());
        [
            self.along_x.select(-signed_z, self.along_y.select(x, signed_x)),
            self.along_y.select(signed_z, -y),
            self.along_x.select(signed_x, self.along_y.select((y.bits() ^ self.sign).float_bits(), signed_z)),
        ]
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
pub fn across_edge(face: usize, texel: [i32; 2], size: i32) -> (usize, [i32; 2]) {
    // In half texels from the cube's centre, a face lies at `size` and its outermost texels at `size - 1`.
    let local = [2 * texel[0] + 1 - size, 2 * texel[1] + 1 - size, size - 1];
    let mut point = [0; 3];
    for ((axis, sign), distance) in FRAMES[face].into_iter().zip(local) {
        point[axis] = sign * distance;
    }
    let major = (0..3).find(|&axis| point[axis].abs() > size).unwrap_or(face / 2);
    let next = 2 * major + usize::from(point[major] < 0);
    (
        next,
        [0, 1].map(|index| {
            let (axis, sign) = FRAMES[next][index];
            ((sign * point[axis] + size - 1) / 2).clamp(0, size - 1)
        }),
    )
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
