//! EGL displays and their platforms.

use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;

use once_cell::sync::Lazy;
use parking_lot::Mutex;
use pixel::Format;
use x11rb::protocol::xproto::VisualClass;

use super::context::EglContext;
use super::device::DEVICE;
use super::names::*;
use super::surface::EglSurface;
use super::{Attribute, Error, Result, attributes};
use crate::winsys::config::{Config, visuals};
use crate::winsys::entry_points;
use crate::winsys::ffi::{In, Out};
use crate::winsys::handles::{Table, new_handle};
use crate::winsys::x11::{Connection, Display};

/// What a display was asked for. The same request always gives the same display.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Platform {
    /// X11 if its default display can be opened, and otherwise surfaceless.
    Default,
    /// `display` is zero for the default display.
    X11 {
        display: usize,
        screen: Option<usize>,
    },
    Surfaceless,
    Device,
}

pub struct EglDisplay {
    handle: usize,
    platform: Platform,
    session: Mutex<Option<Arc<Session>>>,
}

/// All that a display owns from `eglInitialize` to `eglTerminate`. What is still current outlives it.
pub struct Session {
    pub connection: Option<Arc<Connection>>,
    pub configs: Vec<Config>,
    pub contexts: Table<usize, EglContext>,
    pub surfaces: Table<usize, EglSurface>,
    pub fences: Table<usize, ()>,
}

static DISPLAYS: Table<Platform, EglDisplay> = Table::new();

/// Our own connection to the default X display. Windows may outlive any session, so it is never closed.
static DEFAULT_X11: Lazy<Option<Display>> = Lazy::new(Display::open_default);

impl EglDisplay {
    pub(super) fn find(handle: usize) -> Result<Arc<Self>> {
        let mut displays = DISPLAYS.entries().into_iter().map(|(_, display)| display);
        displays.find(|display| display.handle == handle).ok_or(Error(EGL_BAD_DISPLAY))
    }

    fn handle_for(platform: Platform) -> usize {
        DISPLAYS.insert(platform, Self { handle: new_handle(), platform, session: None.into() }).handle
    }
}

impl Session {
    pub(super) fn of(display: usize) -> Result<Arc<Self>> {
        EglDisplay::find(display)?.session.lock().clone().ok_or(Error(EGL_NOT_INITIALIZED))
    }

    fn open(platform: Platform) -> Option<Self> {
        match platform {
            Platform::Default => {
                Self::open(Platform::X11 { display: 0, screen: None }).or_else(|| Self::open(Platform::Surfaceless))
            }
            Platform::Surfaceless | Platform::Device => Some(Self::new(
                None,
                Config::list(visuals(&[Format::RGBA8, Format::RGBX8]).map(|visual| (visual, None))),
            )),
            Platform::X11 { display, screen } => {
                // SAFETY: the program must keep its display open while it initializes EGL on it.
                let display = if display == 0 { (*DEFAULT_X11)? } else { unsafe { Display::from_address(display) } };
                let connection = Connection::of(display)?;
                let natives = connection.screens().get(screen.unwrap_or_else(|| display.default_screen()))?;
                let opaque = natives.iter().find(|native| !native.is_indexed() && !native.has_alpha()).copied();
                let translucent =
                    natives.iter().find(|native| native.class == VisualClass::TRUE_COLOR && native.has_alpha());
                let usual = visuals(&[Format::BGRA8, Format::BGRX8]).map(|visual| (visual, opaque));
                let composited = visuals(&[Format::BGRA8]).filter_map(|visual| Some((visual, Some(*translucent?))));
                let configs = Config::list(usual.chain(composited));
                Some(Self::new(Some(connection), configs))
            }
        }
    }

    fn new(connection: Option<Arc<Connection>>, configs: Vec<Config>) -> Self {
        Self { connection, configs, contexts: Table::new(), surfaces: Table::new(), fences: Table::new() }
    }

    /// The config behind an `EGLConfig`, which is its identifier.
    pub(super) fn config(&self, handle: usize) -> Result<Config> {
        self.configs.get(handle.wrapping_sub(1)).copied().ok_or(Error(EGL_BAD_CONFIG))
    }
}

pub(super) fn get_display(native: *mut c_void) -> Result<usize> {
    let native = native.expose_provenance();
    let x11 = Platform::X11 { display: native, screen: None };
    // Programs and test suites pick the platform with this variable, after Mesa's example.
    Ok(EglDisplay::handle_for(match std::env::var("EGL_PLATFORM").as_deref() {
        Ok("surfaceless") => Platform::Surfaceless,
        Ok("device") => Platform::Device,
        Ok("x11") => x11,
        Ok("wayland" | "drm" | "gbm" | "xcb") if native != 0 => return Ok(0),
        _ if native == 0 => Platform::Default,
        _ if native == DEVICE => Platform::Device,
        _ => x11,
    }))
}

pub(super) fn get_platform_display<T: Attribute>(platform: i32, native: *mut c_void, list: In<T>) -> Result<usize> {
    let mut platform = match (platform, native.expose_provenance()) {
        (EGL_PLATFORM_X11_KHR, display) => Platform::X11 { display, screen: None },
        (EGL_PLATFORM_SURFACELESS_MESA, 0) => Platform::Surfaceless,
        (EGL_PLATFORM_DEVICE_EXT, DEVICE) => Platform::Device,
        _ => return Err(Error(EGL_BAD_PARAMETER)),
    };
    for (name, value) in attributes(list) {
        match (&mut platform, name, value) {
            (Platform::X11 { screen, .. }, EGL_PLATFORM_X11_SCREEN_KHR, 0..) => *screen = Some(value as usize),
            _ => return Err(Error(EGL_BAD_ATTRIBUTE)),
        }
    }
    Ok(EglDisplay::handle_for(platform))
}

pub(super) fn initialize(display: usize, major: Out<i32>, minor: Out<i32>) -> Result<()> {
    let display = EglDisplay::find(display)?;
    let mut session = display.session.lock();
    // An X display that was closed without `eglTerminate` may have left its address to a new one.
    let stale = session.take_if(|session| session.connection.as_ref().is_some_and(|connection| !connection.is_open()));
    drop(stale);
    if session.is_none() {
        *session = Some(Session::open(display.platform).ok_or(Error(EGL_NOT_INITIALIZED))?.into());
    }
    major.set(1);
    minor.set(5);
    Ok(())
}

pub(super) fn terminate(display: usize) -> Result<()> {
    let session = EglDisplay::find(display)?.session.lock().take();
    drop(session);
    Ok(())
}

pub(super) fn query_string(display: usize, name: i32) -> Result<&'static CStr> {
    match (display, name) {
        (0, EGL_EXTENSIONS) => return Ok(CLIENT_EXTENSIONS),
        (0, EGL_VERSION) => return Ok(c"1.5"),
        _ => Session::of(display)?,
    };
    match name {
        EGL_VENDOR => Ok(c"ferrogl"),
        EGL_VERSION => Ok(c"1.5"),
        EGL_CLIENT_APIS => Ok(c"OpenGL"),
        EGL_EXTENSIONS => Ok(EXTENSIONS),
        _ => Err(Error(EGL_BAD_PARAMETER)),
    }
}

pub(super) fn get_proc_address(name: In<c_char>) -> Result<usize> {
    Ok(name.text().and_then(entry_points::find).unwrap_or(0))
}
