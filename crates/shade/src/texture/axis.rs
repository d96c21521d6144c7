//! From a coordinate to the two texels that it falls between along one axis.

use ir::LookupMode;

use super::filter::LaneFilter;
use super::{Field, Filter, Sampling, TextureKind, Wrap};
use crate::code::{Float, Int};

/// The texels that each lane takes along an axis: the lower and the upper, or for the nearest filter one twice.
#[derive(Clone, Copy)]
pub struct Span<'e> {
    /// Counted from the border if the image has one. They are inside the image even where the texel is not.
    pub texels: [Int<'e>; 2],
    /// Where each texel lies beyond the image, if the wrap allows that.
    pub beyond: Option<[Int<'e>; 2]>,
    /// Whether the upper texel may be other than the one after the lower, and yet have weight.
    pub may_jump: bool,
    /// Of the upper texel: a float, or for a packed texture the weight of a `LerpPairs`.
    pub weight: Int<'e>,
}

impl<'e> Sampling<'e> {
    /// A coordinate in texels, wrapped. It is within [0, size]; half a texel less at each end where the edge is clamped
    /// to, and half a texel more where the border is. A NaN gives an end.
    fn locate(&self, axis: usize, coordinate: Float<'e>, size: Float<'e>) -> Float<'e> {
        let wrap = self.key.wrap[axis];
        let offset = f32::from(self.lookup.offset[axis]);
        let turns = if offset == 0.0 { coordinate } else { coordinate + size.constant(offset) / size };
        let unwrapped = if self.key.kind == TextureKind::Rectangle { coordinate } else { coordinate * size };
        let unwrapped = if offset == 0.0 { unwrapped } else { unwrapped + offset };
        match wrap {
            // The fraction is never negative; `at_least` is there to replace a NaN.
            Wrap::Repeat => (turns - turns.floor()).at_least(0.0) * size,
            // The distance to the nearest even number goes up and down between 0 and 1.
            Wrap::MirroredRepeat => ((turns - (turns * 0.5).round() * 2.0).abs() * size).clamp(0.5, size - 0.5),
            Wrap::Clamp => unwrapped.clamp(0.0, size),
            Wrap::ClampToEdge => unwrapped.clamp(0.5, size - 0.5),
            Wrap::ClampToBorder => unwrapped.clamp(-0.5, size + 0.5),
            Wrap::MirrorClampToEdge => unwrapped.abs().clamp(0.5, size - 0.5),
        }
    }

    pub(super) fn span(&self, axis: usize, coordinate: Float<'e>, level: Int<'e>, filter: LaneFilter<'e>) -> Span<'e> {
        let wrap = self.key.wrap[axis];
        let size = self.size_along(axis, level);
        let mut located = self.locate(axis, coordinate, size.to_float());
        match filter {
            LaneFilter::Nearest => return self.nearest_span(wrap, located, size),
            LaneFilter::Linear => {}
            LaneFilter::LinearWhere(is_linear) => {
                // The nearest texel is what the linear filter gives at that texel's centre.
                let centre = located.floor() + 0.5;
                let centre = if wrap == Wrap::ClampToBorder { centre } else { centre.at_most(size.to_float() - 0.5) };
                located = is_linear.select_float(located, centre);
            }
        }

        // Texel centres are at halves. The lower texel is from -1 to `size`, and for most wraps from 0 to `size - 1`.
        let (lower, weight) = if self.key.packed {
            let fixed_point = (located * 256.0).round_to_int() - 128;
            (fixed_point.signed_shr(8), fixed_point.pair_weight())
        } else {
            let lower = (located - 0.5).floor();
            (lower.trunc_to_int(), (located - 0.5 - lower).bits())
        };
        let upper = lower + 1;
        let last = size - 1;
        let mut span = Span { texels: [lower, upper.min(last)], beyond: None, may_jump: false, weight };
        match wrap {
            Wrap::Repeat => {
                // Taken as unsigned, -1 is above any size.
                span.texels = [lower.unsigned_min(last), upper & upper.less(size)];
                span.may_jump = true;
            }
            Wrap::Clamp | Wrap::ClampToBorder if self.key.border => span.texels = [lower, upper.min(size)],
            Wrap::Clamp | Wrap::ClampToBorder => {
                span.texels[0] = lower.max(0).min(last);
                span.beyond = Some([!span.texels[0].equal(lower), last.less(upper)]);
                span.may_jump = true;
            }
            _ => {}
        }
        span.texels = span.texels.map(|texel| texel + i32::from(self.key.border));
        span
    }

    fn nearest_span(&self, wrap: Wrap, located: Float<'e>, size: Int<'e>) -> Span<'e> {
        let mut beyond = None;
        let texel = match wrap {
            Wrap::Repeat | Wrap::Clamp => located.trunc_to_int().min(size - 1),
            Wrap::ClampToBorder if self.key.border => located.floor().trunc_to_int(),
            Wrap::ClampToBorder => {
                let texel = located.floor().trunc_to_int();
                beyond = Some([!texel.unsigned_less(size); 2]);
                texel.unsigned_min(size - 1)
            }
            _ => located.trunc_to_int(),
        };
        Span { texels: [texel + i32::from(self.key.border); 2], beyond, may_jump: false, weight: self.emitter.int(0) }
    }

    /// Keeps rounding errors from choosing between two texels, where the nearest filter samples on their edge.
    ///
    /// Text that is drawn one to one at y + 0.5 has every sample on an edge. Interpolation leaves some a hair below it,
    /// and rows would be dropped and doubled. So where pixels step through the texture along an axis by a whole number
    /// of texels, or by a half, a third or a quarter of one, a coordinate that is within rounding of an edge is moved
    /// into the texel above that edge, as exact arithmetic would have it. No other picture changes.
    pub(super) fn snap_to_texels(&self, coordinates: &[Float<'e>]) -> Vec<Float<'e>> {
        /// Interpolation is off by a few units in the last place of the largest coordinate: this is 2⁻²¹.
        const ERROR: f32 = 4.0 * f32::EPSILON;
        let has_neighbours = matches!(self.lookup.mode, LookupMode::Implicit | LookupMode::Bias);
        if !has_neighbours || self.key.min != Filter::Nearest || self.key.mag != Filter::Nearest {
            return coordinates.to_vec();
        }
        let axes = coordinates.iter().enumerate().map(|(axis, &coordinate)| {
            let size = self.field(Field::Size(axis as u8)).to_float();
            let scale = if self.key.kind == TextureKind::Rectangle { size.constant(1.0) } else { size };
            let texels = coordinate * scale;
            let error = texels.abs().at_least(size) * ERROR;
            (coordinate, scale, texels, error, (texels - texels.round()).abs().less(error))
        });
        let axes: Vec<_> = axes.collect();
        let near_any_edge = axes.iter().fold(self.emitter.int(0), |any, &(.., near_edge)| near_edge | any);
        let bits: Vec<_> = coordinates.iter().map(|coordinate| coordinate.bits()).collect();
        let snapped = self.emitter.replace_where(near_any_edge, &bits, |_| {
            let snap = |&(coordinate, scale, texels, error, near_edge): &(
                Float<'e>,
                Float<'e>,
                Float<'e>,
                Float<'e>,
                Int<'e>,
            )| {
                let snaps = near_edge & steps_from_edge_to_edge(texels, error * 2.0);
                snaps.select_float((texels.round() + 0.25) / scale, coordinate).bits()
            };
            axes.iter().map(snap).collect()
        });
        snapped.into_iter().map(Int::as_float).collect()
    }
}

/// Whether a coordinate changes along one screen axis only, and there by `n` or `1 / n` texels a pixel.
fn steps_from_edge_to_edge<'e>(texels: Float<'e>, tolerance: Float<'e>) -> Int<'e> {
    let right = texels.ddx().abs();
    let upwards = texels.ddy().abs();
    let step = right.at_least(upwards);
    let is_upright = right.at_most(upwards).less(tolerance);
    let pixels_per_texel = (step.constant(1.0) / step).round().clamp(1.0, 4.0);
    let whole = step * pixels_per_texel;
    is_upright & (whole - whole.round().at_least(1.0)).abs().less(tolerance * pixels_per_texel)
}
