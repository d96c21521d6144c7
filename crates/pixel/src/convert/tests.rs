//! Holds the fast routes to the general pipeline, and the general pipeline to known values.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::{DataType, Extent, Format, Image, Layout, Order, Packing, PixelMap, ScaleBias};

/// Memory that ends, or starts, at a page that faults when it is touched.
struct Guarded {
    mapping: *mut u8,
    mapped: usize,
    start: usize,
    len: usize,
}

impl Guarded {
    fn new(contents: &[u8], at_end: bool) -> Self {
        const PAGE: usize = 64 << 10;
        let len = contents.len();
        let usable = contents.len().next_multiple_of(PAGE);
        let mapped = usable + 2 * PAGE;
        // SAFETY: a fresh mapping is made, and only pages inside it are opened.
        let mapping = unsafe {
            let mapping = libc::mmap(std::ptr::null_mut(), mapped, 0, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(mapping.add(PAGE), usable, libc::PROT_READ | libc::PROT_WRITE), 0);
            mapping.cast()
        };
        let mut guarded = Self { mapping, mapped, start: PAGE + if at_end { usable - len } else { 0 }, len };
        guarded.bytes().copy_from_slice(contents);
        guarded
    }

    fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the range lies in the open pages of the mapping.
        unsafe { std::slice::from_raw_parts_mut(self.mapping.add(self.start), self.len) }
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made.
        unsafe { libc::munmap(self.mapping.cast(), self.mapped) };
    }
}

fn client_encodings() -> Vec<Encoding> {
    use DataType as T;
    let packed = [[3, 3, 2, 0], [5, 6, 5, 0], [4, 4, 4, 4], [5, 5, 5, 1], [8, 8, 8, 8], [10, 10, 10, 2]];
    let types = [T::U8, T::I8, T::U16, T::I16, T::U32, T::I32, T::F16, T::F32, T::Bitmap]
        .into_iter()
        .chain([T::PackedFloat, T::SharedExponent, T::Depth24Stencil8, T::Depth32Stencil8])
        .chain(packed.into_iter().flat_map(|widths| [false, true].map(|reversed| T::Packed { widths, reversed })));
    let encodings = types.flat_map(|ty| {
        let colors =
            Order::ALL.into_iter().flat_map(move |order| [false, true].map(|int| Encoding::color(order, ty, int)));
        colors.chain([Encoding::depth(ty), Encoding::stencil(ty), Encoding::depth_stencil(ty)])
    });
    encodings.flatten().collect()
}

/// Every upload and read-back that GL allows, as `(source, destination)`.
fn pairs() -> Vec<(Encoding, Encoding)> {
    let mut pairs = Vec::new();
    for client in client_encodings() {
        for stored in Format::all().map(|format| Encoding::from(format.linear())) {
            let shares = |part: fn(&Encoding) -> bool| part(&client) && part(&stored);
            if (shares(Encoding::is_color) && client.is_integer() == stored.is_integer())
                || shares(|encoding| encoding.descriptor.depth.is_some())
                || shares(|encoding| encoding.descriptor.stencil.is_some())
            {
                pairs.extend([(client, stored), (stored, client)]);
            }
        }
    }
    pairs
}

const SCALED: Transfer = Transfer {
    color: ScaleBias { scale: [0.5, 1.0, -1.0, 3.0], bias: [0.0, 0.1, 0.9, 0.0] },
    depth_scale: 0.5,
    index_offset: 3,
    ..Transfer::IDENTITY
};

/// Random bytes, in which every other word is a float near [0, 1] so that not all values saturate.
fn noise(len: usize, mut seed: u64) -> Vec<u8> {
    let mut word = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let bits = (seed >> 32) as u32;
        if seed & (1 << 31) == 0 { bits } else { (bits as f32 / 3.5e9 - 0.1).to_bits() }
    };
    (0..len.div_ceil(4)).flat_map(|_| word().to_le_bytes()).take(len).collect()
}

/// Zeroes what a conversion leaves undefined: padding, and the payload of NaNs that went through arithmetic.
fn canonical(mut memory: Vec<u8>, layout: Layout) -> Vec<u8> {
    let mut view = ViewMut::new(&mut memory, layout);
    let used = layout
        .encoding
        .descriptor
        .channels
        .iter()
        .flatten()
        .fold(0u128, |used, channel| used | (u128::from(channel.mask()) << channel.offset));
    if layout.encoding.bits.is_none() && !layout.encoding.swap_bytes && !layout.encoding.descriptor.shared_exponent {
        for (y, z) in (0..layout.extent.height).flat_map(|y| (0..layout.extent.depth).map(move |z| (y, z))) {
            for pixel in view.row_mut(y, z).chunks_mut(layout.encoding.bytes()) {
                pixel.iter_mut().zip(used.to_le_bytes()).for_each(|(byte, used)| *byte &= used);
            }
        }
    }
    memory
}

/// Checks that every level's chosen route gives the bytes of the general pipeline at the lowest level.
fn check(source: Layout, destination: Layout, options: &Options<'_>, seed: u64) {
    let mut input = Guarded::new(&noise(source.end().unwrap(), seed), seed.is_multiple_of(2));
    let input = View::new(input.bytes(), source);
    let run = |converter: Converter<'_>| {
        let mut output = Guarded::new(&noise(destination.end().unwrap(), !seed), seed % 4 < 2);
        for_each_band(ViewMut::new(output.bytes(), destination), 1, &|band| {
            band.for_each_row(|y, z, row| converter.row(input.row(y, z), row, source.extent.width as usize));
        });
        canonical(output.bytes().to_vec(), destination)
    };
    let converter = |level| Converter::at_level(level, source.encoding, destination.encoding, options);
    let expected = run(Converter { route: Route::General, ..converter(Level::all()[0]) });
    for level in Level::all() {
        assert!(run(converter(level)) == expected, "{level:?}\n{source:?}\n{destination:?}\n{options:?}");
    }
}

#[test]
fn every_fast_route_equals_the_general_pipeline() {
    let extent = Extent::new(271, 1, 1);
    let mut checked = 0;
    for options in [Options::PLAIN, Options { transfer: &SCALED, ..Options::PLAIN }] {
        for (seed, (source, destination)) in pairs().into_iter().enumerate() {
            if !matches!(Converter::new(source, destination, &options).route, Route::General) {
                check(Layout::tight(source, extent), Layout::tight(destination, extent), &options, seed as u64);
                checked += 1;
            }
        }
    }
    assert!(checked > 100);
}

#[test]
fn widening_is_exact_for_every_value() {
    let pixels: Vec<u16> = (0..=u16::MAX).collect();
    for (order, widths) in [(Order::Rgb, [5, 6, 5, 0]), (Order::Bgra, [5, 5, 5, 1]), (Order::Rgba, [4, 4, 4, 4])] {
        let source = Encoding::color(order, DataType::Packed { widths, reversed: false }, false).unwrap();
        let fast = Converter::new(source, Format::RGBA8.into(), &Options::PLAIN);
        assert!(matches!(fast.route, Route::Pass(Pass::Kernel(_))));
        let [fast, general] = [Converter { route: Route::General, ..fast }, fast].map(|converter| {
            let mut output = vec![0; pixels.len() * 4];
            converter.row(bytemuck::cast_slice(&pixels), &mut output, pixels.len());
            output
        });
        assert!(fast == general, "{widths:?}");
    }
}

prop_compose! {
    fn packings()(
        flags in any::<[bool; 3]>(),
        alignment in select(&[1u32, 2, 4, 8][..]),
        row_length in select(&[0u32, 150, 153][..]),
        image_height in select(&[0u32, 3, 5][..]),
        skips in [0..9u32, 0..3u32, 0..2u32],
    ) -> Packing {
        let [swap_bytes, lsb_first, invert] = flags;
        let [skip_pixels, skip_rows, skip_images] = skips;
        let skips = Packing { skip_pixels, skip_rows, skip_images, ..Packing::TIGHT };
        Packing { swap_bytes, lsb_first, invert, alignment, row_length, image_height, ..skips }
    }
}

/// All pairs, with those that have a fast route making up half of the draws.
fn weighted_pairs() -> impl Strategy<Value = (Encoding, Encoding)> {
    let is_fast =
        |pair: &(Encoding, Encoding)| !matches!(Converter::new(pair.0, pair.1, &Options::PLAIN).route, Route::General);
    prop_oneof![select(pairs()), select(pairs().into_iter().filter(is_fast).collect::<Vec<_>>())]
}

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn routes_and_levels_agree_under_every_store_mode(
        (source, destination) in weighted_pairs(),
        packing in packings(),
        [width, height, depth] in [1..150u32, 1..4u32, 1..3u32],
        scaled in proptest::bool::weighted(0.2),
        seed in any::<u64>(),
    ) {
        let layout = |encoding| packing.layout(encoding, Extent::new(width, height, depth), 3).unwrap();
        let options = Options { transfer: if scaled { &SCALED } else { &Transfer::IDENTITY }, ..Options::PLAIN };
        check(layout(source), layout(destination), &options, seed);
    }
}

/// Converts one row into a destination that starts as `initial`.
fn converted(source: Encoding, bytes: &[u8], destination: Encoding, initial: &[u8], options: &Options<'_>) -> Vec<u8> {
    let mut output = initial.to_vec();
    Converter::new(source, destination, options).row(bytes, &mut output, initial.len() / destination.bytes());
    output
}

fn to_rgba8(order: Order, data_type: DataType, bytes: &[u8]) -> Vec<u8> {
    let source = Encoding::color(order, data_type, false).unwrap();
    converted(source, bytes, Format::RGBA8.into(), &[7; 4], &Options::PLAIN)
}

#[test]
fn components_land_where_their_format_says() {
    let packed = |widths, reversed| DataType::Packed { widths, reversed };
    assert_eq!(to_rgba8(Order::Abgr, DataType::U8, &[1, 2, 3, 4]), [4, 3, 2, 1]);
    assert_eq!(to_rgba8(Order::Green, DataType::U16, &[0x80, 0x80]), [0, 128, 0, 255]);
    assert_eq!(to_rgba8(Order::LuminanceAlpha, DataType::I8, &[127, 0x80]), [255, 255, 255, 0]);
    assert_eq!(to_rgba8(Order::Rgb, packed([3, 3, 2, 0], false), &[0b1110_0001]), [255, 0, 85, 255]);
    assert_eq!(to_rgba8(Order::Bgra, packed([5, 5, 5, 1], true), &[0x1f, 0x80]), [0, 0, 255, 255]);
    assert_eq!(to_rgba8(Order::Rgba, packed([8, 8, 8, 8], false), &[1, 2, 3, 4]), [4, 3, 2, 1]);
    assert_eq!(to_rgba8(Order::Red, DataType::F32, &f32::NAN.to_le_bytes()), [0, 0, 0, 255]);
}

#[test]
fn integers_saturate() {
    let source = Encoding::color(Order::Rgba, DataType::I16, true).unwrap();
    let pixel = bytemuck::cast::<[i16; 4], [u8; 8]>([-200, 200, 300, -1]);
    let to = |data_type| Encoding::color(Order::Rgba, data_type, true).unwrap();
    assert_eq!(converted(source, &pixel, to(DataType::U8), &[0; 4], &Options::PLAIN), [0, 200, 255, 0]);
    assert_eq!(converted(source, &pixel, to(DataType::I8), &[0; 4], &Options::PLAIN), [0x80, 127, 127, 0xff]);
}

#[test]
fn what_is_not_written_is_kept() {
    let stencil = Encoding::stencil(DataType::U8).unwrap();
    let masked = Options { mask: WriteMask { index: 0x0f, ..WriteMask::ALL }, ..Options::PLAIN };
    assert_eq!(converted(stencil, &[0xab], Format::Z24S8.into(), &[1, 2, 3, 0x44], &masked), [1, 2, 3, 0x4b]);
    let depth = Encoding::depth(DataType::U16).unwrap();
    assert_eq!(converted(depth, &[0xff; 2], Format::Z24S8.into(), &[1, 2, 3, 4], &Options::PLAIN), [255, 255, 255, 4]);
}

#[test]
fn bitmap_indices_go_through_the_maps() {
    let mut maps = PixelMaps::default();
    maps.index_to_color[0] = PixelMap::new(vec![0.0, 0.2, 0.4, 1.0]).unwrap();
    let transfer = Transfer { index_shift: 1, index_offset: 1, ..Transfer::IDENTITY };
    let options = Options { transfer: &transfer, maps: Some(&maps), ..Options::PLAIN };
    let packing = Packing { skip_pixels: 7, ..Packing::default() };
    let layout = packing.layout(Encoding::color_index(DataType::Bitmap).unwrap(), Extent::new(3, 1, 1), 1).unwrap();
    let mut image = Image::new(Format::R8, layout.extent).unwrap();
    convert(View::new(&[0b0000_0001, 0b0100_0000], layout), image.view_mut(), &options);
    assert_eq!(image.row(0, 0), [255, 51, 255]);
}

#[test]
fn a_large_image_is_converted_in_every_band() {
    for extent in [Extent::new(509, 263, 2), Extent::new(512, 263, 1)] {
        let layout =
            Packing::default().layout(Encoding::color(Order::Bgr, DataType::U8, false).unwrap(), extent, 3).unwrap();
        let bytes = noise(layout.end().unwrap(), 1);
        let source = View::new(&bytes, layout);
        let mut image = Image::new(Format::RGBA8, extent).unwrap();
        convert(source, image.view_mut(), &Options::PLAIN);
        for (y, z) in (0..263).flat_map(|y| (0..extent.depth).map(move |z| (y, z))) {
            let expected: Vec<u8> = source.row(y, z).chunks(3).flat_map(|bgr| [bgr[2], bgr[1], bgr[0], 255]).collect();
            assert_eq!(image.row(y, z), expected);
        }
    }
}
