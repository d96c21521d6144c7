//! The Xvfb process.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::sockets::abstract_address;
use crate::Result;
use crate::run::signals::{self, Signals};

const HOW_TO_INSTALL: &str = "Xvfb is not installed. Install the package xvfb (Debian, Ubuntu), \
    xorg-x11-server-Xvfb (Fedora) or xorg-server-xvfb (Arch), or set DISPLAY";

pub struct Server {
    process: Child,
    number: u32,
}

impl Server {
    /// Starts the display `number`, and returns when it takes clients.
    pub fn start(number: u32, screen: (u16, u16), authority: &Path, log: &Path, signals: &Signals) -> Result<Self> {
        let (width, height) = screen;
        let mut command = Command::new("Xvfb");
        command.arg(format!(":{number}")).args(["-displayfd", "1", "-noreset"]);
        // Xvfb would replace any file of its socket's name, and remove it at exit. This leaves it the abstract socket.
        command.args(["-nolisten", "tcp", "-nolisten", "unix"]);
        command.args(["-screen", "0"]).arg(format!("{width}x{height}x24"));
        command.arg("-auth").arg(authority);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(File::create(log)?);
        // In a group of its own, it outlasts a Ctrl-C for as long as the program does.
        command.process_group(0);
        signals.prepare(&mut command, libc::SIGTERM);
        let process = command.spawn().map_err(|error| match error.kind() {
            ErrorKind::NotFound => HOW_TO_INSTALL.to_owned(),
            _ => format!("Xvfb cannot be run: {error}"),
        })?;
        let mut server = Self { process, number };

        // With `-displayfd` it writes a line when it is ready.
        let output = server.process.stdout.as_mut().ok_or("Xvfb has no output")?;
        if BufReader::new(output).read_line(&mut String::new())? == 0 {
            let messages = std::fs::read_to_string(log).unwrap_or_default();
            return Err(format!("Xvfb did not start:\n{}", messages.trim()).into());
        }
        Ok(server)
    }

    pub fn connect(&self) -> io::Result<UnixStream> {
        UnixStream::connect_addr(&abstract_address(self.number)?)
    }

    pub fn id(&self) -> u32 {
        self.process.id()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        signals::send(&self.process, libc::SIGTERM);
        _ = self.process.wait();
    }
}
