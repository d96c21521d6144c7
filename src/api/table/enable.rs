//! `glEnable`, `glDisable` and `glIsEnabled`.

use super::{Kind, Scope, Switch};
use crate::api::prelude::*;
use std::ops::Range;

impl Switch {
    /// Every flag of the capability.
    pub(super) fn all(&self) -> Range<usize> {
        0..match self.scope {
            Scope::Single | Scope::Unsaved => 1,
            Scope::Range(count) => count,
            Scope::TextureUnit => limits::TEXTURE_UNITS,
            Scope::DrawBuffer => limits::DRAW_BUFFERS,
        }
    }

    /// The flags that the row's enum value plus `offset` stands for now.
    pub(super) fn selected(&self, ctx: &Context, offset: GLenum) -> Result<Range<usize>> {
        let index = match self.scope {
            Scope::Range(_) => offset as usize,
            Scope::TextureUnit => ctx.fixed_texture_unit()?,
            _ => return Ok(self.all()),
        };
        Ok(index..index + 1)
    }
}

fn find(ctx: &Context, cap: GLenum) -> Result<(&'static Switch, Range<usize>)> {
    match super::find(ctx, cap, false) {
        Some(Row { key, kind: Kind::Switch(switch), .. }) => Ok((switch, switch.selected(ctx, cap - key)?)),
        _ => Err(GlError::invalid_enum("capability", cap)),
    }
}

fn find_indexed(ctx: &Context, cap: GLenum, index: usize) -> Result<&'static Switch> {
    let (switch, flags) = find(ctx, cap)?;
    ensure!(switch.scope == Scope::DrawBuffer, InvalidEnum, "{} has no indices", gl::Name(cap));
    ensure!(flags.contains(&index), InvalidValue, "index must be below GL_MAX_DRAW_BUFFERS");
    Ok(switch)
}

pub fn gl_set_enabled(ctx: &mut Context, enabled: bool, cap: GLenum) -> Result<()> {
    let (switch, flags) = find(ctx, cap)?;
    flags.for_each(|index| (switch.set)(ctx, index, enabled));
    Ok(())
}

pub fn gl_set_enabled_indexed(ctx: &mut Context, enabled: bool, cap: GLenum, index: usize) -> Result<()> {
    (find_indexed(ctx, cap, index)?.set)(ctx, index, enabled);
    Ok(())
}

pub fn gl_is_enabled(ctx: &mut Context, cap: GLenum) -> Result<bool> {
    let (switch, flags) = find(ctx, cap)?;
    Ok((switch.get)(ctx, flags.start))
}

pub fn gl_is_enabledi(ctx: &mut Context, cap: GLenum, index: usize) -> Result<bool> {
    Ok((find_indexed(ctx, cap, index)?.get)(ctx, index))
}
