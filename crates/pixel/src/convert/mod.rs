//! The one converter behind uploads, read-backs, copies and blits.
//!
//! It has three routes: a copy, SIMD kernels (`shuffle`, `kernels`), and the `general` pipeline, which can do
//! everything and is what the tests hold the other two to.

mod channel;
mod general;
mod kernels;
mod shuffle;
#[cfg(test)]
mod tests;
mod words;

use simd::Level;

use crate::bands::for_each_band;
use crate::{Channel, Components, Encoding, Kind, PixelMaps, Transfer, View, ViewMut};
use kernels::Kernel;
use shuffle::Shuffle;

/// The parts of destination pixels that are written; the others keep their value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WriteMask {
    pub color: [bool; 4],
    pub depth: bool,
    /// A bit mask for stencil and colour indices.
    pub index: u32,
}

impl WriteMask {
    pub const ALL: Self = Self { color: [true; 4], depth: true, index: !0 };
}

/// What happens to pixels between their source and their destination.
#[derive(Clone, Copy, Debug)]
pub struct Options<'a> {
    pub transfer: &'a Transfer,
    /// Without maps no look-up is made, and colour indices cannot become colours.
    pub maps: Option<&'a PixelMaps>,
    /// Limit colours and depth to [0, 1] even when the destination could hold more.
    pub clamp: bool,
    /// A destination's luminance is red + green + blue, instead of red.
    pub sum_luminance: bool,
    pub mask: WriteMask,
}

impl Options<'_> {
    pub const PLAIN: Self =
        Self { transfer: &Transfer::IDENTITY, maps: None, clamp: false, sum_luminance: false, mask: WriteMask::ALL };
}

/// A conversion that is a single loop.
enum Pass {
    Shuffle(Shuffle),
    Kernel(Kernel),
}

impl Pass {
    fn new(plan: &Plan<'_>, level: Level) -> Option<Self> {
        Shuffle::new(plan, level).map(Self::Shuffle).or_else(|| Kernel::new(plan).map(Self::Kernel))
    }

    #[inline]
    fn row(&self, level: Level, source: &[u8], destination: &mut [u8]) {
        match self {
            Self::Shuffle(shuffle) => shuffle.row(level, source, destination),
            Self::Kernel(kernel) => kernel.row(level, source, destination),
        }
    }
}

enum Route {
    Copy,
    Pass(Pass),
    /// A shuffle and a kernel, in either order, with pixels of `bytes` between them.
    TwoPasses {
        first: Pass,
        second: Pass,
        bytes: usize,
    },
    General,
}

/// A conversion between two encodings, planned once and run on many rows.
///
/// Colour, depth and stencil are each converted when both sides have them; what the source lacks, the destination
/// keeps. sRGB is decoded and encoded where the encodings say so.
pub struct Converter<'a> {
    plan: Plan<'a>,
    route: Route,
    level: Level,
}

/// A conversion, with the options that can have no effect removed.
#[derive(Clone, Copy)]
struct Plan<'a> {
    source: Encoding,
    destination: Encoding,
    options: Options<'a>,
    /// Colours or depth pass through more than a change of number format.
    arithmetic: bool,
}

impl<'a> Plan<'a> {
    fn new(mut source: Encoding, mut destination: Encoding, mut options: Options<'a>) -> Self {
        let from = source.descriptor;
        let to = destination.descriptor;
        let has_luminance = |components| matches!(components, Components::Luminance | Components::LuminanceAlpha);
        options.sum_luminance &= has_luminance(to.components) && !destination.is_integer();
        options.clamp &= to.kind() != Kind::Unorm && !destination.is_integer();
        let transfers = match to.depth {
            Some(_) => options.transfer.changes_depth(),
            None => destination.is_color() && !destination.is_integer() && options.transfer.changes_color(),
        };
        let clamps = options.clamp && from.kind() != Kind::Unorm;
        let arithmetic = transfers || clamps || options.sum_luminance;
        if from.srgb && to.srgb && !arithmetic && from.components == to.components {
            source = source.linear();
            destination = destination.linear();
        }
        Self { source, destination, options, arithmetic }
    }

    /// For each channel of the destination, the component of RGBA that it takes and the source's channel for that.
    fn channels(&self) -> impl Iterator<Item = (Channel, usize, Option<Channel>)> + '_ {
        let from = &self.source.descriptor;
        let to = &self.destination.descriptor;
        (0..4).filter_map(|index| {
            let component = to.source(index)?;
            Some((to.channels[index]?, component, from.component(component)))
        })
    }

    /// Whether each channel of the destination is one of the source, at most in another number format, or a constant.
    fn only_moves_channels(&self) -> bool {
        let from = &self.source.descriptor;
        let to = &self.destination.descriptor;
        let same_meaning = (self.source.is_color() && self.destination.is_color())
            || (from.depth.is_some() && to.depth.is_some() && to.stencil.is_none());
        same_meaning
            && !self.arithmetic
            && self.options.mask == WriteMask::ALL
            && !(from.srgb || to.srgb || from.shared_exponent || to.shared_exponent)
    }

    /// Splits a change of both order and number format in two, so that the narrower numbers are the ones shuffled.
    fn in_two_passes(&self, level: Level) -> Option<Route> {
        let first_channel =
            |encoding: &Encoding| encoding.descriptor.channels[0].filter(|_| self.only_moves_channels());
        let from = first_channel(&self.source)?;
        let to = first_channel(&self.destination)?;
        let (mut between, wide, narrow) =
            if from.bits > to.bits { (self.source, from, to) } else { (self.destination, to, from) };
        if wide.bits != 32 || !matches!(narrow.bits, 8 | 16) || !between.is_color() || between.swap_bytes {
            return None;
        }
        for channel in between.descriptor.channels.iter_mut().flatten() {
            *channel = Channel { offset: channel.offset / 32 * narrow.bits, ..narrow };
        }
        between.descriptor.bytes /= 32 / narrow.bits;
        let first = Pass::new(&Plan { destination: between, ..*self }, level)?;
        let second = Pass::new(&Plan { source: between, ..*self }, level)?;
        let shuffles = [&first, &second].map(|pass| matches!(pass, Pass::Shuffle(_)));
        (shuffles[0] != shuffles[1]).then_some(Route::TwoPasses { first, second, bytes: between.bytes() })
    }

    fn is_copy(&self) -> bool {
        let source = &self.source;
        let destination = &self.destination;
        if source.bytes() != destination.bytes() || source.swap_bytes || destination.swap_bytes {
            return false;
        }
        if self.only_moves_channels() {
            return self.channels().all(|(to, _, from)| from == Some(to));
        }
        source.descriptor == destination.descriptor
            && source.bits.or(destination.bits).is_none()
            && source.index == destination.index
            && !self.arithmetic
            && self.options.mask == WriteMask::ALL
            && (source.is_color() || *self.options.transfer == Transfer::IDENTITY)
    }
}

impl<'a> Converter<'a> {
    pub fn new(source: Encoding, destination: Encoding, options: &Options<'a>) -> Self {
        Self::at_level(simd::level(), source, destination, options)
    }

    fn at_level(level: Level, source: Encoding, destination: Encoding, options: &Options<'a>) -> Self {
        let plan = Plan::new(source, destination, *options);
        let route = if plan.is_copy() {
            Route::Copy
        } else {
            Pass::new(&plan, level).map(Route::Pass).or_else(|| plan.in_two_passes(level)).unwrap_or(Route::General)
        };
        Self { plan, route, level }
    }

    /// Converts `width` pixels. Each slice is exactly as long as they are.
    #[inline]
    pub fn row(&self, source: &[u8], destination: &mut [u8], width: usize) {
        match &self.route {
            Route::Copy => destination.copy_from_slice(source),
            Route::Pass(pass) => pass.row(self.level, source, destination),
            Route::TwoPasses { first, second, bytes } => {
                const PIXELS: usize = 256;
                let from = self.plan.source.bytes();
                let to = self.plan.destination.bytes();
                let mut between = [0; PIXELS * 8];
                for (source, destination) in source.chunks(PIXELS * from).zip(destination.chunks_mut(PIXELS * to)) {
                    let between = &mut between[..source.len() / from * bytes];
                    first.row(self.level, source, between);
                    second.row(self.level, between, destination);
                }
            }
            Route::General => general::row(self.level, &self.plan, source, destination, width),
        }
    }

    /// Roughly how many bytes could be copied in the time that one pixel takes.
    pub(crate) fn pixel_cost(&self) -> usize {
        let bytes = self.plan.source.bytes().max(self.plan.destination.bytes());
        if matches!(self.route, Route::General) { 32 } else { bytes }
    }
}

/// Converts a box of pixels into another of the same extent, on all threads if it is large.
pub fn convert(source: View<'_>, destination: ViewMut<'_>, options: &Options<'_>) {
    let extent = destination.extent();
    assert_eq!(source.extent(), extent);
    if extent.is_empty() {
        return;
    }
    let converter = Converter::new(source.encoding(), destination.encoding(), options);
    let width = extent.width as usize;
    if extent.depth == 1 && source.layout.rows_adjoin() && destination.layout.rows_adjoin() {
        return for_each_band(destination, converter.pixel_cost(), &|band| {
            let (rows, bytes) = band.into_run();
            let start = source.layout.row_start(rows.start as u32, 0);
            let pixels = &source.memory[start..][..rows.len() * source.layout.row_bytes()];
            converter.row(pixels, bytes, rows.len() * width);
        });
    }
    for_each_band(destination, converter.pixel_cost(), &|band| {
        band.for_each_row(|y, z, row| converter.row(source.row(y, z), row, width));
    });
}

/// Copies the bytes of a box of pixels into another of the same extent and pixel size.
pub fn copy(source: View<'_>, destination: ViewMut<'_>) {
    assert_eq!(source.extent(), destination.extent());
    for_each_band(destination, source.encoding().bytes(), &|band| {
        band.for_each_row(|y, z, row| row.copy_from_slice(source.row(y, z)));
    });
}

/// Sets every pixel to the bytes of `pixel`.
pub fn fill(destination: ViewMut<'_>, pixel: &[u8]) {
    assert_eq!(pixel.len(), destination.encoding().bytes());
    for_each_band(destination, pixel.len(), &|band| {
        band.for_each_row(|_, _, row| {
            row[..pixel.len()].copy_from_slice(pixel);
            // Each copy doubles what has been filled.
            let mut done = pixel.len();
            while done < row.len() {
                let more = done.min(row.len() - done);
                row.copy_within(..more, done);
                done += more;
            }
        });
    });
}
