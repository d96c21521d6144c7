//! From a coordinate to the texels that it falls between, along one axis.

use simd::prelude::*;

use super::{Texture, TextureKind, Wrap};

/// Where a look-up lands, before a level is chosen.
#[derive(Clone, Copy)]
pub struct Position<S: Isa> {
    /// Within the face, for a cube map.
    pub coordinates: [F<S>; 3],
    /// Already within the array; 0 where there is none.
    pub layer: I<S>,
    pub reference: F<S>,
    pub compares: bool,
    pub offset: [i8; 3],
}

#[derive(Clone, Copy)]
pub struct Axis {
    pub wrap: Wrap,
    pub size: i32,
    /// Texels for each unit of the coordinate.
    scale: f32,
    offset: f32,
}

impl Axis {
    #[inline(always)]
    pub fn new(texture: &Texture, axis: usize, size: i32, offset: i8) -> Axis {
        let scale = if texture.view.kind == TextureKind::Rectangle { 1.0 } else { size as f32 };
        Axis { wrap: texture.sampler.wrap[axis], size, scale, offset: offset.into() }
    }

    /// The coordinate in texels, wrapped: within [0, size], or half a texel more for a border. A NaN gives an end.
    #[inline(always)]
    pub fn locate<S: Isa>(self, coordinate: F<S>) -> F<S> {
        let size = self.size as f32;
        if matches!(self.wrap, Wrap::Repeat | Wrap::MirroredRepeat) {
            let turns = if self.offset == 0.0 { coordinate } else { coordinate + self.offset / size };
            if self.wrap == Wrap::Repeat {
                return (turns - turns.floor()).at_least(0.0) * size;
            }
            return (turns - (turns * 0.5).round_ties_even() * 2.0).abs().saturate() * size;
        }
        let texels = coordinate * self.scale + self.offset;
        match self.wrap {
            Wrap::ClampToBorder => texels.at_least(-0.5).at_most(size + 0.5),
            Wrap::MirrorClampToEdge => texels.abs().at_most(size),
            _ => texels.at_least(0.0).at_most(size),
        }
    }

    /// Whether a texel number may be -1 or `size`.
    #[inline(always)]
    pub fn reaches_border(self, linear: bool) -> bool {
        self.wrap == Wrap::ClampToBorder || linear && self.wrap == Wrap::Clamp
    }

    /// The texel that contains `located`.
    #[inline(always)]
    pub fn nearest<S: Isa>(self, located: F<S>) -> I<S> {
        if self.reaches_border(false) {
            located.floor().small_to_int()
        } else {
            located.small_to_int().min(self.size - 1)
        }
    }

    /// The texels `lower`, which is from -1 to `size`, and `lower + 1`, wrapped.
    #[inline(always)]
    pub fn pair<S: Isa>(self, lower: I<S>) -> [I<S>; 2] {
        let (s, upper) = (lower.simd, lower + 1);
        match self.wrap {
            Wrap::Repeat => [
                lower.simd_lt(0).select(I::splat(s, self.size - 1), lower),
                upper.simd_ge(self.size).select(I::splat(s, 0), upper),
            ],
            Wrap::Clamp | Wrap::ClampToBorder => [lower, upper.min(self.size)],
            _ => [lower.max(0), upper.min(self.size - 1)],
        }
    }

    /// The nearest texel that is not border, and the lanes in which `texel` was.
    #[inline(always)]
    pub fn confine<S: Isa>(self, texel: I<S>) -> (I<S>, M<S>) {
        let inside = texel.max(0).min(self.size - 1);
        (inside, !inside.simd_eq(texel))
    }
}
