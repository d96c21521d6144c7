<?xml version="1.0" encoding="UTF-8"?>
<!-- Commands that display lists never hold (OpenGL 3.3 compatibility, section 5.5.1), beyond those with a result. -->
<commands>
  <command list="no" name="glNewList glEndList glFlush glFinish glPixelStore{f,i} glWaitSync"/>
  <command list="no" name="gl{Enable,Disable}ClientState gl{Enable,Disable}VertexAttribArray glClientActiveTexture
                           gl{Color,EdgeFlag,Index,Normal,TexCoord,Vertex}Pointer[EXT]
                           gl{FogCoord,SecondaryColor,VertexAttrib,VertexAttribI}Pointer glInterleavedArrays
                           gl{Push,Pop}ClientAttrib glPrimitiveRestartIndex[NV] glBindVertexArray glVertexAttribDivisor
                           gl{Lock,Unlock}ArraysEXT"/>
  <command list="no" name="glBindBuffer[Base,Range,OffsetEXT] glBuffer[Sub]Data glFlushMappedBufferRange
                           glCopyBufferSubData glTexBuffer glInvalidate{Buffer,BufferSub}Data"/>
  <command list="no" name="glBind{Framebuffer,Renderbuffer}[EXT] glRenderbufferStorage[Multisample]
                           glFramebuffer{Texture,Texture1D,Texture2D,Texture3D,TextureLayer,Renderbuffer}
                           glGenerateMipmap glTexStorage{1,2,3}D glTexImage{2,3}DMultisample
                           glInvalidate{Tex,TexSub}Image glInvalidate[Sub]Framebuffer"/>
  <command list="no" name="gl{Attach,Detach,Compile}Shader glShader{Source,Binary} glReleaseShaderCompiler
                           gl{Link,Validate}Program glBindAttribLocation glBindFragDataLocation[Indexed]
                           glTransformFeedbackVaryings"/>
  <command list="no" name="glDebugMessage{Control,Insert,Callback} gl{Push,Pop}DebugGroup glObject[Ptr]Label"/>
</commands>
