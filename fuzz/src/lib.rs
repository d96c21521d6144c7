//! What the fuzz targets share. They all reach the library through its exported functions, as a program does.

mod allocator;
pub mod arguments;
mod client;
mod context;
mod input;
pub mod scene;

pub use context::{SIZE, with_context};
pub use input::Input;

use library as _;

/// The offered commands and their types.
#[allow(non_snake_case)]
pub mod api {
    pub use gl::types::*;

    include!(concat!(env!("OUT_DIR"), "/api.rs"));
}
