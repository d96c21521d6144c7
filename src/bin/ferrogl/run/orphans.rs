//! The processes that the program has started.
//!
//! They cannot be put in a process group of their own, which would cut them off from the terminal. Instead we adopt
//! each one whose parent ends. Killing the program thus makes its children ours, and killing those brings the next.

use std::ptr::null_mut;

pub struct Orphans {
    /// The children that we had before the program, from a shell that ran us with `exec`.
    inherited: Vec<u32>,
}

impl Orphans {
    /// Call before the program starts.
    pub fn adopt() -> Self {
        // SAFETY: this option takes a number.
        unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong) };
        Self { inherited: children() }
    }

    /// `own` are the children that we started ourselves.
    fn list(&self, own: &[u32]) -> Vec<libc::pid_t> {
        let is_orphan = |id: &u32| !own.contains(id) && !self.inherited.contains(id);
        children().into_iter().filter(is_orphan).map(|id| id as libc::pid_t).collect()
    }

    /// Collects those that have ended, as `init` would have.
    pub fn reap(&self, own: &[u32]) {
        for id in self.list(own) {
            // SAFETY: a null status is allowed.
            unsafe { libc::waitpid(id, null_mut(), libc::WNOHANG) };
        }
    }

    /// Kills them, generation by generation. Call when the program itself has been waited for.
    pub fn kill(&self, own: &[u32]) {
        loop {
            let mut killed = self.list(own);
            // SAFETY: the call has no preconditions. A child's id is not used again until we have waited for it.
            killed.retain(|&id| unsafe { libc::kill(id, libc::SIGKILL) } == 0);
            if killed.is_empty() {
                return;
            }
            for id in killed {
                // SAFETY: a null status is allowed.
                unsafe { libc::waitpid(id, null_mut(), 0) };
            }
        }
    }
}

/// The ids of this process's children.
fn children() -> Vec<u32> {
    let us = std::process::id();
    // Orphans go to the main thread, which also starts our own children.
    if let Ok(list) = std::fs::read_to_string(format!("/proc/self/task/{us}/children")) {
        return list.split_whitespace().filter_map(|id| id.parse().ok()).collect();
    }
    // Not every kernel has that list.
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    let processes = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    processes.filter(|&id| parent_of(id) == Some(us)).collect()
}

fn parent_of(id: u32) -> Option<u32> {
    let status = std::fs::read(format!("/proc/{id}/status")).ok()?;
    String::from_utf8_lossy(&status).lines().find_map(|line| line.strip_prefix("PPid:"))?.trim().parse().ok()
}
