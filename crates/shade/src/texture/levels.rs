//! Finds each lane's face and level of detail, and from those its images.

use ir::LookupMode;
use simd::outline;
use simd::prelude::*;

use super::cube::Faces;
use super::scratch::{Choices, Filters, Footprints, Lanes};
use super::{Filter, Texture, TextureKind};
use crate::CHUNKS;
use crate::machine::Batch;
use crate::program::SampleCall;

/// The bound on the sum of the shader's and the sampler's bias.
const MAX_BIAS: f32 = 16.0;

/// What the lanes of a batch have in common.
pub struct Summary {
    pub filters: Filters,
    /// Whether any lane needs its next level too.
    pub blends: bool,
    pub first_image_only: bool,
}

impl Texture {
    /// Also gives the coordinates within the face, for a cube map. `PLAIN` promises a 2D texture, derivatives and no
    /// anisotropy. Returns the most probes that a lane takes.
    #[inline(never)]
    pub(super) fn find_footprints<S: Isa, const PLAIN: bool>(
        &self,
        s: S,
        batch: Batch,
        call: &SampleCall,
        out: &mut Footprints,
        on_face: &mut [Lanes; 2],
    ) -> u32 {
        outline!(s, {
            let (lookup, sampler, zero) = (call.lookup, self.sampler, F::splat(s, 0.0));
            let (mode, axes, cube) = if PLAIN {
                (LookupMode::Implicit, 2, false)
            } else {
                (lookup.mode, lookup.kind.axes(), self.faces == 6)
            };
            let extra = &call.args[lookup.kind.coordinates() + usize::from(lookup.shadow)..];
            let size = if self.view.kind == TextureKind::Rectangle {
                [1.0; 3]
            } else {
                self.images[0].size.map(|size| size as f32)
            };
            let mut most_probes = F::splat(s, 1.0);
            for chunk in 0..batch.chunks.min(CHUNKS) {
                let (mut coordinates, mut steps) = ([zero; 3], [[zero; 3]; 2]);
                for axis in 0..axes.min(3) {
                    let value = batch.get(call.args[axis], chunk).f(s);
                    let first = s.shuffle::<0>(value, value);
                    coordinates[axis] = value;
                    [steps[0][axis], steps[1][axis]] = if mode == LookupMode::Gradient {
                        [batch.get(extra[axis], chunk).f(s), batch.get(extra[axes + axis], chunk).f(s)]
                    } else if cube {
                        // A quad may span faces, so each pixel takes the differences of its own row and column.
                        [
                            s.shuffle::<0b11_11_01_01>(value, value) - s.shuffle::<0b10_10_00_00>(value, value),
                            s.shuffle::<0b11_10_11_10>(value, value) - s.shuffle::<0b01_00_01_00>(value, value),
                        ]
                    } else {
                        [
                            s.shuffle::<0b01_01_01_01>(value, value) - first,
                            s.shuffle::<0b10_10_10_10>(value, value) - first,
                        ]
                    };
                }
                if cube {
                    let faces = Faces::of(coordinates);
                    let [along_s, along_t, outwards] = faces.turn(coordinates);
                    let scale = F::splat(s, 0.5) / outwards;
                    (on_face[0][chunk], on_face[1][chunk]) =
                        (Chunk::of(along_s * scale + 0.5), Chunk::of(along_t * scale + 0.5));
                    out.face[chunk] = Chunk::of(faces.number());
                    for step in &mut steps {
                        let [ds, dt, growth] = faces.turn(*step);
                        let growth = growth * scale * 2.0;
                        *step = [(ds - along_s * growth) * scale, (dt - along_t * growth) * scale, zero];
                    }
                }

                let (across, up) = (squared_texels(steps[0], size, axes), squared_texels(steps[1], size, axes));
                let mut longest = across.at_least(up);
                if !PLAIN && sampler.max_anisotropy > 1.0 && mode != LookupMode::Lod {
                    let ratio = (longest / across.at_most(up)).at_most(longest).sqrt();
                    let probes = (ratio - 0.01).ceil().at_least(1.0).at_most(sampler.max_anisotropy.min(16.0).floor());
                    for (axis, line) in out.line.iter_mut().enumerate() {
                        line[chunk] = Chunk::of(across.simd_ge(up).select(steps[0][axis], steps[1][axis]));
                    }
                    (out.probes[chunk], most_probes) = (Chunk::of(probes), most_probes.at_least(probes));
                    longest /= probes * probes;
                }
                let lod =
                    if mode == LookupMode::Lod { batch.get(extra[0], chunk).f(s) } else { rough_log2(longest) * 0.5 };
                let bias =
                    if mode == LookupMode::Bias { batch.get(extra[0], chunk).f(s) } else { zero } + sampler.lod_bias;
                out.lod[chunk] = Chunk::of(
                    (lod + bias.at_least(-MAX_BIAS).at_most(MAX_BIAS))
                        .at_least(sampler.min_lod)
                        .at_most(sampler.max_lod),
                );
            }
            if PLAIN { 1 } else { most_probes.small_to_int().reduce_max() as u32 }
        })
    }

    /// Chooses each lane's first image and its filter, and gives the weight of its next level.
    #[inline(never)]
    pub(super) fn choose<S: Isa>(
        &self,
        s: S,
        chunks: usize,
        footprints: &Footprints,
        choices: &mut Choices,
        weights: &mut Lanes,
    ) -> Summary {
        outline!(s, {
            let (sampler, cube) = (self.sampler, self.faces == 6);
            let deepest = if sampler.mip.is_some() { self.last_level as f32 } else { 0.0 };
            let (mut any_weight, mut any_image, mut any_linear, mut all_linear) =
                (U::splat(s, 0), I::splat(s, 0), 0, u16::MAX);
            let [if_minified, if_magnified] =
                [sampler.min, sampler.mag].map(|filter| if filter == Filter::Linear { u16::MAX } else { 0 });
            for (chunk, next_level) in weights.iter_mut().enumerate().take(chunks) {
                let lod = footprints.lod[chunk].f(s);
                let depth = lod.at_least(0.0).at_most(deepest);
                let depth = if sampler.mip == Some(Filter::Nearest) { (depth - 0.5).ceil().abs() } else { depth };
                let level = depth.small_to_int();
                let (image, weight) =
                    (if cube { level * 6 + footprints.face[chunk].i(s) } else { level }, depth - level.float());
                let minified = lod.simd_gt(0.0).to_bitmask() as u16;
                let linear = minified & if_minified | !minified & if_magnified;
                (choices.level[chunk], choices.image[chunk], choices.linear[chunk]) =
                    (Chunk::of(level), Chunk::of(image), linear);
                *next_level = Chunk::of(weight);
                (any_weight, any_image) = (any_weight | weight.bits(), any_image | image);
                (any_linear, all_linear) = (any_linear | linear, all_linear & linear);
            }
            let filters = match (any_linear, all_linear) {
                (0, _) => Filters::Nearest,
                (_, u16::MAX) => Filters::Linear,
                _ => Filters::Mixed,
            };
            Summary {
                filters,
                blends: !any_weight.simd_eq(0).all_true(),
                first_image_only: !cube && any_image.simd_eq(0).all_true(),
            }
        })
    }

    /// Moves each lane that has a next level, or with a `step` of -1 each that has been moved, by one level.
    #[inline(always)]
    pub(super) fn step_levels<S: Isa>(&self, s: S, chunks: usize, weights: &Lanes, step: i32, choices: &mut Choices) {
        for (chunk, weights) in weights.iter().enumerate().take(chunks) {
            let steps = weights.f(s).simd_gt(0.0).select(I::splat(s, step), I::splat(s, 0));
            choices.level[chunk] = Chunk::of(choices.level[chunk].i(s) + steps);
            choices.image[chunk] = Chunk::of(choices.image[chunk].i(s) + steps * self.faces as i32);
        }
    }
}

/// The squared length of a step in texture space, in texels of the first level.
#[inline(always)]
fn squared_texels<S: Isa>([x, y, z]: [F<S>; 3], size: [f32; 3], axes: usize) -> F<S> {
    let (x, y, z) = (x * size[0], y * size[1], z * size[2]);
    if axes == 3 { x * x + y * y + z * z } else { x * x + y * y }
}

/// log₂ within 0.008, and exact for powers of two. Zero gives -127.
#[inline(always)]
fn rough_log2<S: Isa>(x: F<S>) -> F<S> {
    let bits = x.abs().bits();
    let part = (bits & 0x7f_ffff).float() * (1.0 / 8_388_608.0);
    ((bits >> 23).signed() - 127).float() + part * (part * -0.346_607 + 1.346_607)
}
