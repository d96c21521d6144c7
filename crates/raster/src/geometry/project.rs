//! Takes a batch's vertices to the window, and finds which clip planes each lies outside.

use simd::prelude::*;

use super::rows::Rows;
use crate::pipeline::GeometryProgram;
use crate::triangle::{HIGHEST, LOWEST};
use crate::{MAX_THICKNESS, Rasterization};

/// Planes 0 to 3 bound x and y, 4 and 5 are near and far, and 6 keeps w positive. The user's follow.
pub const USER_PLANES: usize = 7;
pub const LEAST_W: f32 = 1e-30;
/// The code of a vertex that is not finite. Its primitives are dropped.
pub const INVALID: u32 = 1 << 31;

/// The rows of [`Volume::project`] after window x, y, z and 1/w.
pub const CODES: usize = 4;

/// The volume that primitives are clipped to.
#[derive(Clone, Copy)]
pub struct Volume {
    /// The least and greatest x/w, and y/w.
    pub limits: [f32; 4],
    /// The least z/w.
    pub near: f32,
    /// A bit for each plane in use.
    pub planes: u32,
}

impl Volume {
    /// With `exact`, x and y are clipped to the viewport. Otherwise only to what fixed point can hold, which spares
    /// nearly all clipping; the caller then draws within the viewport only.
    pub fn new(raster: &Rasterization, exact: bool) -> Volume {
        let limits = |axis: usize| {
            let (scale, offset) = (raster.viewport.scale[axis], raster.viewport.offset[axis]);
            let [a, b] = [LOWEST + MAX_THICKNESS, HIGHEST - MAX_THICKNESS].map(|end| (end - offset) / scale);
            if exact { [a.min(b).max(-1.0), a.max(b).min(1.0)] } else { [a.min(b), a.max(b)] }
        };
        let ([left, right], [bottom, top]) = (limits(0), limits(1));
        let planes = if raster.clip_depth { u32::MAX } else { !0b11_0000 };
        Volume { limits: [left, right, bottom, top], near: if raster.zero_to_one { 0.0 } else { -1.0 }, planes }
    }

    /// Fills five rows of `window`, and says whether any vertex has a code.
    #[inline(always)]
    pub fn project<S: Isa>(
        &self,
        s: S,
        raster: &Rasterization,
        program: &GeometryProgram,
        rows: &Rows,
        window: &mut Rows,
    ) -> bool {
        window.reserve(CODES + 1);
        let (zero, mut any) = (U::splat(s, 0), U::splat(s, 0));
        for chunk in 0..rows.len.div_ceil(WIDTH) {
            let [x, y, z, w] = [
                rows.chunk(0, chunk).f(s),
                rows.chunk(1, chunk).f(s),
                rows.chunk(2, chunk).f(s),
                rows.chunk(3, chunk).f(s),
            ];
            let [left, right, bottom, top] = self.limits;
            let outside = [
                x.simd_lt(w * left),
                x.simd_gt(w * right),
                y.simd_lt(w * bottom),
                y.simd_gt(w * top),
                z.simd_lt(w * self.near),
                z.simd_gt(w),
                w.simd_lt(LEAST_W),
            ];
            let mut codes = (x * 0.0 + y * 0.0 + z * 0.0 + w * 0.0).simd_eq(0.0).select(zero, U::splat(s, INVALID));
            for (plane, outside) in outside.into_iter().enumerate() {
                codes = outside.select(codes | 1 << plane, codes);
            }
            for (plane, row) in (USER_PLANES..).zip(program.rows.distances.clone()) {
                codes = rows.chunk(row, chunk).f(s).simd_ge(0.0).select(codes, codes | 1 << plane);
            }
            codes &= self.planes;
            any |= codes;

            let inverse_w = F::splat(s, 1.0) / w;
            for (axis, value) in [x, y, z].into_iter().enumerate() {
                *window.chunk_mut(axis, chunk) =
                    Chunk::of(value * inverse_w * raster.viewport.scale[axis] + raster.viewport.offset[axis]);
            }
            *window.chunk_mut(3, chunk) = Chunk::of(inverse_w);
            *window.chunk_mut(CODES, chunk) = Chunk::of(codes);
        }
        !any.simd_eq(0).all_true()
    }
}
