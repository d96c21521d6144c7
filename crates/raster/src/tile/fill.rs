//! A clear, as bits to set in each surface.

use pixel::{Channel, Kind};

use super::surfaces::{depth_and_stencil, distinct};
use crate::pipeline::{encode_constant, written_bits};
use crate::{Clear, ClearMask, Rect, Targets};

#[derive(Clone, Copy, Debug)]
pub struct Fill {
    pub surface: usize,
    pub area: Rect,
    pub words: [u32; 4],
    /// The bits to change.
    pub mask: [u32; 4],
}

impl Fill {
    pub fn for_clear(targets: &Targets, area: Rect, clear: &Clear, mask: &ClearMask) -> Vec<Fill> {
        let area = mask.scissor.map_or(area, |scissor| area.intersect(scissor));
        let mut fills: Vec<_> =
            (0..distinct(targets).count()).map(|surface| Fill { surface, area, words: [0; 4], mask: [0; 4] }).collect();
        for (fill, target) in fills.iter_mut().zip(&targets.colors) {
            let (output, format) = (usize::from(target.output), target.attachment.format);
            if let Some(color) = clear.colors[output] {
                let format = if mask.srgb { format } else { format.linear() };
                fill.words = encode_constant(format.descriptor(), color);
                fill.mask = written_bits(format.descriptor(), mask.colors[output], mask.bits);
            }
        }

        let [depth_surface, stencil_surface] = depth_and_stencil(targets);
        if let Some((channel, depth)) =
            targets.depth.as_ref().and_then(|depth| depth.format.descriptor().depth).zip(clear.depth)
        {
            let depth = if depth > 0.0 { depth.min(1.0) } else { 0.0 };
            let value = if channel.kind == Kind::Float {
                depth.to_bits()
            } else {
                (depth * channel.mask() as f32).round_ties_even() as u32
            };
            fills[depth_surface].set(channel, value, u32::MAX);
        }
        if let Some((channel, stencil)) =
            targets.stencil.as_ref().and_then(|stencil| stencil.format.descriptor().stencil).zip(clear.stencil)
        {
            fills[stencil_surface].set(channel, stencil, mask.stencil);
        }

        for (fill, attachment) in fills.iter_mut().zip(distinct(targets)).filter(|(fill, _)| fill.mask != [0; 4]) {
            let mut padding = [u32::MAX; 4];
            for channel in attachment.format.descriptor().channels.into_iter().flatten() {
                padding[channel.word()] &= !(channel.mask() << channel.shift());
            }
            fill.mask.iter_mut().zip(padding).for_each(|(mask, padding)| *mask |= padding);
        }
        fills.retain(|fill| fill.mask != [0; 4] && !area.is_empty());
        fills
    }

    fn set(&mut self, channel: Channel, value: u32, mask: u32) {
        self.words[channel.word()] |= (value & channel.mask()) << channel.shift();
        self.mask[channel.word()] |= (mask & channel.mask()) << channel.shift();
    }
}
