//! The window systems. GLX, EGL and OSMesa are shells over one model of configs, contexts and surfaces.

mod commands;
mod config;
mod context;
mod egl;
mod entry_points;
mod ffi;
mod glx;
mod handles;
mod osmesa;
mod request;
mod surface;
mod x11;
