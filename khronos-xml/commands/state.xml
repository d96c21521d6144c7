<?xml version="1.0" encoding="UTF-8"?>
<commands>
  <command name="glEnable" body="gl_set_enabled" pass="true"/>
  <command name="glDisable" body="gl_set_enabled" pass="false"/>
  <command name="glEnablei" body="gl_set_enabled_indexed" pass="true"/>
  <command name="glDisablei" body="gl_set_enabled_indexed" pass="false"/>
  <command name="glGet{Boolean,Integer,Integer64,Float,Double}v" body="gl_get"/>
  <command name="glGet{Boolean,Integer,Integer64}i_v" body="gl_get_indexed"/>
  <command name="glPushAttrib" body="gl_push_attributes" pass="false"/>
  <command name="glPopAttrib" body="gl_pop_attributes" pass="false"/>
  <command name="glPushClientAttrib" body="gl_push_attributes" pass="true"/>
  <command name="glPopClientAttrib" body="gl_pop_attributes" pass="true"/>
  <command name="glGetError" flush="no"/>
  <command name="glGetGraphicsResetStatusARB" alias="glGetGraphicsResetStatus"/>
</commands>
