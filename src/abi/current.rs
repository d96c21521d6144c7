//! The calling thread's current context.

use state::Context;

/// The current context, or null.
#[inline(always)]
pub fn get() -> *mut Context {
    // SAFETY: the slot lives as long as the thread, and only this thread uses it.
    unsafe { slot().read() }
}

/// Makes a context current on this thread; null makes none current.
///
/// # Safety
/// Until the next call on this thread, the context stays where it is and no other thread uses it.
pub unsafe fn set(context: *mut Context) {
    // SAFETY: as in `get`.
    unsafe { slot().write(context) }
}

// In a shared library `thread_local!` calls `__tls_get_addr`, which costs more than the rest of glVertex. A TLS
// descriptor is two instructions where the loader has static space to spare, and still works where it has none.
#[cfg(target_arch = "x86_64")]
std::arch::global_asm!(
    ".pushsection .tbss.ferrogl_current_context, \"awT\", @nobits",
    ".balign 8",
    ".globl ferrogl_current_context",
    ".hidden ferrogl_current_context",
    "ferrogl_current_context: .zero 8",
    ".popsection",
);

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn slot() -> *mut *mut Context {
    let address;
    // SAFETY: the psABI's descriptor sequence. Before 2.40, glibc's resolver may change vector registers.
    unsafe {
        std::arch::asm!(
            "leaq ferrogl_current_context@tlsdesc(%rip), %rax",
            "call *ferrogl_current_context@tlscall(%rax)",
            "addq %fs:0, %rax",
            out("rax") address,
            out("xmm0") _, out("xmm1") _, out("xmm2") _, out("xmm3") _, out("xmm4") _, out("xmm5") _,
            out("xmm6") _, out("xmm7") _, out("xmm8") _, out("xmm9") _, out("xmm10") _, out("xmm11") _,
            out("xmm12") _, out("xmm13") _, out("xmm14") _, out("xmm15") _,
            options(att_syntax),
        );
    }
    address
}

/// Descriptors are already the default here.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn slot() -> *mut *mut Context {
    thread_local!(static CURRENT: std::cell::Cell<*mut Context> = const { std::cell::Cell::new(std::ptr::null_mut()) });
    CURRENT.with(std::cell::Cell::as_ptr)
}
