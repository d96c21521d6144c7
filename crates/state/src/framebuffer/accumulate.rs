//! The accumulation buffer.

use pixel::{Converter, Encoding, Format, Options, WriteMask, resample};
use raster::Attachment;

use super::window::ACCUMULATION_FORMAT;
use super::{Area, Bound, Point, Side, Surface};
use crate::{Context, Result, bail, ensure};

/// An operation of `glAccum`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accumulate {
    Accumulate,
    Load,
    Add,
    Multiply,
    Return,
}

impl Context {
    /// The draw framebuffer's accumulation buffer, and the area of it that the scissor test lets through.
    fn accumulation_buffer(&self) -> Result<Option<(Surface, Area)>> {
        let framebuffer = self.framebuffer(Side::Draw);
        let Bound::Window(Some(drawable)) = &framebuffer else { return Ok(None) };
        let Some(image) = drawable.buffers().accumulation()? else { return Ok(None) };
        let surface = Surface::new(&Attachment::new(image, ACCUMULATION_FORMAT, 0), false);
        let area = self.writable_area(&framebuffer)?.intersect(surface.bounds);
        Ok(Some((surface, area)))
    }

    pub fn clear_accumulation(&mut self) -> Result<()> {
        let Some((surface, area)) = self.accumulation_buffer()? else { return Ok(()) };
        let mut texel = [0; 8];
        let converter = Converter::new(Format::RGBA32F.into(), Encoding::from(ACCUMULATION_FORMAT), &Options::PLAIN);
        converter.row(bytemuck::bytes_of(&self.framebuffers.clear.accumulation), &mut texel, 1);
        self.write_surface(&surface, area, |_, pixels| pixel::fill(pixels, &texel))
    }

    pub fn accumulate(&mut self, operation: Accumulate, value: f32) -> Result<()> {
        let Some((sums, area)) = self.accumulation_buffer()? else {
            bail!(InvalidOperation, "there is no accumulation buffer")
        };
        let same_drawable = self
            .draw_drawable
            .as_ref()
            .zip(self.read_drawable.as_ref())
            .is_some_and(|(a, b)| std::ptr::eq(a.buffers(), b.buffers()));
        ensure!(
            same_drawable && self.framebuffers.read.is_none(),
            InvalidOperation,
            "the draw and read framebuffers differ"
        );
        ensure!(!self.config.color_index, InvalidOperation, "colour-index mode has no accumulation");
        // Each operation is `sums * keep + add + colours * gain`.
        let (keep, add, gain) = match operation {
            Accumulate::Accumulate => (1.0, 0.0, Some(value)),
            Accumulate::Load => (0.0, 0.0, Some(value)),
            Accumulate::Add => (1.0, value, None),
            Accumulate::Multiply => (value, 0.0, None),
            Accumulate::Return => return self.return_accumulated(&sums, area, value),
        };
        let colors = gain.map(|_| self.read_framebuffer(&sums.encoding, area)).transpose()?;
        let area = colors.as_ref().map_or(area, |colors| colors.area);
        let addend = colors.as_ref().map(|colors| colors.view()).zip(gain);
        self.write_surface(&sums, area, |_, pixels| resample::accumulate(pixels, keep, add, addend))
    }

    fn return_accumulated(&mut self, sums: &Surface, area: Area, value: f32) -> Result<()> {
        let framebuffer = self.framebuffer(Side::Draw);
        let color = pixel::ScaleBias { scale: [value; 4], bias: [0.0; 4] };
        let transfer = pixel::Transfer { color, ..pixel::Transfer::IDENTITY };
        for (buffer, color) in self.selection(&framebuffer).draw.into_iter().zip(self.color.masks) {
            for point in Point::named_by(buffer) {
                let Some(surface) = self.surface(&framebuffer, point)? else { continue };
                let pixels = self.read_surface(sums, area.intersect(surface.bounds));
                let options =
                    Options { transfer: &transfer, mask: WriteMask { color, ..WriteMask::ALL }, ..Options::PLAIN };
                self.write_surface(&surface, pixels.area, |_, mut planes| {
                    for sample in 0..surface.samples {
                        pixel::convert(pixels.view(), planes.reborrow().plane(sample), &options);
                    }
                })?;
            }
        }
        Ok(())
    }
}
