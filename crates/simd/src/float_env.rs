//! Keeps the host's rounding mode, flush-to-zero and float traps away from our arithmetic.

use std::arch::asm;
use std::marker::PhantomData;

/// While this lives, the thread has IEEE 754's default environment. Dropping it brings the host's back.
#[must_use]
pub struct FloatEnv {
    host: Option<Control>,
    same_thread: PhantomData<*const ()>,
}

impl FloatEnv {
    #[inline]
    pub fn enter() -> FloatEnv {
        let host = Some(read()).filter(|control| control & !STICKY_FLAGS != DEFAULT);
        if host.is_some() {
            write(DEFAULT);
        }
        FloatEnv { host, same_thread: PhantomData }
    }
}

impl Drop for FloatEnv {
    #[inline]
    fn drop(&mut self) {
        if let Some(host) = self.host {
            write(host);
        }
    }
}

#[cfg(target_arch = "x86_64")]
type Control = u32;
#[cfg(target_arch = "aarch64")]
type Control = u64;

const DEFAULT: Control = if cfg!(target_arch = "x86_64") { 0x1f80 } else { 0 };
const STICKY_FLAGS: Control = if cfg!(target_arch = "x86_64") { 0x3f } else { 0 };

#[inline]
fn read() -> Control {
    let mut control: Control = DEFAULT;
    // SAFETY: copies the control register to a local.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("stmxcsr [{}]", in(reg) &raw mut control, options(nostack, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        asm!("mrs {}, fpcr", inout(reg) control, options(nostack, preserves_flags));
    }
    control
}

#[inline]
fn write(control: Control) {
    // SAFETY: the value is the default, or the host's own just before control returns to it.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("ldmxcsr [{}]", in(reg) &raw const control, options(nostack));
        #[cfg(target_arch = "aarch64")]
        asm!("msr fpcr, {}", in(reg) control, options(nostack));
    }
}
