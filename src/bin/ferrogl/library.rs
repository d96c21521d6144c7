//! The library, opened as `libOSMesa.so.8`, and the functions of it that the command calls.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::Path;
use std::ptr::null_mut;

use gl::types::{GLbitfield, GLboolean, GLenum, GLint, GLsizei, GLuint};

use crate::Result;
use crate::drawing::Drawing;

macro_rules! library {
    ($($name:ident($($parameter:ty),*) $(-> $result:ty)?;)*) => {
        #[allow(non_snake_case)]
        pub struct Library {
            $(pub $name: unsafe extern "C" fn($($parameter),*) $(-> $result)?,)*
            _loaded: libloading::Library,
        }

        impl Library {
            pub fn open(folder: &Path) -> Result<Self> {
                // SAFETY: the library is our own, and the types are those of its headers.
                unsafe {
                    let loaded = libloading::Library::new(folder.join("libOSMesa.so.8"))?;
                    Ok(Self { $($name: *loaded.get(stringify!($name))?,)* _loaded: loaded })
                }
            }
        }
    };
}

library! {
    ferroglGetSimdLevel() -> *const c_char;
    ferroglGetThreadCount() -> c_int;
    ferroglGetVersion() -> *const c_char;
    OSMesaCreateContext(GLenum, *mut c_void) -> *mut c_void;
    OSMesaDestroyContext(*mut c_void);
    OSMesaMakeCurrent(*mut c_void, *mut u8, GLenum, GLsizei, GLsizei) -> GLboolean;
    glBegin(GLenum);
    glClear(GLbitfield);
    glColor3f(f32, f32, f32);
    glDisable(GLenum);
    glDrawElements(GLenum, GLsizei, GLenum, *const GLuint);
    glEnable(GLenum);
    glEnableClientState(GLenum);
    glEnd();
    glFinish();
    glFrustum(f64, f64, f64, f64, f64, f64);
    glGetError() -> GLenum;
    glGetString(GLenum) -> *const c_char;
    glLightModeli(GLenum, GLint);
    glLightfv(GLenum, GLenum, *const [f32; 4]);
    glMaterialf(GLenum, GLenum, f32);
    glMaterialfv(GLenum, GLenum, *const [f32; 4]);
    glMatrixMode(GLenum);
    glNormalPointer(GLenum, GLsizei, *const [f32; 3]);
    glRotatef(f32, f32, f32, f32);
    glTexGenfv(GLenum, GLenum, *const [f32; 4]);
    glTexGeni(GLenum, GLenum, GLint);
    glTexImage1D(GLenum, GLint, GLint, GLsizei, GLint, GLenum, GLenum, *const [u8; 3]);
    glTexParameteri(GLenum, GLenum, GLint);
    glTranslatef(f32, f32, f32);
    glVertex2f(f32, f32);
    glVertexPointer(GLint, GLenum, GLsizei, *const [f32; 3]);
}

impl Library {
    /// Runs `work` in a new context, and returns its result and what it drew. A GL error is a failure.
    pub fn draw<T>(&self, width: u16, height: u16, work: impl FnOnce() -> T) -> Result<(T, Drawing)> {
        let mut drawing = Drawing::new(width.into(), height.into());
        // SAFETY: the picture has the size that is passed, and outlives the context.
        unsafe {
            let context = (self.OSMesaCreateContext)(gl::RGBA, null_mut());
            let pixels = drawing.pixels.as_flattened_mut().as_mut_ptr();
            if (self.OSMesaMakeCurrent)(context, pixels, gl::UNSIGNED_BYTE, width.into(), height.into()) == 0 {
                return Err("cannot create a context".into());
            }
            let result = work();
            (self.glFinish)();
            let error = (self.glGetError)();
            (self.OSMesaDestroyContext)(context);
            if error == gl::NO_ERROR {
                Ok((result, drawing))
            } else {
                Err(format!("drawing raised {}", gl::Name(error)).into())
            }
        }
    }
}

/// # Safety
/// `string` is null or a C string.
pub unsafe fn text(string: *const c_char) -> String {
    // SAFETY: the caller vouches for it.
    if string.is_null() { String::new() } else { unsafe { CStr::from_ptr(string) }.to_string_lossy().into_owned() }
}
