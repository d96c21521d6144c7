//! A connection to the server: the XCB side of a display that the program has opened, or one of our own.

use std::ffi::{c_int, c_void};
use std::sync::Arc;

use once_cell::sync::OnceCell;
use parking_lot::RwLock;
use x11rb::connection::Connection as _;
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::xproto::{ConnectionExt, ImageOrder, Screen, VisualClass};
use x11rb::xcb_ffi::{XCBConnection, load_libxcb};

use super::layout::PixelLayout;
use super::{Display, staging};
use crate::abi;
use crate::winsys::handles::Table;

/// An X visual that we can draw to.
#[derive(Clone, Copy, Debug)]
pub struct NativeVisual {
    pub id: u32,
    pub class: VisualClass,
    pub depth: u8,
    pub(super) layout: PixelLayout,
}

impl NativeVisual {
    pub fn is_indexed(&self) -> bool {
        self.layout.is_indexed()
    }

    pub fn has_alpha(&self) -> bool {
        self.layout.has_alpha()
    }

    pub fn is_opaque_color(&self) -> bool {
        !self.is_indexed() && !self.has_alpha()
    }
}

pub struct Connection {
    /// `None` once the display is closed.
    xcb: RwLock<Option<XCBConnection>>,
    /// The visuals of each screen, the root window's first.
    screens: Vec<Vec<NativeVisual>>,
    pub default_screen: usize,
    shares_memory: OnceCell<bool>,
    on_close: OnceCell<fn(Display)>,
}

/// Those of the program's open displays, by address.
static CONNECTIONS: Table<usize, Connection> = Table::new();

extern "C" fn display_closes(display: Display, _codes: *mut c_void) -> c_int {
    abi::guard(|| {
        if let Some(connection) = CONNECTIONS.remove(display.address()) {
            if let Some(notify) = connection.on_close.get() {
                notify(display);
            }
            *connection.xcb.write() = None;
        }
    });
    0
}

impl Connection {
    /// The connection of a display, unless that is null or the X libraries are missing.
    pub fn of(display: Display) -> Option<Arc<Self>> {
        CONNECTIONS.get(display.address()).or_else(|| {
            let connection = Self::new(display.attach(display_closes)?, display.default_screen());
            Some(CONNECTIONS.insert(display.address(), connection))
        })
    }

    /// A new connection to the server that `DISPLAY` names, which closes when it is dropped. It does without Xlib,
    /// which would end the process if the server went away.
    pub fn open_default() -> Option<Arc<Self>> {
        // With no display to open, spare the time that loading the library takes.
        std::env::var_os("DISPLAY")?;
        load_libxcb().ok()?;
        let (xcb, default_screen) = XCBConnection::connect(None).ok()?;
        Some(Self::new(xcb, default_screen).into())
    }

    fn new(xcb: XCBConnection, default_screen: usize) -> Self {
        Self {
            screens: xcb.setup().roots.iter().map(|screen| usable_visuals(&xcb, screen)).collect(),
            xcb: Some(xcb).into(),
            default_screen,
            shares_memory: OnceCell::new(),
            on_close: OnceCell::new(),
        }
    }

    /// Sets the one function that is called just before the display closes.
    pub fn notify_on_close(&self, notify: fn(Display)) {
        _ = self.on_close.set(notify);
    }

    /// Talks to the server. Fails if it refuses, or if the display is closed.
    pub fn request<R>(&self, talk: impl FnOnce(&XCBConnection) -> Result<R, ReplyOrIdError>) -> Option<R> {
        talk(self.xcb.read_recursive().as_ref()?).ok()
    }

    pub fn is_open(&self) -> bool {
        self.xcb.read_recursive().is_some()
    }

    pub fn screens(&self) -> &[Vec<NativeVisual>] {
        &self.screens
    }

    /// The visual of a window, if it is one and we can draw to it.
    pub fn window_visual(&self, window: u32) -> Option<NativeVisual> {
        let id = self.request(|xcb| Ok(xcb.get_window_attributes(window)?.reply()?.visual))?;
        self.screens.iter().flatten().find(|visual| visual.id == id).copied()
    }

    /// Returns once the server has carried out all requests so far.
    pub fn sync(&self) {
        self.request(|xcb| Ok(xcb.get_input_focus()?.reply()?));
    }

    pub(super) fn shares_memory(&self) -> bool {
        *self.shares_memory.get_or_init(|| self.request(staging::server_takes_descriptors).unwrap_or(false))
    }
}

fn usable_visuals(xcb: &XCBConnection, screen: &Screen) -> Vec<NativeVisual> {
    let setup = xcb.setup();
    let big_endian = setup.image_byte_order == ImageOrder::MSB_FIRST;
    let mut visuals = Vec::new();
    for depth in &screen.allowed_depths {
        let Some(format) = setup.pixmap_formats.iter().find(|format| format.depth == depth.depth) else { continue };
        visuals.extend(depth.visuals.iter().filter_map(|visual| {
            let layout = PixelLayout::new(visual, format, big_endian)?;
            Some(NativeVisual { id: visual.visual_id, class: visual.class, depth: depth.depth, layout })
        }));
    }
    visuals.sort_by_key(|visual| visual.id != screen.root_visual);
    visuals
}
