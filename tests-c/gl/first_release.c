/* With FERROGL_GL_VERSION=3.3, a context is exactly what it was in the first release, so that a program takes the
 * same paths and draws the pictures that its users have stored. Never change these tables. */
#include "harness.h"

#include <GL/osmesa.h>

static const char extensions_of_both[] =
    "ARB_ES2_compatibility ARB_blend_func_extended ARB_clear_texture ARB_clip_control "
    "ARB_compressed_texture_pixel_storage ARB_copy_buffer ARB_copy_image ARB_debug_output ARB_depth_buffer_float "
    "ARB_depth_clamp ARB_draw_buffers ARB_draw_elements_base_vertex ARB_draw_instanced ARB_explicit_attrib_location "
    "ARB_fragment_coord_conventions ARB_fragment_shader ARB_framebuffer_object ARB_framebuffer_sRGB "
    "ARB_get_texture_sub_image ARB_half_float_pixel ARB_half_float_vertex ARB_instanced_arrays "
    "ARB_internalformat_query ARB_invalidate_subdata ARB_map_buffer_alignment ARB_map_buffer_range "
    "ARB_occlusion_query2 ARB_pixel_buffer_object ARB_point_sprite ARB_provoking_vertex ARB_robustness "
    "ARB_sampler_objects ARB_seamless_cube_map ARB_shader_bit_encoding ARB_shader_objects ARB_shader_texture_lod "
    "ARB_stencil_texturing ARB_sync ARB_texture_buffer_object ARB_texture_compression_bptc "
    "ARB_texture_compression_rgtc ARB_texture_filter_anisotropic ARB_texture_float ARB_texture_mirror_clamp_to_edge "
    "ARB_texture_multisample ARB_texture_non_power_of_two ARB_texture_rectangle ARB_texture_rg ARB_texture_rgb10_a2ui "
    "ARB_texture_stencil8 ARB_texture_storage ARB_texture_swizzle ARB_timer_query ARB_uniform_buffer_object "
    "ARB_vertex_array_bgra ARB_vertex_array_object ARB_vertex_shader ARB_vertex_type_2_10_10_10_rev EXT_abgr "
    "EXT_blend_equation_separate EXT_draw_buffers2 EXT_draw_instanced EXT_framebuffer_blit "
    "EXT_framebuffer_multisample EXT_framebuffer_sRGB EXT_packed_depth_stencil EXT_packed_float "
    "EXT_pixel_buffer_object EXT_provoking_vertex EXT_texture_array EXT_texture_compression_dxt1 "
    "EXT_texture_compression_rgtc EXT_texture_compression_s3tc EXT_texture_filter_anisotropic EXT_texture_integer "
    "EXT_texture_sRGB EXT_texture_sRGB_decode EXT_texture_shared_exponent EXT_texture_snorm EXT_texture_swizzle "
    "EXT_timer_query EXT_transform_feedback EXT_vertex_array_bgra FERRO_texture_compression_1d KHR_debug "
    "MESA_pack_invert NV_conditional_render ";

static const char extensions_of_compatibility[] =
    "APPLE_packed_pixels ARB_color_buffer_float ARB_compatibility ARB_depth_texture ARB_fragment_program "
    "ARB_fragment_program_shadow ARB_imaging ARB_multisample ARB_multitexture ARB_occlusion_query "
    "ARB_point_parameters ARB_shading_language_100 ARB_shadow ARB_texture_border_clamp ARB_texture_compression "
    "ARB_texture_cube_map ARB_texture_env_add ARB_texture_env_combine ARB_texture_env_crossbar ARB_texture_env_dot3 "
    "ARB_texture_mirrored_repeat ARB_transpose_matrix ARB_vertex_buffer_object ARB_vertex_program ARB_window_pos "
    "EXT_bgra EXT_blend_color EXT_blend_func_separate EXT_blend_minmax EXT_blend_subtract EXT_compiled_vertex_array "
    "EXT_convolution EXT_copy_texture EXT_draw_range_elements EXT_fog_coord EXT_framebuffer_object "
    "EXT_gpu_program_parameters EXT_histogram EXT_multi_draw_arrays EXT_packed_pixels EXT_paletted_texture "
    "EXT_point_parameters EXT_rescale_normal EXT_secondary_color EXT_separate_specular_color EXT_shadow_funcs "
    "EXT_shared_texture_palette EXT_stencil_two_side EXT_stencil_wrap EXT_subtexture EXT_texture EXT_texture3D "
    "EXT_texture_cube_map EXT_texture_edge_clamp EXT_texture_env_add EXT_texture_env_combine EXT_texture_env_dot3 "
    "EXT_texture_lod_bias EXT_texture_object EXT_texture_rectangle EXT_vertex_array IBM_texture_mirrored_repeat "
    "MESA_window_pos NV_blend_square NV_primitive_restart NV_texgen_reflection NV_texture_rectangle "
    "SGIS_generate_mipmap SGIS_texture_border_clamp SGIS_texture_edge_clamp SGIS_texture_lod SGI_color_matrix "
    "SGI_color_table ";

#define BOTH(name, ...) {name, #name, true, {__VA_ARGS__}}
#define COMPATIBILITY(name, ...) {name, #name, false, {__VA_ARGS__}}
static const struct limit {
    GLenum name;
    const char *text;
    bool in_core;
    GLdouble values[3];
} limits[] = {
    BOTH(GL_ALIASED_LINE_WIDTH_RANGE, 1, 255),
    BOTH(GL_ALIASED_POINT_SIZE_RANGE, 1, 255),
    BOTH(GL_COMPRESSED_TEXTURE_FORMATS, 0x83f0, 0x83f2, 0x83f3),
    BOTH(GL_LINE_WIDTH_GRANULARITY, 0.125),
    BOTH(GL_LINE_WIDTH_RANGE, 1, 255),
    BOTH(GL_MAX_3D_TEXTURE_SIZE, 2048),
    BOTH(GL_MAX_ARRAY_TEXTURE_LAYERS, 2048),
    COMPATIBILITY(GL_MAX_ATTRIB_STACK_DEPTH, 16),
    COMPATIBILITY(GL_MAX_CLIENT_ATTRIB_STACK_DEPTH, 16),
    BOTH(GL_MAX_CLIP_PLANES, 8),
    BOTH(GL_MAX_COLOR_ATTACHMENTS, 8),
    COMPATIBILITY(GL_MAX_COLOR_MATRIX_STACK_DEPTH, 32),
    BOTH(GL_MAX_COLOR_TEXTURE_SAMPLES, 4),
    BOTH(GL_MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS, 278528),
    BOTH(GL_MAX_COMBINED_GEOMETRY_UNIFORM_COMPONENTS, 278528),
    BOTH(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, 96),
    BOTH(GL_MAX_COMBINED_UNIFORM_BLOCKS, 48),
    BOTH(GL_MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS, 278528),
    BOTH(GL_MAX_CUBE_MAP_TEXTURE_SIZE, 16384),
    BOTH(GL_MAX_DEBUG_GROUP_STACK_DEPTH, 64),
    BOTH(GL_MAX_DEBUG_LOGGED_MESSAGES, 64),
    BOTH(GL_MAX_DEBUG_MESSAGE_LENGTH, 4096),
    BOTH(GL_MAX_DEPTH_TEXTURE_SAMPLES, 4),
    BOTH(GL_MAX_DRAW_BUFFERS, 8),
    BOTH(GL_MAX_DUAL_SOURCE_DRAW_BUFFERS, 1),
    BOTH(GL_MAX_ELEMENTS_INDICES, 1048576),
    BOTH(GL_MAX_ELEMENTS_VERTICES, 1048576),
    COMPATIBILITY(GL_MAX_EVAL_ORDER, 30),
    BOTH(GL_MAX_FRAGMENT_INPUT_COMPONENTS, 128),
    BOTH(GL_MAX_FRAGMENT_UNIFORM_BLOCKS, 16),
    BOTH(GL_MAX_FRAGMENT_UNIFORM_COMPONENTS, 16384),
    BOTH(GL_MAX_FRAGMENT_UNIFORM_VECTORS, 4096),
    BOTH(GL_MAX_GEOMETRY_INPUT_COMPONENTS, 128),
    BOTH(GL_MAX_GEOMETRY_OUTPUT_COMPONENTS, 128),
    BOTH(GL_MAX_GEOMETRY_OUTPUT_VERTICES, 256),
    BOTH(GL_MAX_GEOMETRY_TEXTURE_IMAGE_UNITS, 32),
    BOTH(GL_MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS, 1024),
    BOTH(GL_MAX_GEOMETRY_UNIFORM_BLOCKS, 16),
    BOTH(GL_MAX_GEOMETRY_UNIFORM_COMPONENTS, 16384),
    BOTH(GL_MAX_INTEGER_SAMPLES, 4),
    BOTH(GL_MAX_LABEL_LENGTH, 256),
    COMPATIBILITY(GL_MAX_LIGHTS, 8),
    COMPATIBILITY(GL_MAX_LIST_NESTING, 64),
    COMPATIBILITY(GL_MAX_MODELVIEW_STACK_DEPTH, 32),
    COMPATIBILITY(GL_MAX_NAME_STACK_DEPTH, 64),
    COMPATIBILITY(GL_MAX_PIXEL_MAP_TABLE, 65536),
    COMPATIBILITY(GL_MAX_PROGRAM_MATRICES_ARB, 8),
    COMPATIBILITY(GL_MAX_PROGRAM_MATRIX_STACK_DEPTH_ARB, 32),
    BOTH(GL_MAX_PROGRAM_TEXEL_OFFSET, 31),
    COMPATIBILITY(GL_MAX_PROJECTION_STACK_DEPTH, 32),
    BOTH(GL_MAX_RECTANGLE_TEXTURE_SIZE, 16384),
    BOTH(GL_MAX_RENDERBUFFER_SIZE, 16384),
    BOTH(GL_MAX_SAMPLES, 4),
    BOTH(GL_MAX_SAMPLE_MASK_WORDS, 1),
    BOTH(GL_MAX_SERVER_WAIT_TIMEOUT, 2147483647),
    BOTH(GL_MAX_TEXTURE_BUFFER_SIZE, 134217728),
    COMPATIBILITY(GL_MAX_TEXTURE_COORDS, 8),
    BOTH(GL_MAX_TEXTURE_IMAGE_UNITS, 32),
    BOTH(GL_MAX_TEXTURE_LOD_BIAS, 16),
    BOTH(GL_MAX_TEXTURE_MAX_ANISOTROPY, 16),
    BOTH(GL_MAX_TEXTURE_SIZE, 16384),
    COMPATIBILITY(GL_MAX_TEXTURE_STACK_DEPTH, 32),
    COMPATIBILITY(GL_MAX_TEXTURE_UNITS, 8),
    BOTH(GL_MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS, 128),
    BOTH(GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS, 4),
    BOTH(GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS, 128),
    BOTH(GL_MAX_UNIFORM_BLOCK_SIZE, 65536),
    BOTH(GL_MAX_UNIFORM_BUFFER_BINDINGS, 48),
    BOTH(GL_MAX_VARYING_FLOATS, 128),
    BOTH(GL_MAX_VARYING_VECTORS, 32),
    BOTH(GL_MAX_VERTEX_ATTRIBS, 16),
    BOTH(GL_MAX_VERTEX_OUTPUT_COMPONENTS, 128),
    BOTH(GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS, 32),
    BOTH(GL_MAX_VERTEX_UNIFORM_BLOCKS, 16),
    BOTH(GL_MAX_VERTEX_UNIFORM_COMPONENTS, 16384),
    BOTH(GL_MAX_VERTEX_UNIFORM_VECTORS, 4096),
    BOTH(GL_MAX_VIEWPORT_DIMS, 16384, 16384),
    BOTH(GL_MIN_MAP_BUFFER_ALIGNMENT, 64),
    BOTH(GL_MIN_PROGRAM_TEXEL_OFFSET, -32),
    BOTH(GL_NUM_COMPRESSED_TEXTURE_FORMATS, 3),
    BOTH(GL_NUM_SHADER_BINARY_FORMATS, 0),
    BOTH(GL_POINT_SIZE_GRANULARITY, 0.125),
    BOTH(GL_POINT_SIZE_RANGE, 1, 255),
    BOTH(GL_SUBPIXEL_BITS, 8),
    BOTH(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, 16),
};

static void enter(bool core) {
    static GLubyte pixel[4];
    const int attributes[] = {
        OSMESA_PROFILE, core ? OSMESA_CORE_PROFILE : OSMESA_COMPAT_PROFILE,
        OSMESA_CONTEXT_MAJOR_VERSION, 3,
        OSMESA_CONTEXT_MINOR_VERSION, 3,
        0,
    };
    REQUIRE(OSMesaMakeCurrent(OSMesaCreateContextAttribs(attributes, NULL), pixel, GL_UNSIGNED_BYTE, 1, 1));
}

/* Checks that each of the names is advertised, and counts them. */
static int check_advertised(const char *names) {
    int count = 0;
    char name[100] = "GL_";
    for (int length; sscanf(names, "%90s%n", name + 3, &length) == 1; names += length) {
        bool found = false;
        for (int index = 0; index < get_integer(GL_NUM_EXTENSIONS); index++)
            found |= strcmp((const char *)glGetStringi(GL_EXTENSIONS, index), name) == 0;
        CHECK_THAT(found, "%s is missing", name);
        count++;
    }
    return count;
}

static void check_first_release(bool core) {
    enter(core);
    const char *version = core ? "3.3 (Core Profile) " : "3.3 (Compatibility Profile) ";
    CHECK_BYTES(glGetString(GL_VERSION), version, strlen(version));
    CHECK_BYTES(glGetString(GL_SHADING_LANGUAGE_VERSION), "3.30", sizeof "3.30");

    int count = check_advertised(extensions_of_both);
    if (!core) count += check_advertised(extensions_of_compatibility);
    CHECK_EQ(get_integer(GL_NUM_EXTENSIONS), count);

    for (const struct limit *limit = limits; limit < limits + COUNT(limits); limit++) {
        GLdouble values[256] = {0};
        bool exists = limit->in_core || !core;
        CHECK_ERROR(exists ? GL_NO_ERROR : GL_INVALID_ENUM, glGetDoublev(limit->name, values));
        bool same = memcmp(values, limit->values, sizeof limit->values) == 0 && values[COUNT(limit->values)] == 0;
        CHECK_THAT(same || !exists, "%s is now %g %g %g", limit->text, values[0], values[1], values[2]);
    }
}

TEST_BARE(version_3_3_is_the_first_release) {
    setenv("FERROGL_GL_VERSION", "3.3", 1);
    check_first_release(false);
    check_first_release(true);
}

TEST_BARE(so_is_mesas_version_3_3) {
    setenv("MESA_GL_VERSION_OVERRIDE", "3.3", 1);
    check_first_release(false);
    check_first_release(true);
}
