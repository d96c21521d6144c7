//! ferrogl: a drop-in libGL that renders on the CPU. This crate holds all that sees a C pointer or a raw `GLenum`.

mod abi;
mod api;
mod identity;
mod settings;
mod watch;
mod winsys;
