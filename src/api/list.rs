//! Display lists.

use crate::api::prelude::*;

const MODES: Choice = Choice([gl::COMPILE, gl::COMPILE_AND_EXECUTE]);

rows! { |c|
    value(LIST_BASE, c.lists.base);
    value(LIST_INDEX, c.lists.compilation.as_ref().map_or(0, |list| list.name));
    value(LIST_MODE, c.lists.compilation.as_ref().map_or(0, |list| MODES.name(list.executes)));
    value(MAX_LIST_NESTING, limits::LIST_NESTING);
    untracked group(LIST_BIT, c.lists.base);
}

pub fn gl_new_list(ctx: &mut Context, list: GLuint, mode: GLenum) -> Result<()> {
    ensure!(list != 0, InvalidValue, "list must not be 0");
    ctx.new_list(list, MODES.parse(mode, "mode")?)
}

pub fn gl_end_list(ctx: &mut Context) -> Result<()> {
    ctx.end_list()
}

pub fn gl_gen_lists(ctx: &mut Context, range: usize) -> Result<GLuint> {
    if range == 0 {
        return Ok(0);
    }
    let mut lists = ctx.shared.lists.lock();
    // Each name gets an empty list at once, so glIsList is true of it (OpenGL 2.1, section 5.4).
    let empty = std::sync::Arc::default();
    let first = lists.reserve(range)?;
    for name in first..first + range as GLuint {
        lists.insert(name, std::sync::Arc::clone(&empty));
    }
    Ok(first)
}

pub fn gl_delete_lists(ctx: &mut Context, list: GLuint, range: usize) {
    if range > 0 {
        ctx.shared.lists.lock().remove_range(list..=list.saturating_add(range as GLuint - 1));
    }
}

pub fn gl_is_list(ctx: &mut Context, list: GLuint) -> bool {
    ctx.shared.lists.lock().get(list).is_some()
}

pub fn gl_list_base(ctx: &mut Context, base: GLuint) {
    ctx.lists.base = base;
}

pub fn gl_call_list(ctx: &mut Context, list: GLuint) {
    ctx.call_list(list);
}

/// The bytes of each offset that `glCallLists` reads.
pub fn offset_size(ty: GLenum) -> Result<usize> {
    match ty {
        gl::BYTE | gl::UNSIGNED_BYTE => Ok(1),
        gl::SHORT | gl::UNSIGNED_SHORT | gl::_2_BYTES => Ok(2),
        gl::_3_BYTES => Ok(3),
        gl::INT | gl::UNSIGNED_INT | gl::FLOAT | gl::_4_BYTES => Ok(4),
        _ => Err(GlError::invalid_enum("type", ty)),
    }
}

pub unsafe fn gl_call_lists(ctx: &mut Context, n: usize, ty: GLenum, lists: *const c_void) -> Result<()> {
    let size = offset_size(ty)?;
    let base = ctx.lists.base;
    // SAFETY: the program passes `n` offsets of this type.
    for bytes in unsafe { client::slice(lists.cast::<u8>(), n * size, "lists")? }.chunks_exact(size) {
        let offset = match ty {
            gl::BYTE => bytes[0] as i8 as u32,
            gl::SHORT => bytemuck::pod_read_unaligned::<i16>(bytes) as u32,
            gl::UNSIGNED_SHORT => bytemuck::pod_read_unaligned::<u16>(bytes).into(),
            gl::INT | gl::UNSIGNED_INT => bytemuck::pod_read_unaligned(bytes),
            gl::FLOAT => bytemuck::pod_read_unaligned::<f32>(bytes) as i64 as u32,
            // GL_2_BYTES to GL_4_BYTES are big-endian on every machine (OpenGL 2.1, section 5.4).
            _ => bytes.iter().fold(0, |high, &low| high << 8 | u32::from(low)),
        };
        ctx.call_list(base.wrapping_add(offset));
    }
    Ok(())
}
