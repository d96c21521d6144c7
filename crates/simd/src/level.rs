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
///
/// The functions that enable the instructions are declared here, inside the kernel, so that a profile shows its time
/// under its own name, as in `queue_quads::avx2`. Their features are those that `fearless_simd` tests for.
#[macro_export]
macro_rules! outline {
    ($s:expr, $body:expr) => {{
        #[inline(always)]
        fn enter<S: $crate::Isa, R>(_: S, body: impl FnOnce() -> R) -> R {
            #[cfg(target_arch = "x86_64")]
            {
                #[inline]
                #[target_feature(enable = "avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,fxsr,lzcnt,movbe,popcnt,xsave")]
                fn avx2<R>(body: impl FnOnce() -> R) -> R {
                    body()
                }
                #[inline]
                #[target_feature(enable = "avx512bitalg,avx512bw,avx512cd,avx512dq,avx512f,avx512ifma,avx512vbmi")]
                #[target_feature(
                    enable = "avx512vbmi2,avx512vl,avx512vnni,avx512vpopcntdq,adx,aes,bmi1,bmi2,cmpxchg16b"
                )]
                #[target_feature(
                    enable = "fma,fxsr,gfni,lzcnt,movbe,pclmulqdq,popcnt,rdrand,rdseed,sha,vaes,vpclmulqdq"
                )]
                #[target_feature(enable = "xsave,xsavec,xsaveopt,xsaves")]
                fn avx512<R>(body: impl FnOnce() -> R) -> R {
                    body()
                }
                if const { matches!(S::SET, $crate::InstructionSet::Avx2) } {
                    // SAFETY: the caller has a token for this instruction set.
                    return unsafe { avx2(body) };
                }
                if const { matches!(S::SET, $crate::InstructionSet::Avx512) } {
                    // SAFETY: as above.
                    return unsafe { avx512(body) };
                }
            }
            body()
        }
        enter(
            $s,
            #[inline(always)]
            || $body,
        )
    }};
}
