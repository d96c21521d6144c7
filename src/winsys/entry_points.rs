//! The addresses of all entry points, for the three GetProcAddress functions.
//!
//! The library is linked with `-Bsymbolic`, so these are our own functions whatever else the process has loaded.

use std::ffi::{CStr, c_void};

use crate::abi;

#[repr(transparent)]
struct Address(*const c_void);

// SAFETY: it is the address of a function.
unsafe impl Sync for Address {}

// `NAMES` and `ADDRESSES` of everything but OpenGL.
include!(concat!(env!("OUT_DIR"), "/entry_points.rs"));

/// The address of the entry point with this name.
pub fn find(name: &CStr) -> Option<usize> {
    let name = name.to_bytes();
    let address = abi::address_of(name).or_else(|| find_outside_gl(name))?;
    Some(address.expose_provenance())
}

fn find_outside_gl(name: &[u8]) -> Option<*const c_void> {
    let index = NAMES.split(' ').position(|known| known.as_bytes() == name)?;
    Some(ADDRESSES[index].0)
}
