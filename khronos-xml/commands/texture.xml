<?xml version="1.0" encoding="UTF-8"?>
<commands>
  <command name="glTexParameter{f,i}[v]" body="gl_tex_parameter" pass="false"/>
  <command name="glTexParameterI{i,ui}v" body="gl_tex_parameter" pass="true"/>
  <command name="glGetTexParameter{f,i}v" body="gl_get_tex_parameter" pass="false"/>
  <command name="glGetTexParameterI{i,ui}v" body="gl_get_tex_parameter" pass="true"/>
  <command name="glSamplerParameter{f,i}[v]" body="gl_sampler_parameter" pass="false"/>
  <command name="glSamplerParameterI{i,ui}v" body="gl_sampler_parameter" pass="true"/>
  <command name="glGetSamplerParameter{f,i}v" body="gl_get_sampler_parameter" pass="false"/>
  <command name="glGetSamplerParameterI{i,ui}v" body="gl_get_sampler_parameter" pass="true"/>
  <command name="glTexParameter{f,i,Ii,Iui}v" data="params: api::texture::parameter::count(pname)"/>
  <command name="glSamplerParameter{f,i,Ii,Iui}v" data="param: api::texture::parameter::count(pname)"/>
  <command name="glGetTexLevelParameter{f,i}v" body="gl_get_tex_level_parameter"/>
  <command name="glGenTexturesEXT" alias="glGenTextures"/>
  <command name="glDeleteTexturesEXT" alias="glDeleteTextures"/>
  <command name="glIsTextureEXT" alias="glIsTexture"/>
  <command name="glAreTexturesResidentEXT" alias="glAreTexturesResident"/>
  <command name="glGetn[Compressed]TexImageARB" alias="glGetn$1TexImage"/>

  <command name="gl[Compressed]TexImage{1,2,3}D" proxy="api::texture::target::is_proxy(target)"/>
  <command name="glTex[Sub]Image1D" unpack="pixels: api::texture::image::data_size(ctx, &amp;[width], format, type_)"/>
  <command name="glTex[Sub]Image2D"
           unpack="pixels: api::texture::image::data_size(ctx, &amp;[width, height], format, type_)"/>
  <command name="glTex[Sub]Image3D"
           unpack="pixels: api::texture::image::data_size(ctx, &amp;[width, height, depth], format, type_)"/>
  <command name="glCompressedTexImage1D"
           unpack="data: api::texture::compressed::data_size(ctx, &amp;[width], internalformat, imageSize)"/>
  <command name="glCompressedTexImage2D"
           unpack="data: api::texture::compressed::data_size(ctx, &amp;[width, height], internalformat, imageSize)"/>
  <command name="glCompressedTexImage3D"
           unpack="data: api::texture::compressed::data_size(ctx, &amp;[width, height, depth], internalformat, imageSize)"/>
  <command name="glCompressedTexSubImage1D"
           unpack="data: api::texture::compressed::data_size(ctx, &amp;[width], format, imageSize)"/>
  <command name="glCompressedTexSubImage2D"
           unpack="data: api::texture::compressed::data_size(ctx, &amp;[width, height], format, imageSize)"/>
  <command name="glCompressedTexSubImage3D"
           unpack="data: api::texture::compressed::data_size(ctx, &amp;[width, height, depth], format, imageSize)"/>
  <command name="glClearTex[Sub]Image"
           data="data: api::pixel::format::encoding(ctx, format, type_).map(|pixel| pixel.bytes())"/>
</commands>
