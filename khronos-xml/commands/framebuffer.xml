<?xml version="1.0" encoding="UTF-8"?>
<commands>
  <command name="glBind{Framebuffer,Renderbuffer}EXT" alias="glBind$1"/>
  <command name="glFramebufferTexture{1,2}D" body="gl_framebuffer_texture_2d" pass="$1"/>
  <command name="glFramebufferTexture3D" pass="3"/>
  <command name="glClearColorI{i,ui}EXT" body="gl_clear_color_integer"/>
  <command name="glClearDepthf" body="gl_clear_depth"/>
  <command name="glClearBuffer{f,i,ui}v" body="gl_clear_buffer" data="value: if buffer == gl::COLOR { 4 } else { 1 }"/>
</commands>
