<?xml version="1.0" encoding="UTF-8"?>
<commands>
  <command name="glBegin glEnd glPrimitiveRestartNV glArrayElement" begin-end="yes" list="body"/>
  <command name="glRect{s,i,f,d}" body="gl_rect" gather="0" flush="no" list="body"/>
  <command name="glRect{s,i,f,d}v" body="gl_rect_vectors" flush="no" list="body"/>

  <command name="glVertex{2,3,4}{s,i,f,d}[v] glNormal3{b,s,i,f,d}[v] glTexCoord{1,2,3,4}{s,i,f,d}[v]
                 gl{Color3,Color4,SecondaryColor3}{b,s,i,f,d,ub,us,ui}[v] glFogCoord{f,d}[v] glIndex{s,i,f,d,ub}[v]
                 glEdgeFlag[v]"
           body="gl_attribute" gather="0" fast="attribute" begin-end="yes" list="body"/>
  <command name="glVertex{2,3,4}{s,i,f,d}[v]" pass="Slot::POSITION, false"/>
  <command name="glNormal3{b,s,i,f,d}[v]" pass="Slot::NORMAL, true"/>
  <command name="glTexCoord{1,2,3,4}{s,i,f,d}[v]" pass="Slot::texcoord(0), false"/>
  <command name="glColor{3,4}{b,s,i,f,d,ub,us,ui}[v]" pass="Slot::COLOR, true"/>
  <command name="glSecondaryColor3{b,s,i,f,d,ub,us,ui}[v]" pass="Slot::SECONDARY_COLOR, true"/>
  <command name="glFogCoord{f,d}[v]" pass="Slot::FOG, false"/>
  <command name="glIndex{s,i,f,d,ub}[v]" pass="Slot::INDEX, false"/>
  <command name="glEdgeFlag[v]" pass="Slot::EDGE_FLAG, false"/>
  <command name="glMultiTexCoord{1,2,3,4}{s,i,f,d}[v]"
           body="gl_multi_tex_coord" gather="1" fast="multi_tex_coord" begin-end="yes" list="body"/>
  <command name="glVertexAttrib{1,2,3,4}{s,f,d}[v] glVertexAttrib4[N]{b,s,i,ub,us,ui}v glVertexAttrib4Nub"
           body="gl_vertex_attrib" pass="false" gather="1" fast="vertex_attrib" begin-end="yes" list="body"/>
  <command name="glVertexAttrib4N{b,s,i,ub,us,ui}v glVertexAttrib4Nub" pass="true"/>
  <command name="glVertexAttribI{1,2,3,4}{i,ui}[v] glVertexAttribI4{b,s,ub,us}v"
           body="gl_vertex_attrib_integer" gather="1" begin-end="yes" list="body"/>
  <command name="glMaterial{f,i}[v]" body="gl_material" begin-end="yes" list="body"/>
  <command name="glMaterial{f,i}v" data="params: api::fixed::parameter_count(pname)"/>

  <command name="gl{VertexP2,VertexP3,VertexP4,NormalP3,ColorP3,ColorP4,SecondaryColorP3}ui[v]
                 glTexCoordP{1,2,3,4}ui[v]"
           body="gl_packed_attribute" begin-end="yes" list="body"/>
  <command name="glVertexP{2,3,4}ui[v]" pass="Slot::POSITION, false, $1"/>
  <command name="glNormalP3ui[v]" pass="Slot::NORMAL, true, 3"/>
  <command name="glColorP{3,4}ui[v]" pass="Slot::COLOR, true, $1"/>
  <command name="glSecondaryColorP3ui[v]" pass="Slot::SECONDARY_COLOR, true, 3"/>
  <command name="glTexCoordP{1,2,3,4}ui[v]" pass="Slot::texcoord(0), false, $1"/>
  <command name="glMultiTexCoordP{1,2,3,4}ui[v]"
           body="gl_packed_multi_tex_coord" pass="$1" begin-end="yes" list="body"/>
  <command name="glVertexAttribP{1,2,3,4}ui[v]" body="gl_packed_vertex_attrib" pass="$1" begin-end="yes" list="body"/>

  <command name="glRasterPos{2,3,4}{s,i,f,d}[v]" body="gl_raster_pos" gather="0"/>
  <command name="glWindowPos{2,3}{s,i,f,d}[v] glWindowPos4{s,i,f,d}[v]MESA" body="gl_window_pos" gather="0"/>

  <command name="glEnableClientState" body="gl_set_client_state" pass="true"/>
  <command name="glDisableClientState" body="gl_set_client_state" pass="false"/>
  <command name="glEnableVertexAttribArray" body="gl_set_vertex_attrib_array" pass="true"/>
  <command name="glDisableVertexAttribArray" body="gl_set_vertex_attrib_array" pass="false"/>
  <command name="gl{Vertex,Normal,Color,SecondaryColor,FogCoord,Index}Pointer" body="gl_pointer"/>
  <command name="gl{Vertex,Normal,Color,Index}PointerEXT" body="gl_counted_pointer"/>
  <command name="glVertexPointer[EXT]" pass="Slot::POSITION"/>
  <command name="glNormalPointer[EXT]" pass="Slot::NORMAL, 3"/>
  <command name="glColorPointer[EXT]" pass="Slot::COLOR"/>
  <command name="glSecondaryColorPointer" pass="Slot::SECONDARY_COLOR"/>
  <command name="glFogCoordPointer" pass="Slot::FOG, 1"/>
  <command name="glIndexPointer[EXT]" pass="Slot::INDEX, 1"/>
  <command name="glGetVertexAttrib{i,f,d}v" body="gl_get_vertex_attrib" pass="false"/>
  <command name="glGetVertexAttribI{i,ui}v" body="gl_get_vertex_attrib" pass="true"/>
  <command name="glPrimitiveRestartIndexNV" alias="glPrimitiveRestartIndex"/>
  <command name="glDrawArrays glDraw[Range]Elements[BaseVertex] glMultiDraw{Arrays,Elements,ElementsBaseVertex}"
           list="body"/>
  <command name="glDrawArraysInstanced glDrawElementsInstanced[BaseVertex]" list="no"/>

  <command name="glMap1{f,d}" body="gl_map1"
           data="points: api::vertex::evaluator::point_count(target, &amp;[[stride, order]])"/>
  <command name="glMap2{f,d}" body="gl_map2"
           data="points: api::vertex::evaluator::point_count(target, &amp;[[ustride, uorder], [vstride, vorder]])"/>
  <command name="glMapGrid{1,2}{f,d}" body="gl_map_grid$1"/>
  <command name="glGetMap{i,f,d}v" body="gl_get_map"/>
  <command name="glGetnMap{i,f,d}vARB" body="gl_getn_map"/>
  <command name="glEvalCoord{1,2}{f,d}[v]" body="gl_eval_coord" gather="0" begin-end="yes"/>
  <command name="glEvalPoint{1,2} glCallList[s]" begin-end="yes"/>
  <command name="glCallLists" data="lists: api::list::offset_size(type_).map(|size| size as i64 * n as i64)"/>
</commands>
