//! Contexts as the window systems see them, and the one binding that each thread has across all three.

use std::cell::{RefCell, UnsafeCell};
use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use once_cell::sync::Lazy;
use parking_lot::Mutex;
use state::ShareGroup;
use state::framebuffer::Drawable;

use super::request::{ContextRequest, Refusal};
use super::surface::Surface;
use crate::abi;

/// A GL context. It lives until it is both destroyed and current to no thread.
pub struct Context {
    pub request: ContextRequest,
    share_group: Arc<ShareGroup>,
    /// How many threads have taken `gl`, by making the context current or for the length of one call.
    holders: Mutex<usize>,
    /// Whether that may be more than one. OSMesa has long had no way to release a context, so programs just make it
    /// current on the next thread. It is then up to them to use it on one thread at a time.
    allows_many_holders: bool,
    gl: UnsafeCell<state::Context>,
}

// SAFETY: only a holder touches `gl`. Where there are several, we do so only in calls that the program has made on this
// context, which it must not make on two threads at once.
unsafe impl Sync for Context {}
// SAFETY: the client pointers in GL state belong to the program, which may move a context between threads.
unsafe impl Send for Context {}

/// The context is current to another thread.
pub struct InUse;

impl Context {
    pub fn new(system: WindowSystem, request: ContextRequest, share: Option<&Self>) -> Result<Arc<Self>, Refusal> {
        let config = request.grant(share.map(|share| &share.request))?;
        let mut gl = state::Context::new(config, share.map(|share| &share.share_group));
        crate::watch::adopt(&mut gl);
        Ok(Arc::new(Self {
            request,
            share_group: gl.shared.clone(),
            holders: 0.into(),
            allows_many_holders: system == WindowSystem::OsMesa,
            gl: gl.into(),
        }))
    }

    /// Whether the context is current to any thread.
    pub fn is_current(&self) -> bool {
        *self.holders.lock() > 0
    }

    pub fn is_current_here(&self) -> bool {
        with_binding(|binding| std::ptr::eq(&*binding.context, self)).unwrap_or(false)
    }

    fn take(&self) -> Result<(), InUse> {
        let mut holders = self.holders.lock();
        if *holders > 0 && !self.allows_many_holders {
            return Err(InUse);
        }
        *holders += 1;
        Ok(())
    }

    /// Works on the GL state, which this thread must be able to make current.
    pub fn with_state(&self, work: impl FnOnce(&mut state::Context)) -> Result<(), InUse> {
        let borrowed = !self.is_current_here();
        if borrowed {
            self.take()?;
        }
        // SAFETY: this thread has taken the state, and is in no GL call.
        unsafe { self.run(work) };
        if borrowed {
            *self.holders.lock() -= 1;
        }
        Ok(())
    }

    /// Runs `work` as a GL command would run: in our floating-point environment, and losing the context if it panics.
    ///
    /// # Safety
    /// This thread has taken the state, and is in no GL call.
    unsafe fn run(&self, work: impl FnOnce(&mut state::Context)) {
        // SAFETY: the caller vouches for it.
        let gl = unsafe { &mut *self.gl.get() };
        let _environment = simd::FloatEnv::enter();
        gl.lost = gl.lost || abi::guard(|| work(gl)).is_none();
    }
}

/// The window system that made a context current.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WindowSystem {
    Glx,
    Egl,
    OsMesa,
}

/// The handles with which the program made a context current; zero where there are none.
#[derive(Clone, Copy, Default)]
pub struct Handles {
    pub display: usize,
    pub context: usize,
    pub draw: usize,
    pub read: usize,
}

/// A context and its surfaces. The binding keeps them alive, whatever becomes of their handles and their display.
#[derive(Clone)]
pub struct Binding {
    pub system: WindowSystem,
    pub handles: Handles,
    pub context: Arc<Context>,
    pub draw: Option<Arc<Surface>>,
    pub read: Option<Arc<Surface>>,
}

thread_local! {
    // `exit` runs the destructors of thread-locals before `atexit` handlers, which may still draw. So this has
    // none, and a pthread key, whose destructor `exit` does not run, releases the binding of a thread that ends.
    static BINDING: ManuallyDrop<RefCell<Option<Binding>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

fn release_when_thread_ends() {
    extern "C" fn thread_ends(_: *mut c_void) {
        abi::guard(|| BINDING.with(|slot| slot.take()).map(|binding| binding.leave(true)));
    }
    static KEY: Lazy<Option<libc::pthread_key_t>> = Lazy::new(|| {
        let mut key = 0;
        // SAFETY: the library is never unloaded, so the destructor stays valid.
        let status = unsafe { libc::pthread_key_create(&mut key, Some(thread_ends)) };
        (status == 0).then_some(key)
    });
    if let Some(key) = *KEY {
        // SAFETY: the key exists, and its value is only a mark.
        unsafe { libc::pthread_setspecific(key, std::ptr::dangling()) };
    }
}

fn with_binding<R>(work: impl FnOnce(&Binding) -> R) -> Option<R> {
    BINDING.with(|slot| slot.borrow().as_ref().map(work))
}

impl Binding {
    /// This thread's binding, if `system` made it.
    pub fn current(system: WindowSystem) -> Option<Self> {
        with_binding(Self::clone).filter(|binding| binding.system == system)
    }

    pub fn current_handles(system: WindowSystem) -> Handles {
        with_binding(|binding| (binding.system == system).then_some(binding.handles)).flatten().unwrap_or_default()
    }

    /// Replaces this thread's binding. On failure the old one stays.
    pub fn make_current(self) -> Result<(), InUse> {
        let same_context = self.context.is_current_here();
        if !same_context {
            self.context.take()?;
        }
        if let Some(old) = BINDING.with(|slot| slot.take()) {
            old.leave(!same_context);
        }
        release_when_thread_ends();
        BINDING.with(|slot| slot.replace(Some(self.clone())));
        for surface in self.surfaces() {
            surface.enter();
        }
        let drawable = |surface: &Option<Arc<Surface>>| surface.clone().map(|surface| surface as Arc<dyn Drawable>);
        _ = self.context.with_state(|gl| gl.bind_drawables(drawable(&self.draw), drawable(&self.read)));
        // SAFETY: this thread has taken the state, and the binding keeps it alive.
        unsafe { abi::current::set(self.context.gl.get()) };
        Ok(())
    }

    /// Leaves this thread with no context, if `system` made its binding.
    pub fn release(system: WindowSystem) {
        if let Some(old) = BINDING.with(|slot| slot.borrow_mut().take_if(|binding| binding.system == system)) {
            old.leave(true);
        }
    }

    /// Ends a binding that has been taken out of this thread's slot.
    fn leave(self, give_up_context: bool) {
        // SAFETY: null is always allowed.
        unsafe { abi::current::set(std::ptr::null_mut()) };
        let unbind = |gl: &mut state::Context| {
            gl.finish();
            // The buffer that OSMesa was last given may have been freed by now.
            if let Some(draw) = self.draw.as_ref().filter(|_| self.system != WindowSystem::OsMesa) {
                draw.present_front();
            }
            gl.bind_drawables(None, None);
        };
        let mut holders = self.context.holders.lock();
        // A thread that gives a context up may do so long after it last drew, while another holder is drawing.
        if *holders == 1 || !give_up_context {
            // SAFETY: this thread still has the state, and is in no GL call.
            unsafe { self.context.run(unbind) };
        }
        for surface in self.surfaces() {
            surface.leave();
        }
        if give_up_context {
            *holders -= 1;
        }
    }

    /// The draw and read surfaces, each once.
    fn surfaces(&self) -> impl Iterator<Item = &Arc<Surface>> {
        let is_draw = |read: &Arc<Surface>| self.draw.as_ref().is_some_and(|draw| Arc::ptr_eq(draw, read));
        self.draw.iter().chain(self.read.iter().filter(move |read| !is_draw(read)))
    }

    /// Runs the drawing that this thread's context has recorded.
    pub fn flush_current() {
        if let Some(context) = with_binding(|binding| binding.context.clone()) {
            _ = context.with_state(|gl| gl.finish());
        }
    }

    /// What `glFinish` does.
    pub fn finish(&self) {
        _ = self.context.with_state(|gl| {
            gl.finish();
            // This is not `self.draw` if another holder has since given the context a new buffer.
            if let Some(draw) = &gl.draw_drawable {
                draw.present_front();
            }
        });
    }

    /// Whether a thread other than this one has `surface` bound.
    pub fn is_bound_elsewhere(surface: &Arc<Surface>) -> bool {
        let here = with_binding(|binding| binding.surfaces().any(|bound| Arc::ptr_eq(bound, surface)));
        surface.bindings() > usize::from(here.unwrap_or(false))
    }
}
