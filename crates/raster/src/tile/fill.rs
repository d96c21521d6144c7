//! A clear, as bits to set in each surface.

use pixel::{Channel, Kind};

use super::surfaces::{depth_and_stencil, distinct};
use crate::pipeline::{encode_constant, written_bits};
use crate::{Clear, ClearMask, Rect, Targets};

#[derive(Clone, Copy, Debug)]
pub struct Fill {
    pub surface: usize,
    pub area: Rect,
    /// The words of the new texel, and the bits of each to change.
    pub words: [u32; 4],
    pub mask: [u32; 4],
}

impl Fill {
    /// One for each surface that the clear changes. `area` is that of the targets.
    pub fn for_clear(targets: &Targets, area: Rect, clear: &Clear, mask: &ClearMask) -> Vec<Fill> {
        let area = mask.scissor.map_or(area, |scissor| area.intersect(scissor));
        if area.is_empty() {
            return Vec::new();
        }
        let untouched = |surface| Fill { surface, area, words: [0; 4], mask: [0; 4] };
        let mut fills: Vec<_> = (0..distinct(targets).count()).map(untouched).collect();
        for (fill, target) in fills.iter_mut().zip(&targets.colors) {
            let output = usize::from(target.output);
            let Some(color) = clear.colors[output] else { continue };
            let format = if mask.srgb { target.attachment.format } else { target.attachment.format.linear() };
            fill.words = encode_constant(format.descriptor(), color);
            fill.mask = written_bits(format.descriptor(), mask.colors[output], mask.bits);
        }
        let [depth_surface, stencil_surface] = depth_and_stencil(targets);
        if let (Some(channel), Some(depth)) = (targets.depth_channel(), clear.depth) {
            fills[depth_surface].set(channel, encode_depth(channel, depth), u32::MAX);
        }
        if let (Some(channel), Some(stencil)) = (targets.stencil_channel(), clear.stencil) {
            fills[stencil_surface].set(channel, stencil, mask.stencil);
        }

        // With its padding written too, a texel whose channels are all cleared does not depend on what was there.
        for (fill, attachment) in fills.iter_mut().zip(distinct(targets)).filter(|(fill, _)| fill.mask != [0; 4]) {
            let mut padding = [u32::MAX; 4];
            for channel in attachment.format.descriptor().channels.into_iter().flatten() {
                padding[channel.word()] &= !(channel.mask() << channel.shift());
            }
            fill.mask = std::array::from_fn(|word| fill.mask[word] | padding[word]);
        }
        fills.retain(|fill| fill.mask != [0; 4]);
        fills
    }

    fn set(&mut self, channel: Channel, value: u32, mask: u32) {
        self.words[channel.word()] |= (value & channel.mask()) << channel.shift();
        self.mask[channel.word()] |= (mask & channel.mask()) << channel.shift();
    }
}

fn encode_depth(channel: Channel, depth: f32) -> u32 {
    // Written so that a NaN and -0 become 0.
    let depth = if depth > 0.0 { depth.min(1.0) } else { 0.0 };
    if channel.kind == Kind::Float { depth.to_bits() } else { (depth * channel.mask() as f32).round_ties_even() as u32 }
}
