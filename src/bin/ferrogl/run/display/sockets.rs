//! Display numbers, and the sockets that go with them.
//!
//! Display N has two sockets named `/tmp/.X11-unix/XN`: a file, and one in the abstract namespace, which clients try
//! first. A container often shares the folder with the desktop but has an abstract namespace of its own. So a number is
//! free only if both names are: taking just the abstract one would hide another server's file from clients.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{SocketAddr, UnixListener, UnixStream};
use std::path::PathBuf;

use crate::Result;

const FOLDER: &str = "/tmp/.X11-unix";
/// Above those of real sessions, SSH and `xvfb-run`.
const NUMBERS: std::ops::Range<u32> = 700..5000;
/// Whoever has display N also has this much more than N for the server behind it, so two runs never race for that.
const SERVER_OFFSET: u32 = 5000;

/// The sockets of the display that the program is told of.
pub struct Sockets {
    pub number: u32,
    listeners: Vec<UnixListener>,
    /// The socket file, if we have made one.
    file: Option<PathBuf>,
}

impl Sockets {
    /// Takes the first free number.
    pub fn claim() -> Result<Self> {
        // As X servers do, and with their permissions: anyone may add a socket, and only its owner may remove it.
        if fs::create_dir(FOLDER).is_ok() {
            _ = fs::set_permissions(FOLDER, Permissions::from_mode(0o1777));
        }
        for number in NUMBERS {
            match Self::bind(number) {
                Ok(sockets) => return Ok(sockets),
                Err(error) if error.kind() == ErrorKind::AddrInUse => {}
                Err(error) => {
                    return Err(format!("cannot offer an X display: {error}; `--xvfb never` does without").into());
                }
            }
        }
        Err("no X display number is free".into())
    }

    fn bind(number: u32) -> io::Result<Self> {
        let mut sockets = Self { number, listeners: vec![bind_abstract(number)?], file: None };
        // This only tries the number, which is Xvfb's to take.
        drop(bind_abstract(sockets.server_number())?);

        // Binding never replaces a file. The folder may be read-only, and most clients do without the file.
        match UnixListener::bind(file_path(number)) {
            Ok(listener) => {
                sockets.listeners.push(listener);
                sockets.file = Some(file_path(number));
                // The program may become another user. It is the secret that keeps others out.
                fs::set_permissions(file_path(number), Permissions::from_mode(0o777))?;
            }
            Err(error) if error.kind() == ErrorKind::AddrInUse => return Err(error),
            Err(_) => {}
        }
        for listener in &sockets.listeners {
            listener.set_nonblocking(true)?;
        }
        Ok(sockets)
    }

    /// The display number that is reserved for Xvfb itself.
    pub fn server_number(&self) -> u32 {
        self.number + SERVER_OFFSET
    }

    pub fn listeners(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.listeners.iter().map(AsFd::as_fd)
    }

    /// A client that is waiting, if there is one.
    pub fn accept(&self) -> Option<UnixStream> {
        let (client, _address) = self.listeners.iter().find_map(|listener| listener.accept().ok())?;
        Some(client)
    }

    pub fn stop_listening(&mut self) {
        self.listeners.clear();
    }
}

impl Drop for Sockets {
    fn drop(&mut self) {
        if let Some(file) = &self.file {
            _ = fs::remove_file(file);
        }
    }
}

fn file_path(number: u32) -> PathBuf {
    format!("{FOLDER}/X{number}").into()
}

pub fn abstract_address(number: u32) -> io::Result<SocketAddr> {
    SocketAddr::from_abstract_name(format!("{FOLDER}/X{number}"))
}

/// Fails with `AddrInUse` if either of the display's names is taken.
fn bind_abstract(number: u32) -> io::Result<UnixListener> {
    if file_path(number).symlink_metadata().is_ok() {
        return Err(ErrorKind::AddrInUse.into());
    }
    UnixListener::bind_addr(&abstract_address(number)?)
}
