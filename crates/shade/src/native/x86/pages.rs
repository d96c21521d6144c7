//! Executable memory. No page is ever writable and executable at once.

use std::io::Write;
use std::ptr::{self, NonNull};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// Set once the host has refused executable memory, as under `PR_SET_MDWE`, seccomp or SELinux.
static REFUSED: AtomicBool = AtomicBool::new(false);

/// A private mapping, so the child of a `fork` has its own.
#[derive(Debug)]
pub struct Pages {
    address: NonNull<u8>,
    len: usize,
}

// SAFETY: the pages never change after `map`.
unsafe impl Send for Pages {}
// SAFETY: as above.
unsafe impl Sync for Pages {}

impl Pages {
    pub fn may_be_allowed() -> bool {
        !REFUSED.load(Ordering::Relaxed)
    }

    /// `None` if the host has no memory for the code, or forbids running it. The host's `errno` stays as it is.
    pub fn map(code: &[u8]) -> Option<Pages> {
        // SAFETY: `errno` is this thread's own. The mapping is new, and holds `len` bytes.
        unsafe {
            let errno = *libc::__errno_location();
            let len = code.len().max(1);
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            let address = libc::mmap(ptr::null_mut(), len, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0);
            let mapped = NonNull::new(address.cast()).filter(|_| address != libc::MAP_FAILED);
            let pages = mapped.map(|address| Pages { address, len }).filter(|pages| {
                ptr::copy_nonoverlapping(code.as_ptr(), pages.address.as_ptr(), code.len());
                let allowed = libc::mprotect(address, len, libc::PROT_READ | libc::PROT_EXEC) == 0;
                REFUSED.fetch_or(!allowed && *libc::__errno_location() != libc::ENOMEM, Ordering::Relaxed);
                allowed
            });
            *libc::__errno_location() = errno;
            pages
        }
    }

    #[inline(always)]
    pub fn address(&self) -> *const u8 {
        self.address.as_ptr()
    }

    /// With `FERROGL_PERF_MAP=1`, adds the code to the file in which `perf` looks for the names of generated code.
    pub fn name_for_profilers(&self, program: u64) {
        static WANTED: LazyLock<bool> =
            LazyLock::new(|| std::env::var_os("FERROGL_PERF_MAP").is_some_and(|it| it == "1"));
        if *WANTED {
            let line = format!("{:x} {:x} ferrogl_shader_{program}\n", self.address.addr(), self.len);
            let mut options = std::fs::OpenOptions::new();
            std::os::unix::fs::OpenOptionsExt::custom_flags(options.append(true).create(true), libc::O_NOFOLLOW);
            // A profile without names is no reason to disturb the program.
            let _ = options
                .open(format!("/tmp/perf-{}.map", std::process::id()))
                .and_then(|mut file| file.write_all(line.as_bytes()));
        }
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and whoever runs the code borrows it.
        unsafe { libc::munmap(self.address.as_ptr().cast(), self.len) };
    }
}
