//! The little of Xlib that we need, loaded when first used.

use std::ffi::{CStr, c_int, c_long, c_ulong, c_void};
use std::io::Read;
use std::os::fd::AsRawFd;
use std::ptr::null_mut;

use once_cell::sync::Lazy;
use x11rb::xcb_ffi::{XCBConnection, load_libxcb};

/// A `Display *` that is open or null.
#[repr(transparent)]
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Display(*mut c_void);

// SAFETY: Xlib locks a display for each call; a program that turns that off must use one thread.
unsafe impl Send for Display {}
// SAFETY: as above.
unsafe impl Sync for Display {}

/// The first fields of a `Display`. Macros in `Xlib.h` read them, so their places are fixed.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::AnyBitPattern)]
struct DisplayStart {
    private_pointers: [usize; 2],
    descriptor: c_int,
    private_number: c_int,
    protocol_major: c_int,
    protocol_minor: c_int,
}

/// Has the kernel copy a value through a pipe. Where we would crash on a bad address, it returns an error.
fn read_if_mapped<T: bytemuck::AnyBitPattern>(address: usize) -> Option<T> {
    let (mut reader, writer) = std::io::pipe().ok()?;
    // SAFETY: the kernel checks the address.
    unsafe { libc::write(writer.as_raw_fd(), std::ptr::with_exposed_provenance(address), size_of::<T>()) };
    drop(writer);
    let mut bytes = vec![0; size_of::<T>()];
    reader.read_exact(&mut bytes).ok()?;
    Some(bytemuck::pod_read_unaligned(&bytes))
}

/// `XVisualInfo`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct VisualInfo {
    visual: *mut c_void,
    pub id: c_ulong,
    pub screen: c_int,
    depth: c_int,
    class: c_int,
    masks: [c_ulong; 3],
    colormap_size: c_int,
    bits_per_rgb: c_int,
}

/// `XErrorEvent`, padded to the size of an `XEvent`.
#[repr(C)]
struct ErrorEvent {
    kind: c_int,
    display: Display,
    resource: c_ulong,
    serial: c_ulong,
    code: u8,
    major_opcode: u8,
    minor_opcode: u8,
    padding: [c_long; 19],
}

type ErrorHandler = unsafe extern "C" fn(Display, *mut ErrorEvent) -> c_int;
pub type CloseHandler = extern "C" fn(Display, *mut c_void) -> c_int;

struct Xlib {
    default_screen: unsafe extern "C" fn(Display) -> c_int,
    flush: unsafe extern "C" fn(Display) -> c_int,
    next_request: unsafe extern "C" fn(Display) -> c_ulong,
    get_visual_info: unsafe extern "C" fn(Display, c_long, *const VisualInfo, *mut c_int) -> *mut VisualInfo,
    /// Returns an `XExtCodes`, which starts with the extension's number.
    add_extension: unsafe extern "C" fn(Display) -> *const c_int,
    set_close_display: unsafe extern "C" fn(Display, c_int, CloseHandler) -> *mut c_void,
    get_xcb_connection: unsafe extern "C" fn(Display) -> *mut c_void,
    default_error: ErrorHandler,
    /// The variable behind `XSetErrorHandler`, which cannot be used to look without racing other threads.
    error_handler: *const Option<ErrorHandler>,
}

// SAFETY: the pointers lead into libraries that are never unloaded.
unsafe impl Send for Xlib {}
// SAFETY: as above.
unsafe impl Sync for Xlib {}

/// # Safety
/// `T` must be the type of a pointer to the symbol.
unsafe fn symbol<T>(library: *mut c_void, name: &CStr) -> Option<T> {
    // SAFETY: the handle came from `dlopen`.
    let address = unsafe { libc::dlsym(library, name.as_ptr()) };
    // SAFETY: the caller vouches for the type.
    (!address.is_null()).then(|| unsafe { std::mem::transmute_copy(&address) })
}

static XLIB: Lazy<Option<Xlib>> = Lazy::new(|| {
    // SAFETY: these libraries do nothing harmful when loaded.
    let open = |name: &CStr| Some(unsafe { libc::dlopen(name.as_ptr(), libc::RTLD_LAZY) }).filter(|lib| !lib.is_null());
    let x11 = open(c"libX11.so.6")?;
    let bridge = open(c"libX11-xcb.so.1")?;
    load_libxcb().ok()?;
    // SAFETY: the fields have the types of Xlib's headers.
    unsafe {
        Some(Xlib {
            default_screen: symbol(x11, c"XDefaultScreen")?,
            flush: symbol(x11, c"XFlush")?,
            next_request: symbol(x11, c"XNextRequest")?,
            get_visual_info: symbol(x11, c"XGetVisualInfo")?,
            add_extension: symbol(x11, c"XAddExtension")?,
            set_close_display: symbol(x11, c"XESetCloseDisplay")?,
            get_xcb_connection: symbol(bridge, c"XGetXCBConnection")?,
            default_error: symbol(x11, c"_XDefaultError")?,
            error_handler: symbol(x11, c"_XErrorFunction")?,
        })
    }
});

impl Display {
    /// # Safety
    /// `address` is zero or that of a display, which is open whenever a method other than `address` is called.
    pub unsafe fn from_address(address: usize) -> Self {
        Self(std::ptr::with_exposed_provenance_mut(address))
    }

    pub fn address(self) -> usize {
        self.0.expose_provenance()
    }

    /// The display at `address`, if one is there. A program may pass EGL any platform's pointer without saying which,
    /// and it need not even be readable.
    pub fn recognize(address: usize) -> Option<Self> {
        let start: DisplayStart = read_if_mapped(address)?;
        // SAFETY: all zeros is a valid `stat`, and the call takes any number.
        let is_socket = unsafe {
            let mut status: libc::stat = std::mem::zeroed();
            libc::fstat(start.descriptor, &mut status) == 0 && status.st_mode & libc::S_IFMT == libc::S_IFSOCK
        };
        let is_x11 = (start.protocol_major, start.protocol_minor) == (11, 0);
        (is_x11 && is_socket).then(|| Self(std::ptr::with_exposed_provenance_mut(address)))
    }

    fn xlib(self) -> Option<&'static Xlib> {
        if self.0.is_null() { None } else { XLIB.as_ref() }
    }

    pub(super) fn default_screen(self) -> usize {
        // SAFETY: the display is open.
        self.xlib().map_or(0, |xlib| unsafe { (xlib.default_screen)(self) } as usize)
    }

    /// The XCB side of the display. It must be dropped when the display closes, of which `closing` is told.
    pub(super) fn attach(self, closing: CloseHandler) -> Option<XCBConnection> {
        let xlib = self.xlib()?;
        // SAFETY: the display is open, and keeps the ownership of its connection.
        unsafe {
            (xlib.flush)(self);
            // Xlib tells only extensions that a display closes, so we register as one.
            let extension = *(xlib.add_extension)(self).as_ref()?;
            (xlib.set_close_display)(self, extension, closing);
            XCBConnection::from_raw_xcb_connection((xlib.get_xcb_connection)(self), false).ok()
        }
    }

    /// Xlib's description of a visual, for the program to release with `XFree`.
    pub fn visual_info(self, screen: usize, id: u32) -> *mut VisualInfo {
        const BY_ID_AND_SCREEN: c_long = 3;
        let Some(xlib) = self.xlib() else { return null_mut() };
        // SAFETY: all zeros is a valid template.
        let template = VisualInfo { id: id.into(), screen: screen as c_int, ..unsafe { std::mem::zeroed() } };
        // SAFETY: the display is open.
        unsafe { (xlib.get_visual_info)(self, BY_ID_AND_SCREEN, &template, &mut 0) }
    }

    /// Calls the program's error handler as if the server had refused a request. The handler may not return.
    pub fn raise_error(self, code: u8, (major_opcode, minor_opcode): (u8, u8), resource: c_ulong) {
        let Some(xlib) = self.xlib() else { return };
        // SAFETY: the display is open, and the event outlives the call.
        unsafe {
            let serial = (xlib.next_request)(self).wrapping_sub(1);
            let mut event = ErrorEvent {
                kind: 0,
                display: self,
                resource,
                serial,
                code,
                major_opcode,
                minor_opcode,
                padding: [0; 19],
            };
            xlib.error_handler.read_volatile().unwrap_or(xlib.default_error)(self, &mut event);
        }
    }
}
