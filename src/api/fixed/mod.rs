//! The fixed-function stages.

pub mod fog;
pub mod lighting;
pub mod matrix;
pub mod texture_env;
pub mod texture_gen;

use crate::api::prelude::*;
use state::fixed::Face;

gl_enum!(Face { FRONT => Front, BACK => Back, FRONT_AND_BACK => FrontAndBack });

/// Which of `count` consecutive enum values this is, as for `GL_LIGHTi`.
#[inline]
pub fn numbered(value: GLenum, first: GLenum, count: usize, argument: &str) -> Result<usize> {
    let index = value.wrapping_sub(first) as usize;
    if index < count { Ok(index) } else { Err(GlError::invalid_enum(argument, value)) }
}

/// How many numbers the vector form of a fixed-function parameter command reads.
pub fn parameter_count(pname: GLenum) -> usize {
    match pname {
        gl::AMBIENT | gl::DIFFUSE | gl::SPECULAR | gl::POSITION | gl::LIGHT_MODEL_AMBIENT => 4,
        gl::EMISSION | gl::AMBIENT_AND_DIFFUSE => 4,
        gl::FOG_COLOR | gl::TEXTURE_ENV_COLOR | gl::OBJECT_PLANE | gl::EYE_PLANE => 4,
        gl::SPOT_DIRECTION | gl::COLOR_INDEXES | gl::POINT_DISTANCE_ATTENUATION => 3,
        _ => 1,
    }
}
