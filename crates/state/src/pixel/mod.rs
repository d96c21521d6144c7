//! The pixel-store modes, and the state of pixel transfer and the imaging subset.

mod pipeline;

pub use pipeline::Staged;

use std::sync::Arc;

use gl::types::GLenum;
use pixel::imaging::{BorderMode, ColorTable, Filter, Histogram, Minmax};
use pixel::{Components, Packing, PixelMaps, ScaleBias, Transfer};

/// A colour table or a palette, with the internal format that it was given.
#[derive(Clone)]
pub struct Table {
    pub internal_format: GLenum,
    /// A new `Arc` tells textures that their palette has changed.
    pub table: Arc<ColorTable>,
}

impl Default for Table {
    fn default() -> Self {
        Self { internal_format: gl::RGBA, table: Arc::new(ColorTable::new(Components::Rgba, 0)) }
    }
}

/// What a proxy table reports. Everything is zero after a table that could not have been made.
#[derive(Clone, Copy)]
pub struct TableShape {
    pub internal_format: GLenum,
    pub components: Components,
    pub width: usize,
}

impl Default for TableShape {
    fn default() -> Self {
        Self { internal_format: gl::RGBA, components: Components::Rgba, width: 0 }
    }
}

/// The places of colour tables in the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableStage {
    First,
    PostConvolution,
    PostColorMatrix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilterKind {
    D1,
    D2,
    Separable,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FilterBorder {
    #[default]
    Reduce,
    Constant,
    Replicate,
}

#[derive(Clone, Copy, Default)]
pub struct TableModes {
    pub enabled: bool,
    /// Applied to entries as they are loaded.
    pub load: ScaleBias,
}

#[derive(Clone, Copy, Default)]
pub struct FilterModes {
    pub enabled: bool,
    /// Applied to weights as they are loaded.
    pub load: ScaleBias,
    pub border: FilterBorder,
    pub border_color: [f32; 4],
}

impl FilterModes {
    fn border_mode(&self) -> BorderMode {
        match self.border {
            FilterBorder::Reduce => BorderMode::Reduce,
            FilterBorder::Constant => BorderMode::Constant(self.border_color),
            FilterBorder::Replicate => BorderMode::Replicate,
        }
    }
}

/// What `GL_PIXEL_MODE_BIT` saves, besides the read buffer.
#[derive(Clone, Copy)]
pub struct PixelModes {
    pub transfer: Transfer,
    pub zoom: [f32; 2],
    /// By [`TableStage`].
    pub tables: [TableModes; 3],
    /// By [`FilterKind`].
    pub filters: [FilterModes; 3],
    pub post_convolution: ScaleBias,
    pub post_color_matrix: ScaleBias,
    /// Whether each of these two stages is enabled.
    pub histogram: bool,
    pub minmax: bool,
}

impl Default for PixelModes {
    fn default() -> Self {
        Self {
            transfer: Transfer::IDENTITY,
            zoom: [1.0; 2],
            tables: Default::default(),
            filters: Default::default(),
            post_convolution: ScaleBias::IDENTITY,
            post_color_matrix: ScaleBias::IDENTITY,
            histogram: false,
            minmax: false,
        }
    }
}

/// A filter, a histogram or a minmax table, with the internal format that it was given.
pub struct ImagingStage<T> {
    pub internal_format: GLenum,
    /// Pixels go no further.
    pub sink: bool,
    pub data: T,
}

impl<T> ImagingStage<T> {
    fn new(data: T) -> Self {
        Self { internal_format: gl::RGBA, sink: false, data }
    }
}

pub struct PixelState {
    pub pack: Packing,
    pub unpack: Packing,
    pub modes: PixelModes,
    pub maps: PixelMaps,
    /// By [`TableStage`].
    pub tables: [Table; 3],
    /// The proxies of colour tables, palettes and the histogram, by target.
    pub proxies: rustc_hash::FxHashMap<GLenum, TableShape>,
    /// By [`FilterKind`].
    pub filters: [ImagingStage<Filter>; 3],
    pub histogram: ImagingStage<Histogram>,
    pub proxy_histogram_sink: bool,
    pub minmax: ImagingStage<Minmax>,
}

impl Default for PixelState {
    fn default() -> Self {
        Self {
            pack: Packing::default(),
            unpack: Packing::default(),
            modes: PixelModes::default(),
            maps: PixelMaps::default(),
            tables: Default::default(),
            proxies: Default::default(),
            filters: std::array::from_fn(|_| ImagingStage::new(Filter::default())),
            histogram: ImagingStage::new(Histogram::new(Components::Rgba, 0)),
            proxy_histogram_sink: false,
            minmax: ImagingStage::new(Minmax::new(Components::Rgba)),
        }
    }
}
