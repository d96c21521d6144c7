//! EGL displays and their platforms.

use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;

use parking_lot::Mutex;
use pixel::Format;
use x11rb::protocol::xproto::VisualClass;

use super::context::EglContext;
use super::device::DEVICE;
use super::names::*;
use super::surface::EglSurface;
use super::{Attribute, Error, Result, attributes};
use crate::winsys::config::{Config, visuals, visuals_565};
use crate::winsys::entry_points;
use crate::winsys::ffi::{In, Out};
use crate::winsys::handles::{Table, new_handle};
use crate::winsys::x11::{Connection, Display, NativeVisual};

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

/// All that a display owns from `eglInitialize` to `eglTerminate`. What is still current outlives it, and
/// keeps the connection open.
pub struct Session {
    pub connection: Option<Arc<Connection>>,
    pub configs: Vec<Config>,
    pub contexts: Table<usize, EglContext>,
    pub surfaces: Table<usize, EglSurface>,
    pub fences: Table<usize, ()>,
}

static DISPLAYS: Table<Platform, EglDisplay> = Table::new();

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
            Platform::Surfaceless | Platform::Device => {
                let visuals = visuals(&[Format::RGBA8, Format::RGBX8]).chain(visuals_565());
                Some(Self::new(None, Config::list(visuals.map(|visual| (visual, None)))))
            }
            Platform::X11 { display, screen } => {
                let connection = match display {
                    0 => Connection::open_default()?,
                    _ => Connection::of(Display::recognize(display)?)?,
                };
                let configs = x11_configs(connection.screens().get(screen.unwrap_or(connection.default_screen))?);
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

/// The configs of a screen with these visuals.
fn x11_configs(natives: &[NativeVisual]) -> Vec<Config> {
    let opaque = natives.iter().copied().find(NativeVisual::is_opaque_color);
    let translucent = natives.iter().find(|native| native.class == VisualClass::TRUE_COLOR && native.has_alpha());
    let usual = visuals(&[Format::BGRA8, Format::BGRX8]).map(|visual| (visual, opaque));
    // A compositor blends windows of these configs by their alpha.
    let composited = visuals(&[Format::BGRA8]).filter_map(|visual| Some((visual, Some(*translucent?))));
    let shallow = visuals_565().map(|visual| (visual, opaque));
    Config::list(usual.chain(composited).chain(shallow))
}

/// Whether a native display is an Xlib display, or stands for the default one.
fn is_x11(native: usize) -> bool {
    native == 0 || Display::recognize(native).is_some()
}

pub(super) fn get_display(native: *mut c_void) -> Result<usize> {
    let native = native.expose_provenance();
    // Programs and test suites pick the platform with this variable, after Mesa's example.
    let platform = match std::env::var("EGL_PLATFORM").as_deref() {
        Ok("surfaceless") => Platform::Surfaceless,
        Ok("device") => Platform::Device,
        Ok("x11") if native == 0 => Platform::X11 { display: 0, screen: None },
        _ if native == 0 => Platform::Default,
        _ if native == DEVICE => Platform::Device,
        _ if is_x11(native) => Platform::X11 { display: native, screen: None },
        _ => {
            report_platform_refusal(format_args!("a native display that is not Xlib's"));
            return Ok(0);
        }
    };
    Ok(EglDisplay::handle_for(platform))
}

fn report_platform_refusal(asked: std::fmt::Arguments) {
    let offered = "the X11, surfaceless and device platforms";
    crate::watch::refused(format_args!("no EGL display: the program gave {asked}, and ferrogl offers {offered}"));
}

pub(super) fn get_platform_display<T: Attribute>(platform: i32, native: *mut c_void, list: In<T>) -> Result<usize> {
    let mut platform = match (platform, native.expose_provenance()) {
        (EGL_PLATFORM_X11_KHR, display) if is_x11(display) => Platform::X11 { display, screen: None },
        (EGL_PLATFORM_SURFACELESS_MESA, 0) => Platform::Surfaceless,
        (EGL_PLATFORM_DEVICE_EXT, DEVICE) => Platform::Device,
        _ => {
            report_platform_refusal(format_args!("the platform {platform:#x} with the native display {native:p}"));
            return Err(Error(EGL_BAD_PARAMETER));
        }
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
