<?xml version="1.0" encoding="UTF-8"?>
<!-- The versions and extensions that the library offers. README.md describes the attributes. -->
<offers>
  <version api="compatibility" number="3.3"/>
  <version api="core" number="3.3"/>

  <!-- The first release took these, so they stay. -->
  <accept api="compatibility" enums="TEXTURE_IMMUTABLE_LEVELS TRANSFORM_FEEDBACK"/>
  <accept api="core" enums="TEXTURE_IMMUTABLE_LEVELS TRANSFORM_FEEDBACK ALIASED_POINT_SIZE_RANGE"/>

  <extension name="APPLE_packed_pixels" apis="compatibility" year="2002" from="1.4" registered="no"/>
  <extension name="ARB_ES2_compatibility" apis="compatibility core" year="2009" from="3.3"/>
  <extension name="ARB_blend_func_extended" apis="compatibility core" year="2009" from="3.3"/>
  <extension name="ARB_clear_texture" apis="compatibility core" year="2013" from="3.3"/>
  <extension name="ARB_clip_control" apis="compatibility core" year="2014" from="3.3"/>
  <extension name="ARB_color_buffer_float" apis="compatibility" year="2004" from="2.0"/>
  <extension name="ARB_compatibility" apis="compatibility" year="2009" from="3.1"/>
  <extension name="ARB_compressed_texture_pixel_storage" apis="compatibility core" year="2011" from="3.3"/>
  <extension name="ARB_copy_buffer" apis="compatibility core" year="2008" from="3.1"/>
  <extension name="ARB_copy_image" apis="compatibility core" year="2012" from="3.3"/>
  <extension name="ARB_debug_output" apis="compatibility core" year="2009" from="3.3"/>
  <extension name="ARB_depth_buffer_float" apis="compatibility core" year="2008" from="3.0"/>
  <extension name="ARB_depth_clamp" apis="compatibility core" year="2003" from="3.2"/>
  <extension name="ARB_depth_texture" apis="compatibility" year="2001" from="1.3"/>
  <extension name="ARB_draw_buffers" apis="compatibility core" year="2002" from="1.4"/>
  <extension name="ARB_draw_elements_base_vertex" apis="compatibility core" year="2009" from="3.2"/>
  <extension name="ARB_draw_instanced" apis="compatibility core" year="2008" from="3.0"/>
  <extension name="ARB_explicit_attrib_location" apis="compatibility core" year="2009" from="3.3"/>
  <extension name="ARB_fragment_coord_conventions" apis="compatibility core" year="2009" from="3.2"/>
  <extension name="ARB_fragment_program" apis="compatibility" year="2002" from="1.4"/>
  <extension name="ARB_fragment_program_shadow" apis="compatibility" year="2003" from="1.5"/>
  <extension name="ARB_fragment_shader" apis="compatibility core" year="2002" from="1.4"/>
  <extension name="ARB_framebuffer_object" apis="compatibility core" year="2005" from="3.0"/>
  <extension name="ARB_framebuffer_sRGB" apis="compatibility core" year="1998" from="3.0"/>
  <extension name="ARB_get_texture_sub_image" apis="compatibility core" year="2014" from="3.3"/>
  <extension name="ARB_half_float_pixel" apis="compatibility core" year="2003" from="1.5"/>
  <extension name="ARB_half_float_vertex" apis="compatibility core" year="2008" from="3.0"/>
  <extension name="ARB_imaging" apis="compatibility" year="1998" from="1.2"/>
  <extension name="ARB_instanced_arrays" apis="compatibility core" year="2008" from="3.0"/>
  <extension name="ARB_internalformat_query" apis="compatibility core" year="2011" from="3.3"/>
  <extension name="ARB_invalidate_subdata" apis="compatibility core" year="2012" from="3.3"/>
  <extension name="ARB_map_buffer_alignment" apis="compatibility core" year="2011" from="3.3"/>
  <extension name="ARB_map_buffer_range" apis="compatibility core" year="2008" from="3.0"/>
  <extension name="ARB_multisample" apis="compatibility" year="1994" from="1.2"/>
  <extension name="ARB_multitexture" apis="compatibility" year="1998" from="1.2"/>
  <extension name="ARB_occlusion_query" apis="compatibility" year="2001" from="1.3"/>
  <extension name="ARB_occlusion_query2" apis="compatibility core" year="2003" from="3.3"/>
  <extension name="ARB_pixel_buffer_object" apis="compatibility core" year="2004" from="2.0"/>
  <extension name="ARB_point_parameters" apis="compatibility" year="1997" from="1.2"/>
  <extension name="ARB_point_sprite" apis="compatibility core" year="2003" from="1.5"/>
  <extension name="ARB_provoking_vertex" apis="compatibility core" year="2009" from="3.2"/>
  <extension name="ARB_robustness" apis="compatibility core" year="2010" from="3.3"/>
  <extension name="ARB_sampler_objects" apis="compatibility core" year="2009" from="3.3"/>
  <extension name="ARB_seamless_cube_map" apis="compatibility core" year="2009" from="3.2"/>
  <extension name="ARB_shader_bit_encoding" apis="compatibility core" year="2010" from="3.3"/>
  <extension name="ARB_shader_objects" apis="compatibility core" year="2002" from="1.4"/>
  <extension name="ARB_shader_texture_lod" apis="compatibility core" year="2009" from="3.2"/>
  <extension name="ARB_shading_language_100" apis="compatibility" year="2003" from="1.5"/>
  <extension name="ARB_shadow" apis="compatibility" year="2001" from="1.3"/>
  <extension name="ARB_stencil_texturing" apis="compatibility core" year="2012" from="3.3"/>
  <extension name="ARB_sync" apis="compatibility core" year="2003" from="3.2"/>
  <extension name="ARB_texture_border_clamp" apis="compatibility" year="2000" from="1.2"/>
  <extension name="ARB_texture_buffer_object" apis="compatibility core" year="2008" from="3.0"/>
  <extension name="ARB_texture_compression" apis="compatibility" year="2000" from="1.2"/>
  <extension name="ARB_texture_compression_bptc" apis="compatibility core" year="2010" from="3.3"/>
  <extension name="ARB_texture_compression_rgtc" apis="compatibility core" year="2004" from="3.0"/>
  <extension name="ARB_texture_cube_map" apis="compatibility" year="1999" from="1.2"/>
  <extension name="ARB_texture_env_add" apis="compatibility" year="1999" from="1.2"/>
  <extension name="ARB_texture_env_combine" apis="compatibility" year="2001" from="1.3"/>
  <extension name="ARB_texture_env_crossbar" apis="compatibility" year="2001" from="1.3"/>
  <extension name="ARB_texture_env_dot3" apis="compatibility" year="2001" from="1.3"/>
  <extension name="ARB_texture_filter_anisotropic" apis="compatibility core" year="2017" from="3.3"/>
  <extension name="ARB_texture_float" apis="compatibility core" year="2004" from="2.0"/>
  <extension name="ARB_texture_mirror_clamp_to_edge" apis="compatibility core" year="2013" from="3.3"/>
  <extension name="ARB_texture_mirrored_repeat" apis="compatibility" year="2001" from="1.3"/>
  <extension name="ARB_texture_multisample" apis="compatibility core" year="2009" from="3.2"/>
  <extension name="ARB_texture_non_power_of_two" apis="compatibility core" year="2003" from="1.5"/>
  <extension name="ARB_texture_rectangle" apis="compatibility core" year="2004" from="2.0"/>
  <extension name="ARB_texture_rg" apis="compatibility core" year="2008" from="3.0"/>
  <extension name="ARB_texture_rgb10_a2ui" apis="compatibility core" year="2009" from="3.3"/>
  <extension name="ARB_texture_stencil8" apis="compatibility core" year="2013" from="3.3"/>
  <extension name="ARB_texture_storage" apis="compatibility core" year="2011" from="3.3"/>
  <extension name="ARB_texture_swizzle" apis="compatibility core" year="2008" from="3.3"/>
  <extension name="ARB_timer_query" apis="compatibility core" year="2010" from="3.3"/>
  <extension name="ARB_transpose_matrix" apis="compatibility" year="1999" from="1.2"/>
  <extension name="ARB_uniform_buffer_object" apis="compatibility core" year="2009" from="3.1"/>
  <extension name="ARB_vertex_array_bgra" apis="compatibility core" year="2008" from="3.2"/>
  <extension name="ARB_vertex_array_object" apis="compatibility core" year="2006" from="3.0"/>
  <extension name="ARB_vertex_buffer_object" apis="compatibility" year="2003" from="1.5"/>
  <extension name="ARB_vertex_program" apis="compatibility" year="2002" from="1.4"/>
  <extension name="ARB_vertex_shader" apis="compatibility core" year="2002" from="1.4"/>
  <extension name="ARB_vertex_type_2_10_10_10_rev" apis="compatibility core" year="2009" from="3.3"/>
  <extension name="ARB_window_pos" apis="compatibility" year="2001" from="1.3"/>
  <extension name="EXT_abgr" apis="compatibility core" year="1995" from="1.1"/>
  <extension name="EXT_bgra" apis="compatibility" year="1995" from="1.1"/>
  <extension name="EXT_blend_color" apis="compatibility" year="1995" from="1.1"/>
  <extension name="EXT_blend_equation_separate" apis="compatibility core" year="2003" from="1.5"/>
  <extension name="EXT_blend_func_separate" apis="compatibility" year="1999" from="1.2"/>
  <extension name="EXT_blend_minmax" apis="compatibility" year="1995" from="1.1"/>
  <extension name="EXT_blend_subtract" apis="compatibility" year="1995" from="1.1"/>
  <extension name="EXT_compiled_vertex_array" apis="compatibility" year="1996" from="1.1"/>
  <extension name="EXT_convolution" apis="compatibility" year="1995" from="1.1"/>
  <extension name="EXT_copy_texture" apis="compatibility" year="1995" from="1.1"/>
  <extension name="EXT_draw_buffers2" apis="compatibility core" year="2006" from="2.1"/>
  <extension name="EXT_draw_instanced" apis="compatibility core" year="2006" from="2.1"/>
  <extension name="EXT_draw_range_elements" apis="compatibility" year="1997" from="1.1"/>
  <extension name="EXT_fog_coord" apis="compatibility" year="1999" from="1.2"/>
  <extension name="EXT_framebuffer_blit" apis="compatibility core" year="2005" from="2.0"/>
  <extension name="EXT_framebuffer_multisample" apis="compatibility core" year="2005" from="2.0"/>
  <extension name="EXT_framebuffer_object" apis="compatibility" year="2000" from="2.0"/>
  <extension name="EXT_framebuffer_sRGB" apis="compatibility core" year="1998" from="2.1"/>
  <extension name="EXT_gpu_program_parameters" apis="compatibility" year="2006" from="2.1"/>
  <extension name="EXT_histogram" apis="compatibility" year="1995" from="1.1"/>
  <extension name="EXT_multi_draw_arrays" apis="compatibility" year="1999" from="1.2"/>
  <extension name="EXT_packed_depth_stencil" apis="compatibility core" year="2005" from="2.0"/>
  <extension name="EXT_packed_float" apis="compatibility core" year="2004" from="2.1"/>
  <extension name="EXT_packed_pixels" apis="compatibility" year="1997" from="1.1"/>
  <extension name="EXT_paletted_texture" apis="compatibility" year="1995" from="1.1"/>
  <extension name="EXT_pixel_buffer_object" apis="compatibility core" year="2004" from="2.0"/>
  <extension name="EXT_point_parameters" apis="compatibility" year="1997" from="1.1"/>
  <extension name="EXT_provoking_vertex" apis="compatibility core" year="2009" from="3.2"/>
  <extension name="EXT_rescale_normal" apis="compatibility" year="1997" from="1.1"/>
  <extension name="EXT_secondary_color" apis="compatibility" year="1999" from="1.2"/>
  <extension name="EXT_separate_specular_color" apis="compatibility" year="1997" from="1.1"/>
  <extension name="EXT_shadow_funcs" apis="compatibility" year="2002" from="1.4"/>
  <extension name="EXT_shared_texture_palette" apis="compatibility" year="1997" from="1.1"/>
  <extension name="EXT_stencil_two_side" apis="compatibility" year="2001" from="1.3"/>
  <extension name="EXT_stencil_wrap" apis="compatibility" year="2002" from="1.4"/>
  <extension name="EXT_subtexture" apis="compatibility" year="1995" from="1.1"/>
  <extension name="EXT_texture" apis="compatibility" year="1996" from="1.1"/>
  <extension name="EXT_texture3D" apis="compatibility" year="1996" from="1.1"/>
  <extension name="EXT_texture_array" apis="compatibility core" year="2006" from="2.1"/>
  <extension name="EXT_texture_compression_dxt1" apis="compatibility core" year="2004" from="2.0"/>
  <extension name="EXT_texture_compression_rgtc" apis="compatibility core" year="2004" from="2.1"/>
  <extension name="EXT_texture_compression_s3tc" apis="compatibility core" year="2000" from="1.2"/>
  <extension name="EXT_texture_cube_map" apis="compatibility" year="2001" from="1.3"/>
  <extension name="EXT_texture_edge_clamp" apis="compatibility" year="1997" from="1.1" registered="no"/>
  <extension name="EXT_texture_env_add" apis="compatibility" year="1999" from="1.2"/>
  <extension name="EXT_texture_env_combine" apis="compatibility" year="2000" from="1.2"/>
  <extension name="EXT_texture_env_dot3" apis="compatibility" year="2000" from="1.2"/>
  <extension name="EXT_texture_filter_anisotropic" apis="compatibility core" year="1999" from="1.2"/>
  <extension name="EXT_texture_integer" apis="compatibility core" year="2006" from="2.1"/>
  <extension name="EXT_texture_lod_bias" apis="compatibility" year="1999" from="1.2"/>
  <extension name="EXT_texture_object" apis="compatibility" year="1995" from="1.1"/>
  <extension name="EXT_texture_rectangle" apis="compatibility" year="2004" from="2.0" registered="no"/>
  <extension name="EXT_texture_sRGB" apis="compatibility core" year="2004" from="2.0"/>
  <extension name="EXT_texture_sRGB_decode" apis="compatibility core" year="2006" from="3.3"/>
  <extension name="EXT_texture_shared_exponent" apis="compatibility core" year="2004" from="2.1"/>
  <extension name="EXT_texture_snorm" apis="compatibility core" year="2009" from="3.1"/>
  <extension name="EXT_texture_swizzle" apis="compatibility core" year="2008" from="3.0"/>
  <extension name="EXT_timer_query" apis="compatibility core" year="2006" from="2.1"/>
  <extension name="EXT_transform_feedback" apis="compatibility core" year="2011" from="2.1"/>
  <extension name="EXT_vertex_array" apis="compatibility" year="1995" from="1.1"/>
  <extension name="EXT_vertex_array_bgra" apis="compatibility core" year="2008" from="3.0"/>
  <extension name="FERRO_texture_compression_1d" apis="compatibility core" year="2026" from="3.3"/>
  <extension name="IBM_texture_mirrored_repeat" apis="compatibility" year="1998" from="1.2"/>
  <extension name="KHR_debug" apis="compatibility core" year="2012" from="3.3"/>
  <extension name="MESA_pack_invert" apis="compatibility core" year="2002" from="1.4"/>
  <extension name="MESA_window_pos" apis="compatibility" year="2000" from="1.2"/>
  <extension name="NV_blend_square" apis="compatibility" year="1999" from="1.2"/>
  <extension name="NV_conditional_render" apis="compatibility core" year="2008" from="3.0"/>
  <extension name="NV_primitive_restart" apis="compatibility" year="2002" from="1.4"/>
  <extension name="NV_texgen_reflection" apis="compatibility" year="1999" from="1.2"/>
  <extension name="NV_texture_rectangle" apis="compatibility" year="2000" from="1.2"/>
  <extension name="SGIS_generate_mipmap" apis="compatibility" year="1997" from="1.1"/>
  <extension name="SGIS_texture_border_clamp" apis="compatibility" year="1997" from="1.1"/>
  <extension name="SGIS_texture_edge_clamp" apis="compatibility" year="1997" from="1.1"/>
  <extension name="SGIS_texture_lod" apis="compatibility" year="1997" from="1.1"/>
  <extension name="SGI_color_matrix" apis="compatibility" year="1995" from="1.1"/>
  <extension name="SGI_color_table" apis="compatibility" year="1995" from="1.1"/>
</offers>
