//! Convolution with one-dimensional, two-dimensional and separable filters.

use super::{Color, acting_components, colors, kept};
use crate::bands::for_each_band;
use crate::{Components, Extent, Format, Image, OutOfMemory};

/// What a filter sees beyond the edge of the image.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BorderMode {
    /// Nothing: the result shrinks to the pixels whose whole neighbourhood exists.
    Reduce,
    Constant(Color),
    Replicate,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    components: Components,
    width: u32,
    height: u32,
    /// The weights row by row; for a separable filter, its row and then its column.
    weights: Vec<Color>,
    separable: bool,
}

impl Default for Filter {
    fn default() -> Self {
        Self::new(Components::Rgba, 0, 0, &[])
    }
}

impl Filter {
    pub fn new(components: Components, width: u32, height: u32, weights: &[Color]) -> Self {
        let weights = weights.iter().map(|weight| kept(components, *weight, 1.0)).collect();
        Self { components, width, height, weights, separable: false }
    }

    pub fn separable(components: Components, row: &[Color], column: &[Color]) -> Self {
        Self {
            separable: true,
            ..Self::new(components, row.len() as u32, column.len() as u32, &[row, column].concat())
        }
    }

    pub fn width(&self) -> u32 {
        self.width
    }

    pub fn height(&self) -> u32 {
        self.height
    }

    /// The weights row by row, with luminance and intensity in red; for a separable filter, its row and its column.
    pub fn weights(&self) -> &[Color] {
        &self.weights
    }

    fn is_empty(&self) -> bool {
        self.width == 0 || self.height == 0
    }

    /// The size of the result for an image of size `extent`.
    pub fn result_extent(&self, extent: Extent, mode: BorderMode) -> Extent {
        if mode != BorderMode::Reduce || self.is_empty() {
            return extent;
        }
        let reduce = |size: u32, filter: u32| size.saturating_sub(filter - 1);
        Extent::new(reduce(extent.width, self.width), reduce(extent.height, self.height), extent.depth)
    }

    /// The weight of each component at each position. Components that the filter lacks pass through its centre.
    fn taps(&self) -> Vec<(i64, i64, Color)> {
        let width = self.width as usize;
        let height = self.height as usize;
        let acting = acting_components(self.components);
        let tap = |x: usize, y: usize| {
            let weight = acting.map(|acting| match acting {
                Some(c) if self.separable => self.weights[x][c] * self.weights[width + y][c],
                Some(c) => self.weights[y * width + x][c],
                None => f32::from((x, y) == (width / 2, height / 2)),
            });
            (x as i64, y as i64, weight)
        };
        (0..width * height).map(|index| tap(index % width, index / width)).collect()
    }

    /// Convolves an image of one plane. An empty filter changes nothing.
    pub fn apply(&self, image: Image, mode: BorderMode) -> Result<Image, OutOfMemory> {
        if self.is_empty() {
            return Ok(image);
        }
        let mut result = Image::new(Format::RGBA32F, self.result_extent(image.extent(), mode))?;
        let pixels = colors(&image);
        let width = i64::from(image.width());
        let height = i64::from(image.height());
        let centre = if mode == BorderMode::Reduce { [0, 0] } else { [self.width / 2, self.height / 2].map(i64::from) };
        let fetch = |x: i64, y: i64| match mode {
            BorderMode::Constant(color) if !(0..width).contains(&x) || !(0..height).contains(&y) => color,
            _ => pixels[(y.clamp(0, height - 1) * width + x.clamp(0, width - 1)) as usize],
        };
        let taps = self.taps();
        for_each_band(result.view_mut(), 16 * taps.len(), &|band| {
            band.for_each_row(|y, _, row| {
                for (x, sum) in bytemuck::cast_slice_mut::<_, Color>(row).iter_mut().enumerate() {
                    for (dx, dy, weight) in &taps {
                        let pixel = fetch(x as i64 + dx - centre[0], i64::from(y) + dy - centre[1]);
                        *sum = std::array::from_fn(|c| sum[c] + pixel[c] * weight[c]);
                    }
                }
            });
        });
        Ok(result)
    }
}
