<?xml version="1.0" encoding="UTF-8"?>
<commands>
  <command name="glEnable" body="gl_set_enabled" pass="true"/>
  <command name="glDisable" body="gl_set_enabled" pass="false"/>
  <command name="glEnablei" body="gl_set_enabled_indexed" pass="true"/>
  <command name="glDisablei" body="gl_set_enabled_indexed" pass="false"/>
  <command name="glGet{Boolean,Integer,Integer64,Float,Double}v" body="gl_get"/>
  <command name="glGet{Boolean,Integer,Integer64}i_v" body="gl_get_indexed" data="data: api::answers::count(target)"/>
  <command name="glPushAttrib" body="gl_push_attributes" pass="false"/>
  <command name="glPopAttrib" body="gl_pop_attributes" pass="false"/>
  <command name="glPushClientAttrib" body="gl_push_attributes" pass="true"/>
  <command name="glPopClientAttrib" body="gl_pop_attributes" pass="true"/>
  <command name="glActiveTexture" ungated="texture"/>
  <command name="glGetGraphicsResetStatusARB" alias="glGetGraphicsResetStatus"/>

  <command name="glLoadMatrix{f,d}" body="gl_load_matrix" pass="false"/>
  <command name="glLoadTransposeMatrix{f,d}" body="gl_load_matrix" pass="true"/>
  <command name="glMultMatrix{f,d}" body="gl_mult_matrix" pass="false"/>
  <command name="glMultTransposeMatrix{f,d}" body="gl_mult_matrix" pass="true"/>
  <command name="gl{Translate,Scale,Rotate}{f,d}" body="gl_$1"/>
  <command name="gl{Light,LightModel,Fog,TexEnv,TexGen,PointParameter}{f,i}[v]" body="gl_$1"/>
  <command name="glTexGend[v]" body="gl_tex_gen"/>
  <command name="gl{Light,LightModel,Fog,TexEnv,TexGen,PointParameter}{f,i}v glTexGendv"
           data="params: api::fixed::parameter_count(pname)"/>
  <command name="glGet{Light,Material,TexEnv,TexGen}{f,i}v" body="gl_get_$1"/>
  <command name="glGetTexGendv" body="gl_get_tex_gen"/>
  <command name="glPolygonStipple"
           unpack="mask: api::pixel::memory::image_size(ctx, &amp;[32, 32], gl::COLOR_INDEX, gl::BITMAP)"/>
  <command name="glDepthRangef" body="gl_depth_range"/>

  <command name="glGetBufferParameter{i,i64}v" body="gl_get_buffer_parameter"/>
  <command name="glGetQueryObject{i,ui,i64,ui64}v" body="gl_get_query_object"/>
  <command name="glClientWaitSync" failure="0x911D"/>
</commands>
