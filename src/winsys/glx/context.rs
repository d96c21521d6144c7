//! Creating GLX contexts and making them current.

use std::ffi::{c_int, c_ulong};
use std::sync::Arc;

use super::config::config_of_visual;
use super::display::{GlxConfig, GlxDisplay};
use super::names::*;
use super::{Error, Result, Xid, drawable};
use crate::winsys::context::{Binding, Context, Handles, InUse, WindowSystem};
use crate::winsys::ffi::{In, Out};
use crate::winsys::handles::{Table, new_handle};
use crate::winsys::request::{ContextRequest, Refusal, report_bad_attribute, report_refusal};
use crate::winsys::x11::{Display, VisualInfo};

struct GlxContext {
    context: Arc<Context>,
    display: Display,
    screen: usize,
    config: Option<GlxConfig>,
}

static CONTEXTS: Table<usize, GlxContext> = Table::new();
/// Contexts that were destroyed while they were current.
static DESTROYED: Table<usize, GlxContext> = Table::new();

impl From<InUse> for Error {
    fn from(_: InUse) -> Self {
        Self::Access
    }
}

/// A context that has been destroyed keeps its handle for as long as it is current.
fn find(handle: usize) -> Result<Arc<GlxContext>> {
    CONTEXTS
        .get(handle)
        .or_else(|| DESTROYED.get(handle).filter(|glx| glx.context.is_current()))
        .ok_or(Error::GlxContext)
}

fn destroy(handle: usize) {
    if let Some(glx) = CONTEXTS.remove(handle) {
        DESTROYED.insert(handle, glx);
    }
    free_destroyed();
}

fn free_destroyed() {
    for (handle, _) in DESTROYED.entries().into_iter().filter(|(_, glx)| !glx.context.is_current()) {
        DESTROYED.remove(handle);
    }
}

pub(super) fn display_closes(display: Display) {
    if current_display() == display {
        Binding::release(WindowSystem::Glx);
    }
    for (handle, _) in CONTEXTS.entries().into_iter().filter(|(_, glx)| glx.display == display) {
        destroy(handle);
    }
    free_destroyed();
}

fn create(
    display: Display,
    screen: usize,
    config: Option<GlxConfig>,
    request: ContextRequest,
    share: usize,
) -> Result<usize> {
    let share = (share != 0).then(|| find(share)).transpose()?;
    let context =
        Context::new(WindowSystem::Glx, request, share.as_ref().map(|share| &*share.context)).map_err(|refusal| {
            match refusal {
                Refusal::Mismatch => Error::Match,
                Refusal::TooNew => Error::GlxConfig,
            }
        })?;
    if config.is_some_and(|glx| glx.config.visual.indexed != request.indexed) {
        return Err(Error::Match);
    }
    let handle = new_handle();
    CONTEXTS.insert(handle, GlxContext { context, display, screen, config });
    Ok(handle)
}

fn is_indexed(render_type: c_int) -> Result<bool> {
    match render_type {
        GLX_RGBA_TYPE => Ok(false),
        GLX_COLOR_INDEX_TYPE => Ok(true),
        _ => Err(Error::Value(render_type)),
    }
}

pub(super) fn create_context(display: Display, info: In<VisualInfo>, share: usize, _direct: c_int) -> Result<usize> {
    let config = config_of_visual(&*GlxDisplay::of(display)?, info)?;
    let request = ContextRequest { indexed: config.config.visual.indexed, ..ContextRequest::default() };
    create(display, config.screen, Some(config), request, share)
}

pub(super) fn create_new_context(
    display: Display,
    config: usize,
    render_type: c_int,
    share: usize,
    _direct: c_int,
) -> Result<usize> {
    let config = GlxDisplay::of(display)?.config(config)?;
    let request = ContextRequest { indexed: is_indexed(render_type)?, ..ContextRequest::default() };
    create(display, config.screen, Some(config), request, share)
}

pub(super) fn create_context_attribs_arb(
    display: Display,
    config: usize,
    share: usize,
    _direct: c_int,
    list: In<c_int>,
) -> Result<usize> {
    const FLAGS: c_int =
        GLX_CONTEXT_DEBUG_BIT_ARB | GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB | GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB;
    let glx = GlxDisplay::of(display)?;
    let config = (config != 0).then(|| glx.config(config)).transpose()?;
    let mut screen = config.map(|config| config.screen);
    let mut request = ContextRequest::default();
    for (name, value) in list.pairs(0) {
        match (name, value) {
            (GLX_CONTEXT_MAJOR_VERSION_ARB, _) => request.version.0 = value,
            (GLX_CONTEXT_MINOR_VERSION_ARB, _) => request.version.1 = value,
            (GLX_CONTEXT_FLAGS_ARB, _) if value & !FLAGS == 0 => {
                request.debug = value & GLX_CONTEXT_DEBUG_BIT_ARB != 0;
                request.forward_compatible = value & GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB != 0;
                request.robust_access = value & GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB != 0;
            }
            (GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_CORE_PROFILE_BIT_ARB) => request.core = true,
            (GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB) => request.core = false,
            (GLX_CONTEXT_PROFILE_MASK_ARB, _) => {
                match value {
                    GLX_CONTEXT_ES_PROFILE_BIT_EXT => report_refusal(format_args!("OpenGL ES")),
                    _ => report_refusal(format_args!("the profiles {value:#x}")),
                }
                return Err(Error::GlxProfile);
            }
            (GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, GLX_NO_RESET_NOTIFICATION_ARB) => {
                request.lose_on_reset = false
            }
            (GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, GLX_LOSE_CONTEXT_ON_RESET_ARB) => {
                request.lose_on_reset = true
            }
            (GLX_RENDER_TYPE, _) => request.indexed = is_indexed(value)?,
            (GLX_SCREEN, _) if glx.screen(value).is_some() => screen = screen.or(Some(value as usize)),
            _ => {
                report_bad_attribute(name, value);
                return Err(Error::Value(name));
            }
        }
    }
    create(display, screen.ok_or(Error::GlxConfig)?, config, request, share)
}

pub(super) fn destroy_context(_display: Display, context: usize) -> Result<()> {
    // Programs commonly destroy a null context in their clean-up, and other implementations let them.
    if context != 0 {
        find(context)?;
        destroy(context);
    }
    Ok(())
}

pub(super) fn make_current(display: Display, drawable: Xid, context: usize) -> Result<()> {
    make_context_current(display, drawable, drawable, context)
}

pub(super) fn make_context_current(display: Display, draw: Xid, read: Xid, context: usize) -> Result<()> {
    if (draw == 0) != (read == 0) || (context == 0 && draw != 0) {
        return Err(Error::Match);
    }
    if context == 0 {
        Binding::release(WindowSystem::Glx);
    } else {
        let glx = GlxDisplay::of(display)?;
        let found = find(context)?;
        let surface = |id| {
            let drawable = drawable::find_or_adopt(&glx, id, found.config)?;
            let matches = drawable.config.config.visual.indexed == found.context.request.indexed;
            if matches { Ok(drawable.surface.clone()) } else { Err(Error::Match) }
        };
        let draw_surface = (draw != 0).then(|| surface(draw)).transpose()?;
        let read_surface = if read == draw { draw_surface.clone() } else { Some(surface(read)?) };
        let handles = Handles { display: display.address(), context, draw: draw as usize, read: read as usize };
        Binding {
            system: WindowSystem::Glx,
            handles,
            context: found.context.clone(),
            draw: draw_surface,
            read: read_surface,
        }
        .make_current()?;
    }
    free_destroyed();
    Ok(())
}

pub(super) fn copy_context(_display: Display, source: usize, destination: usize, mask: c_ulong) -> Result<()> {
    let source = find(source)?;
    let destination = find(destination)?;
    if source.screen != destination.screen {
        return Err(Error::Match);
    }
    if destination.context.is_current() {
        return Err(Error::Access);
    }
    let mut groups = Vec::new();
    source.context.with_state(|gl| {
        gl.finish();
        groups = crate::api::table::stack::save(gl, false, mask as u32);
    })?;
    Ok(destination.context.with_state(|gl| groups.into_iter().for_each(|restore| restore(gl)))?)
}

pub(super) fn is_direct(_display: Display, context: usize) -> Result<()> {
    find(context).map(drop)
}

pub(super) fn query_context(_display: Display, context: usize, name: c_int, value: Out<c_int>) -> Result<c_int> {
    let Ok(glx) = find(context) else { return Ok(GLX_BAD_CONTEXT) };
    value.set(match name {
        GLX_FBCONFIG_ID => glx.config.map_or(0, |glx| glx.config.id),
        GLX_VISUAL_ID => glx.config.map_or(0, |glx| glx.visual_id() as c_int),
        GLX_RENDER_TYPE if glx.context.request.indexed => GLX_COLOR_INDEX_TYPE,
        GLX_RENDER_TYPE => GLX_RGBA_TYPE,
        GLX_SCREEN => glx.screen as c_int,
        _ => return Ok(GLX_BAD_ATTRIBUTE),
    });
    Ok(0)
}

pub(super) fn current_display() -> Display {
    // SAFETY: the program must not close a display that another thread has current, and closing it on this
    // thread ends the binding.
    unsafe { Display::from_address(Binding::current_handles(WindowSystem::Glx).display) }
}

pub(super) fn get_current_display() -> Result<Display> {
    Ok(current_display())
}

pub(super) fn get_current_context() -> Result<usize> {
    Ok(Binding::current_handles(WindowSystem::Glx).context)
}

pub(super) fn get_current_drawable() -> Result<Xid> {
    Ok(Binding::current_handles(WindowSystem::Glx).draw as Xid)
}

pub(super) fn get_current_read_drawable() -> Result<Xid> {
    Ok(Binding::current_handles(WindowSystem::Glx).read as Xid)
}

pub(super) fn wait_gl() -> Result<()> {
    if let Some(binding) = Binding::current(WindowSystem::Glx) {
        binding.finish();
    }
    Ok(())
}

pub(super) fn wait_x() -> Result<()> {
    if let Some(draw) = Binding::current(WindowSystem::Glx).and_then(|binding| binding.draw) {
        draw.take_in_native_drawing();
    }
    Ok(())
}
