//! Detects the CPU's instruction sets and picks one.

use std::io::Write;
use std::sync::OnceLock;

/// An instruction set that this CPU has. Each variant holds the proof.
#[derive(Clone, Copy, Debug)]
pub enum Level {
    #[cfg(target_arch = "x86_64")]
    Sse2(fearless_simd::Sse2),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

impl Level {
    /// Every level that this CPU has, narrowest first.
    pub fn all() -> Vec<Level> {
        let cpu = fearless_simd::Level::new();
        #[cfg(target_arch = "x86_64")]
        let levels =
            [cpu.as_sse2().map(Level::Sse2), cpu.as_avx2().map(Level::Avx2), cpu.as_avx512().map(Level::Avx512)];
        #[cfg(target_arch = "aarch64")]
        let levels = [cpu.as_neon().map(Level::Neon)];
        levels.into_iter().flatten().collect()
    }

    /// The level's name in `FERROGL_SIMD`.
    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Level::Sse2(_) => "sse2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(_) => "avx512",
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => "neon",
        }
    }
}

/// The level that the process uses: the one that `FERROGL_SIMD` names, or else the widest.
pub fn level() -> Level {
    static LEVEL: OnceLock<Level> = OnceLock::new();
    *LEVEL.get_or_init(|| {
        let levels = Level::all();
        let widest = levels[levels.len() - 1];
        let Some(wanted) = std::env::var_os("FERROGL_SIMD").filter(|name| !name.is_empty()) else { return widest };
        levels.iter().copied().find(|level| wanted.eq_ignore_ascii_case(level.name())).unwrap_or_else(|| {
            let names = levels.iter().map(|level| level.name()).collect::<Vec<_>>().join(", ");
            let using = widest.name();
            let line =
                format!("ferrogl: FERROGL_SIMD={wanted:?} is not a level of this CPU ({names}); using {using}\n");
            let _ = std::io::stderr().write_all(line.as_bytes());
            widest
        })
    })
}

/// Compiles an expression once for each level, and runs the one for `level`: `dispatch!(level, s => kernel(s, rows))`.
#[macro_export]
macro_rules! dispatch {
    ($level:expr, $s:ident => $body:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            $crate::Level::Sse2($s) => $crate::outline!($s, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::Level::Avx2($s) => $crate::outline!($s, $body),
            #[cfg(target_arch = "x86_64")]
            $crate::Level::Avx512($s) => $crate::outline!($s, $body),
            #[cfg(target_arch = "aarch64")]
            $crate::Level::Neon($s) => $crate::outline!($s, $body),
        }
    };
}

/// Compiles an expression with the instructions of `s` enabled. A kernel that is not `#[inline(always)]` wraps its
/// body in this.
#[macro_export]
macro_rules! outline {
    ($s:expr, $body:expr) => {
        $crate::fearless_simd::Simd::vectorize(
            $s,
            #[inline(always)]
            || $body,
        )
    };
}
