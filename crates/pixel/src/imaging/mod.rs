//! The stages of the imaging subset, which work on whole images of floating-point colours.

mod convolution;
mod statistics;
mod table;

pub use convolution::{BorderMode, Filter};
pub use statistics::{Histogram, Minmax};
pub use table::ColorTable;

use crate::{Components, Format, Image, ScaleBias};

pub type Color = [f32; 4];

/// The pixels of an [`Format::RGBA32F`] image.
pub fn colors(image: &Image) -> &[Color] {
    assert_eq!(image.format(), Format::RGBA32F);
    bytemuck::cast_slice(image.bytes())
}

/// The pixels of an [`Format::RGBA32F`] image.
pub fn colors_mut(image: &mut Image) -> &mut [Color] {
    assert_eq!(image.format(), Format::RGBA32F);
    bytemuck::cast_slice_mut(image.bytes_mut())
}

/// For each of red, green, blue and alpha, the component of a table's or filter's entry that acts on it.
/// Entries keep luminance and intensity in red.
fn acting_components(components: Components) -> [Option<usize>; 4] {
    let stored = Format::array(components, crate::Scalar::Float32).descriptor();
    stored.swizzle.map(|swizzle| stored.source(swizzle.channel()?))
}

/// `color` as it is given back from a table or filter that keeps only `components`; `absent_alpha` fills in for alpha.
fn kept(components: Components, color: Color, absent_alpha: f32) -> Color {
    let acting = acting_components(components);
    std::array::from_fn(|index| match index {
        _ if acting[index] == Some(index) => color[index],
        3 => absent_alpha,
        _ => 0.0,
    })
}

pub fn scale_and_bias(image: &mut Image, scale_bias: &ScaleBias) {
    if *scale_bias != ScaleBias::IDENTITY {
        colors_mut(image).iter_mut().for_each(|color| *color = scale_bias.apply(*color));
    }
}

/// Multiplies each colour by a column-major matrix.
pub fn transform(image: &mut Image, matrix: &[f32; 16]) {
    for color in colors_mut(image) {
        *color = std::array::from_fn(|row| (0..4).map(|column| matrix[column * 4 + row] * color[column]).sum());
    }
}
