//! Single-loop kernels for the commonest changes of number format.

use simd::{Level, dispatch};

use super::Plan;
use crate::number::{f32_to_half, half_to_f32, limit, round_small, unorm8_to_f32};
use crate::{Channel, Kind, Swizzle};

pub enum Kernel {
    FloatToUnorm8,
    FloatToHalf,
    HalfToFloat,
    Unorm8ToFloat,
    /// From the fields of a 16-bit pixel to four bytes.
    Widen {
        fields: [Field; 4],
        constant: u32,
    },
    /// From four bytes to four bytes in the same order, with a scale and a bias.
    ScaleBias {
        scale: [f32; 4],
        bias: [f32; 4],
    },
}

/// One byte of a widened pixel: `(((pixel >> shift) & mask) * factor + bias) >> 6`.
#[derive(Clone, Copy, Default)]
pub struct Field {
    shift: u16,
    mask: u16,
    factor: u16,
    bias: u16,
}

impl Field {
    /// The constants give exactly `round(value * 255 / mask)` for every value.
    fn new(channel: Channel) -> Option<Self> {
        let (factor, bias) = match (channel.kind, channel.bits) {
            (Kind::Unorm, 1) => (255 << 6, 0),
            (Kind::Unorm, 4) => (17 << 6, 0),
            (Kind::Unorm, 5) => (527, 23),
            (Kind::Unorm, 6) => (259, 33),
            _ => return None,
        };
        Some(Self { shift: channel.offset.into(), mask: channel.mask() as u16, factor, bias })
    }
}

fn is_unorm8(channel: Channel) -> bool {
    channel.kind == Kind::Unorm && channel.bits == 8 && channel.offset.is_multiple_of(8)
}

impl Kernel {
    pub fn new(plan: &Plan<'_>) -> Option<Self> {
        if plan.source.swap_bytes || plan.destination.swap_bytes {
            None
        } else if plan.only_moves_channels() {
            Self::elementwise(plan).or_else(|| Self::widen(plan))
        } else {
            Self::scale_bias(plan)
        }
    }

    /// Both pixels are arrays with the same components in the same places.
    fn elementwise(plan: &Plan<'_>) -> Option<Self> {
        let from = plan.source.descriptor.channels[0]?;
        let to = plan.destination.descriptor.channels[0]?;
        let kernel = match ((from.kind, from.bits), (to.kind, to.bits)) {
            ((Kind::Float, 32), (Kind::Unorm, 8)) => Self::FloatToUnorm8,
            ((Kind::Float, 32), (Kind::Float, 16)) => Self::FloatToHalf,
            ((Kind::Float, 16), (Kind::Float, 32)) => Self::HalfToFloat,
            ((Kind::Unorm, 8), (Kind::Float, 32)) => Self::Unorm8ToFloat,
            _ => return None,
        };
        let same_count =
            plan.source.bytes() * usize::from(to.bits) == plan.destination.bytes() * usize::from(from.bits);
        let same_place = |to: Channel, from: Channel| to.offset / to.bits == from.offset / from.bits;
        let same_places = plan.channels().all(|(to, _, from)| from.is_some_and(|from| same_place(to, from)));
        (same_count && same_places).then_some(kernel)
    }

    fn widen(plan: &Plan<'_>) -> Option<Self> {
        if plan.source.bytes() != 2 || plan.destination.bytes() != 4 {
            return None;
        }
        let mut fields = [Field::default(); 4];
        let mut constant = 0;
        for (to, component, from) in plan.channels() {
            match from {
                _ if !is_unorm8(to) => return None,
                Some(from) => fields[usize::from(to.offset / 8)] = Field::new(from)?,
                None if plan.source.descriptor.swizzle[component] == Swizzle::One => constant |= 0xff << to.offset,
                None => {}
            }
        }
        Some(Self::Widen { fields, constant })
    }

    fn scale_bias(plan: &Plan<'_>) -> Option<Self> {
        let transfer = plan.options.transfer;
        let moves = Plan { arithmetic: false, ..*plan }.only_moves_channels() && plan.source.is_color();
        if !moves || transfer.map_color || plan.options.sum_luminance {
            return None;
        }
        let mut scale = [0.0; 4];
        let mut bias = [0.0; 4];
        for (to, component, from) in plan.channels() {
            if !is_unorm8(to) || from != Some(to) {
                return None;
            }
            scale[usize::from(to.offset / 8)] = transfer.color.scale[component];
            bias[usize::from(to.offset / 8)] = transfer.color.bias[component];
        }
        (plan.source.bytes() == 4 && plan.destination.bytes() == 4).then_some(Self::ScaleBias { scale, bias })
    }

    pub fn row(&self, level: Level, source: &[u8], destination: &mut [u8]) {
        #[cfg(target_arch = "x86_64")]
        if let (Self::FloatToHalf, Level::Avx2(_) | Level::Avx512(_)) = (self, level) {
            // SAFETY: both levels include AVX2 and F16C.
            return unsafe { float_to_half_f16c(source, destination) };
        }
        dispatch!(level, _simd => self.run(source, destination));
    }

    #[inline(always)]
    fn run(&self, source: &[u8], destination: &mut [u8]) {
        match *self {
            Self::FloatToUnorm8 => map(source, destination, |float| [to_unorm8(f32::from_le_bytes(float)) as u8]),
            Self::FloatToHalf => float_to_half(source, destination),
            Self::HalfToFloat => map(source, destination, |half| half_to_f32(u16::from_le_bytes(half)).to_le_bytes()),
            Self::Unorm8ToFloat => map(source, destination, |[byte]| unorm8_to_f32(byte).to_le_bytes()),
            Self::Widen { fields, constant } => map(source, destination, |pixel| {
                let pixel = u16::from_le_bytes(pixel);
                let byte = |field: Field| {
                    ((pixel >> (field.shift & 15)) & field.mask).wrapping_mul(field.factor).wrapping_add(field.bias)
                        >> 6
                };
                let pair = |first: usize| u32::from(byte(fields[first]) | (byte(fields[first + 1]) << 8));
                (pair(0) | (pair(2) << 16) | constant).to_le_bytes()
            }),
            Self::ScaleBias { scale, bias } => map(source, destination, |pixel| {
                let pixel = u32::from_le_bytes(pixel);
                let byte = |index: usize| {
                    let value = unorm8_to_f32((pixel >> (8 * index)) as u8);
                    to_unorm8(value * scale[index] + bias[index]) << (8 * index)
                };
                (byte(0) | byte(1) | byte(2) | byte(3)).to_le_bytes()
            }),
        }
    }
}

#[inline(always)]
fn to_unorm8(value: f32) -> u32 {
    round_small(limit(value, 0.0, 1.0) * 255.0) as u32
}

#[inline(always)]
fn map<const FROM: usize, const TO: usize>(
    source: &[u8],
    destination: &mut [u8],
    function: impl Fn([u8; FROM]) -> [u8; TO],
) {
    for (from, to) in source.as_chunks().0.iter().zip(destination.as_chunks_mut().0) {
        *to = function(*from);
    }
}

#[inline(always)]
fn float_to_half(source: &[u8], destination: &mut [u8]) {
    map(source, destination, |float| f32_to_half(f32::from_le_bytes(float)).to_le_bytes());
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,f16c")]
fn float_to_half_f16c(source: &[u8], destination: &mut [u8]) {
    use std::arch::x86_64::{_MM_FROUND_TO_NEAREST_INT, _mm256_cvtps_ph};
    let (floats, last_floats) = source.as_chunks::<32>();
    let (halves, last_halves) = destination.as_chunks_mut::<16>();
    for (floats, halves) in floats.iter().zip(halves) {
        *halves = bytemuck::cast(_mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(bytemuck::cast(*floats)));
    }
    float_to_half(last_floats, last_halves);
}
