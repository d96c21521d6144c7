//! Conversions between `f32` and the number formats of channels. All are free of branches, so that loops over them
//! vectorize, and all round to nearest even.

use once_cell::sync::Lazy;

const INFINITY: u32 = 0x7f80_0000;

/// Limits `value` to `low..=high`; NaN gives `low`.
#[inline(always)]
pub fn limit(value: f32, low: f32, high: f32) -> f32 {
    let value = if value > low { value } else { low };
    if value < high { value } else { high }
}

/// Rounds a value of magnitude below 2^22: adding 1.5 × 2^23 leaves the integer in the low bits of the mantissa.
#[inline(always)]
pub fn round_small(value: f32) -> i32 {
    const MAGIC: f32 = 12_582_912.0;
    (value + MAGIC).to_bits().wrapping_sub(MAGIC.to_bits()) as i32
}

/// Rounds a value of magnitude below 2^51 in the same way, and keeps the low 32 bits.
#[inline(always)]
pub fn round_wide(value: f64) -> u32 {
    (value + 6_755_399_441_055_744.0).to_bits() as u32
}

/// Exactly `byte / 255.0`, without a division: the first product is exact, and the second supplies the rest.
#[inline(always)]
pub fn unorm8_to_f32(byte: u8) -> f32 {
    const HIGH: f64 = 257.0 / 65536.0;
    f32::from(byte) * HIGH as f32 + f32::from(byte) * (1.0 / 255.0 - HIGH) as f32
}

/// Decodes an unsigned float with a 5-bit exponent and `mantissa` bits.
#[inline(always)]
pub fn small_float_to_f32(bits: u32, mantissa: u32) -> f32 {
    const EXPONENT: u32 = 31 << 23;
    const SMALLEST_NORMAL: u32 = 113 << 23;
    let shifted = bits << (23 - mantissa);
    let subnormal = f32::from_bits(shifted | SMALLEST_NORMAL) - f32::from_bits(SMALLEST_NORMAL);
    let normal = if shifted & EXPONENT == EXPONENT { shifted | INFINITY } else { shifted + (112 << 23) };
    if shifted & EXPONENT == 0 { subnormal } else { f32::from_bits(normal) }
}

/// Encodes the bits of a non-negative `f32` with a 5-bit exponent and `mantissa` bits; overflow gives infinity.
#[inline(always)]
fn encode_magnitude(magnitude: u32, mantissa: u32) -> u32 {
    let dropped = 23 - mantissa;
    let infinity = 31 << mantissa;
    // Adding a float whose last place is the smallest subnormal makes the hardware do the rounding.
    let magic = f32::from_bits((113 + dropped) << 23);
    let subnormal = (f32::from_bits(magnitude) + magic).to_bits().wrapping_sub(magic.to_bits());
    let rounding = (1 << (dropped - 1)) - 1 + ((magnitude >> dropped) & 1);
    let normal = (magnitude.wrapping_sub(112 << 23).wrapping_add(rounding) >> dropped).min(infinity);
    let nan = infinity | (1 << (mantissa - 1)) | ((magnitude & 0x7f_ffff) >> dropped);
    let finite = if magnitude < (113 << 23) { subnormal } else { normal };
    if magnitude > INFINITY { nan } else { finite }
}

/// Encodes an unsigned 11- or 10-bit float: negative values give zero, and finite ones never give infinity.
#[inline(always)]
pub fn f32_to_small_float(value: f32, mantissa: u32) -> u32 {
    let magnitude = value.to_bits() & !(1 << 31);
    let encoded = encode_magnitude(magnitude, mantissa);
    let encoded = if magnitude < INFINITY { encoded.min((31 << mantissa) - 1) } else { encoded };
    if value < 0.0 { 0 } else { encoded }
}

#[inline(always)]
pub fn half_to_f32(half: u16) -> f32 {
    let half = u32::from(half);
    f32::from_bits(small_float_to_f32(half & 0x7fff, 10).to_bits() | ((half & 0x8000) << 16))
}

#[inline(always)]
pub fn f32_to_half(value: f32) -> u16 {
    let bits = value.to_bits();
    (encode_magnitude(bits & !(1 << 31), 10) | ((bits >> 16) & 0x8000)) as u16
}

/// The value of a mantissa of 1 in an RGB9E5 texel.
#[inline(always)]
pub fn shared_exponent_scale(texel: u32) -> f32 {
    f32::from_bits(((texel >> 27) + 127 - 24) << 23)
}

/// Encodes an RGB9E5 texel as `EXT_texture_shared_exponent` prescribes.
#[inline(always)]
pub fn to_shared_exponent(rgb: [f32; 3]) -> u32 {
    let [red, green, blue] = rgb.map(|value| limit(value, 0.0, 65408.0));
    let largest = red.to_bits().max(green.to_bits()).max(blue.to_bits());
    // Rounding the largest component to 9 bits first lets a carry reach its exponent.
    let exponent = ((largest + (1 << 14)) >> 23).saturating_sub(127 - 16);
    let scale = f32::from_bits((127 + 24 - exponent) << 23);
    let mantissa = |value: f32| ((value * scale * 2.0) as u32).div_ceil(2);
    mantissa(red) | (mantissa(green) << 9) | (mantissa(blue) << 18) | (exponent << 27)
}

/// The tables that convert between 8-bit sRGB and linear values.
pub struct Srgb {
    linear: [f32; 256],
    /// The least linear value that encodes above each code.
    ceilings: [f32; 256],
    /// The code of the first value of each bucket.
    codes: [u8; Self::BUCKETS],
}

impl Srgb {
    /// A bucket is the floats that share their top 16 bits. It is under 0.8% wide, so it holds at most two codes.
    /// The buckets run from 2^-13, which still encodes to 0, up to 1.
    const FIRST_BUCKET: u32 = (127 - 13) << 7;
    const BUCKETS: usize = (13 << 7) + 1;

    pub fn tables() -> &'static Self {
        fn decode(code: f64) -> f32 {
            let value = code / 255.0;
            (if value <= 0.04045 { value / 12.92 } else { libm::pow((value + 0.055) / 1.055, 2.4) }) as f32
        }
        static TABLES: Lazy<Srgb> = Lazy::new(|| {
            let ceilings: [f32; 256] = std::array::from_fn(|code| decode(code as f64 + 0.5));
            let codes = std::array::from_fn(|bucket| {
                let first = f32::from_bits((Srgb::FIRST_BUCKET + bucket as u32) << 16);
                ceilings.partition_point(|&ceiling| ceiling <= first) as u8
            });
            Srgb { linear: std::array::from_fn(|code| decode(code as f64)), ceilings, codes }
        });
        &TABLES
    }

    #[inline(always)]
    pub fn decode(&self, code: u8) -> f32 {
        self.linear[usize::from(code)]
    }

    #[inline(always)]
    pub fn encode(&self, value: f32) -> u8 {
        let value = limit(value, f32::from_bits(Self::FIRST_BUCKET << 16), 1.0);
        let code = self.codes[((value.to_bits() >> 16) - Self::FIRST_BUCKET) as usize];
        code + u8::from(value >= self.ceilings[usize::from(code)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_decode_to_their_exact_quotient() {
        assert!((0..=255).all(|byte| unorm8_to_f32(byte) == f32::from(byte) / 255.0));
    }

    #[test]
    fn every_half_survives_a_round_trip() {
        for half in (0..=u16::MAX).filter(|half| half & 0x7fff <= 0x7c00) {
            assert_eq!(f32_to_half(half_to_f32(half)), half);
        }
        assert_eq!([0x3c00, 0xc000, 1].map(half_to_f32), [1.0, -2.0, 1.0 / 16_777_216.0]);
        assert_eq!([65519.0, 65520.0, 2049.0, 2051.0].map(f32_to_half), [0x7bff, 0x7c00, 0x6800, 0x6802]);
        assert!(half_to_f32(f32_to_half(f32::NAN)).is_nan());
    }

    #[test]
    fn small_floats_saturate() {
        let through = |value| small_float_to_f32(f32_to_small_float(value, 6), 6);
        assert_eq!([-1.0, 0.5, 1e9, f32::INFINITY].map(through), [0.0, 0.5, 65024.0, f32::INFINITY]);
    }

    #[test]
    fn a_carry_raises_the_shared_exponent() {
        assert_eq!(to_shared_exponent([1.0, 0.5, 0.0]), 256 | (128 << 9) | (16 << 27));
        assert_eq!(to_shared_exponent([0.9999, 0.0, 0.0]), 256 | (16 << 27));
        assert_eq!(to_shared_exponent([f32::INFINITY, -1.0, f32::NAN]), 511 | (31 << 27));
    }

    #[test]
    fn srgb_survives_a_round_trip() {
        let srgb = Srgb::tables();
        assert!((0..=255).all(|code| srgb.encode(srgb.decode(code)) == code));
        for (code, ceiling) in (0..255).zip(srgb.ceilings) {
            assert_eq!([ceiling.next_down(), ceiling].map(|value| srgb.encode(value)), [code, code + 1]);
        }
        assert_eq!([-1.0, f32::NAN, 0.5, 2.0].map(|value| srgb.encode(value)), [0, 0, 188, 255]);
    }
}
