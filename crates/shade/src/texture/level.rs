//! A filtered look-up as a whole: its level of detail, and the blend of its levels and anisotropic probes.

use ir::LookupMode;

use super::cube::Faces;
use super::filter::{Image, LaneFilter};
use super::{Field, Filter, Sampling, Texel, TextureKind};
use crate::code::{Float, Int, Kind};

/// The bound on the sum of the shader's and the sampler's bias.
const MAX_BIAS: f32 = 16.0;

/// How the coordinates change from one pixel to the next: to the right, and upwards.
type Steps<'e> = [Vec<Float<'e>>; 2];

/// The part of the texture that a pixel covers.
struct Footprint<'e> {
    /// The level of detail, λ.
    lod: Float<'e>,
    /// For anisotropic filtering: how many probes to take, and the line in texture space that they spread along.
    probes: Option<(Float<'e>, Vec<Float<'e>>)>,
}

impl<'e> Sampling<'e> {
    pub(super) fn sample(&self) -> Texel<'e> {
        let key = self.key;
        let given: Vec<_> = (0..key.kind.axes()).map(|axis| self.float_arg(axis)).collect();
        let faces = (key.kind == TextureKind::Cube).then(|| Faces::of(&given));
        let coordinates = match &faces {
            Some(faces) => faces.coordinates(),
            None => self.snap_to_texels(&given),
        };
        let first_level = Image { level: self.emitter.int(0), face: faces.as_ref().map(Faces::number) };
        if key.mip.is_none() && key.min == key.mag && !key.anisotropic {
            return self.filter(&coordinates, first_level, key.mag.into());
        }
        let Footprint { lod, probes } = self.footprint(&given, faces.as_ref());
        match probes {
            None => self.filter_levels(&coordinates, first_level, lod),
            Some((count, line)) => self.average_probes(count, |along| {
                // A lone probe is at the centre, even if the line is not finite.
                let is_spread = count.constant(1.0).less(count);
                let spread =
                    |(&centre, &line): (&Float<'e>, &Float<'e>)| is_spread.select_float(centre + along * line, centre);
                let probe: Vec<_> = coordinates.iter().zip(&line).map(spread).collect();
                self.filter_levels(&probe, first_level, lod)
            }),
        }
    }

    fn steps(&self, given: &[Float<'e>], faces: Option<&Faces<'e>>) -> Steps<'e> {
        let axes = given.len();
        let steps: Steps = if self.lookup.mode == LookupMode::Gradient {
            [0, axes].map(|first| (first..first + axes).map(|index| self.mode_arg(index)).collect())
        } else if faces.is_some() {
            // A quad may span faces, so each pixel takes the differences of its own row and column.
            [Float::ddx, Float::ddy].map(|derive| given.iter().copied().map(derive).collect())
        } else {
            [Float::coarse_ddx, Float::coarse_ddy].map(|derive| given.iter().copied().map(derive).collect())
        };
        faces.map_or(steps.clone(), |faces| steps.map(|step| faces.step(&step)))
    }

    /// The squared length of a step, in texels of the first level.
    fn squared_texels(&self, step: &[Float<'e>]) -> Float<'e> {
        let in_texels = |(axis, &distance): (usize, &Float<'e>)| match self.key.kind {
            TextureKind::Rectangle => distance,
            _ => distance * self.field(Field::Size(axis as u8)).to_float(),
        };
        let squares = step.iter().enumerate().map(in_texels).map(|texels| texels * texels);
        squares.reduce(|sum, square| sum + square).expect("a texture has an axis")
    }

    /// Section 3.8.11 of OpenGL 3.3, with the probes of `EXT_texture_filter_anisotropic`.
    fn footprint(&self, given: &[Float<'e>], faces: Option<&Faces<'e>>) -> Footprint<'e> {
        let mut probes = None;
        let unbiased = if self.lookup.mode == LookupMode::Lod {
            self.mode_arg(0)
        } else {
            let [right, upwards] = self.steps(given, faces);
            let across = self.squared_texels(&right);
            let up = self.squared_texels(&upwards);
            let mut longest = across.at_least(up);
            if self.key.anisotropic {
                // There is no use in more probes than the line has texels.
                let ratio = (longest / across.at_most(up)).at_most(longest).sqrt();
                let count = (ratio - 0.01).ceil().clamp(1.0, self.field(Field::MostProbes).as_float());
                let is_wide = up.less_or_equal(across);
                let line = right.iter().zip(&upwards).map(|(&right, &upwards)| is_wide.select_float(right, upwards));
                probes = Some((count, line.collect()));
                longest = longest / (count * count);
            }
            rough_log2(longest) * 0.5
        };
        let shader_bias = if self.lookup.mode == LookupMode::Bias { self.mode_arg(0) } else { self.emitter.float(0.0) };
        let bias = (shader_bias + self.field(Field::LodBias).as_float()).clamp(-MAX_BIAS, MAX_BIAS);
        let lod = (unbiased + bias).clamp(self.field(Field::MinLod).as_float(), self.field(Field::MaxLod).as_float());
        Footprint { lod, probes }
    }

    /// Filters in the level that `lod` chooses and, where it lies between two, in the next.
    fn filter_levels(&self, coordinates: &[Float<'e>], first_level: Image<'e>, lod: Float<'e>) -> Texel<'e> {
        let is_minified = lod.constant(0.0).less(lod);
        let filter = match (self.key.min, self.key.mag) {
            (Filter::Linear, Filter::Nearest) => LaneFilter::LinearWhere(is_minified),
            (Filter::Nearest, Filter::Linear) => LaneFilter::LinearWhere(!is_minified),
            (both, _) => both.into(),
        };
        let depth = lod.clamp(0.0, self.field(Field::LastLevel).to_float());
        let level = match self.key.mip {
            None => return self.filter(coordinates, first_level, filter),
            Some(Filter::Nearest) => (depth - 0.5).ceil().trunc_to_int(),
            Some(Filter::Linear) => depth.trunc_to_int(),
        };
        let nearer = self.filter(coordinates, Image { level, ..first_level }, filter);
        if self.key.mip == Some(Filter::Nearest) {
            return nearer;
        }
        let weight = depth - level.to_float();
        let blends = weight.constant(0.0).less(weight);
        self.emitter.replace_where(blends, &nearer, |nearer| {
            // True is -1. A lane that does not blend stays where it is, since it may be at the last level.
            let next = Image { level: level - blends, ..first_level };
            self.blend(nearer, &self.filter(coordinates, next, self.key.min.into()), weight)
        })
    }

    /// The running mean of `count` probes. `probe` gets each one's place along the line, from -0.5 to 0.5.
    fn average_probes(&self, count: Float<'e>, probe: impl FnOnce(Float<'e>) -> Texel<'e>) -> Texel<'e> {
        let emitter = self.emitter;
        let channels = if self.key.packed { 1 } else { self.key.channels().iter().flatten().count() };
        let mean: Texel = (0..channels).map(|_| emitter.variable(emitter.int(0))).collect();
        let taken = emitter.variable(emitter.float(0.0).bits()).as_float();

        emitter.push(Kind::Loop, &[]);
        let texel = probe((taken + 0.5) / count - 0.5);
        let share = taken.less(count).select_float(emitter.float(1.0) / (taken + 1.0), 0.0);
        let is_first = taken.equal(0.0);
        let blended = self.blend(&mean, &texel, share);
        let new_mean: Vec<Int> =
            texel.iter().zip(blended).map(|(&first, later)| is_first.select(first, later)).collect();
        let taken_now = taken + 1.0;
        let goes_on = taken_now.less(count);
        for (&variable, value) in mean.iter().zip(new_mean) {
            emitter.assign(variable, value);
        }
        emitter.assign(taken.bits(), taken_now.bits());
        emitter.push(Kind::Repeat, &[goes_on.value]);
        mean
    }
}

/// log₂ within 0.008, and exact for powers of two: the exponent, and a parabola through the mantissa. Zero gives -127.
fn rough_log2(x: Float) -> Float {
    let bits = x.abs().bits();
    let mantissa = (bits & 0x7f_ffff).to_float() * (1.0 / 8_388_608.0);
    ((bits >> 23) - 127).to_float() + mantissa * (mantissa * -0.346_607 + 1.346_607)
}
