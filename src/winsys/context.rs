//! Contexts as the window systems see them, and the one binding that each thread has across all three.

use std::cell::{RefCell, UnsafeCell};
use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use once_cell::sync::Lazy;
use state::framebuffer::window::Drawable;
use state::{ContextConfig, ShareGroup};

use super::surface::Surface;
use crate::abi;

/// The kind of context that a program asks for. The default gives the newest compatibility context.
#[derive(Clone, Copy)]
pub struct ContextRequest {
    pub version: (i32, i32),
    /// The core profile, should the version have profiles.
    pub core: bool,
    pub forward_compatible: bool,
    pub debug: bool,
    pub robust_access: bool,
    pub lose_on_reset: bool,
    /// Colour-index mode.
    pub indexed: bool,
}

impl Default for ContextRequest {
    fn default() -> Self {
        Self {
            version: (1, 0),
            core: true,
            forward_compatible: false,
            debug: false,
            robust_access: false,
            lose_on_reset: false,
            indexed: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// No version of OpenGL has this combination, or the context to share with is unlike it.
    Mismatch,
    /// The version exists, but is newer than ours.
    TooNew,
}

impl ContextRequest {
    pub fn has_profiles(&self) -> bool {
        self.version >= (3, 2)
    }

    fn check(&self) -> Result<ContextConfig, Refusal> {
        let [major, minor] = [self.version.0, self.version.1].map(|number| u8::try_from(number).unwrap_or(u8::MAX));
        let version = gl::Version::new(major, minor);
        let core = self.forward_compatible || (self.core && self.has_profiles());
        let api = if core { gl::Api::Core } else { gl::Api::Compatibility };
        if !version.exists_in(api) || (self.indexed && major >= 3) {
            return Err(Refusal::Mismatch);
        }
        let settings = crate::settings::settings();
        if settings.advertised(api).is_none_or(|offered| offered.version < version) {
            return Err(Refusal::TooNew);
        }
        Ok(ContextConfig {
            profile: settings.working(api).ok_or(Refusal::TooNew)?,
            clamp_to_edge: settings.clamp_to_edge,
            compiler: settings.compiler(api).ok_or(Refusal::TooNew)?,
            forward_compatible: self.forward_compatible,
            debug: self.debug,
            robust: self.robust_access,
            notifies_reset: self.lose_on_reset,
            color_index: self.indexed,
        })
    }
}

/// A GL context. It lives until it is both destroyed and current to no thread.
pub struct Context {
    pub request: ContextRequest,
    share_group: Arc<ShareGroup>,
    /// Whether a thread has taken `gl` for itself.
    taken: AtomicBool,
    gl: UnsafeCell<state::Context>,
}

// SAFETY: only the thread that set `taken` touches `gl`.
unsafe impl Sync for Context {}
// SAFETY: the client pointers in GL state belong to the program, which may move a context between threads.
unsafe impl Send for Context {}

/// The context is current to another thread.
pub struct InUse;

impl Context {
    pub fn new(request: ContextRequest, share: Option<&Self>) -> Result<Arc<Self>, Refusal> {
        let config = request.check()?;
        if share.is_some_and(|share| share.request.lose_on_reset != request.lose_on_reset) {
            return Err(Refusal::Mismatch);
        }
        let mut gl = state::Context::new(config, share.map(|share| &share.share_group));
        crate::watch::adopt(&mut gl);
        Ok(Arc::new(Self { request, share_group: gl.shared.clone(), taken: false.into(), gl: gl.into() }))
    }

    /// Whether the context is current to any thread.
    pub fn is_current(&self) -> bool {
        self.taken.load(Ordering::Acquire)
    }

    pub fn is_current_here(&self) -> bool {
        with_binding(|binding| std::ptr::eq(&*binding.context, self)).unwrap_or(false)
    }

    fn take(&self) -> Result<(), InUse> {
        if self.taken.swap(true, Ordering::Acquire) { Err(InUse) } else { Ok(()) }
    }

    /// Works on the GL state, which must be current to this thread or to none.
    pub fn with_state(&self, work: impl FnOnce(&mut state::Context)) -> Result<(), InUse> {
        let borrowed = !self.is_current_here();
        if borrowed {
            self.take()?;
        }
        // SAFETY: this thread has taken the state, and is in no GL call.
        unsafe { self.run(work) };
        if borrowed {
            self.taken.store(false, Ordering::Release);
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
pub enum Api {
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
    pub api: Api,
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
        (unsafe { libc::pthread_key_create(&mut key, Some(thread_ends)) } == 0).then_some(key)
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
    /// This thread's binding, if `api` made it.
    pub fn current(api: Api) -> Option<Self> {
        with_binding(Self::clone).filter(|binding| binding.api == api)
    }

    pub fn current_handles(api: Api) -> Handles {
        with_binding(|binding| (binding.api == api).then_some(binding.handles)).flatten().unwrap_or_default()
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

    /// Leaves this thread with no context, if `api` made its binding.
    pub fn release(api: Api) {
        if let Some(old) = BINDING.with(|slot| slot.borrow_mut().take_if(|binding| binding.api == api)) {
            old.leave(true);
        }
    }

    /// Ends a binding that has been taken out of this thread's slot.
    fn leave(self, give_up_context: bool) {
        // SAFETY: null is always allowed.
        unsafe { abi::current::set(std::ptr::null_mut()) };
        // SAFETY: this thread still has the state, and is in no GL call.
        unsafe {
            self.context.run(|gl| {
                gl.finish();
                // The buffer that OSMesa was last given may have been freed by now.
                if let Some(draw) = self.draw.as_ref().filter(|_| self.api != Api::OsMesa) {
                    draw.present_front();
                }
                gl.bind_drawables(None, None);
            });
        }
        for surface in self.surfaces() {
            surface.leave();
        }
        if give_up_context {
            self.context.taken.store(false, Ordering::Release);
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
        Self::flush_current();
        if let Some(draw) = &self.draw {
            draw.present_front();
        }
    }

    /// Whether a thread other than this one has `surface` bound.
    pub fn is_bound_elsewhere(surface: &Arc<Surface>) -> bool {
        let here = with_binding(|binding| binding.surfaces().any(|bound| Arc::ptr_eq(bound, surface)));
        surface.bindings() > usize::from(here.unwrap_or(false))
    }
}
