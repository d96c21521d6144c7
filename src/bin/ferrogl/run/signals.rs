//! Signals as data: they are held back and read from a file, so that none ends us before we have cleaned up.

use std::fs::File;
use std::io::{self, Read};
use std::mem::{offset_of, zeroed};
use std::os::fd::{AsFd, BorrowedFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitCode};
use std::ptr::null_mut;

use libc::{c_int, signalfd_siginfo, sigset_t};

const CAUGHT: [c_int; 8] = [
    libc::SIGCHLD,
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGTERM,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGALRM,
];

pub struct Signals {
    file: File,
    inherited_mask: sigset_t,
}

fn set_of(signals: &[c_int]) -> sigset_t {
    // SAFETY: zero bits are the empty set, and the pointer is valid.
    unsafe {
        let mut set = zeroed();
        for &signal in signals {
            libc::sigaddset(&mut set, signal);
        }
        set
    }
}

impl Signals {
    /// Call before any thread is started.
    pub fn catch() -> io::Result<Self> {
        let caught = set_of(&CAUGHT);
        let mut inherited_mask = set_of(&[]);
        // SAFETY: the pointers are valid, and the new descriptor has no other owner.
        unsafe {
            // If it were ignored, children would vanish without a status.
            libc::signal(libc::SIGCHLD, libc::SIG_DFL);
            libc::sigprocmask(libc::SIG_BLOCK, &caught, &mut inherited_mask);
            match libc::signalfd(-1, &caught, libc::SFD_CLOEXEC | libc::SFD_NONBLOCK) {
                -1 => Err(io::Error::last_os_error()),
                descriptor => Ok(Self { file: File::from_raw_fd(descriptor), inherited_mask }),
            }
        }
    }

    /// Has a child take signals as usual, and get `when_orphaned` should we be killed. Spawn it from the main thread.
    pub fn prepare(&self, child: &mut Command, when_orphaned: c_int) {
        let mask = self.inherited_mask;
        // SAFETY: both calls are allowed between fork and exec.
        unsafe {
            child.pre_exec(move || {
                libc::prctl(libc::PR_SET_PDEATHSIG, when_orphaned as libc::c_ulong);
                libc::sigprocmask(libc::SIG_SETMASK, &mask, null_mut());
                Ok(())
            })
        };
    }

    /// Passes on the signals that have come, except those from the terminal, which the child has had too.
    pub fn forward_to(&self, child: &Child) {
        let mut info = [0; size_of::<signalfd_siginfo>()];
        while (&self.file).read_exact(&mut info).is_ok() {
            let field = |offset: usize| c_int::from_ne_bytes(std::array::from_fn(|index| info[offset + index]));
            let signal = field(offset_of!(signalfd_siginfo, ssi_signo));
            // A hang-up goes to the leader of the session alone, which we may be.
            let is_ours_alone =
                signal == libc::SIGHUP || field(offset_of!(signalfd_siginfo, ssi_code)) != libc::SI_KERNEL;
            if signal != libc::SIGCHLD && is_ours_alone {
                send(child, signal);
            }
        }
    }
}

impl AsFd for Signals {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

/// The child must not have been waited for.
pub fn send(child: &Child, signal: c_int) {
    // SAFETY: the call has no preconditions.
    unsafe { libc::kill(child.id() as libc::pid_t, signal) };
}

/// Ends this process as the program was ended, but with no core dump of its own.
pub fn die_of(signal: c_int) -> ExitCode {
    // SAFETY: the pointer is valid.
    unsafe {
        libc::prctl(libc::PR_SET_DUMPABLE, 0 as libc::c_ulong);
        libc::signal(signal, libc::SIG_DFL);
        libc::sigprocmask(libc::SIG_UNBLOCK, &set_of(&[signal]), null_mut());
        libc::raise(signal);
    }
    // The first process of a container survives that.
    ExitCode::from(128 + signal as u8)
}
