//! Takes a packet's vertices to the window, and finds which clip planes each lies outside.

use simd::prelude::*;

use super::packet::Rows;
use crate::pipeline::RowMap;
use crate::triangle::{HIGHEST, LOWEST};
use crate::{MAX_THICKNESS, Rasterization, Viewport};

/// The numbers of the clip planes. A vertex's outcode has a bit for each plane that it is outside.
pub mod plane {
    pub const LEFT: usize = 0;
    pub const RIGHT: usize = 1;
    pub const BOTTOM: usize = 2;
    pub const TOP: usize = 3;
    pub const NEAR: usize = 4;
    pub const FAR: usize = 5;
    /// Keeps w positive, which nothing else does when depth is clamped.
    pub const EYE: usize = 6;
    pub const FIRST_USER: usize = 7;
}

pub const LEAST_W: f32 = 1e-30;
/// In the outcode of a vertex that is not finite. Its primitives are dropped.
pub const NOT_FINITE: u32 = 1 << 31;

/// The row of a projected packet that follows window x, y, z and 1/w.
pub const OUTCODES: usize = 4;

/// The volume that primitives are clipped to.
#[derive(Clone, Copy)]
pub struct Volume {
    /// The least and greatest x/w, and the least and greatest y/w.
    pub limits: [f32; 4],
    /// The least z/w.
    pub near: f32,
    /// A bit for each plane in use.
    pub planes: u32,
}

impl Volume {
    /// With `exact`, x and y are clipped to the viewport. Otherwise they are clipped to a guard band, which is all that
    /// fixed point can hold. That spares nearly all clipping, but the caller must draw within the viewport only.
    pub fn new(raster: &Rasterization, exact: bool) -> Volume {
        let limits = |axis: usize| {
            let to_device = |window: f32| (window - raster.viewport.offset[axis]) / raster.viewport.scale[axis];
            // The scale is negative when the origin is at the top.
            let a = to_device(LOWEST + MAX_THICKNESS);
            let b = to_device(HIGHEST - MAX_THICKNESS);
            if exact { [a.min(b).max(-1.0), a.max(b).min(1.0)] } else { [a.min(b), a.max(b)] }
        };
        let [left, right] = limits(0);
        let [bottom, top] = limits(1);
        Volume {
            limits: [left, right, bottom, top],
            near: if raster.zero_to_one { 0.0 } else { -1.0 },
            planes: if raster.clip_depth { u32::MAX } else { !(1 << plane::NEAR | 1 << plane::FAR) },
        }
    }

    /// Fills the five rows of `window`, and says whether any vertex is outside any plane.
    #[inline(always)]
    pub fn project<S: Isa>(&self, s: S, viewport: &Viewport, map: &RowMap, rows: &Rows, window: &mut Rows) -> bool {
        window.reserve(OUTCODES + 1);
        let mut all_outcodes = U::splat(s, 0);
        for chunk in 0..rows.len.div_ceil(WIDTH) {
            let x = rows.chunk(0, chunk).f(s);
            let y = rows.chunk(1, chunk).f(s);
            let z = rows.chunk(2, chunk).f(s);
            let w = rows.chunk(3, chunk).f(s);
            let mut outcodes = self.outcodes(s, [x, y, z, w]);
            for (plane, row) in (plane::FIRST_USER..).zip(map.distances.clone()) {
                outcodes = rows.chunk(row, chunk).f(s).simd_ge(0.0).select(outcodes, outcodes | 1 << plane);
            }
            outcodes &= self.planes;
            all_outcodes |= outcodes;

            let inverse_w = F::splat(s, 1.0) / w;
            for (axis, value) in [x, y, z].into_iter().enumerate() {
                *window.chunk_mut(axis, chunk) =
                    Chunk::of(value * inverse_w * viewport.scale[axis] + viewport.offset[axis]);
            }
            *window.chunk_mut(3, chunk) = Chunk::of(inverse_w);
            *window.chunk_mut(OUTCODES, chunk) = Chunk::of(outcodes);
        }
        !all_outcodes.simd_eq(0).all_true()
    }

    #[inline(always)]
    fn outcodes<S: Isa>(&self, s: S, [x, y, z, w]: [F<S>; 4]) -> U<S> {
        let [left, right, bottom, top] = self.limits;
        let outside = [
            (plane::LEFT, x.simd_lt(w * left)),
            (plane::RIGHT, x.simd_gt(w * right)),
            (plane::BOTTOM, y.simd_lt(w * bottom)),
            (plane::TOP, y.simd_gt(w * top)),
            (plane::NEAR, z.simd_lt(w * self.near)),
            (plane::FAR, z.simd_gt(w)),
            (plane::EYE, w.simd_lt(LEAST_W)),
        ];
        // Zero times an infinity or a NaN is a NaN, which equals nothing.
        let is_finite = (x * 0.0 + y * 0.0 + z * 0.0 + w * 0.0).simd_eq(0.0);
        let mut outcodes = is_finite.select(U::splat(s, 0), U::splat(s, NOT_FINITE));
        for (plane, is_outside) in outside {
            outcodes = is_outside.select(outcodes | 1 << plane, outcodes);
        }
        outcodes
    }
}
