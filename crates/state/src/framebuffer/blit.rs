//! Scaled copies into the draw framebuffer that bypass the fragment pipeline.

use pixel::resample::{self, Tap};
use pixel::{Options, View, WriteMask};

use super::{Area, Bound, Point, Side, Surface};
use crate::pixel::Staged;
use crate::{Context, Result};

/// How one axis of a source maps onto the destination. Either pair may run backwards.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub source: [f64; 2],
    pub destination: [f64; 2],
}

impl Span {
    /// The first destination pixel within `clip` whose centre maps into `0..size` of the source, and the source
    /// positions of it and those that follow.
    fn positions(self, clip: [i64; 2], size: u32) -> (i64, Vec<f64>) {
        let [s0, s1] = self.source;
        let [d0, d1] = self.destination;
        let first = (libm::ceil(d0.min(d1) - 0.5) as i64).max(clip[0]);
        let end = (libm::ceil(d0.max(d1) - 0.5) as i64).min(clip[1]);
        let position = |pixel: i64| s0 + (pixel as f64 + 0.5 - d0) * (s1 - s0) / (d1 - d0);
        let mut pixels = (first..end).filter(|&pixel| (0.0..f64::from(size)).contains(&position(pixel))).peekable();
        (pixels.peek().copied().unwrap_or(clip[0]), pixels.map(position).collect())
    }
}

/// The area of the destination that a copy reaches, and the taps of its columns and rows.
struct Mapping {
    area: Area,
    taps: [Vec<Tap>; 2],
}

impl Mapping {
    fn new(spans: [Span; 2], clip: Area, source: pixel::Extent, linear: bool) -> Option<Self> {
        let [(x, columns), (y, rows)] = [(0, source.width), (1, source.height)].map(|(axis, size)| {
            let (first, positions) = spans[axis].positions([clip.start[axis], clip.end[axis]], size);
            let tap = |position: f64| if linear { Tap::linear(position, size) } else { Tap::exact(position as u32) };
            (first, positions.into_iter().map(tap).collect::<Vec<_>>())
        });
        let area = Area::new(x, y, columns.len() as i64, rows.len() as i64);
        (!area.extent().is_empty()).then_some(Self { area, taps: [columns, rows] })
    }

    fn mixes_pixels(&self) -> bool {
        self.taps.iter().flatten().any(|tap| tap.weight != 0.0)
    }

    /// Whether each pixel comes from the same place in the source area.
    fn keeps_places(&self) -> bool {
        !self.mixes_pixels()
            && self.taps.iter().all(|taps| taps.windows(2).all(|pair| pair[1].first == pair[0].first + 1))
    }

    /// The area of the source that the taps reach.
    fn source_area(&self) -> Area {
        let start = [0, 1].map(|axis| self.taps[axis].iter().map(|tap| tap.first).min().map_or(0, i64::from));
        let end = [0, 1].map(|axis| self.taps[axis].iter().map(|tap| tap.second + 1).max().map_or(0, i64::from));
        Area { start, end }
    }

    /// Makes the taps count from the corner of `source`.
    fn relative_to(mut self, source: Area) -> Self {
        for (taps, start) in self.taps.iter_mut().zip(source.start.map(|start| start as u32)) {
            for tap in taps {
                tap.first -= start;
                tap.second -= start;
            }
        }
        self
    }
}

/// One buffer's part in `glBlitFramebuffer`.
pub struct Blit {
    pub source: Surface,
    pub destination: Surface,
    pub mask: WriteMask,
}

impl Context {
    /// Copies into a buffer of `framebuffer`. Destination pixels whose source lies outside its buffer are left alone.
    pub fn blit(&mut self, framebuffer: &Bound, blit: &Blit, spans: [Span; 2], linear: bool) -> Result<()> {
        let Blit { source, destination, mask } = blit;
        let clip = self.writable_area(framebuffer)?.intersect(destination.bounds);
        let Some(mapping) = Mapping::new(spans, clip, source.bounds.extent(), linear) else { return Ok(()) };
        let mut pixels = self.read_surface(source, mapping.source_area());
        let srgb = self.color.srgb;
        if srgb {
            pixels = pixels.honouring_srgb(source.format);
        }
        let resolves_in_place =
            source.samples > destination.samples && mapping.keeps_places() && *mask == WriteMask::ALL;
        if source.samples != destination.samples && !resolves_in_place {
            pixels = pixels.resolved()?;
        }
        if source.shares_image_with(destination) {
            pixels = pixels.detached()?;
        }
        let mapping = mapping.relative_to(pixels.area);
        let pixels = pixels.view();
        let [columns, rows] = &mapping.taps;
        self.write_surface(destination, mapping.area, |_, planes| {
            let mut planes = if srgb && destination.encoding.is_color() {
                planes.reinterpret(|_| destination.format.into())
            } else {
                planes
            };
            if resolves_in_place {
                return resample::resolve(pixels, planes);
            }
            for sample in 0..destination.samples {
                let from = pixels.plane(sample % pixels.extent().depth);
                let to = planes.reborrow().plane(sample);
                if mapping.mixes_pixels() && !source.encoding.index {
                    resample::filter(from, to, [columns, rows], |_| std::iter::once((0, 1.0)));
                } else {
                    resample::pick(from, to, columns, rows, &Options { mask: *mask, ..Options::PLAIN });
                }
            }
        })
    }

    /// Writes a rectangle of stencil values, and of depth if it has both, from `corner`. Only zoom, the scissor test
    /// and the write masks apply.
    pub fn draw_stencil_pixels(&mut self, pixels: View<'_>, corner: [f32; 2], zoom: [f32; 2]) -> Result<()> {
        let stencil = WriteMask { depth: false, index: self.stencil.faces[0].write_mask, ..WriteMask::ALL };
        self.write_rectangle(Point::Stencil, &Staged::Ready(pixels), [corner, zoom], stencil)?;
        if pixels.encoding().descriptor.depth.is_some() && self.depth.write {
            self.write_rectangle(
                Point::Depth,
                &Staged::Ready(pixels),
                [corner, zoom],
                WriteMask { index: 0, ..WriteMask::ALL },
            )?;
        }
        Ok(())
    }

    /// Converts a rectangle of colours straight into the draw buffers, if that is what its fragments would come to
    /// and is worth interrupting the recorded work for. Returns whether it did.
    pub fn try_write_colors(&mut self, pixels: &Staged<'_>, corner: [f32; 2], zoom: [f32; 2]) -> Result<bool> {
        const LEAST_PIXELS: f32 = 128.0 * 128.0;
        let extent = pixels.extent();
        let large = (extent.width as f32 * zoom[0] * extent.height as f32 * zoom[1]).abs() >= LEAST_PIXELS;
        // With no pixel centre near an edge, no rounding can tell this from rasterizing.
        let off_grid = |value: f32| (value - libm::roundf(value)).abs();
        let aligned = corner.iter().all(|&start| off_grid(start) < 0.25) && zoom.map(off_grid) == [0.0; 2];
        if !large || !aligned || pixels.view().encoding().bits.is_some() || !self.passes_colors_through()? {
            return Ok(false);
        }
        for (buffer, color) in self.selection(&self.framebuffer(Side::Draw)).draw.into_iter().zip(self.color.masks) {
            for point in Point::named_by(buffer) {
                self.write_rectangle(point, pixels, [corner, zoom], WriteMask { color, ..WriteMask::ALL })?;
            }
        }
        Ok(true)
    }

    fn write_rectangle(
        &mut self,
        point: Point,
        pixels: &Staged<'_>,
        [corner, zoom]: [[f32; 2]; 2],
        mask: WriteMask,
    ) -> Result<()> {
        let framebuffer = self.framebuffer(Side::Draw);
        let Some(surface) = self.surface(&framebuffer, point)? else { return Ok(()) };
        let clip = self.writable_area(&framebuffer)?.intersect(surface.bounds);
        let extent = pixels.extent();
        let spans = [(0, extent.width), (1, extent.height)].map(|(axis, size)| {
            let start = f64::from(corner[axis]);
            let size = f64::from(size);
            Span { source: [0.0, size], destination: [start, start + size * f64::from(zoom[axis])] }
        });
        let Some(Mapping { area, taps: [columns, rows] }) = Mapping::new(spans, clip, extent, false) else {
            return Ok(());
        };
        self.write_surface(&surface, area, |ctx, mut planes| {
            let options = Options { mask, ..pixels.options(&ctx.pixel) };
            for sample in 0..surface.samples {
                resample::pick(pixels.view(), planes.reborrow().plane(sample), &columns, &rows, &options);
            }
        })
    }
}
