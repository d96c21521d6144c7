//! Compressed blocks: decoded, sampled, read back, and encoded again.

#![no_main]

use ferrogl_fuzz::{Input, api::*, scene, with_context};

/// With the bytes of a block.
const FORMATS: [(GLenum, usize); 14] = [
    (gl::COMPRESSED_RGB_S3TC_DXT1_EXT, 8),
    (gl::COMPRESSED_RGBA_S3TC_DXT1_EXT, 8),
    (gl::COMPRESSED_RGBA_S3TC_DXT3_EXT, 16),
    (gl::COMPRESSED_RGBA_S3TC_DXT5_EXT, 16),
    (gl::COMPRESSED_SRGB_S3TC_DXT1_EXT, 8),
    (gl::COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, 16),
    (gl::COMPRESSED_RED_RGTC1, 8),
    (gl::COMPRESSED_SIGNED_RED_RGTC1, 8),
    (gl::COMPRESSED_RG_RGTC2, 16),
    (gl::COMPRESSED_SIGNED_RG_RGTC2, 16),
    (gl::COMPRESSED_RGBA_BPTC_UNORM, 16),
    (gl::COMPRESSED_SRGB_ALPHA_BPTC_UNORM, 16),
    (gl::COMPRESSED_RGB_BPTC_SIGNED_FLOAT, 16),
    (gl::COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT, 16),
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut input = Input(data);
    let (format, block_bytes) = input.pick(&FORMATS);
    let [columns, rows] = [(); 2].map(|()| 1 + input.below(14));
    let blocks = input.fill(columns.div_ceil(4) * rows.div_ceil(4) * block_bytes);
    let (target, width, height, size) = (gl::TEXTURE_2D, columns as GLsizei, rows as GLsizei, blocks.len() as GLsizei);
    // SAFETY: each allocation is exactly as large as its image.
    with_context(|| unsafe {
        glCompressedTexImage2D(target, 0, format, width, height, 0, size, blocks.as_ptr().cast());
        // Formats that are not offered are refused.
        if glGetError() == gl::INVALID_ENUM {
            return;
        }
        let mut stored = vec![0_u8; blocks.len()];
        glGetCompressedTexImage(target, 0, stored.as_mut_ptr().cast());
        assert_eq!(*stored, *blocks);

        let mut texels = vec![[0.0_f32; 4]; columns * rows];
        glGetTexImage(target, 0, gl::RGBA, gl::FLOAT, texels.as_mut_ptr().cast());
        assert!(texels.as_flattened().iter().all(|value| value.is_finite()));

        glGenerateMipmap(target);
        glEnable(target);
        scene::draw(gl::TRIANGLES, 0.2);
        let noise = input.fill(size_of_val(&*texels));
        glTexSubImage2D(target, 0, 0, 0, width, height, gl::RGBA, gl::FLOAT, noise.as_ptr().cast());
        assert_eq!(glGetError(), gl::NO_ERROR);
    });
});
