//! Picked and weighted pixels: blits, zoom, mipmaps, multisample resolves and accumulation.

use simd::dispatch;

use crate::bands::for_each_band;
use crate::number::Srgb;
use crate::{Converter, Encoding, Format, Kind, Options, View, ViewMut, convert};

/// Where one destination column, row or plane comes from: `weight` of the way from `first` to `second`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tap {
    pub first: u32,
    pub second: u32,
    pub weight: f32,
}

impl Tap {
    pub const fn exact(index: u32) -> Self {
        Self { first: index, second: index, weight: 0.0 }
    }

    /// The two texels around `position`, in texel units with centres at halves, within `0..size`.
    pub fn linear(position: f64, size: u32) -> Self {
        let position = (position - 0.5).clamp(0.0, f64::from(size - 1));
        let first = position as u32;
        Self { first, second: (first + 1).min(size - 1), weight: (position - f64::from(first)) as f32 }
    }

    fn terms(self) -> impl Iterator<Item = (u32, f32)> {
        [(self.first, 1.0 - self.weight), (self.second, self.weight)].into_iter().filter(|term| term.1 != 0.0)
    }
}

/// Gives each pixel of one plane the source pixel at the `first` of its column's and its row's tap.
/// The source is not a bitmap.
pub fn pick(source: View<'_>, destination: ViewMut<'_>, columns: &[Tap], rows: &[Tap], options: &Options<'_>) {
    fn gather<const BYTES: usize>(row: &[u8], columns: &[Tap], picked: &mut [u8]) {
        let row = row.as_chunks::<BYTES>().0;
        for (pixel, tap) in picked.as_chunks_mut().0.iter_mut().zip(columns) {
            *pixel = row[tap.first as usize];
        }
    }
    let Some(start) = columns.first().map(|tap| tap.first as usize) else { return };
    let bytes = source.encoding().bytes();
    let gather = match bytes {
        1 => gather::<1>,
        2 => gather::<2>,
        3 => gather::<3>,
        4 => gather::<4>,
        6 => gather::<6>,
        8 => gather::<8>,
        12 => gather::<12>,
        16 => gather::<16>,
        _ => unreachable!("no pixel has {bytes} bytes"),
    };
    let contiguous = columns.windows(2).all(|pair| pair[1].first == pair[0].first + 1);
    let converter = Converter::new(source.encoding(), destination.encoding(), options);
    for_each_band(destination, converter.pixel_cost(), &|band| {
        let mut picked = vec![0; if contiguous { 0 } else { columns.len() * bytes }];
        band.for_each_row(|y, _, destination| {
            let row = source.row(rows[y as usize].first, 0);
            let pixels = if contiguous {
                &row[start * bytes..][..columns.len() * bytes]
            } else {
                gather(row, columns, &mut picked);
                &picked
            };
            converter.row(pixels, destination, columns.len());
        });
    });
}

/// Filters normalized or floating-point colours, with one tap for each column and row. `planes` gives the weighted
/// planes of the source that make up a plane of the destination.
pub fn filter<Planes: Iterator<Item = (u32, f32)>>(
    source: View<'_>,
    destination: ViewMut<'_>,
    [columns, rows]: [&[Tap]; 2],
    planes: impl Fn(u32) -> Planes + Sync,
) {
    let (Some(start), Some(last)) =
        (columns.iter().map(|tap| tap.first).min(), columns.iter().map(|tap| tap.second).max())
    else {
        return;
    };
    let span = (last - start + 1) as usize;
    let source = source.region([start, 0, 0], crate::Extent { width: span as u32, ..source.extent() });
    let decoder = Converter::new(source.encoding(), Format::RGBA32F.into(), &Options::PLAIN);
    let encoder = Converter::new(Format::RGBA32F.into(), destination.encoding(), &Options::PLAIN);
    for_each_band(destination, 64, &|band| {
        let mut decoded = vec![0f32; span * 4];
        let mut sum = vec![0f32; span * 4];
        let mut filtered = vec![[0f32; 4]; columns.len()];
        band.for_each_row(|y, z, destination| {
            sum.fill(0.0);
            for (plane, plane_weight) in planes(z) {
                for (row, row_weight) in rows[y as usize].terms() {
                    decoder.row(source.row(row, plane), bytemuck::cast_slice_mut(&mut decoded), span);
                    let weight = plane_weight * row_weight;
                    sum.iter_mut().zip(&decoded).for_each(|(sum, value)| *sum += value * weight);
                }
            }
            let sum = sum.as_chunks::<4>().0;
            for (pixel, tap) in filtered.iter_mut().zip(columns) {
                let a = sum[(tap.first - start) as usize];
                let b = sum[(tap.second - start) as usize];
                let mix = |index: usize| a[index] * (1.0 - tap.weight) + b[index] * tap.weight;
                *pixel = if tap.weight == 0.0 { a } else { std::array::from_fn(mix) };
            }
            encoder.row(bytemuck::cast_slice(&filtered), destination, columns.len());
        });
    });
}

/// Whether each channel is an unsigned normalized byte.
fn has_byte_colors(encoding: &Encoding) -> bool {
    let mut channels = encoding.descriptor.channels.iter().flatten();
    encoding.is_color() && channels.all(|channel| channel.kind == Kind::Unorm && channel.bits == 8)
}

/// The rounded mean of each byte of four words. Taking every other byte leaves each room for its sum to carry into.
#[inline(always)]
fn mean_of_bytes(words: [u32; 4]) -> u32 {
    const EVEN: u32 = 0x00ff_00ff;
    let mean = |shift: u32| {
        let [a, b, c, d] = words.map(|word| (word >> shift) & EVEN);
        (((a + b + c + d + 0x0002_0002) >> 2) & EVEN) << shift
    };
    mean(0) | mean(8)
}

/// The same for sRGB colours, whose last byte is linear.
#[inline(always)]
fn mean_of_srgb(srgb: &Srgb, words: [u32; 4]) -> u32 {
    let mean = |shift: u32| {
        let [a, b, c, d] = words.map(|word| srgb.decode((word >> shift) as u8));
        u32::from(srgb.encode(((a + b) + (c + d)) * 0.25)) << shift
    };
    mean(0) | mean(8) | mean(16) | (mean_of_bytes(words) & 0xff00_0000)
}

/// Sets each pixel of `row` to the `mean` of two pixels of `lower` and two of `upper`.
#[inline(always)]
fn halve_row<const BYTES: usize>([lower, upper]: [&[u8]; 2], row: &mut [u8], mean: impl Fn([u32; 4]) -> u32) {
    let pairs = |row| <[u8]>::as_chunks::<BYTES>(row).0.as_chunks::<2>().0;
    let word =
        |pixel: [u8; BYTES]| u32::from_le_bytes(std::array::from_fn(|at| if at < BYTES { pixel[at] } else { 0 }));
    for (pixel, (&[a, b], &[c, d])) in
        row.as_chunks_mut::<BYTES>().0.iter_mut().zip(pairs(lower).iter().zip(pairs(upper)))
    {
        pixel.copy_from_slice(&mean([word(a), word(b), word(c), word(d)]).to_le_bytes()[..BYTES]);
    }
}

/// [`minify`] for byte colours whose width and height are both halved exactly.
fn halve(source: View<'_>, destination: ViewMut<'_>) {
    let level = simd::level();
    let bytes = source.encoding().bytes();
    let srgb = source.encoding().descriptor.srgb.then(Srgb::tables);
    for_each_band(destination, if srgb.is_some() { 64 } else { 4 * bytes }, &|band| {
        band.for_each_row(|y, z, row| {
            let rows = [source.row(2 * y, z), source.row(2 * y + 1, z)];
            match (srgb, bytes) {
                (Some(srgb), _) => halve_row::<4>(rows, row, |words| mean_of_srgb(srgb, words)),
                (_, 1) => dispatch!(level, _simd => halve_row::<1>(rows, row, mean_of_bytes)),
                (_, 2) => dispatch!(level, _simd => halve_row::<2>(rows, row, mean_of_bytes)),
                _ => dispatch!(level, _simd => halve_row::<4>(rows, row, mean_of_bytes)),
            }
        });
    });
}

/// Makes the next mipmap level. `borders` is the width of the border along each axis. Sizes that are equal on both
/// sides, such as the layers of an array, are not filtered.
pub fn minify(source: View<'_>, destination: ViewMut<'_>, borders: [u32; 3]) {
    let from = source.extent();
    let to = destination.extent();
    let halved = from.width == to.width * 2 && from.height == to.height * 2 && from.depth == to.depth;
    let encoding = source.encoding();
    if halved && borders == [0; 3] && has_byte_colors(&encoding) && (!encoding.descriptor.srgb || encoding.bytes() == 4)
    {
        return halve(source, destination);
    }
    let taps = |from: u32, to: u32, border: u32| -> Vec<Tap> {
        let ratio = f64::from(from - 2 * border) / f64::from(to - 2 * border);
        let tap = |index: u32| match index {
            0 if border > 0 => Tap::exact(0),
            _ if index >= to - border => Tap::exact(from - 1),
            _ => Tap::linear((f64::from(index - border) + 0.5) * ratio + f64::from(border), from),
        };
        (0..to).map(tap).collect()
    };
    let columns = taps(from.width, to.width, borders[0]);
    let rows = taps(from.height, to.height, borders[1]);
    let planes = taps(from.depth, to.depth, borders[2]);
    if source.encoding().is_integer() {
        let mut destination = destination;
        for (z, tap) in (0..).zip(planes) {
            pick(source.plane(tap.first), destination.reborrow().plane(z), &columns, &rows, &Options::PLAIN);
        }
        return;
    }
    let source = source.reinterpret(Encoding::depth_as_red);
    let destination = destination.reinterpret(Encoding::depth_as_red);
    filter(source, destination, [&columns, &rows], |z| planes[z as usize].terms());
}

/// Combines the planes of `samples` into one: colours are averaged; integers, depth and stencil take sample 0.
pub fn resolve(samples: View<'_>, destination: ViewMut<'_>) {
    let encoding = samples.encoding();
    let extent = samples.extent();
    if extent.depth == 1 || !encoding.is_color() || encoding.is_integer() {
        return convert(samples.plane(0), destination, &Options::PLAIN);
    }
    if extent.depth == 4 && has_byte_colors(&encoding) && !encoding.descriptor.srgb {
        let level = simd::level();
        let converter = Converter::new(encoding, destination.encoding(), &Options::PLAIN);
        return for_each_band(destination, 16, &|band| {
            let mut mean = vec![0; samples.layout().row_bytes()];
            band.for_each_row(|y, _, row| {
                let rows = [0, 1, 2, 3].map(|sample| samples.row(y, sample));
                dispatch!(level, _simd => average_rows(rows, &mut mean));
                converter.row(&mean, row, extent.width as usize);
            });
        });
    }
    let identity = |size: u32| (0..size).map(Tap::exact).collect::<Vec<_>>();
    let taps = [identity(extent.width), identity(extent.height)];
    let planes = |_| (0..extent.depth).map(|sample| (sample, 1.0 / extent.depth as f32));
    filter(samples, destination, [&taps[0], &taps[1]], planes);
}

#[inline(always)]
fn average_rows([a, b, c, d]: [&[u8]; 4], mean: &mut [u8]) {
    for ((((mean, a), b), c), d) in mean.iter_mut().zip(a).zip(b).zip(c).zip(d) {
        *mean = ((u16::from(*a) + u16::from(*b) + u16::from(*c) + u16::from(*d) + 2) >> 2) as u8;
    }
}

/// Sets each colour of `sums` to itself times `scale`, plus `bias`, plus the colour of `addend` times its factor.
pub fn accumulate(sums: ViewMut<'_>, scale: f32, bias: f32, addend: Option<(View<'_>, f32)>) {
    let width = sums.extent().width as usize;
    let floats = Encoding::from(Format::RGBA32F);
    let decoder = Converter::new(sums.encoding(), floats, &Options::PLAIN);
    let encoder = Converter::new(floats, sums.encoding(), &Options::PLAIN);
    let addend = addend.map(|(view, factor)| (Converter::new(view.encoding(), floats, &Options::PLAIN), view, factor));
    for_each_band(sums, 64, &|band| {
        let mut values = vec![0f32; width * 4];
        let mut colors = vec![0f32; width * 4];
        band.for_each_row(|y, z, row| {
            decoder.row(row, bytemuck::cast_slice_mut(&mut values), width);
            values.iter_mut().for_each(|value| *value = *value * scale + bias);
            if let Some((decoder, view, factor)) = &addend {
                decoder.row(view.row(y, z), bytemuck::cast_slice_mut(&mut colors), width);
                values.iter_mut().zip(&colors).for_each(|(value, color)| *value += color * factor);
            }
            encoder.row(bytemuck::cast_slice(&values), row, width);
        });
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Extent, Image};

    fn image(format: Format, extent: Extent, bytes: &[u8]) -> Image {
        let mut image = Image::new(format, extent).unwrap();
        image.bytes_mut()[..bytes.len()].copy_from_slice(bytes);
        image
    }

    fn minified(source: &Image, extent: Extent, borders: [u32; 3]) -> Vec<u8> {
        let mut next = image(source.format(), extent, &[]);
        minify(source.view(), next.view_mut(), borders);
        next.bytes().to_vec()
    }

    #[test]
    fn a_mipmap_is_the_mean_of_four_texels() {
        let texels = [0, 255, 8, 1, 4, 255, 8, 1, 8, 255, 0, 1, 12, 255, 0, 0];
        let source = image(Format::RGBA8, Extent::new(2, 2, 1), &texels);
        assert_eq!(minified(&source, Extent::new(1, 1, 1), [0; 3]), [6, 255, 4, 1]);
    }

    #[test]
    fn exact_halving_is_within_one_of_the_filter() {
        let texels: Vec<u8> =
            (0..74 * 2 * 4).map(|index: u32| (index.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
        for format in [Format::R8, Format::LA8, Format::RGBA8, Format::SRGBA8] {
            let source = image(format, Extent::new(74, 2, 1), &texels[..74 * 2 * format.bytes()]);
            let mut filtered = image(format, Extent::new(37, 1, 1), &[]);
            let taps: Vec<_> = (0..37).map(|index| Tap::linear(f64::from(2 * index + 1), 74)).collect();
            filter(source.view(), filtered.view_mut(), [&taps, &taps[..1]], |_| std::iter::once((0, 1.0)));
            let halved = minified(&source, filtered.extent(), [0; 3]);
            assert!(halved.iter().zip(filtered.row(0, 0)).all(|(a, b)| a.abs_diff(*b) <= 1), "{format:?}");
        }
    }

    #[test]
    fn srgb_is_filtered_as_linear_light() {
        let source = image(Format::SL8, Extent::new(2, 1, 1), &[0, 255]);
        assert_eq!(minified(&source, Extent::new(1, 1, 1), [0; 3]), [188]);
    }

    #[test]
    fn a_border_stays_apart_from_the_interior() {
        let source = image(Format::R8, Extent::new(6, 1, 1), &[200, 0, 10, 20, 30, 100]);
        assert_eq!(minified(&source, Extent::new(4, 1, 1), [1, 0, 0]), [200, 5, 25, 100]);
    }

    #[test]
    fn a_resolve_averages_colours_but_not_integers() {
        for (format, expected) in [(Format::R8, 25), (Format::R8UI, 10)] {
            let samples = image(format, Extent::new(1, 1, 4), &[10, 20, 30, 40]);
            let mut resolved = image(format, Extent::new(1, 1, 1), &[]);
            resolve(samples.view(), resolved.view_mut());
            assert_eq!(resolved.row(0, 0), [expected]);
        }
    }
}
