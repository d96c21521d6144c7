//! What the command itself draws into.

use std::path::Path;

use capture::{Effort, Samples};

use crate::Result;

/// Rows of RGBA pixels, the bottom one first.
pub struct Picture {
    width: usize,
    height: usize,
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, pixels: vec![[0; 4]; width * height] }
    }

    /// The picture with each square of `factor` by `factor` pixels averaged into one.
    pub fn shrink(&self, factor: usize) -> Self {
        let (width, height, count) = (self.width / factor, self.height / factor, factor * factor);
        let average = |index: usize| {
            let corner = (index / width * self.width + index % width) * factor;
            let square = || (0..count).map(|n| self.pixels[corner + n / factor * self.width + n % factor]);
            [0, 1, 2, 3].map(|channel| {
                ((square().map(|pixel| usize::from(pixel[channel])).sum::<usize>() + count / 2) / count) as u8
            })
        };
        Self { width, height, pixels: (0..width * height).map(average).collect() }
    }

    pub fn write_png(&self, path: &Path) -> Result<()> {
        let top_first: Vec<u8> =
            self.pixels.chunks(self.width).rev().flatten().flat_map(|pixel| &pixel[..3]).copied().collect();
        let size = (self.width.try_into()?, self.height.try_into()?);
        Ok(capture::write_png(path, size, Samples::Rgb(&top_first), Effort::Thorough)?)
    }
}
