//! The native tier: machine code for a program's arithmetic.
//!
//! Only straight code is compiled: arithmetic, and reads of texels. Guards, loops and all other access to memory stay
//! the routine's own actions, the same in both tiers. The generated code writes nothing but the machine's storage.

#[cfg(target_arch = "x86_64")]
mod x86;

#[cfg(target_arch = "x86_64")]
pub use x86::Native;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use simd::Level;

use crate::Program;

/// When programs get machine code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tiering {
    Never,
    /// Once they have run for about as long as compiling them takes.
    WhenWorthIt,
    /// Before they first run. This is for testing the tier.
    AtOnce,
}

impl Tiering {
    /// What `FERROGL_JIT` asks for.
    pub fn of_process() -> Tiering {
        static TIERING: OnceLock<Tiering> = OnceLock::new();
        *TIERING.get_or_init(|| match std::env::var_os("FERROGL_JIT") {
            Some(value) if value == "0" => Tiering::Never,
            Some(value) if value == "always" => Tiering::AtOnce,
            Some(value) if value != "1" && !value.is_empty() => {
                let line = format!("ferrogl: FERROGL_JIT must be 0, 1 or always, not {value:?}; using 1\n");
                let _ = std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes());
                Tiering::WhenWorthIt
            }
            _ => Tiering::WhenWorthIt,
        })
    }
}

/// A program's way from the batch machine to machine code.
#[derive(Debug, Default)]
pub struct Promotion {
    /// The steps that the batch machine has run, each counted once for every chunk.
    work: AtomicUsize,
    /// Whether a thread has set out to compile. The others do not wait for it, but go on with the batch machine.
    claimed: AtomicBool,
    /// Holds `None` if there can be no machine code: not for this CPU, or not in this process.
    native: OnceLock<Option<Native>>,
}

impl Promotion {
    /// What compiling costs, in units of `work`: for mapping the pages, and for each instruction.
    const FIXED_COST: usize = 100_000;
    const COST_PER_INST: usize = 1_000;

    #[inline]
    pub fn add_work(&self, work: usize) {
        if !self.claimed.load(Ordering::Relaxed) {
            self.work.fetch_add(work, Ordering::Relaxed);
        }
    }

    /// The program's machine code, which is made now if the time has come.
    #[inline]
    pub fn native(&self, program: &Program, level: Level, tiering: Tiering) -> Option<&Native> {
        let is_due = match tiering {
            Tiering::Never => return None,
            Tiering::AtOnce => true,
            Tiering::WhenWorthIt => {
                self.work.load(Ordering::Relaxed) >= Self::FIXED_COST + Self::COST_PER_INST * program.code.insts.len()
            }
        };
        if is_due && !self.claimed.load(Ordering::Relaxed) && !self.claimed.swap(true, Ordering::Relaxed) {
            self.native.get_or_init(|| Native::compile(program, level));
        }
        self.native.get()?.as_ref()
    }
}

/// Other CPUs have only the batch machine.
#[cfg(not(target_arch = "x86_64"))]
#[derive(Debug)]
pub struct Native {
    pub(crate) routine: crate::routine::Routine,
}

#[cfg(not(target_arch = "x86_64"))]
impl Native {
    fn compile(_: &Program, _: Level) -> Option<Native> {
        None
    }

    pub(crate) unsafe fn call(&self, _: usize, _: crate::storage::Storage, _: crate::storage::ChunkSet, _: &[usize]) {
        unreachable!("there is no native code to call")
    }
}
