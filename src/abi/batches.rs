//! Tests of which calls end a batch of immediate-mode vertices. A program can tell only by the time that they take.

#![allow(clippy::undocumented_unsafe_blocks)]

use super::current;
use super::exports::generated::*;
use state::Context;
use std::ptr::null;

/// Sets up a small framebuffer and draws a shape, and tells whether the shape is still pending after `call`.
fn keeps_the_batch(call: fn()) -> bool {
    let context = Box::into_raw(Box::new(Context::new(Default::default(), None)));
    unsafe {
        current::set(context);
        glBindRenderbuffer(gl::RENDERBUFFER, 1);
        glRenderbufferStorage(gl::RENDERBUFFER, gl::RGBA8, 4, 4);
        glBindFramebuffer(gl::FRAMEBUFFER, 1);
        glFramebufferRenderbuffer(gl::FRAMEBUFFER, gl::COLOR_ATTACHMENT0, gl::RENDERBUFFER, 1);
        glBindTexture(gl::TEXTURE_2D, 1);
        glRectf(0.0, 0.0, 1.0, 1.0);
        call();
        let pending = (*context).immediate.is_pending();
        assert_eq!(glGetError(), gl::NO_ERROR);
        current::set(std::ptr::null_mut());
        drop(Box::from_raw(context));
        pending
    }
}

macro_rules! assert_batch {
    ($kept:expr; $($call:expr),+ $(,)?) => {
        $(assert_eq!(keeps_the_batch(|| _ = unsafe { $call }), $kept, "{}", stringify!($call));)+
    };
}

#[test]
fn names_and_queries_end_no_batch() {
    assert_batch! { true;
        glInitNames(),
        glLoadName(1),
        glPushName(1),
        glPopName(),
        glPassThrough(1.0),
        glGetFloatv(gl::MODELVIEW_MATRIX, [0.0; 16].as_mut_ptr()),
        glIsEnabled(gl::BLEND),
        glGetString(gl::VENDOR),
        glGetTexParameteriv(gl::TEXTURE_2D, gl::TEXTURE_WRAP_S, &mut 0),
        glIsTexture(1),
    }
}

#[test]
fn state_that_the_vertices_do_not_use_ends_no_batch() {
    assert_batch! { true;
        glPixelStorei(gl::UNPACK_ALIGNMENT, 1),
        glEnableClientState(gl::VERTEX_ARRAY),
        glVertexPointer(2, gl::FLOAT, 0, null()),
        glBindBuffer(gl::ARRAY_BUFFER, 1),
        glGenTextures(1, &mut 0),
        glActiveTexture(gl::TEXTURE1),
        glMatrixMode(gl::PROJECTION),
        glClearColor(1.0, 1.0, 1.0, 1.0),
        glHint(gl::FOG_HINT, gl::NICEST),
        glDisable(gl::DITHER),
        glPushAttrib(gl::ALL_ATTRIB_BITS),
        glPushDebugGroup(gl::DEBUG_SOURCE_APPLICATION, 1, -1, c"shape".as_ptr()),
    }
}

#[test]
fn a_value_that_is_set_again_ends_no_batch() {
    assert_batch! { true;
        glDisable(gl::BLEND),
        glDisable(gl::COLOR_MATERIAL),
        glDisable(gl::FRAGMENT_PROGRAM_ARB),
        glBlendFunc(gl::ONE, gl::ZERO),
        glStencilOp(gl::KEEP, gl::KEEP, gl::KEEP),
        glLineWidth(1.0),
        glShadeModel(gl::SMOOTH),
        glLightf(gl::LIGHT0, gl::SPOT_CUTOFF, 180.0),
        glMaterialf(gl::FRONT, gl::SHININESS, 0.0),
        glTexEnvi(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, gl::MODULATE as i32),
        glLoadIdentity(),
        (glPushMatrix(), glTranslatef(0.0, 0.0, 0.0), glPopMatrix()),
        glBindTexture(gl::TEXTURE_2D, 1),
        glTexParameteri(gl::TEXTURE_2D, gl::TEXTURE_MAG_FILTER, gl::LINEAR as i32),
        glBindSampler(0, 0),
        glUseProgram(0),
        glBindFramebuffer(gl::FRAMEBUFFER, 1),
        glDrawBuffer(gl::COLOR_ATTACHMENT0),
        (glPushAttrib(gl::ALL_ATTRIB_BITS), glPopAttrib()),
    }
}

/// Starts a new batch, under a program whose one uniform is zero.
fn draw_with_a_program() {
    let source = c"uniform vec4 color; void main() { gl_FragColor = color; }";
    unsafe {
        let program = glCreateProgram();
        let shader = glCreateShader(gl::FRAGMENT_SHADER);
        glShaderSource(shader, 1, &source.as_ptr(), null());
        glCompileShader(shader);
        glAttachShader(program, shader);
        glLinkProgram(program);
        glUseProgram(program);
        glRectf(0.0, 0.0, 1.0, 1.0);
    }
}

#[test]
fn only_a_new_value_of_a_uniform_ends_the_batch() {
    assert_batch!(true; (draw_with_a_program(), glUniform4f(0, 0.0, 0.0, 0.0, 0.0)));
    assert_batch!(false; (draw_with_a_program(), glUniform4f(0, 0.0, 0.0, 0.0, 1.0)));
    assert_batch!(false; (draw_with_a_program(), glUseProgram(0)));
}

#[test]
fn a_new_value_ends_the_batch() {
    assert_batch! { false;
        glEnable(gl::BLEND),
        glEnable(gl::COLOR_MATERIAL),
        glEnable(gl::FRAGMENT_PROGRAM_ARB),
        glBlendFunc(gl::ONE, gl::ONE),
        glStencilOp(gl::KEEP, gl::KEEP, gl::INCR),
        glLightf(gl::LIGHT0, gl::SPOT_CUTOFF, 45.0),
        glMaterialf(gl::FRONT, gl::SHININESS, 1.0),
        glTexEnvi(gl::TEXTURE_ENV, gl::TEXTURE_ENV_MODE, gl::REPLACE as i32),
        glTranslatef(1.0, 0.0, 0.0),
        glBindTexture(gl::TEXTURE_2D, 2),
        glDrawBuffer(gl::NONE),
        glTexParameteri(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::LINEAR as i32),
    }
}
