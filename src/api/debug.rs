//! The error flag and debug output.

use crate::api::prelude::*;
use state::debug::{Message, Rule};

rows! { |c|
    untracked switches(DEBUG_OUTPUT, Unsaved, |_| c.debug.output);
    untracked switches(DEBUG_OUTPUT_SYNCHRONOUS, Unsaved, |_| c.debug.synchronous);
    value(DEBUG_LOGGED_MESSAGES, c.debug.log.len());
    value(DEBUG_NEXT_LOGGED_MESSAGE_LENGTH, c.debug.log.front().map_or(0, |message| message.text.len() + 1));
    value(DEBUG_GROUP_STACK_DEPTH, c.debug.group_depth());
    value(MAX_DEBUG_MESSAGE_LENGTH, limits::DEBUG_MESSAGE_LENGTH);
    value(MAX_DEBUG_LOGGED_MESSAGES, limits::DEBUG_LOGGED_MESSAGES);
    value(MAX_DEBUG_GROUP_STACK_DEPTH, limits::DEBUG_GROUP_DEPTH);
    value(MAX_LABEL_LENGTH, limits::LABEL_LENGTH);
    value(RESET_NOTIFICATION_STRATEGY, match c.config.notifies_reset {
        true => gl::LOSE_CONTEXT_ON_RESET,
        false => gl::NO_RESET_NOTIFICATION,
    });
}

const PROGRAM_SOURCES: &[GLenum] = &[gl::DEBUG_SOURCE_APPLICATION, gl::DEBUG_SOURCE_THIRD_PARTY];
const SOURCES: &[GLenum] = &[
    gl::DEBUG_SOURCE_API,
    gl::DEBUG_SOURCE_WINDOW_SYSTEM,
    gl::DEBUG_SOURCE_SHADER_COMPILER,
    gl::DEBUG_SOURCE_THIRD_PARTY,
    gl::DEBUG_SOURCE_APPLICATION,
    gl::DEBUG_SOURCE_OTHER,
];
const TYPES: &[GLenum] = &[
    gl::DEBUG_TYPE_ERROR,
    gl::DEBUG_TYPE_DEPRECATED_BEHAVIOR,
    gl::DEBUG_TYPE_UNDEFINED_BEHAVIOR,
    gl::DEBUG_TYPE_PORTABILITY,
    gl::DEBUG_TYPE_PERFORMANCE,
    gl::DEBUG_TYPE_OTHER,
    gl::DEBUG_TYPE_MARKER,
    gl::DEBUG_TYPE_PUSH_GROUP,
    gl::DEBUG_TYPE_POP_GROUP,
];
const SEVERITIES: &[GLenum] =
    &[gl::DEBUG_SEVERITY_HIGH, gl::DEBUG_SEVERITY_MEDIUM, gl::DEBUG_SEVERITY_LOW, gl::DEBUG_SEVERITY_NOTIFICATION];

fn filter(value: GLenum, accepted: &[GLenum], argument: &str) -> Result<Option<GLenum>> {
    (value != gl::DONT_CARE).then(|| one_of(value, accepted, argument)).transpose()
}

unsafe fn message_text(text: *const GLchar, length: GLsizei) -> Result<Vec<u8>> {
    // SAFETY: the program passes a string of this length.
    let text = unsafe { client::string(text, length, "the message")? };
    let fits = text.len() < limits::DEBUG_MESSAGE_LENGTH;
    ensure!(fits, InvalidValue, "the message must be shorter than GL_MAX_DEBUG_MESSAGE_LENGTH");
    Ok(text.to_vec())
}

pub fn gl_get_error(ctx: &mut Context) -> GLenum {
    ctx.debug.error.take().map_or(gl::NO_ERROR, |code| code as GLenum)
}

pub fn gl_get_graphics_reset_status(ctx: &mut Context) -> GLenum {
    if ctx.lost && ctx.config.notifies_reset { gl::UNKNOWN_CONTEXT_RESET } else { gl::NO_ERROR }
}

pub unsafe fn gl_debug_message_control(
    ctx: &mut Context,
    source: GLenum,
    kind: GLenum,
    severity: GLenum,
    count: usize,
    ids: *const GLuint,
    enabled: bool,
) -> Result<()> {
    let rule = Rule {
        source: filter(source, SOURCES, "source")?,
        kind: filter(kind, TYPES, "type")?,
        severity: filter(severity, SEVERITIES, "severity")?,
        id: None,
        enabled,
    };
    if count == 0 {
        ctx.debug.control(rule);
        return Ok(());
    }
    let specific = rule.source.is_some() && rule.kind.is_some() && rule.severity.is_none();
    ensure!(specific, InvalidOperation, "a list of ids needs a source and a type, and GL_DONT_CARE as severity");
    // SAFETY: the program passes `count` ids.
    for &id in unsafe { client::slice(ids, count, "ids")? } {
        ctx.debug.control(Rule { id: Some(id), ..rule });
    }
    Ok(())
}

pub unsafe fn gl_debug_message_insert(
    ctx: &mut Context,
    source: GLenum,
    kind: GLenum,
    id: GLuint,
    severity: GLenum,
    length: GLsizei,
    text: *const GLchar,
) -> Result<()> {
    ctx.debug.insert(Message {
        source: one_of(source, PROGRAM_SOURCES, "source")?,
        kind: one_of(kind, TYPES, "type")?,
        id,
        severity: one_of(severity, SEVERITIES, "severity")?,
        // SAFETY: the program passes a string of this length.
        text: unsafe { message_text(text, length)? },
    });
    Ok(())
}

pub unsafe fn gl_debug_message_callback(ctx: &mut Context, callback: GLDEBUGPROC, user_param: *const c_void) {
    ctx.debug.callback = callback as usize;
    ctx.debug.user_param = user_param as usize;
}

pub unsafe fn gl_get_debug_message_log(
    ctx: &mut Context,
    count: usize,
    capacity: GLsizei,
    sources: *mut GLenum,
    kinds: *mut GLenum,
    ids: *mut GLuint,
    severities: *mut GLenum,
    lengths: *mut GLsizei,
    texts: *mut GLchar,
) -> Result<usize> {
    ensure!(capacity >= 0 || texts.is_null(), InvalidValue, "bufSize is negative");
    let mut fetched = 0;
    // The bytes of `texts` that earlier messages have taken.
    let mut used = 0;
    while let Some(message) = ctx.debug.log.front().filter(|_| fetched < count) {
        let size = message.text.len() + 1;
        if !texts.is_null() {
            if used + size > capacity as usize {
                break;
            }
            // SAFETY: the text ends within the program's buffer.
            unsafe { client::put_string(&message.text, size, std::ptr::null_mut(), texts.add(used)) };
        }
        let fields = [message.source, message.kind, message.id, message.severity, size as GLuint];
        for (array, field) in [sources, kinds, ids, severities, lengths.cast()].into_iter().zip(fields) {
            if !array.is_null() {
                // SAFETY: each array that the program passes has `count` elements.
                unsafe { client::put(array.add(fetched), field) };
            }
        }
        ctx.debug.log.pop_front();
        fetched += 1;
        used += size;
    }
    Ok(fetched)
}

pub unsafe fn gl_push_debug_group(
    ctx: &mut Context,
    source: GLenum,
    id: GLuint,
    length: GLsizei,
    text: *const GLchar,
) -> Result<()> {
    one_of(source, PROGRAM_SOURCES, "source")?;
    // SAFETY: the program passes a string of this length.
    let text = unsafe { message_text(text, length)? };
    ensure!(ctx.debug.group_depth() < limits::DEBUG_GROUP_DEPTH, StackOverflow, "the debug group stack is full");
    ctx.debug.push_group(source, id, text);
    Ok(())
}

pub fn gl_pop_debug_group(ctx: &mut Context) -> Result<()> {
    ensure!(ctx.debug.group_depth() > 1, StackUnderflow, "no debug group is open");
    ctx.debug.pop_group();
    Ok(())
}
