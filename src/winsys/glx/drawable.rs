//! GLX windows, pixmaps and pbuffers, and plain X windows used in their place.

use std::ffi::{c_int, c_uint, c_ulong};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use state::framebuffer::window::Visual;
use x11rb::connection::Connection;

use super::config::config_of_visual;
use super::context::current_display;
use super::display::{GlxConfig, GlxDisplay};
use super::names::*;
use super::{Error, Result, Xid};
use crate::winsys::context::{Binding, WindowSystem};
use crate::winsys::ffi::{In, Out};
use crate::winsys::surface::Surface;
use crate::winsys::x11::{Canvas, Display, VisualInfo};

/// Frames are shown as soon as they are drawn. The interval is only kept for programs to read back.
const MAX_SWAP_INTERVAL: u32 = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// An X window that the program uses directly.
    PlainWindow,
    /// A `GLXWindow`, with its X window.
    Window(Xid),
    Pixmap,
    Pbuffer {
        largest: bool,
        preserved: bool,
    },
}

pub struct GlxDrawable {
    pub config: GlxConfig,
    pub surface: Arc<Surface>,
    kind: Kind,
    event_mask: AtomicU32,
    swap_interval: AtomicU32,
}

impl GlxDrawable {
    fn new(kind: Kind, config: GlxConfig, surface: Surface) -> Self {
        Self { config, surface: surface.into(), kind, event_mask: 0.into(), swap_interval: 1.into() }
    }

    fn on_canvas(kind: Kind, config: GlxConfig, canvas: Canvas) -> Result<Self> {
        let visual = config.config.visual;
        if canvas.visual.is_indexed() != visual.indexed {
            return Err(Error::Match);
        }
        // X sees only a pixmap's front buffer and cannot swap it, so that is where drawing goes.
        let visual = Visual { double_buffered: visual.double_buffered && kind != Kind::Pixmap, ..visual };
        let size = canvas.first_size;
        Ok(Self::new(kind, config, Surface::shown_on(Arc::new(canvas), visual, size)))
    }

    fn register(self, glx: &GlxDisplay) -> Result<Xid> {
        let id = glx.connection.request(|xcb| xcb.generate_id()).ok_or(Error::Alloc)?.into();
        glx.drawables.insert(id, self);
        Ok(id)
    }
}

fn window_canvas(glx: &GlxDisplay, window: Xid) -> Option<Canvas> {
    Canvas::window(&glx.connection, window.try_into().ok()?)
}

fn glx_window_of(glx: &GlxDisplay, window: Xid) -> Option<Arc<GlxDrawable>> {
    glx.drawables.entries().into_iter().map(|entry| entry.1).find(|drawable| drawable.kind == Kind::Window(window))
}

fn find(glx: &GlxDisplay, id: Xid) -> Option<Arc<GlxDrawable>> {
    glx.drawables.get(id).or_else(|| glx_window_of(glx, id))
}

/// The config that a window's own visual stands for.
fn config_of_canvas(glx: &GlxDisplay, canvas: &Canvas) -> Result<GlxConfig> {
    glx.screens.iter().find_map(|screen| screen.config_of_visual(canvas.visual.id.into())).ok_or(Error::Match)
}

/// The drawable behind an identifier. An X window that is new to us takes the config of the context that will
/// draw to it, as programs often pair a config with a window of another visual.
pub(super) fn find_or_adopt(glx: &GlxDisplay, id: Xid, config: Option<GlxConfig>) -> Result<Arc<GlxDrawable>> {
    if let Some(drawable) = find(glx, id) {
        // A window that has only been queried so far took its visual's config for want of a better one.
        if config.is_none() || drawable.kind != Kind::PlainWindow || drawable.surface.was_ever_bound() {
            return Ok(drawable);
        }
        glx.drawables.remove(id);
    }
    let Some(canvas) = window_canvas(glx, id) else {
        // Pbuffers and GLX windows may be made on one connection and used on another.
        return GlxDisplay::all().find_map(|other| other.drawables.get(id)).ok_or(Error::GlxDrawable(id));
    };
    // Nobody tells us when a plain window is destroyed, so look for such leftovers whenever we add one.
    for (old, drawable) in glx.drawables.entries() {
        if drawable.kind == Kind::PlainWindow && drawable.surface.bindings() == 0 && drawable.surface.is_gone() {
            glx.drawables.remove(old);
        }
    }
    let config = config.map_or_else(|| config_of_canvas(glx, &canvas), Ok)?;
    Ok(glx.drawables.insert(id, GlxDrawable::on_canvas(Kind::PlainWindow, config, canvas)?))
}

/// The drawable behind an identifier, for calls that come with no config.
fn lookup(display: Display, id: Xid) -> Result<Arc<GlxDrawable>> {
    find_or_adopt(&*GlxDisplay::of(display)?, id, None)
}

pub(super) fn create_window(display: Display, config: usize, window: Xid, _list: In<c_int>) -> Result<Xid> {
    let glx = GlxDisplay::of(display)?;
    let config = glx.config(config)?;
    let canvas = window_canvas(&glx, window).ok_or(Error::Window(window))?;
    if glx_window_of(&glx, window).is_some() {
        return Err(Error::Alloc);
    }
    let drawable = GlxDrawable::on_canvas(Kind::Window(window), config, canvas)?;
    glx.drawables.remove(window);
    drawable.register(&glx)
}

fn wrap_pixmap(glx: &GlxDisplay, config: GlxConfig, pixmap: Xid) -> Result<Xid> {
    let native = config.config.native.ok_or(Error::Match)?;
    let canvas = pixmap.try_into().ok().and_then(|id| Canvas::pixmap(&glx.connection, id, native));
    GlxDrawable::on_canvas(Kind::Pixmap, config, canvas.ok_or(Error::Pixmap(pixmap))?)?.register(glx)
}

pub(super) fn create_pixmap(display: Display, config: usize, pixmap: Xid, _list: In<c_int>) -> Result<Xid> {
    create_glx_pixmap_with_config_sgix(display, config, pixmap)
}

pub(super) fn create_glx_pixmap_with_config_sgix(display: Display, config: usize, pixmap: Xid) -> Result<Xid> {
    let glx = GlxDisplay::of(display)?;
    wrap_pixmap(&glx, glx.config(config)?, pixmap)
}

pub(super) fn create_glx_pixmap(display: Display, info: In<VisualInfo>, pixmap: Xid) -> Result<Xid> {
    let glx = GlxDisplay::of(display)?;
    wrap_pixmap(&glx, config_of_visual(&glx, info)?, pixmap)
}

pub(super) fn create_pbuffer(display: Display, config: usize, list: In<c_int>) -> Result<Xid> {
    create_glx_pbuffer_sgix(display, config, 0, 0, list)
}

pub(super) fn create_glx_pbuffer_sgix(
    display: Display,
    config: usize,
    width: c_uint,
    height: c_uint,
    list: In<c_int>,
) -> Result<Xid> {
    let glx = GlxDisplay::of(display)?;
    let config = glx.config(config)?;
    let mut size = (width, height);
    let mut largest = false;
    let mut preserved = true;
    for (name, value) in list.pairs(0) {
        match name {
            GLX_PBUFFER_WIDTH => size.0 = value as u32,
            GLX_PBUFFER_HEIGHT => size.1 = value as u32,
            GLX_LARGEST_PBUFFER => largest = value != 0,
            GLX_PRESERVED_CONTENTS => preserved = value != 0,
            _ => {}
        }
    }
    let create = if largest { Surface::largest_offscreen } else { Surface::offscreen };
    let surface = create(config.config.visual, size)?;
    GlxDrawable::new(Kind::Pbuffer { largest, preserved }, config, surface).register(&glx)
}

fn destroy(display: Display, id: Xid, is_right_kind: fn(Kind) -> bool, error: fn(Xid) -> Error) -> Result<()> {
    let glx = GlxDisplay::of(display)?;
    match glx.drawables.get(id) {
        Some(drawable) if is_right_kind(drawable.kind) => {
            glx.drawables.remove(id);
            // A `GLXWindow` ends with its X window, while a `GLXPixmap` outlives its pixmap's identifier.
            let ended = matches!(drawable.kind, Kind::Window(_)) && drawable.surface.is_gone();
            if ended { Err(error(id)) } else { Ok(()) }
        }
        _ if id == 0 => Ok(()),
        _ => Err(error(id)),
    }
}

pub(super) fn destroy_window(display: Display, id: Xid) -> Result<()> {
    destroy(display, id, |kind| matches!(kind, Kind::Window(_)), Error::GlxWindow)
}

pub(super) fn destroy_pixmap(display: Display, id: Xid) -> Result<()> {
    destroy(display, id, |kind| kind == Kind::Pixmap, Error::GlxPixmap)
}

pub(super) fn destroy_pbuffer(display: Display, id: Xid) -> Result<()> {
    destroy(display, id, |kind| matches!(kind, Kind::Pbuffer { .. }), Error::GlxPbuffer)
}

pub(super) fn query_drawable(display: Display, id: Xid, name: c_int, value: Out<c_uint>) -> Result<()> {
    let drawable = lookup(display, id)?;
    value.set(match name {
        GLX_WIDTH => drawable.surface.size().0,
        GLX_HEIGHT => drawable.surface.size().1,
        GLX_FBCONFIG_ID => drawable.config.config.id as c_uint,
        GLX_SCREEN => drawable.config.screen as c_uint,
        GLX_LARGEST_PBUFFER => matches!(drawable.kind, Kind::Pbuffer { largest: true, .. }).into(),
        GLX_PRESERVED_CONTENTS => matches!(drawable.kind, Kind::Pbuffer { preserved: true, .. }).into(),
        GLX_EVENT_MASK => drawable.event_mask.load(Relaxed),
        GLX_SWAP_INTERVAL_EXT => drawable.swap_interval.load(Relaxed),
        GLX_MAX_SWAP_INTERVAL_EXT => MAX_SWAP_INTERVAL,
        _ => return Ok(()),
    });
    Ok(())
}

/// Our buffers are never clobbered, so the one event that can be selected is never sent.
pub(super) fn select_event(display: Display, id: Xid, mask: c_ulong) -> Result<()> {
    lookup(display, id)?.event_mask.store(mask as u32, Relaxed);
    Ok(())
}

pub(super) fn get_selected_event(display: Display, id: Xid, mask: Out<c_ulong>) -> Result<()> {
    mask.set(lookup(display, id)?.event_mask.load(Relaxed).into());
    Ok(())
}

pub(super) fn swap_buffers(display: Display, id: Xid) -> Result<()> {
    // A drawable that has been destroyed lives on while it is current.
    let current = Binding::current(WindowSystem::Glx).filter(|binding| binding.handles.draw == id as usize);
    let surface = match current.and_then(|binding| binding.draw) {
        Some(surface) => surface,
        None => lookup(display, id)?.surface.clone(),
    };
    Ok(surface.swap()?)
}

pub(super) fn swap_interval_ext(display: Display, id: Xid, interval: c_int) -> Result<()> {
    let interval = u32::try_from(interval).map_err(|_| Error::Value(interval))?;
    lookup(display, id).map_err(|_| Error::Window(id))?.swap_interval.store(interval.min(MAX_SWAP_INTERVAL), Relaxed);
    Ok(())
}

fn current_drawable() -> Option<Arc<GlxDrawable>> {
    find(&*GlxDisplay::of(current_display()).ok()?, Binding::current_handles(WindowSystem::Glx).draw as Xid)
}

pub(super) fn swap_interval_mesa(interval: c_uint) -> Result<c_int> {
    if interval > c_int::MAX as c_uint {
        return Ok(GLX_BAD_VALUE);
    }
    let Some(drawable) = current_drawable() else { return Ok(GLX_BAD_CONTEXT) };
    drawable.swap_interval.store(interval.min(MAX_SWAP_INTERVAL), Relaxed);
    Ok(0)
}

pub(super) fn swap_interval_sgi(interval: c_int) -> Result<c_int> {
    if interval > 0 { swap_interval_mesa(interval as c_uint) } else { Ok(GLX_BAD_VALUE) }
}

pub(super) fn get_swap_interval_mesa() -> Result<c_int> {
    Ok(current_drawable().map_or(0, |drawable| drawable.swap_interval.load(Relaxed) as c_int))
}
