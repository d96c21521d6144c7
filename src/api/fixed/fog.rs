//! Fog and the colour sum.

use crate::api::output::fragment_color;
use crate::api::prelude::*;
use state::fixed::fog::{FogMode, FogSource};

gl_enum!(FogMode { LINEAR => Linear, EXP => Exp, EXP2 => Exp2 });
gl_enum!(FogSource { FRAGMENT_DEPTH => FragmentDepth, FOG_COORD => Coordinate });

rows! { |c|
    legacy switch(FOG, MODES, c.fog.enabled);
    legacy switch(COLOR_SUM, MODES, c.fog.color_sum);
    legacy value(FOG_MODE, c.fog.mode);
    legacy value(FOG_COORD_SRC, c.fog.source);
    legacy value(FOG_COLOR, fragment_color(c, c.fog.color));
    legacy value(FOG_INDEX, c.fog.index);
    legacy value(FOG_DENSITY, c.fog.density);
    legacy value(FOG_START, c.fog.start);
    legacy value(FOG_END, c.fog.end);
    group(FOG_BIT, MODES | CONSTANTS, c.fog);
}

pub fn gl_fog(ctx: &mut Context, pname: GLenum, params: Params) -> Result<()> {
    let params = params.padded();
    let Context { fog, dirty, .. } = ctx;
    match pname {
        gl::FOG_MODE => dirty.update(&mut fog.mode, params.enumerant()?, Dirty::MODES),
        gl::FOG_COORD_SRC => dirty.update(&mut fog.source, params.enumerant()?, Dirty::MODES),
        gl::FOG_COLOR => dirty.update(&mut fog.color, params.color()?, Dirty::CONSTANTS),
        gl::FOG_INDEX => dirty.update(&mut fog.index, params.float()?, Dirty::CONSTANTS),
        gl::FOG_DENSITY => dirty.update(&mut fog.density, not_negative(params.float()?, "density")?, Dirty::CONSTANTS),
        gl::FOG_START => dirty.update(&mut fog.start, params.float()?, Dirty::CONSTANTS),
        gl::FOG_END => dirty.update(&mut fog.end, params.float()?, Dirty::CONSTANTS),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}
