<?xml version="1.0" encoding="UTF-8"?>
<!-- How commands find the objects that their bodies work on. -->
<commands>
  <command name="glBuffer[Sub]Data glGetBufferSubData glMapBuffer[Range] glFlushMappedBufferRange glUnmapBuffer
                 glGetBufferParameter{i,i64}v glGetBufferPointerv"
           find="buffer::bound(target)"/>
  <command name="glCopyBufferSubData" find="buffer::bound(readTarget); buffer::bound(writeTarget)"/>
  <command name="glInvalidateBuffer[Sub]Data" find="buffer::named_as_value(buffer)"/>

  <command name="gl[Compressed]TexImage{1,2,3}D" find="texture::find::bound_or_proxy_images(target, $2)"/>
  <command name="gl[Compressed,Copy]TexSubImage{1,2,3}D gl{Copy}TexImage{1,2}D"
           find="texture::find::bound_images(target, $2)"/>
  <command name="glGetTexImage glGetCompressedTexImage glGetn[Compressed]TexImage"
           find="texture::find::bound_readable_images(target)"/>
  <command name="glGetTexLevelParameter{f,i}v" find="texture::find::any_images(target)"/>
  <command name="glTexStorage{1,2,3}D" find="texture::find::bound_for_storage(target, $1)"/>
  <command name="glTexImage{2,3}DMultisample" find="texture::find::bound_multisample(target, $1)"/>
  <command name="glTexParameter{f,i}[v] glTexParameterI{i,ui}v glGetTexParameter{f,i,Ii,Iui}v"
           find="texture::find::bound_with_parameters(target)"/>
  <command name="glGenerateMipmap" find="texture::find::bound_with_mipmaps(target)"/>
  <command name="glTexBuffer" find="texture::find::bound_buffer_texture(target)"/>
  <command name="glClearTex[Sub]Image glGet[Compressed]TextureSubImage" find="texture::find::named(texture)"/>
  <command name="glInvalidateTex[Sub]Image" find="texture::find::named_as_value(texture)"/>

  <command name="glSamplerParameter{f,i}[v] glSamplerParameterI{i,ui}v glGetSamplerParameter{f,i,Ii,Iui}v"
           find="texture::sampler::named(sampler)"/>

  <command name="glFramebuffer{Texture,Texture1D,Texture2D,Texture3D,TextureLayer,Renderbuffer} glCheckFramebufferStatus
                 glInvalidate[Sub]Framebuffer glGetFramebufferAttachmentParameteriv"
           find="framebuffer::object::bound(target)"/>
  <command name="glDrawBuffer[s]" find="framebuffer::object::drawn()"/>
  <command name="glReadBuffer" find="framebuffer::object::read()"/>
  <command name="glBlitFramebuffer" find="framebuffer::object::read(); framebuffer::blit::destination()"/>
  <command name="glRenderbufferStorage[Multisample] glGetRenderbufferParameteriv"
           find="framebuffer::renderbuffer::bound(target)"/>

  <command name="gl{Enable,Disable}VertexAttribArray glVertexAttribDivisor glGetVertexAttrib{i,f,d,Ii,Iui,Pointer}v
                 gl{Enable,Disable}ClientState"
           find="vertex::array::bound()"/>
  <command name="gl{Color,EdgeFlag,Index,Normal,TexCoord,Vertex}Pointer[EXT]
                 gl{FogCoord,SecondaryColor,VertexAttrib,VertexAttribI}Pointer glInterleavedArrays"
           find="vertex::array::bound_with_buffer()"/>

  <command name="glUniform{1,2,3,4}{f,i,ui}[v] glUniformMatrix{2,3,4,2x3,2x4,3x2,3x4,4x2,4x3}fv"
           find="program::uniform::in_use()"/>
  <command name="glGet{Attrib,Uniform,FragData}Location glGetFragDataIndex glGetUniform{f,i,ui}v
                 glGetnUniform{f,i,ui,d}v"
           find="program::linked(program)"/>
  <command name="glGetActive{Attrib,Uniform,UniformName,Uniformsiv} glGetUniform{Indices,BlockIndex}
                 glGetTransformFeedbackVarying"
           find="program::last_link(program)"/>
  <command name="glGetActiveUniformBlock{Name,iv} glUniformBlockBinding"
           find="program::block::named(program, uniformBlockIndex)"/>
  <command name="glProgramStringARB glGetProgram{String,iv}ARB" find="program::assembly::bound(target)"/>
  <command name="glProgramEnvParameter4{f,d}[v]ARB glProgramEnvParameters4fvEXT glGetProgramEnvParameter{f,d}vARB"
           find="program::assembly::environment(target)"/>
  <command name="glProgramLocalParameter4{f,d}[v]ARB glProgramLocalParameters4fvEXT
                 glGetProgramLocalParameter{f,d}vARB"
           find="program::assembly::bound_locals(target)"/>

  <command name="glGetQueryObject{i,ui,i64,ui64}v" find="query::finished(id)"/>
</commands>
