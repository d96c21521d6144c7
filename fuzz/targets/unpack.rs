//! Pixel unpacking and packing, from and to allocations that end with the image's last pixel.

#![no_main]

use ferrogl_fuzz::{Input, api::*, with_context};
use gl::*;

/// With the number of components.
#[rustfmt::skip]
const FORMATS: [(GLenum, usize); 22] = [
    (RGBA, 4), (BGRA, 4), (ABGR_EXT, 4), (RGB, 3), (BGR, 3), (RG, 2), (RED, 1), (GREEN, 1), (BLUE, 1), (ALPHA, 1),
    (LUMINANCE, 1), (LUMINANCE_ALPHA, 2), (RGBA_INTEGER, 4), (BGRA_INTEGER, 4), (RGB_INTEGER, 3), (RG_INTEGER, 2),
    (RED_INTEGER, 1), (ALPHA_INTEGER, 1), (COLOR_INDEX, 1), (STENCIL_INDEX, 1), (DEPTH_COMPONENT, 1), (DEPTH_STENCIL, 2),
];

/// With the bits of a component.
#[rustfmt::skip]
const PLAIN_TYPES: [(GLenum, usize); 9] = [
    (UNSIGNED_BYTE, 8), (BYTE, 8), (UNSIGNED_SHORT, 16), (SHORT, 16), (UNSIGNED_INT, 32), (INT, 32), (HALF_FLOAT, 16),
    (FLOAT, 32), (BITMAP, 1),
];

/// With the bits of a pixel.
#[rustfmt::skip]
const PACKED_TYPES: [(GLenum, usize); 16] = [
    (UNSIGNED_BYTE_3_3_2, 8), (UNSIGNED_BYTE_2_3_3_REV, 8), (UNSIGNED_SHORT_5_6_5, 16), (UNSIGNED_SHORT_5_6_5_REV, 16),
    (UNSIGNED_SHORT_4_4_4_4, 16), (UNSIGNED_SHORT_4_4_4_4_REV, 16), (UNSIGNED_SHORT_5_5_5_1, 16),
    (UNSIGNED_SHORT_1_5_5_5_REV, 16), (UNSIGNED_INT_8_8_8_8, 32), (UNSIGNED_INT_8_8_8_8_REV, 32),
    (UNSIGNED_INT_10_10_10_2, 32), (UNSIGNED_INT_2_10_10_10_REV, 32), (UNSIGNED_INT_10F_11F_11F_REV, 32),
    (UNSIGNED_INT_5_9_9_9_REV, 32), (UNSIGNED_INT_24_8, 32), (FLOAT_32_UNSIGNED_INT_24_8_REV, 64),
];

#[rustfmt::skip]
const INTERNAL_FORMATS: [GLenum; 32] = [
    RGBA8, RGB8, RG8, R8, ALPHA8, LUMINANCE8, LUMINANCE8_ALPHA8, INTENSITY16, R3_G3_B2, RGB565, RGBA4, RGB5_A1, RGB10_A2,
    RGBA16, RGBA8_SNORM, RG16_SNORM, SRGB8_ALPHA8, RGBA16F, RGB32F, R11F_G11F_B10F, RGB9_E5, RGBA8UI, RG16I, RGB32UI,
    R32I, RGB10_A2UI, DEPTH_COMPONENT16, DEPTH_COMPONENT24, DEPTH_COMPONENT32F, DEPTH24_STENCIL8, DEPTH32F_STENCIL8,
    COMPRESSED_RG_RGTC2,
];

#[rustfmt::skip]
const TRANSFERS: [GLenum; 8] =
    [RED_SCALE, ALPHA_BIAS, DEPTH_SCALE, DEPTH_BIAS, INDEX_SHIFT, INDEX_OFFSET, MAP_COLOR, MAP_STENCIL];

#[rustfmt::skip]
const UNPACK: [GLenum; 8] = [
    UNPACK_ALIGNMENT, UNPACK_ROW_LENGTH, UNPACK_IMAGE_HEIGHT, UNPACK_SKIP_PIXELS, UNPACK_SKIP_ROWS, UNPACK_SKIP_IMAGES,
    UNPACK_SWAP_BYTES, UNPACK_LSB_FIRST,
];

#[rustfmt::skip]
const PACK: [GLenum; 8] = [
    PACK_ALIGNMENT, PACK_ROW_LENGTH, PACK_IMAGE_HEIGHT, PACK_SKIP_PIXELS, PACK_SKIP_ROWS, PACK_SKIP_IMAGES,
    PACK_SWAP_BYTES, PACK_LSB_FIRST,
];

/// Chooses an encoding and sets the pixel-store `modes`. Gives the format, the type and the bytes that they imply.
fn choose_layout(input: &mut Input, modes: [GLenum; 8], extent: [usize; 3], layered: bool) -> (GLenum, GLenum, usize) {
    let (format, components) = input.pick(&FORMATS);
    let is_packed = input.byte() >= 160;
    let (ty, bits) = input.pick(if is_packed { &PACKED_TYPES } else { &PLAIN_TYPES });
    let bits = if is_packed { bits } else { bits * components };

    let mut values = [1, 80, 8, 11, 3, 3, 2, 2].map(|limit| if input.byte() < 128 { 0 } else { input.below(limit) });
    values[0] = 1 << input.below(4);
    for (mode, value) in modes.into_iter().zip(values) {
        // SAFETY: no pointers.
        unsafe { glPixelStorei(mode, value as GLint) };
    }
    let [alignment, row_length, image_height, skip_pixels, skip_rows, skip_images, ..] = values;
    let [width, height, depth] = extent;
    let row = (if row_length > 0 { row_length } else { width } * bits).div_ceil(8).next_multiple_of(alignment);
    let images = if layered { skip_images + depth - 1 } else { 0 };
    let rows = images * if image_height > 0 { image_height } else { height } + skip_rows + height - 1;
    (format, ty, rows * row + ((skip_pixels + width) * bits).div_ceil(8))
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| with_context(|| run(Input(data))));

fn run(mut input: Input) {
    let (route, internal, in_list) = (input.below(4), input.pick(&INTERNAL_FORMATS) as GLint, input.byte() >= 208);
    let layered = route == 0;
    let extent = [70, 5, if layered { 3 } else { 1 }].map(|limit| 1 + input.below(limit));
    let [width, height, depth] = extent.map(|size| size as GLsizei);
    let (format, ty, size) = choose_layout(&mut input, UNPACK, extent, layered);
    let (out_format, out_ty, out_size) = choose_layout(&mut input, PACK, extent, layered);
    // SAFETY: each allocation is as large as the specification says that its image is.
    unsafe {
        for _ in 0..input.below(3) {
            glPixelTransferf(input.pick(&TRANSFERS), input.pick(&[1.0, 0.5, -3.0, 40.0, -3e9, f32::NAN]));
        }
        // Programs need not align their images.
        let shift = input.below(2);
        let (source, mut result) = (input.fill(shift + size), vec![0_u8; shift + out_size]);
        let (pixels, out) = (source[shift..].as_ptr().cast(), result[shift..].as_mut_ptr().cast());
        glWindowPos2i(0, 0);
        if in_list {
            glNewList(1, COMPILE);
        }
        match route {
            0 => glTexImage3D(TEXTURE_2D_ARRAY, 0, internal, width, height, depth, 0, format, ty, pixels),
            1 => glTexImage2D(TEXTURE_2D, 0, internal, width, height, 0, format, ty, pixels),
            _ if ty == BITMAP && route == 2 => glBitmap(width, height, 0.0, 0.0, 0.0, 0.0, pixels.cast()),
            _ => glDrawPixels(width, height, format, ty, pixels),
        }
        drop(source);
        if in_list {
            glEndList();
            glCallList(1);
        }
        match route {
            0 => glGetTexImage(TEXTURE_2D_ARRAY, 0, out_format, out_ty, out),
            1 => glGetTexImage(TEXTURE_2D, 0, out_format, out_ty, out),
            _ => glReadPixels(0, 0, width, height, out_format, out_ty, out),
        }
    }
}
