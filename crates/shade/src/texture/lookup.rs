//! A filtered look-up: one pass for each level and each anisotropic probe, blended together.

use ir::LookupMode;
use simd::outline;
use simd::prelude::*;

use super::levels::Summary;
use super::scratch::{Choices, Filtering, Filters, Lanes, Pass, Scratch, Texels};
use super::{Filter, Texture, floats, packed};
use crate::machine::{Batch, Stream};
use crate::program::SampleCall;

impl Texture {
    #[inline(never)]
    pub(crate) fn sample<S: Isa>(&self, s: S, batch: Batch, call: &SampleCall, scratch: &mut Scratch) {
        let (lookup, sampler) = (call.lookup, &self.sampler);
        match lookup.mode {
            LookupMode::Size => return self.size(batch, call),
            LookupMode::Fetch => return self.fetch(s, batch, call),
            _ => {}
        }
        // Operands that the look-up does not have are the first chunk of the storage, which is as good as any.
        let pass = Pass {
            chunks: batch.chunks,
            coordinates: [0, 1, 2].map(|axis| batch.stream(call.args[axis].into(), 0)),
            reference: lookup.shadow.then(|| batch.stream(call.args[lookup.kind.coordinates()].into(), 0)),
            offset: lookup.offset,
            filters: if sampler.mag == Filter::Linear { Filters::Linear } else { Filters::Nearest },
            choices: None,
            by_quad: lookup.mode == LookupMode::Implicit && self.faces == 1,
        };
        let one_image = (sampler.mip.is_none() || self.last_level == 0) && self.faces == 1;
        if one_image && sampler.min == sampler.mag && sampler.max_anisotropy <= 1.0 {
            self.filter(s, lookup.packed, &pass, &mut scratch.filtering, &mut scratch.texels[0]);
        } else {
            self.sample_footprints(s, batch, call, pass, scratch);
        }
        outline!(
            s,
            for (result, texels) in call.results.iter().zip(&scratch.texels[0]) {
                if let Some(register) = *result {
                    texels
                        .iter()
                        .enumerate()
                        .take(batch.chunks)
                        .for_each(|(chunk, &value)| batch.set(register, chunk, value));
                }
            }
        );
    }

    #[inline(always)]
    fn filter<S: Isa>(&self, s: S, packed: bool, pass: &Pass, filtering: &mut Filtering, out: &mut Texels) {
        if packed {
            self.filter_packed(s, pass, filtering, &mut out[0])
        } else {
            self.filter_floats(s, pass, filtering, out)
        }
    }

    /// Leaves the result in the first of the scratch texels.
    #[inline(never)]
    fn sample_footprints<S: Isa>(&self, s: S, batch: Batch, call: &SampleCall, mut pass: Pass, scratch: &mut Scratch) {
        let Scratch {
            footprints,
            face_coordinates,
            probe_coordinates,
            choices,
            weight,
            filtering,
            texels: [mean, probed, spare],
        } = scratch;
        let (packed, chunks) = (call.lookup.packed, batch.chunks);
        let probes = if pass.by_quad && call.lookup.kind.axes() == 2 && self.sampler.max_anisotropy <= 1.0 {
            self.find_footprints::<S, true>(s, batch, call, footprints, face_coordinates)
        } else {
            self.find_footprints::<S, false>(s, batch, call, footprints, face_coordinates)
        };
        if self.faces == 6 {
            // SAFETY: the scratch space outlives the pass.
            pass.coordinates[..2]
                .copy_from_slice(&face_coordinates.each_ref().map(|lanes| unsafe { Stream::of(lanes) }));
        }
        let summary = self.choose(s, chunks, footprints, choices, weight);
        pass.filters = summary.filters;
        if probes == 1 {
            return self.filter_levels(s, packed, pass, (&summary, choices, weight), filtering, [mean, spare]);
        }

        let centre = pass.coordinates;
        for probe in 0..probes {
            let mut share = [Chunk::default(); crate::CHUNKS];
            outline!(
                s,
                for (chunk, share) in share.iter_mut().enumerate().take(chunks) {
                    let count = footprints.probes[chunk].f(s);
                    let along = F::splat(s, probe as f32 + 0.5) / count - 0.5;
                    for (axis, coordinates) in probe_coordinates.iter_mut().enumerate() {
                        coordinates[chunk] =
                            Chunk::of(centre[axis].f(s, chunk) + footprints.line[axis][chunk].f(s) * along);
                    }
                    *share = Chunk::of(
                        count.simd_gt(probe as f32).select(F::splat(s, 1.0 / (probe + 1) as f32), F::splat(s, 0.0)),
                    );
                }
            );
            for (coordinates, lanes) in pass.coordinates.iter_mut().zip(&*probe_coordinates).take(self.filtered_axes())
            {
                // SAFETY: as above.
                *coordinates = unsafe { Stream::of(lanes) };
            }
            self.filter_levels(
                s,
                packed,
                pass,
                (&summary, choices, weight),
                filtering,
                [if probe == 0 { mean } else { probed }, spare],
            );
            if probe > 0 {
                self.blend(s, packed, chunks, mean, probed, &share);
            }
            if summary.blends {
                outline!(s, self.step_levels(s, chunks, weight, -1, choices));
            }
        }
    }

    /// Filters in each lane's image and, where it has a weight, in the next level's, to which `choices` then point.
    #[inline(never)]
    fn filter_levels<S: Isa>(
        &self,
        s: S,
        packed: bool,
        pass: Pass,
        (summary, choices, weight): (&Summary, &mut Choices, &Lanes),
        filtering: &mut Filtering,
        [out, spare]: [&mut Texels; 2],
    ) {
        let plain = summary.first_image_only && summary.filters != Filters::Mixed;
        self.filter(s, packed, &Pass { choices: (!plain).then_some(choices), ..pass }, filtering, out);
        if summary.blends {
            outline!(s, self.step_levels(s, pass.chunks, weight, 1, choices));
            self.filter(s, packed, &Pass { choices: Some(choices), ..pass }, filtering, spare);
            self.blend(s, packed, pass.chunks, out, spare, weight);
        }
    }

    /// Moves `texels` towards `other`; a weight of 0 changes nothing.
    #[inline(never)]
    fn blend<S: Isa>(&self, s: S, packed: bool, chunks: usize, texels: &mut Texels, other: &Texels, weights: &Lanes) {
        let channels = if packed { 1 } else { self.channels.iter().flatten().count() };
        outline!(
            s,
            for (texels, other) in texels.iter_mut().zip(other).take(channels) {
                for ((texel, other), weight) in texels.iter_mut().zip(other).zip(weights).take(chunks) {
                    *texel = if packed {
                        packed::lerp(texel.u(s), other.u(s), (weight.f(s) * 256.0).small_round().min(255).unsigned())
                    } else {
                        floats::lerp(texel.f(s), other.f(s), weight.f(s))
                    };
                }
            }
        );
    }
}
