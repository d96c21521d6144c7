//! The Xauthority file, which holds the secret that the server asks of its clients.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The address family of an entry for one host's Unix sockets.
const FAMILY_LOCAL: u16 = 256;
/// The address family of an entry for any host.
const FAMILY_WILD: u16 = 0xffff;

/// Writes a new secret for the display `number`.
pub fn write(path: &Path, number: u32) -> io::Result<()> {
    let mut cookie = [0; 16];
    File::open("/dev/urandom")?.read_exact(&mut cookie)?;
    let host = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap_or_default();
    // Clients that read the file themselves, such as python-xlib, look only for this host and this number.
    let exact = entry(FAMILY_LOCAL, host.trim_end(), &number.to_string(), &cookie);
    // A client in a sandbox may have another host name.
    let wild = entry(FAMILY_WILD, "", "", &cookie);
    std::fs::write(path, [exact, wild].concat())
}

/// An entry is its family, and then four fields that each follow their length. Numbers are big-endian.
fn entry(family: u16, host: &str, display: &str, cookie: &[u8]) -> Vec<u8> {
    let mut entry = family.to_be_bytes().to_vec();
    for field in [host.as_bytes(), display.as_bytes(), b"MIT-MAGIC-COOKIE-1", cookie] {
        entry.extend((field.len() as u16).to_be_bytes());
        entry.extend(field);
    }
    entry
}
