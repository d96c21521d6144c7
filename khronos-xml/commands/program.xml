<?xml version="1.0" encoding="UTF-8"?>
<commands>
  <command name="glUniform{1,2,3,4}{f,i,ui}" body="gl_uniform" gather="1"/>
  <command name="glUniform{1,2,3,4}{f,i,ui}v" body="gl_uniform_vectors" pass="$1" data="value: count as i64 * $1"/>
  <command name="glUniformMatrix{2,3,4}fv" body="gl_uniform_matrices" pass="$1, $1" data="value: count as i64 * $1 * $1"/>
  <command name="glUniformMatrix{2}x{3,4}fv glUniformMatrix{3}x{2,4}fv glUniformMatrix{4}x{2,3}fv"
           body="gl_uniform_matrices" pass="$1, $2" data="value: count as i64 * $1 * $2"/>
  <command name="glGetUniform{f,i,ui}v" body="gl_get_uniform"/>
  <command name="glGetnUniform{f,i,ui,d}v" body="gl_getn_uniform"/>
  <command name="glGetnUniform{f,i,ui,d}vARB" alias="glGetnUniform$1v"/>
  <command name="glGet{Attrib,Uniform,FragData}Location glGetFragDataIndex glGetUniformBlockIndex" failure="-1"/>
  <command name="glGetObjectParameter{f,i}vARB" body="gl_get_object_parameter"/>
  <command name="glGetUniformIndices" data="uniformIndices: uniformCount"/>
  <command name="glGetActiveUniformsiv" data="params: uniformCount"/>
  <command name="glGetAttachedObjectsARB" alias="glGetAttachedShaders"/>

  <command name="glProgram{Env,Local}Parameter4{f,d}[v]ARB" body="gl_program_parameter" gather="2"/>
  <command name="glProgram{Env,Local}Parameters4fvEXT" body="gl_program_parameters"/>
  <command name="glGetProgram{Env,Local}Parameter{f,d}vARB" body="gl_get_program_parameter"/>
</commands>
