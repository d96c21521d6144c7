//! The GL commands that some window-system functions are defined by. They are our own exports.

use gl::types::{GLbitfield, GLenum, GLint, GLsizei, GLuint};

unsafe extern "C" {
    pub safe fn glClampColor(target: GLenum, clamp: GLenum);
    pub safe fn glNewList(list: GLuint, mode: GLenum);
    pub safe fn glEndList();
    pub safe fn glPushClientAttrib(mask: GLbitfield);
    pub safe fn glPopClientAttrib();
    pub safe fn glPixelStorei(name: GLenum, value: GLint);
    pub safe fn glBindBuffer(target: GLenum, buffer: GLuint);
    pub fn glBitmap(width: GLsizei, height: GLsizei, x: f32, y: f32, x_move: f32, y_move: f32, bitmap: *const u8);
}
