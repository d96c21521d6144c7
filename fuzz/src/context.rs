//! A new OSMesa context for each input.

use crate::api::*;
use std::ptr::null_mut;
use std::sync::Once;
use std::{panic, thread};

/// The width and the height of the window, which crosses the edge of a tile.
pub const SIZE: [GLsizei; 2] = [70, 18];

const STACK_BYTES: usize = 256 << 10;

unsafe extern "C" {
    fn OSMesaCreateContextExt(format: GLenum, depth: i32, stencil: i32, accum: i32, share: *mut c_void) -> *mut c_void;
    fn OSMesaMakeCurrent(context: *mut c_void, buffer: *mut c_void, ty: GLenum, width: i32, height: i32) -> GLboolean;
    fn OSMesaDestroyContext(context: *mut c_void);
}

/// Runs `work` on a small stack, with a compatibility context current.
pub fn with_context(work: impl FnOnce() + Send) {
    // The library's first call installs a hook that lets it survive a panic. Put back libFuzzer's, which aborts.
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let abort = panic::take_hook();
        run(|| ());
        panic::set_hook(abort);
    });
    thread::scope(|scope| {
        thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || run(work)).unwrap().join().unwrap();
    });
}

fn run(work: impl FnOnce()) {
    let [width, height] = SIZE;
    let mut pixels = vec![0_u32; (width * height) as usize];
    // SAFETY: the pixels outlive the context.
    unsafe {
        let context = OSMesaCreateContextExt(gl::RGBA, 24, 8, 16, null_mut());
        assert_eq!(OSMesaMakeCurrent(context, pixels.as_mut_ptr().cast(), gl::UNSIGNED_BYTE, width, height), 1);
        work();
        glFinish();
        OSMesaDestroyContext(context);
    }
}
