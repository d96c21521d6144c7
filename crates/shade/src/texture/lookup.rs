//! A filtered look-up: finds the face and the level of detail, and blends what the images give.

use ir::LookupMode;
use simd::outline;
use simd::prelude::*;

use super::address::Position;
use super::cube::Faces;
use super::floats::Channels;
use super::packed::Packed;
use super::{Filter, Texture, TextureKind};
use crate::machine::Batch;
use crate::program::SampleCall;

/// The bound on the sum of the shader's and the sampler's bias.
const MAX_BIAS: f32 = 16.0;

/// A texel for each lane, in the form that it is filtered in.
pub trait Texel<S: Isa>: Copy {
    fn zero(s: S) -> Self;
    /// Filters within one image, for all lanes.
    fn filter(texture: &Texture, image: usize, linear: bool, position: &Position<S>) -> Self;
    /// Interpolates; a weight of 0 changes nothing.
    fn towards(self, other: Self, weight: F<S>) -> Self;
    fn replace(self, lanes: M<S>, other: Self) -> Self;
    fn results(self) -> [F<S>; 4];
}

impl SampleCall {
    #[inline(always)]
    pub(super) fn set_results<S: Isa>(&self, batch: Batch, chunk: usize, values: &[F<S>; 4]) {
        for (result, value) in self.results.iter().zip(values) {
            if let Some(register) = *result {
                batch.set(register, chunk, Chunk::of(*value));
            }
        }
    }
}

/// How much of the texture a pixel covers.
struct Footprint<S: Isa> {
    lod: F<S>,
    /// For anisotropic filtering: how many probes to take, and the line in texture space that they spread along.
    probes: Option<(F<S>, [F<S>; 3])>,
}

impl Texture {
    #[inline(always)]
    pub(crate) fn sample<S: Isa>(&self, s: S, batch: Batch, call: &SampleCall) {
        let sampler = &self.sampler;
        let one_image = (sampler.mip.is_none() || self.images.len() == 1) && self.faces == 1;
        let plain = one_image && sampler.min == sampler.mag && sampler.max_anisotropy <= 1.0;
        match call.lookup.mode {
            LookupMode::Size => self.size(batch, call),
            LookupMode::Fetch => self.fetch(s, batch, call),
            _ if call.lookup.packed && plain => self.sample_one_image::<S, Packed<S>>(s, batch, call),
            _ if call.lookup.packed => self.sample_levels::<S, Packed<S>>(s, batch, call),
            _ if plain => self.sample_one_image::<S, Channels<S>>(s, batch, call),
            _ => self.sample_levels::<S, Channels<S>>(s, batch, call),
        }
    }

    /// The axes of an image that are filtered.
    #[inline(always)]
    pub(super) fn filtered_axes(&self) -> usize {
        if self.faces == 6 { 2 } else { self.view.kind.axes() }
    }

    #[inline(always)]
    fn position<S: Isa>(&self, s: S, batch: Batch, call: &SampleCall, chunk: usize) -> Position<S> {
        let kind = call.lookup.kind;
        let mut layer = I::splat(s, 0);
        if kind.is_array() {
            let last = (self.images[0].size[2] - 1) as f32;
            layer = (batch.get(call.args[kind.axes()], chunk).f(s) + 0.5).at_least(0.0).at_most(last).small_to_int();
        }
        // Operands that the look-up does not have are the first chunk of the storage, which is as good as any.
        let [x, y, z, ..] = call.args;
        Position {
            coordinates: [batch.get(x, chunk).f(s), batch.get(y, chunk).f(s), batch.get(z, chunk).f(s)],
            layer,
            reference: batch.get(call.args[kind.coordinates()], chunk).f(s),
            compares: call.lookup.shadow,
            offset: call.lookup.offset,
        }
    }

    /// For a texture whose level of detail makes no difference.
    #[inline(never)]
    fn sample_one_image<S: Isa, T: Texel<S>>(&self, s: S, batch: Batch, call: &SampleCall) {
        outline!(s, {
            for chunk in 0..batch.chunks {
                let texel =
                    T::filter(self, 0, self.sampler.mag == Filter::Linear, &self.position(s, batch, call, chunk));
                call.set_results(batch, chunk, &texel.results());
            }
        });
    }

    #[inline(never)]
    fn sample_levels<S: Isa, T: Texel<S>>(&self, s: S, batch: Batch, call: &SampleCall) {
        outline!(s, {
            for chunk in 0..batch.chunks {
                let mut position = self.position(s, batch, call, chunk);
                let faces = if self.faces == 6 { Some(Faces::of(position.coordinates)) } else { None };
                let footprint = self.footprint(batch, call, chunk, position.coordinates, faces);
                let mut face = I::splat(s, 0);
                if let Some(faces) = faces {
                    let [along_s, along_t, out] = faces.turn(position.coordinates);
                    position.coordinates = [along_s / out * 0.5 + 0.5, along_t / out * 0.5 + 0.5, out];
                    face = faces.number();
                }

                let (centre, mut mean, mut probe) = (position.coordinates, T::zero(s), 0.0);
                loop {
                    if let Some((count, line)) = footprint.probes {
                        let along = F::splat(s, probe + 0.5) / count - 0.5;
                        for axis in 0..3 {
                            position.coordinates[axis] = centre[axis] + line[axis] * along;
                        }
                    }
                    let texel = self.blend_levels::<S, T>(&position, footprint.lod, face);
                    let Some((count, _)) = footprint.probes else {
                        mean = texel;
                        break;
                    };
                    let share = count.simd_gt(probe).select(F::splat(s, 1.0 / (probe + 1.0)), F::splat(s, 0.0));
                    mean = if probe == 0.0 { texel } else { mean.towards(texel, share) };
                    probe += 1.0;
                    if !count.simd_gt(probe).any_true() {
                        break;
                    }
                }
                call.set_results(batch, chunk, &mean.results());
            }
        });
    }

    #[inline(always)]
    fn footprint<S: Isa>(
        &self,
        batch: Batch,
        call: &SampleCall,
        chunk: usize,
        coordinates: [F<S>; 3],
        faces: Option<Faces<S>>,
    ) -> Footprint<S> {
        let (s, lookup, sampler) = (coordinates[0].simd, call.lookup, &self.sampler);
        let extra = &call.args[lookup.kind.coordinates() + usize::from(lookup.shadow)..];
        let (zero, mut probes) = (F::splat(s, 0.0), None);
        let lod = if lookup.mode == LookupMode::Lod {
            batch.get(extra[0], chunk).f(s)
        } else {
            let (axes, mut steps) = (lookup.kind.axes(), [[zero; 3]; 2]);
            for axis in 0..3 {
                let value = coordinates[axis];
                [steps[0][axis], steps[1][axis]] = if axis >= axes {
                    [zero; 2]
                } else if lookup.mode == LookupMode::Gradient {
                    [batch.get(extra[axis], chunk).f(s), batch.get(extra[axes + axis], chunk).f(s)]
                } else {
                    let first = s.shuffle::<0>(value, value);
                    [s.shuffle::<0b01_01_01_01>(value, value) - first, s.shuffle::<0b10_10_10_10>(value, value) - first]
                };
            }
            if let Some(faces) = faces {
                let [along_s, along_t, out] = faces.turn(coordinates);
                let scale = F::splat(s, 0.5) / (out * out);
                for step in &mut steps {
                    let [ds, dt, outwards] = faces.turn(*step);
                    *step = [(ds * out - along_s * outwards) * scale, (dt * out - along_t * outwards) * scale, zero];
                }
            }
            let (across, up) = (self.squared_texels(steps[0]), self.squared_texels(steps[1]));
            let mut longest = across.at_least(up);
            if sampler.max_anisotropy > 1.0 {
                let ratio = (longest / across.at_most(up)).sqrt().at_most(longest.sqrt());
                let count = (ratio - 0.01).ceil().at_least(1.0).at_most(sampler.max_anisotropy.min(16.0).floor());
                let (wide, [x, y]) = (across.simd_ge(up), steps);
                probes = Some((count, [wide.select(x[0], y[0]), wide.select(x[1], y[1]), wide.select(x[2], y[2])]));
                longest /= count * count;
            }
            rough_log2(longest) * 0.5
        };
        let bias =
            if lookup.mode == LookupMode::Bias { batch.get(extra[0], chunk).f(s) } else { zero } + sampler.lod_bias;
        let lod = lod + bias.at_least(-MAX_BIAS).at_most(MAX_BIAS);
        Footprint { lod: lod.at_least(sampler.min_lod).at_most(sampler.max_lod), probes }
    }

    /// The squared length of a step in texture space, in texels of the first level.
    #[inline(always)]
    fn squared_texels<S: Isa>(&self, [x, y, z]: [F<S>; 3]) -> F<S> {
        let size = if self.view.kind == TextureKind::Rectangle { [1; 3] } else { self.images[0].size };
        let (x, y, z) = (x * size[0] as f32, y * size[1] as f32, z * size[2] as f32);
        x * x + y * y + z * z
    }

    /// Lanes mostly agree on their image and filter, so this filters all lanes once for each distinct choice.
    #[inline(always)]
    fn blend_levels<S: Isa, T: Texel<S>>(&self, position: &Position<S>, lod: F<S>, face: I<S>) -> T {
        let (s, sampler) = (lod.simd, &self.sampler);
        let depth = lod.at_least(0.0).at_most(self.last_level() as f32);
        let (level, weight) = match sampler.mip {
            None => (I::splat(s, 0), F::splat(s, 0.0)),
            Some(Filter::Nearest) => ((depth - 0.5).ceil().small_to_int(), F::splat(s, 0.0)),
            Some(Filter::Linear) => (depth.small_to_int(), depth - depth.small_to_int().float()),
        };
        let linear = lod.simd_gt(0.0).select(I::splat(s, sampler.min as i32), I::splat(s, sampler.mag as i32));
        let choices = (if self.faces == 6 { level * 6 + face } else { level }) << 1 | linear;

        let (mut result, mut left) = (T::zero(s), 0xffff_u64);
        while left != 0 {
            let choice = choices[left.trailing_zeros() as usize];
            let lanes = choices.simd_eq(choice);
            left &= !lanes.to_bitmask();
            let (image, linear) = (choice as usize >> 1, choice & 1 == Filter::Linear as i32);
            let levels = 1 + usize::from((lanes & weight.simd_gt(0.0)).any_true());
            let mut texel = result;
            for index in 0..levels {
                let next = T::filter(self, image + index * self.faces, linear, position);
                texel = if index == 0 { next } else { texel.towards(next, weight) };
            }
            result = result.replace(lanes, texel);
        }
        result
    }
}

/// log₂ within 0.008, and exact for powers of two. Zero gives -127.
#[inline(always)]
fn rough_log2<S: Isa>(x: F<S>) -> F<S> {
    let bits = x.abs().bits();
    let part = (bits & 0x7f_ffff).float() * (1.0 / 8_388_608.0);
    ((bits >> 23).signed() - 127).float() + part * (part * -0.346_607 + 1.346_607)
}
