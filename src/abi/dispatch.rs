//! The path of every GL call, from its export to its body: the guards, and the recording of errors.

use super::capture::{Call, Captured};
use super::command::{Command, Listing, Word};
use super::{current, exports, guard};
use gl::types::*;
use state::debug::{self, Message};
use state::list::ListEntry;
use state::{Context, ErrorCode, GlError, Result, ensure};

/// # Safety
/// `words` are the arguments of `command`, and meet its specification's demands on pointers. This thread is in no
/// other GL call, unless that has called the program's debug callback.
#[inline(never)]
pub unsafe fn dispatch(command: &'static Command, words: &[Word]) -> Word {
    let run = |ctx: &mut Context| {
        // SAFETY: the caller's promise.
        let result = unsafe {
            if ctx.lists.compilation.is_some() { compile(ctx, command, words) } else { execute(ctx, command, words) }
        };
        result.map_err(|error| raise(ctx, command, words, &error)).ok()
    };
    // SAFETY: of all bodies, only that of glDebugMessageCallback sets the callback.
    let result = unsafe { with_context(command.index, run) };
    result.flatten().unwrap_or(command.failure)
}

/// The export of every command that has no body.
///
/// # Safety
/// This thread is in no other GL call, unless that has called the program's debug callback.
#[cold]
#[inline(never)]
pub unsafe extern "C" fn not_offered(index: usize) -> Word {
    let describe = || format!("{}: ferrogl does not offer this command", exports::name(index));
    // SAFETY: the caller's promise; raising an error leaves the callback alone.
    unsafe { with_context(index, |ctx| ctx.debug.raise(ErrorCode::InvalidOperation, describe)) };
    0
}

/// Runs `work` on the current context, behind the panic guard, and then hands the program its debug messages.
///
/// # Safety
/// Nothing else borrows the context, and `work` leaves its debug callback null or as the program gave it.
#[inline(always)]
unsafe fn with_context<T>(index: usize, work: impl FnOnce(&mut Context) -> T) -> Option<T> {
    // SAFETY: a current context is this thread's alone, and the borrow ends before the program's callback runs.
    let Some(ctx) = (unsafe { current::get().as_mut() }) else {
        warn_of_no_context(index);
        return None;
    };
    let environment = simd::FloatEnv::enter();
    let result = guard(|| work(ctx));
    drop(environment);
    if result.is_none() {
        ctx.lost = true;
        ctx.debug.error = Some(ErrorCode::ContextLost);
    }
    if !ctx.debug.undelivered.is_empty() {
        let messages = std::mem::take(&mut ctx.debug.undelivered);
        // SAFETY: the caller's promise.
        unsafe { deliver(ctx.debug.callback, ctx.debug.user_param, messages) };
    }
    result
}

/// Runs a command that the program has called or a display list replays.
///
/// # Safety
/// As for [`dispatch`].
#[inline]
pub(super) unsafe fn execute(ctx: &mut Context, command: &Command, words: &[Word]) -> Result<Word> {
    ensure!(!ctx.lost || command.when_lost, ContextLost, "an internal error has lost the context");
    ensure!(ctx.has(command.gate), InvalidOperation, "{} does not have this command", ctx.config.profile);
    if ctx.immediate.is_pending() && !ctx.lost {
        if !command.in_begin_end {
            ctx.check_outside_begin_end()?;
        }
        if command.flushes {
            ctx.flush_vertices();
        }
    }
    // SAFETY: the caller's promise.
    unsafe { (command.run)(ctx, words) }
}

/// Adds a command to the open display list, and runs it if the list's mode or the command asks for that.
///
/// # Safety
/// As for [`dispatch`].
#[inline(never)]
unsafe fn compile(ctx: &mut Context, command: &'static Command, words: &[Word]) -> Result<Word> {
    let mut call = Call::new(command, words);
    // SAFETY: the caller's promise.
    let captured = unsafe {
        match command.listing {
            _ if ctx.lost => Ok(Captured::NotCompiled),
            Listing::Never => Ok(Captured::NotCompiled),
            Listing::Arguments => Ok(Captured::Compiled),
            Listing::Data(capture) => capture(ctx, words, &mut call),
            Listing::ByBody => return execute(ctx, command, words).or_else(|error| defer(ctx, error)),
        }
    };
    if matches!(captured?, Captured::Compiled) && !ctx.lists.record(|| ListEntry::Command(std::sync::Arc::new(call))) {
        return Ok(0);
    }
    // SAFETY: the caller's promise.
    unsafe { execute(ctx, command, words) }
}

/// A compiled command's errors are raised when it is executed.
fn defer(ctx: &mut Context, error: GlError) -> Result<Word> {
    let now = error.code() == ErrorCode::OutOfMemory || ctx.lists.record(|| ListEntry::Error(error.clone()));
    if now { Err(error) } else { Ok(0) }
}

#[cold]
pub(super) fn raise(ctx: &mut Context, command: &Command, words: &[Word], error: &GlError) {
    ctx.debug.raise(error.code(), || format!("{}: {}", command.describe(words), error.message()));
}

#[cold]
fn warn_of_no_context(index: usize) {
    if debug::prints() {
        debug::print(format_args!("{} does nothing, because no context is current", exports::name(index)));
    }
}

/// # Safety
/// `callback` is 0 or the address of a `GLDEBUGPROC`.
#[cold]
unsafe fn deliver(callback: usize, user_param: usize, messages: Vec<Message>) {
    type Callback = unsafe extern "C" fn(GLenum, GLenum, GLuint, GLenum, GLsizei, *const GLchar, *const c_void);
    // SAFETY: the caller's promise.
    let Some(callback) = (unsafe { std::mem::transmute::<usize, Option<Callback>>(callback) }) else { return };
    for Message { source, kind, id, severity, mut text } in messages {
        let length = text.len() as GLsizei;
        text.push(0);
        // SAFETY: as above; the text outlives the call.
        unsafe { callback(source, kind, id, severity, length, text.as_ptr().cast(), user_param as _) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn clear_and_get_error(ctx: &mut Context) -> GLenum {
        // SAFETY: the context outlives its use, and these are the signatures of the two exports.
        unsafe {
            let clear_stencil: extern "C" fn(GLint) =
                std::mem::transmute(exports::address_of(b"glClearStencil").unwrap());
            let get_error: extern "C" fn() -> GLenum = std::mem::transmute(exports::address_of(b"glGetError").unwrap());
            current::set(ctx);
            clear_stencil(1);
            get_error()
        }
    }

    #[test]
    fn a_panic_on_any_thread_loses_only_its_context() {
        let [mut faulty, mut other] = [(); 2].map(|()| Context::new(Default::default(), None));
        assert_eq!(clear_and_get_error(&mut faulty), gl::NO_ERROR);
        let fault = |_: &mut Context| pool::for_each(64, &|_, _| panic!("a fault"));
        // SAFETY: the work does not touch the context.
        assert_eq!(unsafe { with_context(0, fault) }, None);
        for _ in 0..2 {
            assert_eq!(clear_and_get_error(&mut faulty), gl::CONTEXT_LOST);
            assert_eq!(clear_and_get_error(&mut other), gl::NO_ERROR);
        }
    }
}
