//! OpenGL's types, its enum values without their `GL_` prefix (`gl::TEXTURE_1D`), and what the library offers of it.
//!
//! A [`Profile`] is what one context is, and a [`Gate`] says which profiles have a feature.

#![forbid(unsafe_code)]
#![allow(non_upper_case_globals)]

mod extension;
mod gate;
pub mod limits;
mod profile;

pub use extension::{Extension, Extensions};
pub use gate::{AbsentEnums, Gate};
pub use profile::{Api, Profile, Version};

use std::fmt;
use types::*;

include!(concat!(env!("OUT_DIR"), "/enums.rs"));

/// The C types of the API.
pub mod types {
    pub use std::ffi::c_void;

    pub type GLbitfield = u32;
    pub type GLboolean = u8;
    pub type GLbyte = i8;
    pub type GLchar = std::ffi::c_char;
    pub type GLcharARB = GLchar;
    pub type GLclampd = f64;
    pub type GLclampf = f32;
    pub type GLdouble = f64;
    pub type GLenum = u32;
    pub type GLfloat = f32;
    pub type GLhandleARB = u32;
    pub type GLint = i32;
    pub type GLint64 = i64;
    pub type GLintptr = isize;
    pub type GLshort = i16;
    pub type GLsizei = i32;
    pub type GLsizeiptr = isize;
    pub type GLsync = *const c_void;
    pub type GLubyte = u8;
    pub type GLuint = u32;
    pub type GLuint64 = u64;
    pub type GLushort = u16;
    /// The address of a debug callback.
    pub type GLDEBUGPROC = *const c_void;
}

/// Displays an enum value by its name, as `GL_TEXTURE_1D`, or as a number if it has none.
#[derive(Clone, Copy)]
pub struct Name(pub GLenum);

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match NAME_ROWS.binary_search_by_key(&self.0, |row| row.0.into()).map(|index| NAME_ROWS[index]) {
            Ok((_, len, start)) => write!(formatter, "GL_{}", &NAMES[start as usize..][..len.into()]),
            Err(_) => write!(formatter, "{:#x}", self.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_prefer_the_core_spelling() {
        assert_eq!(Name(TEXTURE_3D_EXT).to_string(), "GL_TEXTURE_3D");
        assert_eq!(Name(0xDEAD_BEEF).to_string(), "0xdeadbeef");
    }
}
