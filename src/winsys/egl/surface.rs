//! EGL window, pixmap and pbuffer surfaces.

use std::ffi::{c_ulong, c_void};
use std::sync::Arc;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

use state::framebuffer::{Drawable, Visual};

use super::display::Session;
use super::names::*;
use super::{Attribute, Error, Result, answer, attributes};
use crate::winsys::config::Config;
use crate::winsys::context::{Binding, WindowSystem};
use crate::winsys::ffi::{In, Out};
use crate::winsys::handles::new_handle;
use crate::winsys::surface::{Output, Surface};
use crate::winsys::x11::Canvas;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Window(c_ulong),
    Pixmap(c_ulong),
    Pbuffer,
}

pub struct EglSurface {
    pub surface: Arc<Surface>,
    kind: Kind,
    config: Config,
    options: Options,
    /// Only kept to be read back: a swap always preserves the back buffer.
    swap_behavior: AtomicI32,
    mipmap_level: AtomicI32,
}

/// The attributes that a surface is created with.
#[derive(Default)]
struct Options {
    size: (u32, u32),
    largest: bool,
    mipmaps: bool,
    single_buffered: bool,
    /// `EGL_GL_COLORSPACE`, if the program has given one.
    color_space: Option<i32>,
}

impl Options {
    fn parse<T: Attribute>(kind: Kind, list: In<T>) -> Result<Self> {
        let mut options = Self { single_buffered: matches!(kind, Kind::Pixmap(_)), ..Self::default() };
        for (name, value) in attributes(list) {
            match (kind, name, value) {
                (_, EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_LINEAR | EGL_GL_COLORSPACE_SRGB) => {
                    options.color_space = Some(value);
                }
                (_, EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_SRGB)
                | (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE) => {}
                (_, EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_LINEAR)
                | (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_PRE) => {
                    return Err(Error(EGL_BAD_MATCH));
                }
                (Kind::Window(_), EGL_RENDER_BUFFER, EGL_BACK_BUFFER) => options.single_buffered = false,
                (Kind::Window(_), EGL_RENDER_BUFFER, EGL_SINGLE_BUFFER) => options.single_buffered = true,
                (Kind::Pbuffer, EGL_WIDTH | EGL_HEIGHT, ..0) => return Err(Error(EGL_BAD_PARAMETER)),
                (Kind::Pbuffer, EGL_WIDTH, _) => options.size.0 = value as u32,
                (Kind::Pbuffer, EGL_HEIGHT, _) => options.size.1 = value as u32,
                (Kind::Pbuffer, EGL_LARGEST_PBUFFER, _) => options.largest = value != 0,
                (Kind::Pbuffer, EGL_MIPMAP_TEXTURE, _) => options.mipmaps = value != 0,
                // Binding a pbuffer as a texture belongs to OpenGL ES.
                (Kind::Pbuffer, EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET, EGL_NO_TEXTURE) => {}
                _ => return Err(Error(EGL_BAD_ATTRIBUTE)),
            }
        }
        Ok(options)
    }

    /// The buffers of a surface with these options.
    fn visual(&self, kind: Kind, config: &Config) -> Result<Visual> {
        let mut visual = config.visual;
        visual.double_buffered = !self.single_buffered;
        // EGL 1.5, section 2.2.2: a pbuffer has only a back buffer. Programs also call it the front one.
        visual.front_is_back = kind == Kind::Pbuffer;
        match self.color_space {
            Some(EGL_GL_COLORSPACE_SRGB) if visual.color.srgb() == visual.color => return Err(Error(EGL_BAD_MATCH)),
            Some(EGL_GL_COLORSPACE_SRGB) => visual.color = visual.color.srgb(),
            Some(_) => visual.srgb_capable = false,
            // The default is linear, but programs rely on `GL_FRAMEBUFFER_SRGB` working all the same, as in Mesa.
            None => {}
        }
        Ok(visual)
    }
}

fn canvas(session: &Session, config: &Config, kind: Kind) -> Option<Canvas> {
    let connection = session.connection.as_ref()?;
    match kind {
        Kind::Window(id) => Canvas::window(connection, id.try_into().ok()?),
        Kind::Pixmap(id) => Canvas::pixmap(connection, id.try_into().ok()?, config.native?),
        Kind::Pbuffer => None,
    }
}

fn create<T: Attribute>(display: usize, config: usize, kind: Kind, list: In<T>) -> Result<usize> {
    let session = Session::of(display)?;
    let bad_native = Error(if matches!(kind, Kind::Window(_)) { EGL_BAD_NATIVE_WINDOW } else { EGL_BAD_NATIVE_PIXMAP });
    if kind != Kind::Pbuffer && session.connection.is_none() {
        return Err(bad_native);
    }
    let config = session.config(config)?;
    let options = Options::parse(kind, list)?;
    let visual = options.visual(kind, &config)?;
    let surface = match kind {
        Kind::Pbuffer if options.largest => Surface::largest_offscreen(visual, options.size)?,
        Kind::Pbuffer => Surface::offscreen(visual, options.size)?,
        Kind::Window(_) | Kind::Pixmap(_) => {
            let canvas = canvas(&session, &config, kind).ok_or(bad_native)?;
            if canvas.visual.is_indexed() {
                return Err(Error(EGL_BAD_MATCH));
            }
            // EGL 1.5, sections 3.5.1 and 3.5.4: a window or pixmap can have only one surface.
            if session.surfaces.entries().iter().any(|(_, other)| other.kind == kind) {
                return Err(Error(EGL_BAD_ALLOC));
            }
            let size = canvas.first_size;
            Surface::shown_on(Arc::new(canvas), visual, size)
        }
    };
    let egl = EglSurface {
        surface: surface.into(),
        kind,
        config,
        options,
        swap_behavior: EGL_BUFFER_DESTROYED.into(),
        mipmap_level: 0.into(),
    };
    let handle = new_handle();
    session.surfaces.insert(handle, egl);
    Ok(handle)
}

pub(super) fn create_pbuffer_surface(display: usize, config: usize, list: In<i32>) -> Result<usize> {
    create(display, config, Kind::Pbuffer, list)
}

pub(super) fn create_window_surface(display: usize, config: usize, window: c_ulong, list: In<i32>) -> Result<usize> {
    create(display, config, Kind::Window(window), list)
}

pub(super) fn create_pixmap_surface(display: usize, config: usize, pixmap: c_ulong, list: In<i32>) -> Result<usize> {
    create(display, config, Kind::Pixmap(pixmap), list)
}

/// The identifier that the platform functions take a pointer to. Other platforms than X11 have none.
fn native_id(display: usize, native: *mut c_void) -> Result<c_ulong> {
    let on_x11 = Session::of(display)?.connection.is_some();
    // SAFETY: on X11 the program passes the address of a `Window` or a `Pixmap`.
    Ok(if on_x11 && !native.is_null() { unsafe { native.cast::<c_ulong>().read() } } else { 0 })
}

pub(super) fn create_platform_window_surface<T: Attribute>(
    display: usize,
    config: usize,
    window: *mut c_void,
    list: In<T>,
) -> Result<usize> {
    create(display, config, Kind::Window(native_id(display, window)?), list)
}

pub(super) fn create_platform_pixmap_surface<T: Attribute>(
    display: usize,
    config: usize,
    pixmap: *mut c_void,
    list: In<T>,
) -> Result<usize> {
    create(display, config, Kind::Pixmap(native_id(display, pixmap)?), list)
}

/// The only kind of client buffer is OpenVG's.
pub(super) fn create_pbuffer_from_client_buffer(
    display: usize,
    _kind: i32,
    _buffer: usize,
    config: usize,
    _list: In<i32>,
) -> Result<usize> {
    Session::of(display)?.config(config)?;
    Err(Error(EGL_BAD_PARAMETER))
}

fn find(display: usize, handle: usize) -> Result<Arc<EglSurface>> {
    Session::of(display)?.surfaces.get(handle).ok_or(Error(EGL_BAD_SURFACE))
}

pub(super) fn destroy_surface(display: usize, surface: usize) -> Result<()> {
    Session::of(display)?.surfaces.remove(surface).map(drop).ok_or(Error(EGL_BAD_SURFACE))
}

pub(super) fn query_surface(display: usize, surface: usize, name: i32, value: Out<i32>) -> Result<()> {
    let egl = find(display, surface)?;
    let result = match name {
        EGL_WIDTH => egl.surface.size().0 as i32,
        EGL_HEIGHT => egl.surface.size().1 as i32,
        EGL_CONFIG_ID => egl.config.id,
        EGL_GL_COLORSPACE => egl.options.color_space.unwrap_or(EGL_GL_COLORSPACE_LINEAR),
        EGL_RENDER_BUFFER if egl.options.single_buffered => EGL_SINGLE_BUFFER,
        EGL_RENDER_BUFFER => EGL_BACK_BUFFER,
        EGL_SWAP_BEHAVIOR => egl.swap_behavior.load(Relaxed),
        EGL_MULTISAMPLE_RESOLVE => EGL_MULTISAMPLE_RESOLVE_DEFAULT,
        EGL_HORIZONTAL_RESOLUTION | EGL_VERTICAL_RESOLUTION | EGL_PIXEL_ASPECT_RATIO => EGL_UNKNOWN,
        EGL_VG_ALPHA_FORMAT => EGL_VG_ALPHA_FORMAT_NONPRE,
        EGL_VG_COLORSPACE => EGL_VG_COLORSPACE_SRGB,
        // EGL 1.5, section 3.5.6: asking other surfaces for these is no error, and leaves the value alone.
        EGL_LARGEST_PBUFFER | EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET | EGL_MIPMAP_TEXTURE | EGL_MIPMAP_LEVEL
            if egl.kind != Kind::Pbuffer =>
        {
            return Ok(());
        }
        EGL_LARGEST_PBUFFER => egl.options.largest.into(),
        EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET => EGL_NO_TEXTURE,
        EGL_MIPMAP_TEXTURE => egl.options.mipmaps.into(),
        EGL_MIPMAP_LEVEL => egl.mipmap_level.load(Relaxed),
        _ => return Err(Error(EGL_BAD_ATTRIBUTE)),
    };
    answer(value, result)
}

pub(super) fn surface_attrib(display: usize, surface: usize, name: i32, value: i32) -> Result<()> {
    let egl = find(display, surface)?;
    match (name, value) {
        (EGL_MIPMAP_LEVEL, _) => egl.mipmap_level.store(value, Relaxed),
        (EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED | EGL_BUFFER_DESTROYED) => egl.swap_behavior.store(value, Relaxed),
        (EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_DEFAULT) => {}
        (EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_BOX) => return Err(Error(EGL_BAD_MATCH)),
        (EGL_SWAP_BEHAVIOR | EGL_MULTISAMPLE_RESOLVE, _) => return Err(Error(EGL_BAD_PARAMETER)),
        _ => return Err(Error(EGL_BAD_ATTRIBUTE)),
    }
    Ok(())
}

/// No config can be bound as a texture, so every surface is refused.
pub(super) fn bind_tex_image(display: usize, surface: usize, buffer: i32) -> Result<()> {
    Err(Error(match (find(display, surface)?.kind, buffer) {
        (Kind::Pbuffer, EGL_BACK_BUFFER) => EGL_BAD_MATCH,
        (Kind::Pbuffer, _) => EGL_BAD_PARAMETER,
        _ => EGL_BAD_SURFACE,
    }))
}

pub(super) fn swap_buffers(display: usize, surface: usize) -> Result<()> {
    let egl = find(display, surface)?;
    if Binding::current_handles(WindowSystem::Egl).draw != surface {
        return Err(Error(EGL_BAD_SURFACE));
    }
    Ok(egl.surface.swap()?)
}

/// Frames are shown as soon as they are drawn, whatever the interval.
pub(super) fn swap_interval(display: usize, _interval: i32) -> Result<()> {
    Session::of(display)?;
    let binding = Binding::current(WindowSystem::Egl).ok_or(Error(EGL_BAD_CONTEXT))?;
    binding.draw.map(drop).ok_or(Error(EGL_BAD_SURFACE))
}

pub(super) fn copy_buffers(display: usize, surface: usize, pixmap: c_ulong) -> Result<()> {
    let egl = find(display, surface)?;
    let canvas =
        canvas(&*Session::of(display)?, &egl.config, Kind::Pixmap(pixmap)).ok_or(Error(EGL_BAD_NATIVE_PIXMAP))?;
    if canvas.visual.is_indexed() {
        return Err(Error(EGL_BAD_MATCH));
    }
    Binding::flush_current();
    canvas.show(&*egl.surface.buffers().resolved(egl.surface.render_buffer())?);
    canvas.wait();
    Ok(())
}
