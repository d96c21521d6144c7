//! The general pipeline: load, decode, transfer, encode and store, each as a loop over the planes of a segment.

use simd::{Level, dispatch};

use super::words::{self, Plane, SEGMENT};
use super::{Plan, channel};
use crate::number::{self, limit};
use crate::{Channel, Kind, PixelMap, Swizzle};

/// The planes of one segment. Every loop covers whole vectors, up to `len`; lanes past the last pixel are ignored.
#[repr(align(64))]
struct Segment {
    source: [Plane; 4],
    values: [Plane; 4],
    destination: [Plane; 4],
    len: usize,
}

pub fn row(level: Level, plan: &Plan<'_>, source: &[u8], destination: &mut [u8], width: usize) {
    dispatch!(level, _simd => run(plan, source, destination, width));
}

#[inline(always)]
fn run(plan: &Plan<'_>, source: &[u8], destination: &mut [u8], width: usize) {
    let mut segment =
        Segment { source: [[0; SEGMENT]; 4], values: [[0; SEGMENT]; 4], destination: [[0; SEGMENT]; 4], len: 0 };
    let from = &plan.source;
    let to = &plan.destination;
    let word_count = to.bytes().div_ceil(4);
    let kept = kept_bits(plan);
    for start in (0..width).step_by(SEGMENT) {
        let count = SEGMENT.min(width - start);
        segment.len = count.next_multiple_of(16).min(SEGMENT);
        words::load(from, source, start, count, &mut segment.source);
        for plane in &mut segment.destination[..word_count] {
            plane.fill(0);
        }
        if to.is_color() {
            segment.color(plan);
        } else {
            segment.depth_and_indices(plan);
        }
        if kept != [0; 4] {
            words::load(to, destination, start, count, &mut segment.source);
            for ((new, old), kept) in segment.destination.iter_mut().zip(&segment.source).zip(kept).take(word_count) {
                for (new, old) in new.iter_mut().zip(old) {
                    *new = (*new & !kept) | (old & kept);
                }
            }
        }
        words::store(to, destination, start, count, &mut segment.destination);
    }
}

/// The bits of each word of a destination pixel that the conversion leaves alone.
fn kept_bits(plan: &Plan<'_>) -> [u32; 4] {
    let from = &plan.source.descriptor;
    let to = &plan.destination.descriptor;
    let mask = plan.options.mask;
    let mut kept = [0; 4];
    let mut keep = |channel: Option<Channel>, bits: u32| {
        if let Some(channel) = channel {
            kept[channel.word()] |= (channel.mask() & bits) << channel.shift();
        }
    };
    if plan.destination.is_color() {
        for (channel, component, _) in plan.channels() {
            keep(Some(channel), if mask.color[component] { 0 } else { !0 });
        }
    } else if plan.destination.index {
        keep(to.channels[0], !mask.index);
    } else {
        keep(to.depth, if mask.depth && from.depth.is_some() { 0 } else { !0 });
        keep(to.stencil, if from.stencil.is_some() { !mask.index } else { !0 });
    }
    kept
}

#[inline(always)]
fn floats(plane: &mut [u32]) -> &mut [f32] {
    bytemuck::cast_slice_mut(plane)
}

#[inline(always)]
fn scale_and_bias(values: &mut [f32], scale: f32, bias: f32) {
    if scale != 1.0 || bias != 0.0 {
        for value in values {
            *value = *value * scale + bias;
        }
    }
}

#[inline(always)]
fn clamp(values: &mut [f32]) {
    for value in values {
        *value = limit(*value, 0.0, 1.0);
    }
}

fn same_number_format(a: Channel, b: Channel) -> bool {
    a.bits == b.bits && a.kind == b.kind
}

impl Segment {
    #[inline(always)]
    fn color(&mut self, plan: &Plan<'_>) {
        let len = self.len;
        let from = &plan.source.descriptor;
        let to = &plan.destination.descriptor;
        if from.shared_exponent && to.shared_exponent && !plan.arithmetic {
            self.destination[0] = self.source[0];
            return;
        }
        let verbatim = plan.only_moves_channels();
        if plan.source.index {
            self.indices_to_colors(plan);
        } else {
            let mut needed = [plan.options.sum_luminance; 4];
            for (to, component, from) in plan.channels() {
                needed[component] |= !(verbatim && from.is_some_and(|from| same_number_format(from, to)));
            }
            for (component, _) in needed.into_iter().enumerate().filter(|(_, needed)| *needed) {
                self.decode_component(plan, component);
                if plan.arithmetic {
                    self.transfer_component(plan, component);
                }
            }
        }
        if plan.options.sum_luminance {
            let [red, green, blue, _] = &mut self.values;
            for ((red, green), blue) in floats(red).iter_mut().zip(floats(green)).zip(floats(blue)) {
                *red += *green + *blue;
            }
            if plan.options.clamp {
                clamp(floats(red));
            }
        }

        if to.shared_exponent {
            for (index, word) in self.destination[0][..len].iter_mut().enumerate() {
                *word = number::to_shared_exponent([0, 1, 2].map(|c| f32::from_bits(self.values[c][index])));
            }
            return;
        }
        for (channel, component, origin) in plan.channels() {
            let values = &self.values[component][..len];
            let words = &mut self.destination[channel.word()][..len];
            match origin {
                Some(origin) if verbatim && same_number_format(origin, channel) => {
                    channel::transplant(origin, &self.source[origin.word()], channel, words);
                }
                _ if to.srgb && component < 3 => channel::encode_srgb(channel, values, words),
                _ => channel::encode(channel, values, from.kind() == Kind::Sint, words),
            }
        }
    }

    #[inline(always)]
    fn decode_component(&mut self, plan: &Plan<'_>, component: usize) {
        let from = &plan.source.descriptor;
        let values = &mut self.values[component][..self.len];
        let Some(channel) = from.component(component) else {
            let one = if plan.source.is_integer() { 1 } else { 1f32.to_bits() };
            return values.fill(if from.swizzle[component] == Swizzle::One { one } else { 0 });
        };
        let words = &self.source[channel.word()];
        if from.shared_exponent {
            channel::decode_shared_exponent(channel, words, values);
        } else if from.srgb && component < 3 {
            channel::decode_srgb(channel, words, values);
        } else {
            channel::decode(channel, words, values);
        }
    }

    #[inline(always)]
    fn transfer_component(&mut self, plan: &Plan<'_>, component: usize) {
        let values = floats(&mut self.values[component][..self.len]);
        let transfer = plan.options.transfer;
        scale_and_bias(values, transfer.color.scale[component], transfer.color.bias[component]);
        if let Some(maps) = plan.options.maps.filter(|_| transfer.map_color) {
            for value in values.iter_mut() {
                *value = maps.color_to_color[component].at_component(*value);
            }
        }
        if plan.options.clamp {
            clamp(values);
        }
    }

    fn indices_to_colors(&mut self, plan: &Plan<'_>) {
        let (Some(channel), Some(maps)) = (plan.source.descriptor.channels[0], plan.options.maps) else { return };
        self.decode_indices(plan, channel, None);
        for index in 0..self.len {
            let entry = self.values[0][index];
            for (values, map) in self.values.iter_mut().zip(&maps.index_to_color) {
                values[index] = map.at_index(entry).to_bits();
            }
        }
    }

    /// Leaves the indices in the first plane of values, after their shift, offset and `map`.
    fn decode_indices(&mut self, plan: &Plan<'_>, channel: Channel, map: Option<&PixelMap>) {
        let values = &mut self.values[0][..self.len];
        let transfer = plan.options.transfer;
        channel::decode(channel, &self.source[channel.word()], values);
        if transfer.changes_indices() || channel.kind == Kind::Float {
            for value in values.iter_mut() {
                *value = transfer.move_index(match channel.kind {
                    Kind::Float => f32::from_bits(*value).into(),
                    Kind::Sint => (*value as i32).into(),
                    _ => (*value).into(),
                });
            }
        }
        if let Some(map) = map {
            for value in values {
                *value = libm::roundf(map.at_index(*value)) as i64 as u32;
            }
        }
    }

    fn convert_indices(&mut self, plan: &Plan<'_>, from: Channel, to: Channel, map: Option<&PixelMap>) {
        self.decode_indices(plan, from, map);
        for (word, index) in self.destination[to.word()].iter_mut().zip(&self.values[0][..self.len]) {
            *word |= channel::encode_index(to, *index);
        }
    }

    #[inline(always)]
    fn depth_and_indices(&mut self, plan: &Plan<'_>) {
        let from = &plan.source.descriptor;
        let to = &plan.destination.descriptor;
        let transfer = plan.options.transfer;
        let maps = plan.options.maps;
        if let (Some(from), Some(to)) = (from.depth, to.depth) {
            let source = &self.source[from.word()];
            let words = &mut self.destination[to.word()][..self.len];
            if !plan.arithmetic && same_number_format(from, to) {
                channel::transplant(from, source, to, words);
            } else {
                let values = &mut self.values[0][..self.len];
                channel::decode(from, source, values);
                scale_and_bias(floats(values), transfer.depth_scale, transfer.depth_bias);
                if plan.options.clamp {
                    clamp(floats(values));
                }
                channel::encode(to, values, false, words);
            }
        }
        if let (Some(from), Some(to)) = (from.stencil, to.stencil) {
            let map = maps.filter(|_| transfer.map_stencil).map(|maps| &maps.stencil_to_stencil);
            self.convert_indices(plan, from, to, map);
        }
        if let (true, Some(from), Some(to)) = (plan.destination.index, from.channels[0], to.channels[0]) {
            let map = maps.filter(|_| transfer.map_color).map(|maps| &maps.index_to_index);
            self.convert_indices(plan, from, to, map);
        }
    }
}
