//! Sync objects. A fence starts all earlier work, and any look at it waits for that. So a program always finds it
//! signalled, and what it does next cannot depend on timing. A `GLsync` holds a name.

use crate::api::prelude::*;

rows! { |c|
    value(MAX_SERVER_WAIT_TIMEOUT, i32::MAX);
}

/// The name in a handle, if it is that of a live sync object.
pub fn name(ctx: &Context, sync: GLsync) -> Result<u32> {
    let name = u32::try_from(sync as usize).ok().filter(|&name| ctx.shared.syncs.lock().is_taken(name));
    name.ok_or_else(|| error!(InvalidValue, "the handle is not a sync object"))
}

fn wait(ctx: &Context, sync: GLsync) -> Result<()> {
    let name = name(ctx, sync)?;
    let progress = ctx.shared.syncs.lock().get(name).cloned();
    progress.unwrap_or_default().finish();
    Ok(())
}

pub fn gl_fence_sync(ctx: &mut Context, condition: GLenum, flags: GLbitfield) -> Result<GLsync> {
    one_of(condition, &[gl::SYNC_GPU_COMMANDS_COMPLETE], "condition")?;
    ensure!(flags == 0, InvalidValue, "flags must be 0");
    let progress = ctx.fence();
    let mut syncs = ctx.shared.syncs.lock();
    let name = syncs.reserve(1)?;
    syncs.insert(name, progress);
    Ok(name as usize as GLsync)
}

pub fn gl_is_sync(ctx: &mut Context, sync: GLsync) -> bool {
    name(ctx, sync).is_ok()
}

pub fn gl_delete_sync(ctx: &mut Context, sync: GLsync) -> Result<()> {
    if !sync.is_null() {
        let name = name(ctx, sync)?;
        ctx.shared.syncs.lock().remove(name);
    }
    Ok(())
}

pub fn gl_client_wait_sync(ctx: &mut Context, sync: GLsync, flags: GLbitfield, _timeout: GLuint64) -> Result<GLenum> {
    wait(ctx, sync)?;
    ensure!(flags & !gl::SYNC_FLUSH_COMMANDS_BIT == 0, InvalidValue, "flags has unknown bits");
    Ok(gl::ALREADY_SIGNALED)
}

pub fn gl_wait_sync(ctx: &mut Context, sync: GLsync, flags: GLbitfield, timeout: GLuint64) -> Result<()> {
    wait(ctx, sync)?;
    ensure!(flags == 0, InvalidValue, "flags must be 0");
    ensure!(timeout == gl::TIMEOUT_IGNORED, InvalidValue, "timeout must be GL_TIMEOUT_IGNORED");
    Ok(())
}

pub unsafe fn gl_get_synciv(
    ctx: &mut Context,
    sync: GLsync,
    pname: GLenum,
    capacity: usize,
    length: *mut GLsizei,
    values: Output,
) -> Result<()> {
    wait(ctx, sync)?;
    let value = match pname {
        gl::OBJECT_TYPE => gl::SYNC_FENCE,
        gl::SYNC_STATUS => gl::SIGNALED,
        gl::SYNC_CONDITION => gl::SYNC_GPU_COMMANDS_COMPLETE,
        gl::SYNC_FLAGS => 0,
        _ => return Err(GlError::invalid_enum("pname", pname)),
    };
    values.put(&[value][..capacity.min(1)]);
    // SAFETY: the program passes null or room for a length.
    unsafe { client::put(length, capacity.min(1) as GLsizei) };
    Ok(())
}
