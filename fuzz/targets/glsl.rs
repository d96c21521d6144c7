//! GLSL, from source to pixels. The input is a fragment, a vertex and a geometry shader, with `@` between them.

#![no_main]

use ferrogl_fuzz::{api::*, scene, with_context};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let stages = [gl::FRAGMENT_SHADER, gl::VERTEX_SHADER, gl::GEOMETRY_SHADER];
    let sources = stages.into_iter().zip(data.split(|&byte| byte == b'@'));
    let shaders: Vec<_> = sources.filter(|(_, source)| !source.is_empty()).collect();
    with_context(|| {
        let Some(program) = scene::link(&shaders, |_| ()) else { return };
        scene::textures();
        // SAFETY: no pointers.
        unsafe { glUseProgram(program) };
        scene::draw(gl::TRIANGLES, 0.1);
    });
});
