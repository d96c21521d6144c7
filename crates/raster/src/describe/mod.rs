//! The plain values that describe a draw.

mod draw;
mod element;
mod fragment;
mod mesh;
mod primitive;
mod share;
mod target;

pub use draw::*;
pub use fragment::*;
pub use mesh::*;
pub use primitive::*;
pub use target::*;
