//! Creating EGL contexts and making them current.

use std::cell::Cell;
use std::sync::Arc;

use state::framebuffer::window::{Drawable, WindowColor};

use super::display::{EglDisplay, Session};
use super::names::*;
use super::{Error, Result, answer, attributes};
use crate::winsys::config::Config;
use crate::winsys::context::{Binding, Context, Handles, WindowSystem};
use crate::winsys::ffi::{In, Out};
use crate::winsys::handles::new_handle;
use crate::winsys::request::{ContextRequest, report_bad_attribute, report_refusal};

pub struct EglContext {
    context: Arc<Context>,
    config: Option<Config>,
}

thread_local! {
    /// An implementation without OpenGL ES starts with no API bound.
    static BOUND_API: Cell<i32> = const { Cell::new(EGL_NONE) };
    /// The program has tried to bind another API than OpenGL.
    static WAS_REFUSED_AN_API: Cell<bool> = const { Cell::new(false) };
}

pub(super) fn bind_api(api: i32) -> Result<()> {
    if api != EGL_OPENGL_API {
        match api {
            EGL_OPENGL_ES_API => report_refusal(format_args!("OpenGL ES")),
            _ => report_refusal(format_args!("the API {api:#x}")),
        }
        WAS_REFUSED_AN_API.set(true);
        return Err(Error(EGL_BAD_PARAMETER));
    }
    BOUND_API.set(api);
    Ok(())
}

pub(super) fn query_api() -> Result<i32> {
    Ok(BOUND_API.get())
}

fn find(session: &Session, handle: usize) -> Result<Arc<EglContext>> {
    session.contexts.get(handle).ok_or(Error(EGL_BAD_CONTEXT))
}

fn parse_request(list: In<i32>) -> Result<ContextRequest> {
    const FLAGS: i32 = EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR
        | EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR
        | EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR;
    let mut request = ContextRequest::default();
    let mut profile = EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT;
    for (name, value) in attributes(list) {
        match (name, value) {
            (EGL_CONTEXT_MAJOR_VERSION, _) => request.version.0 = value,
            (EGL_CONTEXT_MINOR_VERSION, _) => request.version.1 = value,
            (EGL_CONTEXT_OPENGL_PROFILE_MASK, _) => profile = value,
            (EGL_CONTEXT_FLAGS_KHR, _) if value & !FLAGS == 0 => {
                request.debug |= value & EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR != 0;
                request.forward_compatible |= value & EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR != 0;
                request.robust_access |= value & EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR != 0;
            }
            (EGL_CONTEXT_OPENGL_DEBUG, 0 | 1) => request.debug = value == 1,
            (EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, 0 | 1) => request.forward_compatible = value == 1,
            (EGL_CONTEXT_OPENGL_ROBUST_ACCESS, 0 | 1) => request.robust_access = value == 1,
            (EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_NO_RESET_NOTIFICATION) => {
                request.lose_on_reset = false
            }
            (EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET) => request.lose_on_reset = true,
            _ => {
                report_bad_attribute(name, value);
                return Err(Error(EGL_BAD_ATTRIBUTE));
            }
        }
    }
    match profile {
        EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT => request.core = true,
        EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT => request.core = false,
        _ if request.has_profiles() => {
            report_refusal(format_args!("the profiles {profile:#x}"));
            return Err(Error(EGL_BAD_MATCH));
        }
        // EGL 1.5, section 3.7.1.2: the mask is ignored for a version that has no profiles.
        _ => {}
    }
    Ok(request)
}

pub(super) fn create_context(display: usize, config: usize, share: usize, list: In<i32>) -> Result<usize> {
    let session = Session::of(display)?;
    let config = (config != 0).then(|| session.config(config)).transpose()?;
    let share = (share != 0).then(|| find(&session, share)).transpose()?;
    let request = parse_request(list)?;
    // Some desktop programs forget to bind their API. One that shows signs of wanting OpenGL ES must be told that there
    // is none, or it would go on to call the system's ES library.
    let may_want_es = WAS_REFUSED_AN_API.get() || request.version != ContextRequest::default().version;
    if BOUND_API.get() == EGL_NONE && may_want_es {
        let (major, minor) = request.version;
        report_refusal(format_args!("OpenGL ES {major}.{minor}, since it did not bind EGL_OPENGL_API"));
        return Err(Error(EGL_BAD_MATCH));
    }
    let context = Context::new(WindowSystem::Egl, request, share.as_ref().map(|share| &*share.context));
    let handle = new_handle();
    session.contexts.insert(handle, EglContext { context: context.map_err(|_| Error(EGL_BAD_MATCH))?, config });
    Ok(handle)
}

pub(super) fn destroy_context(display: usize, context: usize) -> Result<()> {
    Session::of(display)?.contexts.remove(context).map(drop).ok_or(Error(EGL_BAD_CONTEXT))
}

pub(super) fn make_current(display: usize, draw: usize, read: usize, context: usize) -> Result<()> {
    // EGL 1.5, section 3.7.3: releasing works on a terminated display too.
    if (context, draw, read) == (0, 0, 0) {
        EglDisplay::find(display)?;
        Binding::release(WindowSystem::Egl);
        return Ok(());
    }
    let session = Session::of(display)?;
    if context == 0 {
        return Err(Error(EGL_BAD_MATCH));
    }
    let found = find(&session, context)?;
    let surface = |handle: usize| {
        if handle == 0 {
            return Ok(None);
        }
        let surface = session.surfaces.get(handle).ok_or(Error(EGL_BAD_SURFACE))?.surface.clone();
        // Unlike GLX, EGL lets only one thread have a surface.
        if Binding::is_bound_elsewhere(&surface) { Err(Error(EGL_BAD_ACCESS)) } else { Ok(Some(surface)) }
    };
    let handles = Handles { display, context, draw, read };
    let binding = Binding {
        system: WindowSystem::Egl,
        handles,
        context: found.context.clone(),
        draw: surface(draw)?,
        read: surface(read)?,
    };
    if (draw == 0) != (read == 0) {
        return Err(Error(EGL_BAD_MATCH));
    }
    binding.make_current().map_err(|_| Error(EGL_BAD_ACCESS))
}

pub(super) fn query_context(display: usize, context: usize, name: i32, value: Out<i32>) -> Result<()> {
    let found = find(&*Session::of(display)?, context)?;
    let draw = || Binding::current(WindowSystem::Egl).filter(|binding| binding.handles.context == context)?.draw;
    let result = match name {
        EGL_CONFIG_ID => found.config.map_or(0, |config| config.id),
        EGL_CONTEXT_CLIENT_TYPE => EGL_OPENGL_API,
        EGL_CONTEXT_CLIENT_VERSION => found.context.request.version.0,
        EGL_RENDER_BUFFER => match draw().map(|surface| surface.buffers().visual().has(WindowColor::Back)) {
            Some(true) => EGL_BACK_BUFFER,
            Some(false) => EGL_SINGLE_BUFFER,
            None => EGL_NONE,
        },
        _ => return Err(Error(EGL_BAD_ATTRIBUTE)),
    };
    answer(value, result)
}

pub(super) fn get_current_context() -> Result<usize> {
    Ok(Binding::current_handles(WindowSystem::Egl).context)
}

pub(super) fn get_current_display() -> Result<usize> {
    Ok(Binding::current_handles(WindowSystem::Egl).display)
}

pub(super) fn get_current_surface(which: i32) -> Result<usize> {
    match which {
        EGL_DRAW => Ok(Binding::current_handles(WindowSystem::Egl).draw),
        EGL_READ => Ok(Binding::current_handles(WindowSystem::Egl).read),
        _ => Err(Error(EGL_BAD_PARAMETER)),
    }
}

pub(super) fn release_thread() -> Result<()> {
    Binding::release(WindowSystem::Egl);
    BOUND_API.set(EGL_NONE);
    Ok(())
}

pub(super) fn wait_client() -> Result<()> {
    if let Some(binding) = Binding::current(WindowSystem::Egl) {
        binding.finish();
    }
    Ok(())
}

pub(super) fn wait_native(engine: i32) -> Result<()> {
    if engine != EGL_CORE_NATIVE_ENGINE {
        return Err(Error(EGL_BAD_PARAMETER));
    }
    if let Some(draw) = Binding::current(WindowSystem::Egl).and_then(|binding| binding.draw) {
        draw.take_in_native_drawing();
    }
    Ok(())
}
