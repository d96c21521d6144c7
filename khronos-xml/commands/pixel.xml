<?xml version="1.0" encoding="UTF-8"?>
<commands>
  <command name="glPixelStore{f,i}" body="gl_pixel_store"/>
  <command name="glPixelTransfer{f,i}" body="gl_pixel_transfer"/>
  <command name="glPixelMap{f,ui,us}v" body="gl_pixel_map"/>
  <command name="glPixelMap{f,ui}v" unpack="values: api::pixel::modes::map_size(mapsize).map(|size| size * 4)"/>
  <command name="glPixelMapusv" unpack="values: api::pixel::modes::map_size(mapsize).map(|size| size * 2)"/>
  <command name="glGetPixelMap{f,ui,us}v" body="gl_get_pixel_map"/>
  <command name="glGetnPixelMap{f,ui,us}vARB" body="gl_getn_pixel_map"/>
  <command name="glRead[n]Pixels" list="no"/>
  <command name="glDrawPixels" unpack="pixels: api::pixel::memory::image_size(ctx, &amp;[width, height], format, type_)"/>
  <command name="glBitmap"
           unpack="bitmap: api::pixel::memory::image_size(ctx, &amp;[width, height], gl::COLOR_INDEX, gl::BITMAP)"/>

  <command name="glColorTable" proxy="api::pixel::table::is_proxy(target)"
           unpack="table: api::pixel::table::data_size(ctx, width, format, type_)"/>
  <command name="glColorSubTable" unpack="data: api::pixel::table::data_size(ctx, count, format, type_)"/>
  <command name="glColorTableParameter{f,i}v" body="gl_color_table_parameter"
           data="params: api::pixel::table::parameter_count(pname)"/>
  <command name="glGetColorTableParameter{f,i}v" body="gl_get_color_table_parameter"/>
  <command name="glGetColorTableParameter{f,i}vSGI" alias="glGetColorTableParameter$1v"/>
  <command name="glGetColorTableSGI" alias="glGetColorTable"/>
  <command name="glConvolutionFilter1D" unpack="image: api::pixel::convolution::data_size(ctx, &amp;[width], format, type_)"/>
  <command name="glConvolutionFilter2D"
           unpack="image: api::pixel::convolution::data_size(ctx, &amp;[width, height], format, type_)"/>
  <command name="glSeparableFilter2D"
           unpack="row: api::pixel::convolution::data_size(ctx, &amp;[width], format, type_);
                   column: api::pixel::convolution::data_size(ctx, &amp;[height], format, type_)"/>
  <command name="glConvolutionParameter{f,i}[v]" body="gl_convolution_parameter"/>
  <command name="glConvolutionParameter{f,i}v" data="params: api::pixel::table::parameter_count(pname)"/>
  <command name="glHistogram" proxy="target == gl::PROXY_HISTOGRAM"/>
  <command name="glGetConvolutionParameter{f,i}v" body="gl_get_convolution_parameter"/>
  <command name="glGetHistogramParameter{f,i}v" body="gl_get_histogram_parameter"/>
  <command name="glGetMinmaxParameter{f,i}v" body="gl_get_minmax_parameter"/>
  <command name="glGet{Convolution,Histogram,Minmax}Parameter{f,i}vEXT" alias="glGet$1Parameter$2v"/>
  <command name="glGet{ConvolutionFilter,SeparableFilter,Histogram,Minmax}EXT" alias="glGet$1"/>
  <command name="glGetn{ColorTable,ConvolutionFilter,SeparableFilter,Histogram,Minmax}ARB" alias="glGetn$1"/>
</commands>
