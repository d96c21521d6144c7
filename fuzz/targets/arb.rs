//! ARB vertex and fragment programs, from source to pixels.

#![no_main]

use ferrogl_fuzz::{api::*, scene, with_context};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let target = if data.starts_with(b"!!ARBvp") { gl::VERTEX_PROGRAM_ARB } else { gl::FRAGMENT_PROGRAM_ARB };
    // SAFETY: the pointers cover their lengths.
    with_context(|| unsafe {
        glProgramStringARB(target, gl::PROGRAM_FORMAT_ASCII_ARB, data.len() as GLsizei, data.as_ptr().cast());
        let mut position = 0;
        glGetIntegerv(gl::PROGRAM_ERROR_POSITION_ARB, &mut position);
        assert_eq!(position == -1, glGetError() == gl::NO_ERROR);
        assert!(position <= data.len() as GLint);
        if position == -1 {
            scene::textures();
            glEnable(target);
            scene::draw(gl::TRIANGLES, 0.2);
            assert_eq!(glGetError(), gl::NO_ERROR);
        }
    });
});
