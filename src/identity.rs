//! What the library says about itself. `include/ferrogl.h` is generated from this file.
#![allow(non_snake_case)]

use std::ffi::{CStr, CString, c_char, c_int};

use once_cell::sync::Lazy;

use crate::abi::guard;

/// `GL_VENDOR`.
pub(crate) const VENDOR: &CStr = c"ferrogl";

/// `GL_RENDERER`. Like the picture, it is the same on every machine.
pub(crate) fn renderer() -> &'static CStr {
    crate::settings::settings().renderer.as_deref().unwrap_or(c"ferrogl (CPU)")
}

/// Returns ferrogl's own version, such as "1.2.3". None of these functions needs a context.
#[unsafe(no_mangle)]
pub extern "C" fn ferroglGetVersion() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Returns the instruction set in use: "sse2", "avx2", "avx512" or "neon".
#[unsafe(no_mangle)]
pub extern "C" fn ferroglGetSimdLevel() -> *const c_char {
    static NAME: Lazy<CString> = Lazy::new(|| CString::new(simd::level().name()).unwrap_or_default());
    guard(|| NAME.as_ptr()).unwrap_or_default()
}

/// Returns the number of threads that draw, counting the calling one.
#[unsafe(no_mangle)]
pub extern "C" fn ferroglGetThreadCount() -> c_int {
    guard(pool::threads).unwrap_or(1) as c_int
}
