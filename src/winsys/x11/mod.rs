//! The X server, reached through the program's own connection where it has given us one.
//!
//! Requests go through the XCB side of an Xlib display. They stay in order with the program's, and their errors
//! come back to us, never to its error handler.

mod canvas;
mod connection;
mod layout;
mod staging;
mod xlib;

pub use canvas::Canvas;
pub use connection::{Connection, NativeVisual};
pub use xlib::{Display, VisualInfo};
