//! Runs pixels through the transfer operations, in the order of figure 3.7 of OpenGL 2.1.

use glam::Mat4;
use pixel::{Encoding, Extent, Format, Image, Options, ScaleBias, View, ViewMut, imaging};

use super::{FilterKind, PixelState, TableStage};
use crate::{Context, Result};

/// Pixels on their way to a texture, the framebuffer or the program.
pub enum Staged<'a> {
    /// The remaining operations act on each pixel alone, and run as it is stored.
    Direct(View<'a>),
    /// The imaging subset has run.
    Processed(Image),
    /// Every operation has run.
    Ready(View<'a>),
}

impl Staged<'_> {
    pub fn view(&self) -> View<'_> {
        match self {
            Self::Direct(view) | Self::Ready(view) => *view,
            Self::Processed(image) => image.view(),
        }
    }

    pub fn extent(&self) -> Extent {
        self.view().extent()
    }

    /// The operations that are still to be done.
    pub fn options<'s>(&self, state: &'s PixelState) -> Options<'s> {
        match self {
            Self::Direct(_) => state.options(),
            Self::Processed(_) | Self::Ready(_) => Options::PLAIN,
        }
    }

    pub fn store(&self, state: &PixelState, destination: ViewMut<'_>) {
        pixel::convert(self.view(), destination, &self.options(state));
    }
}

impl PixelState {
    /// The operations of OpenGL 1.0.
    pub fn options(&self) -> Options<'_> {
        Options { transfer: &self.modes.transfer, maps: Some(&self.maps), ..Options::PLAIN }
    }

    /// The filter for an image of 1, 2 or 3 `dimensions`.
    fn active_filter(&self, dimensions: u32) -> Option<usize> {
        let candidates: &[FilterKind] = match dimensions {
            1 => &[FilterKind::D1],
            2 => &[FilterKind::D2, FilterKind::Separable],
            _ => &[],
        };
        candidates.iter().map(|&kind| kind as usize).find(|&index| self.modes.filters[index].enabled)
    }

    /// Whether an image that becomes `destination` pixels is convolved.
    pub fn convolves(&self, dimensions: u32, destination: &Encoding) -> bool {
        self.active_filter(dimensions).is_some() && takes_imaging(destination)
    }

    /// The size that convolution leaves of an image that becomes `destination` pixels.
    pub fn convolved_extent(&self, extent: Extent, dimensions: u32, destination: &Encoding) -> Extent {
        match self.active_filter(dimensions).filter(|_| takes_imaging(destination)) {
            Some(index) => self.filters[index].data.result_extent(extent, self.modes.filters[index].border_mode()),
            None => extent,
        }
    }

    fn look_up(&self, stage: TableStage, image: &mut Image) {
        if self.modes.tables[stage as usize].enabled {
            self.tables[stage as usize].table.apply(image);
        }
    }

    fn uses_imaging(&self, dimensions: u32) -> bool {
        let modes = &self.modes;
        modes.tables.iter().any(|table| table.enabled)
            || self.active_filter(dimensions).is_some()
            || [modes.post_convolution, modes.post_color_matrix] != [ScaleBias::IDENTITY; 2]
            || modes.histogram
            || modes.minmax
    }
}

fn takes_imaging(destination: &Encoding) -> bool {
    destination.is_color() && !destination.is_integer()
}

impl Context {
    /// Runs the stages that need the whole of `source`, if any is in use. `None` means that a sink took the pixels.
    #[inline]
    pub fn stage_pixels<'a>(
        &mut self,
        source: View<'a>,
        dimensions: u32,
        destination: &Encoding,
    ) -> Result<Option<Staged<'a>>> {
        let matrix = self.matrices.color.top();
        if !self.has(&gl::Gate::extension(gl::Extension::ARB_imaging))
            || !takes_imaging(destination)
            || (!self.pixel.uses_imaging(dimensions) && matrix == Mat4::IDENTITY)
        {
            return Ok(Some(Staged::Direct(source)));
        }
        Ok(self.pixel.process(source, dimensions, &matrix)?.map(Staged::Processed))
    }
}

impl PixelState {
    fn process(&mut self, source: View<'_>, dimensions: u32, matrix: &Mat4) -> Result<Option<Image>> {
        let mut image = Image::new(Format::RGBA32F, source.extent())?;
        pixel::convert(source, image.view_mut(), &self.options());
        self.look_up(TableStage::First, &mut image);
        if let Some(index) = self.active_filter(dimensions) {
            image = self.filters[index].data.apply(image, self.modes.filters[index].border_mode())?;
        }
        imaging::scale_and_bias(&mut image, &self.modes.post_convolution);
        self.look_up(TableStage::PostConvolution, &mut image);
        if *matrix != Mat4::IDENTITY {
            imaging::transform(&mut image, &matrix.to_cols_array());
        }
        imaging::scale_and_bias(&mut image, &self.modes.post_color_matrix);
        self.look_up(TableStage::PostColorMatrix, &mut image);
        if self.modes.histogram && !self.histogram.data.counts().is_empty() {
            self.histogram.data.add(&image);
            if self.histogram.sink {
                return Ok(None);
            }
        }
        if self.modes.minmax {
            self.minmax.data.add(&image);
            if self.minmax.sink {
                return Ok(None);
            }
        }
        Ok(Some(image))
    }
}
