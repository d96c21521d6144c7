//! `glGetIntegerv` and its relatives.

use super::{Kind, enable};
use crate::api::prelude::*;

pub fn gl_get(ctx: &mut Context, pname: GLenum, data: Output) -> Result<()> {
    data.put(match super::find(ctx, pname, false).map(|row| &row.kind) {
        Some(Kind::Value(get)) => get(ctx)?,
        Some(_) => enable::gl_is_enabled(ctx, pname)?.into(),
        None => return Err(GlError::invalid_enum("pname", pname)),
    });
    Ok(())
}

pub fn gl_get_indexed(ctx: &mut Context, target: GLenum, index: usize, data: Output) -> Result<()> {
    data.put(match super::find(ctx, target, true).map(|row| &row.kind) {
        Some(&Kind::Indexed(count, get)) => {
            ensure!(index < count, InvalidValue, "index must be below {count}");
            get(ctx, index)?
        }
        _ => enable::gl_is_enabledi(ctx, target, index)?.into(),
    });
    Ok(())
}
