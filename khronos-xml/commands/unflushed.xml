<?xml version="1.0" encoding="UTF-8"?>
<!-- Commands that the dispatcher runs with the immediate-mode vertices still pending, so that the batch goes on. -->
<commands>
  <!-- They read state that no draw writes. -->
  <command flush="no" name="glGet{Boolean,Integer,Integer64,Float,Double}v glGet{Boolean,Integer,Integer64}i_v
                            glIsEnabled[i] glGetError glGetGraphicsResetStatus glGetString[i] glGetPointerv
                            glGet{Light,Material,TexEnv,TexGen}{f,i}v glGetTexGendv glGetClipPlane glGetMap{i,f,d}v
                            glGet{Tex,Sampler}Parameter{f,i,Ii,Iui}v glGetTexLevelParameter{f,i}v glAreTexturesResident
                            glGetBufferParameter{i,i64}v glGetBufferPointerv glGetVertexAttrib{i,f,d,Ii,Iui,Pointer}v
                            glGetRenderbufferParameteriv glGetFramebufferAttachmentParameteriv glCheckFramebufferStatus
                            glGetInternalformativ glGetMultisamplefv glGetQueryiv glGetSynciv
                            glGet{Shader,Program}{iv,InfoLog} glGet{Uniform,Attrib,FragData}Location glGetUniform{f,i,ui}v
                            glGetActive{Uniform,Attrib} glGetUniformBlockIndex glGetHandleARB
                            glGetObjectParameter{f,i}vARB glGetProgramivARB glGetProgram{Env,Local}Parameter{f,d}vARB
                            glIs{Buffer,Framebuffer,List,Program,Query,Renderbuffer,Sampler,Shader,Sync,Texture,VertexArray}
                            glIsProgramARB"/>

  <!-- They write state that the pending vertices do not depend on. -->
  <command flush="no" name="glGen{Buffers,Framebuffers,Lists,Queries,Renderbuffers,Samplers,Textures,VertexArrays}
                            glGenProgramsARB glBindBuffer glBindRenderbuffer glBindVertexArray glActiveTexture
                            glPixel{Store,Transfer}{f,i} glPixelZoom glHint glListBase glPrioritizeTextures
                            glClear{Color,Depth,Depthf,Stencil,Index,Accum} glClearColorI{i,ui}EXT
                            gl{Enable,Disable}{ClientState,VertexAttribArray} glClientActiveTexture
                            gl{Color,EdgeFlag,Index,Normal,TexCoord,Vertex}Pointer[EXT]
                            gl{FogCoord,SecondaryColor,VertexAttrib,VertexAttribI}Pointer glInterleavedArrays
                            glVertexAttribDivisor glPrimitiveRestartIndex gl{Lock,Unlock}ArraysEXT
                            glPushAttrib gl{Push,Pop}ClientAttrib glMap{1,2}{f,d} glMapGrid{1,2}{f,d}
                            gl{Select,Feedback}Buffer glDebugMessageInsert gl{Push,Pop}DebugGroup
                            gl[Get]Object[Ptr]Label"/>

  <!-- They write through `set!` or a method of the context, which draws the vertices if the value is a new one. -->
  <command flush="no" name="gl{Enable,Disable}[i] glAlphaFunc glBlend{Func,Equation}[Separate] glBlendColor glLogicOp
                            glColorMask[i] glIndexMask glClampColor glDepth{Func,Mask,Range,Rangef} glScissor
                            glStencil{Func,Op,Mask}[Separate] glActiveStencilFaceEXT glClipControl glClipPlane
                            glPointSize glLine{Width,Stipple} glCullFace glFrontFace glPolygon{Mode,Offset}
                            glSampleCoverage glSampleMaski glShadeModel glProvokingVertex glColorMaterial
                            gl{Light,LightModel,Fog,TexEnv,TexGen,PointParameter}{f,i}[v] glTexGend[v]
                            glMatrixMode gl{Push,Pop}Matrix glLoadIdentity gl{Load,Mult}[Transpose]Matrix{f,d}
                            gl{Translate,Scale,Rotate}{f,d} glOrtho glFrustum
                            glBind{Texture,Sampler,Framebuffer} gl{Tex,Sampler}Parameter{f,i,fv,iv,Iiv,Iuiv}
                            glDrawBuffer[s] glReadBuffer glPopAttrib glUseProgram glUniform{1,2,3,4}{f,i,ui}[v]
                            glUniformMatrix{2,3,4,2x3,2x4,3x2,3x4,4x2,4x3}fv
                            glProgram{Env,Local}Parameter4{f,d}[v]ARB glProgram{Env,Local}Parameters4fvEXT"/>

  <!-- They draw the vertices in the render mode that they matter to. -->
  <command flush="no" reports="yes" name="glInitNames gl{Load,Push,Pop}Name glPassThrough"/>

  <!-- It draws the vertices itself, and joins the bitmaps before it. -->
  <command flush="no" name="glBitmap"/>
</commands>
