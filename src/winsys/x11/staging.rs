//! The memory that holds a picture in the server's layout, shared with the server where that is possible.

use std::ffi::c_int;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::ptr::NonNull;
use std::sync::Arc;

use pixel::Bytes;
use x11rb::connection::{Connection as _, RequestConnection};
use x11rb::cookie::VoidCookie;
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::shm::{self, ConnectionExt};
use x11rb::xcb_ffi::XCBConnection;

use super::Connection;

/// Whether the server is local and has MIT-SHM 1.2. Descriptors are safe where System V identifiers are not: in a
/// container, the same identifier can name another segment for the server.
pub fn server_takes_descriptors(xcb: &XCBConnection) -> Result<bool, ReplyOrIdError> {
    let mut domain: c_int = 0;
    let mut size = size_of::<c_int>() as libc::socklen_t;
    // SAFETY: the option is an int.
    unsafe {
        libc::getsockopt(xcb.as_raw_fd(), libc::SOL_SOCKET, libc::SO_DOMAIN, (&raw mut domain).cast(), &mut size)
    };
    if domain != libc::AF_UNIX || xcb.extension_information(shm::X11_EXTENSION_NAME)?.is_none() {
        return Ok(false);
    }
    let version = xcb.shm_query_version()?.reply()?;
    Ok((version.major_version, version.minor_version) >= (1, 2))
}

pub enum Staging {
    Shared(Segment),
    Private(Bytes),
}

impl Staging {
    pub fn new(connection: &Arc<Connection>, len: usize) -> Option<Self> {
        Segment::new(connection, len).map(Self::Shared).or_else(|| Bytes::zeroed(len).ok().map(Self::Private))
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        match self {
            // SAFETY: the mapping lives as long as the segment, and the server only reads it.
            Self::Shared(segment) => unsafe { segment.memory.as_mut() },
            Self::Private(bytes) => bytes,
        }
    }
}

/// Memory that the server has mapped too.
pub struct Segment {
    pub id: u32,
    connection: Arc<Connection>,
    memory: NonNull<[u8]>,
}

// SAFETY: the segment owns its mapping.
unsafe impl Send for Segment {}

impl Segment {
    fn new(connection: &Arc<Connection>, len: usize) -> Option<Self> {
        if !connection.shares_memory() {
            return None;
        }
        let id = connection.request(|xcb| xcb.generate_id())?;
        let file = memory_file(len)?;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_SHARED | libc::MAP_POPULATE;
        // SAFETY: the mapping is new, and as long as its file.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), len, access, flags, file.as_raw_fd(), 0) };
        let start = NonNull::new(start).filter(|start| start.as_ptr() != libc::MAP_FAILED)?;
        let segment =
            Self { id, connection: connection.clone(), memory: NonNull::slice_from_raw_parts(start.cast(), len) };
        connection.request(|xcb| Ok(xcb.shm_attach_fd(id, file, true)?.check()?))?;
        Some(segment)
    }
}

/// A file in memory. Its pages are reserved now, which turns a lack of memory into a failure here and no signal later.
fn memory_file(len: usize) -> Option<OwnedFd> {
    // SAFETY: the name is a C string.
    let descriptor = unsafe { libc::memfd_create(c"ferrogl".as_ptr(), libc::MFD_CLOEXEC) };
    // SAFETY: the descriptor is new, and has no other owner.
    let file = (descriptor >= 0).then(|| unsafe { OwnedFd::from_raw_fd(descriptor) })?;
    // SAFETY: the call has no preconditions.
    let is_reserved = unsafe { libc::fallocate(descriptor, 0, 0, len.try_into().ok()?) } == 0;
    is_reserved.then_some(file)
}

impl Drop for Segment {
    fn drop(&mut self) {
        self.connection.request(|xcb| Ok(xcb.shm_detach(self.id).map(VoidCookie::ignore_error)?));
        // SAFETY: the mapping is ours; the server keeps its own until it has read the request.
        unsafe { libc::munmap(self.memory.as_ptr().cast(), self.memory.len()) };
    }
}
