//! Gathers consecutive bitmaps, such as the glyphs of a line of text, so that they are drawn as one.
//!
//! The fragments of a bitmap differ only in their place. So bitmaps that share their state and do not overlap give the
//! same picture, however they are split or joined. Like immediate-mode vertices, they wait until a command could tell.

use pixel::{Extent, Format, Image, View};
use raster::Rect;

use super::PixelRectangle;
use crate::{Context, Result};

/// The part of the window that can be gathered, in pixels.
const WIDTH: i32 = 2048;
const HEIGHT: i32 = 64;
/// Room for a glyph that reaches further left than the first.
const LEFT_MARGIN: i32 = 16;

#[derive(Default)]
pub struct BitmapStrip {
    /// [`WIDTH`] by [`HEIGHT`] once it has been used: 255 where there is a fragment, and 0 elsewhere.
    coverage: Vec<u8>,
    /// The part of the window that `coverage` stands for, and the part of that which the bitmaps so far lie in.
    window: Rect,
    used: Rect,
}

impl BitmapStrip {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.used.is_empty()
    }

    /// The rows of a part of the window.
    fn rows(&mut self, area: Rect) -> impl Iterator<Item = &mut [u8]> {
        let left = (area.x - self.window.x) as usize;
        let rows = self.coverage.chunks_mut(WIDTH as usize).skip((area.y - self.window.y) as usize);
        rows.take(area.height as usize).map(move |row| &mut row[left..][..area.width as usize])
    }

    /// Whether a bitmap in `area` can join those so far.
    fn has_room(&mut self, area: Rect) -> bool {
        let overlap = area.intersect(self.used);
        area.intersect(self.window) == area
            && (overlap.is_empty() || self.rows(overlap).all(|row| row.iter().all(|&pixel| pixel == 0)))
    }

    fn add(&mut self, bitmap: View<'_>, area: Rect) {
        if self.is_empty() {
            self.coverage.resize((WIDTH * HEIGHT) as usize, 0);
            self.window =
                Rect { x: area.x - LEFT_MARGIN, y: area.y - (HEIGHT - area.height) / 2, width: WIDTH, height: HEIGHT };
        }
        for (y, row) in (0..).zip(self.rows(area)) {
            bitmap.expand_row(y, row);
        }
        self.used = self.used.union(area);
    }

    /// Empties the strip. Returns what it held, and where that lies.
    fn take(&mut self) -> Result<(Image, Rect)> {
        let area = std::mem::take(&mut self.used);
        let mut image = Image::new(Format::R8, Extent::new(area.width as u32, area.height as u32, 1));
        for (y, row) in (0..).zip(self.rows(area)) {
            if let Ok(image) = &mut image {
                image.row_mut(y, 0).copy_from_slice(row);
            }
            row.fill(0);
        }
        Ok((image?, area))
    }
}

impl Context {
    /// Draws a bitmap, now or with the next ones. `corner` is in whole pixels of the window.
    pub fn draw_bitmap(&mut self, bitmap: View<'_>, corner: [f32; 2]) -> Result<()> {
        let Extent { width, height, .. } = bitmap.extent();
        let is_near = corner.iter().all(|coordinate| coordinate.abs() < 4096.0);
        if !is_near || width > (WIDTH - LEFT_MARGIN) as u32 || height > HEIGHT as u32 {
            self.flush_vertices();
            return self.draw_pixels(PixelRectangle::Bitmap(bitmap.coverage()?), corner, [1.0; 2]);
        }
        let area = Rect { x: corner[0] as i32, y: corner[1] as i32, width: width as i32, height: height as i32 };
        if self.drawing.bitmaps.is_empty() || !self.drawing.bitmaps.has_room(area) {
            self.flush_vertices();
            // Any error that drawing would raise belongs to this call.
            self.notice_outside_changes();
            self.update_stages()?;
        }
        self.drawing.bitmaps.add(bitmap, area);
        self.immediate.hold_bitmaps();
        Ok(())
    }

    /// Whether any bitmaps are waiting.
    #[inline]
    pub fn has_pending_bitmaps(&self) -> bool {
        !self.drawing.bitmaps.is_empty()
    }

    pub(crate) fn draw_pending_bitmaps(&mut self) -> Result<()> {
        let (coverage, area) = self.drawing.bitmaps.take()?;
        self.draw_pixels(PixelRectangle::Bitmap(coverage), [area.x as f32, area.y as f32], [1.0; 2])
    }
}
