//! How many threads to use.

use std::io::Write;
use std::sync::OnceLock;

pub const MAX_THREADS: usize = 256;

/// The number of threads that share a loop, the caller among them.
///
/// `FERROGL_THREADS` decides, then `LP_NUM_THREADS`, then the CPU affinity mask and the cgroup quota.
pub fn threads() -> usize {
    static THREADS: OnceLock<usize> = OnceLock::new();
    *THREADS.get_or_init(|| {
        let variable = |name| std::env::var_os(name).filter(|text| !text.is_empty());
        let number = |text: &std::ffi::OsStr| text.to_str()?.trim().parse::<usize>().ok();
        let default = || {
            let llvmpipe = variable("LP_NUM_THREADS").and_then(|text| number(&text));
            llvmpipe
                .or_else(|| Some(std::thread::available_parallelism().ok()?.get()))
                .unwrap_or(1)
                .clamp(1, MAX_THREADS)
        };
        let Some(text) = variable("FERROGL_THREADS") else { return default() };
        number(&text).filter(|count| (1..=MAX_THREADS).contains(count)).unwrap_or_else(|| {
            let count = default();
            let line =
                format!("ferrogl: FERROGL_THREADS={text:?} is not a number from 1 to {MAX_THREADS}; using {count}\n");
            let _ = std::io::stderr().write_all(line.as_bytes());
            count
        })
    })
}
