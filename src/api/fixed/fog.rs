//! Fog and the colour sum.

use crate::api::output::fragment_color;
use crate::api::prelude::*;
use state::fixed::fog::{FogMode, FogSource};

gl_enum!(FogMode { LINEAR => Linear, EXP => Exp, EXP2 => Exp2 });
gl_enum!(FogSource { FRAGMENT_DEPTH => FragmentDepth, FOG_COORD => Coordinate });

rows! { |c|
    switch(FOG, c.fog.enabled);
    switch(COLOR_SUM, c.fog.color_sum);
    value(FOG_MODE, c.fog.mode);
    value(FOG_COORD_SRC, c.fog.source);
    value(FOG_COLOR, fragment_color(c, c.fog.color));
    value(FOG_INDEX, c.fog.index);
    value(FOG_DENSITY, c.fog.density);
    value(FOG_START, c.fog.start);
    value(FOG_END, c.fog.end);
    group(FOG_BIT, c.fog);
}

pub fn gl_fog(ctx: &mut Context, pname: GLenum, params: Params) -> Result<()> {
    let params = params.padded();
    match pname {
        gl::FOG_MODE => set!(ctx.fog.mode = params.enumerant()?),
        gl::FOG_COORD_SRC => set!(ctx.fog.source = params.enumerant()?),
        gl::FOG_COLOR => set!(ctx.fog.color = params.color()?),
        gl::FOG_INDEX => set!(ctx.fog.index = params.float()?),
        gl::FOG_DENSITY => set!(ctx.fog.density = not_negative(params.float()?, "density")?),
        gl::FOG_START => set!(ctx.fog.start = params.float()?),
        gl::FOG_END => set!(ctx.fog.end = params.float()?),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}
