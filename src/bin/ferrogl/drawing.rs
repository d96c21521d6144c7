//! What the command itself draws into.

use std::path::Path;

use capture::{Effort, Samples};

use crate::Result;

/// Rows of RGBA pixels, the bottom one first.
pub struct Drawing {
    width: usize,
    height: usize,
    pub pixels: Vec<[u8; 4]>,
}

impl Drawing {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, pixels: vec![[0; 4]; width * height] }
    }

    /// The picture with each square of `factor` by `factor` pixels averaged into one.
    pub fn shrink(&self, factor: usize) -> Self {
        let width = self.width / factor;
        let height = self.height / factor;
        let places = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        let pixels = places.map(|(x, y)| self.average(x * factor, y * factor, factor)).collect();
        Self { width, height, pixels }
    }

    /// The rounded mean of a square of pixels, given by its lower left corner and its side.
    fn average(&self, left: usize, bottom: usize, side: usize) -> [u8; 4] {
        let mut sums = [0; 4];
        for row in self.pixels.chunks(self.width).skip(bottom).take(side) {
            for pixel in &row[left..left + side] {
                for (sum, &level) in sums.iter_mut().zip(pixel) {
                    *sum += usize::from(level);
                }
            }
        }
        let count = side * side;
        sums.map(|sum| ((sum + count / 2) / count) as u8)
    }

    pub fn write_png(&self, path: &Path) -> Result<()> {
        let top_first = self.pixels.chunks(self.width).rev().flatten();
        let bytes: Vec<u8> = top_first.flat_map(|pixel| &pixel[..3]).copied().collect();
        let size = (self.width.try_into()?, self.height.try_into()?);
        Ok(capture::write_png(path, size, Samples::Rgb(&bytes), Effort::Thorough)?)
    }
}
