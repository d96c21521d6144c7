//! Joins two Unix sockets. Descriptors pass too, so that frames still reach the X server through shared memory.

use std::io::{self, IoSlice, IoSliceMut, Write};
use std::mem::MaybeUninit;
use std::net::Shutdown;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;

use rustix::io::retry_on_intr;
use rustix::net::{
    RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer, SendAncillaryMessage, SendFlags,
    recvmsg, sendmsg,
};

/// Room for as many descriptors as Linux passes in one message.
const CONTROL_SIZE: usize = rustix::cmsg_space!(ScmRights(253));

/// Starts a thread for each direction. Both end when either side hangs up.
pub fn start(client: UnixStream, server: UnixStream) -> io::Result<()> {
    start_copying(client.try_clone()?, server.try_clone()?)?;
    start_copying(server, client)
}

fn start_copying(from: UnixStream, to: UnixStream) -> io::Result<()> {
    std::thread::Builder::new().spawn(move || {
        _ = copy(&from, &to);
        _ = to.shutdown(Shutdown::Both);
    })?;
    Ok(())
}

fn copy(from: &UnixStream, mut to: &UnixStream) -> io::Result<()> {
    let mut bytes = vec![0; 1 << 18];
    let mut incoming_space = [MaybeUninit::uninit(); CONTROL_SIZE];
    let mut outgoing_space = [MaybeUninit::uninit(); CONTROL_SIZE];
    loop {
        let mut incoming = RecvAncillaryBuffer::new(&mut incoming_space);
        let receive = || recvmsg(from, &mut [IoSliceMut::new(&mut bytes)], &mut incoming, RecvFlags::CMSG_CLOEXEC);
        let count = retry_on_intr(receive)?.bytes;
        if count == 0 {
            return Ok(());
        }
        let mut files = Vec::new();
        for message in incoming.drain() {
            if let RecvAncillaryMessage::ScmRights(received) = message {
                files.extend(received);
            }
        }
        let files: Vec<_> = files.iter().map(AsFd::as_fd).collect();
        let mut outgoing = SendAncillaryBuffer::new(&mut outgoing_space);
        if !files.is_empty() {
            outgoing.push(SendAncillaryMessage::ScmRights(&files));
        }
        let sent = retry_on_intr(|| sendmsg(to, &[IoSlice::new(&bytes[..count])], &mut outgoing, SendFlags::NOSIGNAL))?;
        // The descriptors have gone with the first bytes.
        to.write_all(&bytes[sent..count])?;
    }
}
