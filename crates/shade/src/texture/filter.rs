//! Filtering within one image for each lane: reads the texels at the corners of its box, and blends them.

use ir::{CompareFunc, LookupMode};
use pixel::Kind;

use super::axis::Span;
use super::{Field, Filter, Sampling, Texel, Wrap, cube};
use crate::code::{Float, Int, Read};

/// The image that each lane reads.
#[derive(Clone, Copy)]
pub struct Image<'e> {
    pub level: Int<'e>,
    /// For a cube map.
    pub face: Option<Int<'e>>,
}

impl<'e> Image<'e> {
    /// Its place among the texture's images.
    pub fn place(self) -> Int<'e> {
        self.face.map_or(self.level, |face| self.level * 6 + face)
    }
}

#[derive(Clone, Copy)]
pub enum LaneFilter<'e> {
    Nearest,
    Linear,
    /// Linear in the lanes where this is true, and nearest in the others.
    LinearWhere(Int<'e>),
}

impl From<Filter> for LaneFilter<'_> {
    fn from(filter: Filter) -> Self {
        if filter == Filter::Linear { LaneFilter::Linear } else { LaneFilter::Nearest }
    }
}

/// The words of a texel as they are stored. Those beyond its size hold anything.
pub type Words<'e> = [Int<'e>; 4];

/// Which of its span's two texels a corner of the box takes along an axis. Corner 0b10 is the upper left of a square.
pub fn side(corner: usize, axis: usize) -> usize {
    corner >> axis & 1
}

impl<'e> Sampling<'e> {
    pub(super) fn filter(&self, coordinates: &[Float<'e>], image: Image<'e>, filter: LaneFilter<'e>) -> Texel<'e> {
        let span = |(axis, &coordinate)| self.span(axis, coordinate, image.level, filter);
        let spans: Vec<Span> = coordinates.iter().enumerate().map(span).collect();
        if matches!(filter, LaneFilter::Nearest) {
            let words = self.read_texel(self.image_number(image.place()), self.offset_of(&spans, image, 0));
            return self.value_of_corner(&spans, 0, words);
        }
        if self.key.seamless {
            return cube::filter_across_edges(self, &spans, image);
        }
        // Each row of the box is blended along x before the next is decoded. That keeps few values alive at a time.
        let corners = self.read_box(&spans, image);
        if !self.key.packed {
            corners.iter().for_each(|&words| self.find_table_offsets(words));
        }
        let rows = (0..corners.len()).step_by(2).map(|left| {
            let lower = self.widened(self.value_of_corner(&spans, left, corners[left]));
            let upper = self.widened(self.value_of_corner(&spans, left + 1, corners[left + 1]));
            self.lerp(&lower, &upper, spans[0].weight)
        });
        let blended = self.blend_corners(rows.collect(), &spans[1..]);
        self.narrowed(blended)
    }

    /// Blends the corners of a box along each of its axes in turn.
    pub(super) fn blend_corners(&self, mut corners: Vec<Texel<'e>>, spans: &[Span<'e>]) -> Texel<'e> {
        for span in spans {
            corners = corners.chunks(2).map(|pair| self.lerp(&pair[0], &pair[1], span.weight)).collect();
        }
        corners.swap_remove(0)
    }

    /// The byte offset of a corner within its image.
    pub(super) fn offset_of(&self, spans: &[Span<'e>], image: Image<'e>, corner: usize) -> Int<'e> {
        let mut offset = self.emitter.int(0);
        if self.key.kind.is_array() {
            let last_layer = (self.field(Field::Size(2)) - 1).to_float();
            let layer = (self.float_arg(spans.len()) + 0.5).clamp(0.0, last_layer).trunc_to_int();
            offset = layer * self.stride_along(spans.len(), image.level);
        }
        // From the outermost axis in, so that the corners of a row share all but the last sum.
        for (axis, span) in spans.iter().enumerate().rev() {
            offset = span.texels[side(corner, axis)] * self.stride_along(axis, image.level) + offset;
        }
        offset
    }

    /// Reads `bytes` or more at an offset within the image that has this number.
    fn read(&self, image: Int<'e>, mut offset: Int<'e>, bytes: usize) -> Words<'e> {
        if self.key.deferred {
            [offset] = self.emitter.read(Read::Decoded { sampler: self.lookup.sampler }, &[image.value, offset.value]);
        }
        // A level of detail that comes from derivatives alone is that of the whole quad. A cube face is not.
        let by_quad = self.lookup.mode == LookupMode::Implicit && self.key.faces() == 1;
        let read = Read::Image { words: bytes.div_ceil(4).next_power_of_two() as u8, by_quad };
        self.emitter.read(read, &[image.value, offset.value])
    }

    pub(super) fn read_texel(&self, image: Int<'e>, offset: Int<'e>) -> Words<'e> {
        self.read(image, offset, self.key.format.bytes())
    }

    /// The texel at each corner of the box. Where two fit in 16 bytes, one load serves for a row.
    fn read_box(&self, spans: &[Span<'e>], image: Image<'e>) -> Vec<Words<'e>> {
        let bytes = self.key.format.bytes();
        let corner_count = 1 << spans.len();
        // The image and all offsets come first, so that no load has to wait for arithmetic between the loads.
        let number = self.image_number(image.place());
        let offsets = |step: usize| (0..corner_count).step_by(step).map(|corner| self.offset_of(spans, image, corner));
        let read_each = |offsets: Vec<Int<'e>>| offsets.into_iter().map(|at| self.read_texel(number, at)).collect();
        if !matches!(bytes, 1 | 2 | 4 | 8) {
            return read_each(offsets(1).collect());
        }
        let rows: Vec<_> = offsets(2).collect();

        // Where a texture repeats or meets its border, the right-hand texel is not the next in memory. Nor is it at a
        // clamped edge, but there it has no weight.
        let [lower, upper] = spans[0].texels;
        let elsewhere: Option<(Int, Vec<Words>)> = spans[0].may_jump.then(|| {
            let step = upper - lower;
            let jumps = step.less(1);
            let read_right = || read_each(rows.iter().map(|&left| step * bytes as i32 + left).collect());
            (jumps, self.emitter.only_where(jumps, read_right))
        });
        let mut corners = Vec::new();
        for (row, offset) in rows.into_iter().enumerate() {
            let pair = self.read(number, offset, 2 * bytes);
            let mut right = match bytes {
                8 => [pair[2], pair[3], pair[2], pair[3]],
                4 => [pair[1]; 4],
                _ => [pair[0] >> (8 * bytes as i32); 4],
            };
            if let Some((jumps, texels)) = &elsewhere {
                right = std::array::from_fn(|word| jumps.select(texels[row][word], right[word]));
            }
            corners.extend([pair, right]);
        }
        corners
    }

    /// What a corner adds to the filter: its decoded texel or the border colour, after any shadow comparison.
    pub(super) fn value_of_corner(&self, spans: &[Span<'e>], corner: usize, words: Words<'e>) -> Texel<'e> {
        let mut texel = if self.key.packed { vec![words[0]] } else { self.decode(words) };
        let beyond = spans.iter().enumerate().filter_map(|(axis, span)| Some(span.beyond?[side(corner, axis)]));
        if let Some(beyond) = beyond.reduce(|any, beyond| any | beyond).filter(|_| !self.key.seamless) {
            for (channel, value) in texel.iter_mut().enumerate() {
                *value = beyond.select(self.field(Field::Border(channel as u8)), *value);
            }
        }
        if let Some(func) = self.key.compare.filter(|_| self.lookup.shadow) {
            texel[0] = self.compare(func, texel[0].as_float());
        }
        texel
    }

    /// 1.0 where the reference passes against `depth`, and 0 elsewhere. A NaN counts as greater.
    fn compare(&self, func: CompareFunc, depth: Float<'e>) -> Int<'e> {
        let mut reference = self.float_arg(self.key.kind.coordinates());
        if self.key.format.descriptor().kind() == Kind::Unorm {
            reference = reference.clamp(0.0, 1.0);
        }
        let passes = match func {
            CompareFunc::Never => self.emitter.int(0),
            CompareFunc::Less => reference.less(depth),
            CompareFunc::Equal => reference.equal(depth),
            CompareFunc::LessEqual => reference.less_or_equal(depth),
            CompareFunc::Greater => !reference.less_or_equal(depth),
            CompareFunc::NotEqual => reference.unequal(depth),
            CompareFunc::GreaterEqual => !reference.less(depth),
            CompareFunc::Always => self.emitter.int(-1),
        };
        passes & self.emitter.float(1.0).bits()
    }

    /// Bytes are blended in 16 bits each, so a packed texel becomes two words: its even bytes, and its odd ones.
    fn widened(&self, texel: Texel<'e>) -> Texel<'e> {
        match (self.key.packed, self.key.format.bytes()) {
            (false, _) => texel,
            (true, 1) => vec![texel[0] & 0x00ff_00ff],
            (true, _) => vec![texel[0] & 0x00ff_00ff, texel[0].odd_bytes()],
        }
    }

    fn narrowed(&self, texel: Texel<'e>) -> Texel<'e> {
        match texel[..] {
            [even, odd] if self.key.packed => vec![even | odd << 8],
            _ => texel,
        }
    }

    /// Blends two widened texels by a span's weight.
    fn lerp(&self, from: &Texel<'e>, to: &Texel<'e>, weight: Int<'e>) -> Texel<'e> {
        let format = self.key.format.descriptor();
        let has_border_colour = self.key.wrap.iter().any(|wrap| matches!(wrap, Wrap::Clamp | Wrap::ClampToBorder));
        let is_compared = self.key.compare.is_some() && self.lookup.shadow;
        let always_finite =
            is_compared || format.kind() != Kind::Float || (format.shared_exponent && !has_border_colour);
        let lerp = |(&from, &to): (&Int<'e>, &Int<'e>)| match (from.as_float(), to.as_float()) {
            _ if self.key.packed => from.lerp_pairs(to, weight),
            (from, to) if always_finite => (from + (to - from) * weight.as_float()).bits(),
            (from, to) => careful_lerp(from, to, weight.as_float()).bits(),
        };
        from.iter().zip(to).map(lerp).collect()
    }

    /// Moves one filtered texel towards another. With a weight of 0 it stays as it is, whatever the other holds.
    pub(super) fn blend(&self, from: &[Int<'e>], to: &[Int<'e>], weight: Float<'e>) -> Texel<'e> {
        if self.key.packed {
            let weight = (weight * 256.0).round_to_int().min(255).pair_weight();
            return self.narrowed(self.lerp(&self.widened(from.to_vec()), &self.widened(to.to_vec()), weight));
        }
        from.iter().zip(to).map(|(from, to)| careful_lerp(from.as_float(), to.as_float(), weight).bits()).collect()
    }
}

/// Exactly `from` where the ends are equal or the weight is 0, even if an end is infinite. Taking away +0 leaves every
/// number as it is, which adding it does not: -0 + 0 is 0.
fn careful_lerp<'e>(from: Float<'e>, to: Float<'e>, weight: Float<'e>) -> Float<'e> {
    let moves = weight.unequal(0.0) & from.unequal(to);
    from - (((from - to) * weight).bits() & moves).as_float()
}
