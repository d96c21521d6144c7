//! How much room a program must give a query. An [`Output`](crate::abi::numbers::Output) never writes more.

use gl::types::GLenum;

/// How many numbers the answer for a `pname` has, in whichever command takes it.
pub fn count(pname: GLenum) -> usize {
    match pname {
        gl::MODELVIEW_MATRIX | gl::PROJECTION_MATRIX | gl::TEXTURE_MATRIX | gl::COLOR_MATRIX => 16,
        gl::TRANSPOSE_MODELVIEW_MATRIX..=gl::TRANSPOSE_COLOR_MATRIX => 16,
        gl::CURRENT_MATRIX_ARB | gl::TRANSPOSE_CURRENT_MATRIX_ARB => 16,

        gl::VIEWPORT | gl::SCISSOR_BOX | gl::MAP2_GRID_DOMAIN | gl::RGBA_SIGNED_COMPONENTS_EXT => 4,
        gl::COLOR_WRITEMASK | gl::COLOR_CLEAR_VALUE | gl::ACCUM_CLEAR_VALUE | gl::BLEND_COLOR => 4,
        gl::CURRENT_COLOR | gl::CURRENT_SECONDARY_COLOR | gl::CURRENT_TEXTURE_COORDS | gl::CURRENT_VERTEX_ATTRIB => 4,
        gl::CURRENT_RASTER_POSITION | gl::CURRENT_RASTER_TEXTURE_COORDS => 4,
        gl::CURRENT_RASTER_COLOR | gl::CURRENT_RASTER_SECONDARY_COLOR => 4,
        gl::AMBIENT | gl::DIFFUSE | gl::SPECULAR | gl::EMISSION | gl::POSITION | gl::LIGHT_MODEL_AMBIENT => 4,
        gl::FOG_COLOR | gl::TEXTURE_ENV_COLOR | gl::OBJECT_PLANE | gl::EYE_PLANE => 4,
        gl::TEXTURE_BORDER_COLOR | gl::TEXTURE_SWIZZLE_RGBA => 4,
        gl::COLOR_TABLE_SCALE | gl::COLOR_TABLE_BIAS => 4,
        gl::CONVOLUTION_FILTER_SCALE | gl::CONVOLUTION_FILTER_BIAS | gl::CONVOLUTION_BORDER_COLOR => 4,

        gl::CURRENT_NORMAL | gl::SPOT_DIRECTION | gl::COLOR_INDEXES | gl::POINT_DISTANCE_ATTENUATION => 3,

        gl::DEPTH_RANGE | gl::MAX_VIEWPORT_DIMS | gl::POLYGON_MODE | gl::SAMPLE_POSITION => 2,
        gl::POINT_SIZE_RANGE | gl::ALIASED_POINT_SIZE_RANGE | gl::LINE_WIDTH_RANGE | gl::ALIASED_LINE_WIDTH_RANGE => 2,
        gl::MAP1_GRID_DOMAIN | gl::MAP2_GRID_SEGMENTS => 2,

        gl::COMPRESSED_TEXTURE_FORMATS => state::texture::GENERAL_COMPRESSED_FORMATS.len(),
        gl::SHADER_BINARY_FORMATS => 0,
        _ => 1,
    }
}
