//! The private X server.
//!
//! Nothing in a script, or in a program that loads X at run time, shows whether it needs a display. So the program gets
//! the name of a socket of ours, and Xvfb starts only when a client connects to that.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixListener, UnixStream};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use super::options::{Options, When};
use super::relay::relay;
use super::signals::{self, Signals};
use crate::Result;

/// Above those of real sessions, SSH and `xvfb-run`.
const DISPLAY_NUMBERS: std::ops::Range<u32> = 700..5000;
const HOW_TO_INSTALL: &str = "Xvfb is not installed. Install the package xvfb (Debian, Ubuntu), \
    xorg-x11-server-Xvfb (Fedora) or xorg-server-xvfb (Arch), or set DISPLAY";

pub struct Display {
    authority: PathBuf,
    log: PathBuf,
    screen: (u16, u16),
    listener: Option<UnixListener>,
    /// `None` until it is needed.
    server: Option<Result<Server>>,
}

impl Display {
    /// Points `program` at a display that only it can use.
    pub fn offer(scratch: &Path, options: &Options, signals: &Signals, program: &mut Command) -> Result<Self> {
        let (authority, log) = (scratch.join("Xauthority"), scratch.join("Xvfb.log"));
        write_authority(&authority)?;
        let mut display = Self { authority, log, screen: options.screen, listener: None, server: None };
        let number = if options.xvfb == When::Always {
            let server = display.start(signals)?;
            let number = server.number;
            display.server = Some(Ok(server));
            number
        } else {
            let (number, listener) = listen()?;
            display.listener = Some(listener);
            number
        };
        program.env("DISPLAY", format!(":{number}")).env("XAUTHORITY", &display.authority);
        Ok(display)
    }

    /// Readable while a client is waiting.
    pub fn listener(&self) -> Option<BorrowedFd<'_>> {
        self.listener.as_ref().map(AsFd::as_fd)
    }

    /// Connects the waiting clients to the server. If there can be none, they find the display closed.
    pub fn admit_clients(&mut self, signals: &Signals) {
        while let Some((client, _)) = self.listener.as_ref().and_then(|listener| listener.accept().ok()) {
            let server = self.server.take().unwrap_or_else(|| self.start(signals));
            match self.server.insert(server) {
                Ok(server) => _ = server.connect().and_then(|server| relay(client, server)),
                Err(_) => self.listener = None,
            }
        }
    }

    /// Why a client got no server.
    pub fn failure(&self) -> Option<String> {
        self.server.as_ref()?.as_ref().err().map(ToString::to_string)
    }

    fn start(&self, signals: &Signals) -> Result<Server> {
        let (width, height) = self.screen;
        let mut command = Command::new("Xvfb");
        command.args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0"]);
        command.arg(format!("{width}x{height}x24")).arg("-auth").arg(&self.authority);
        // In a group of its own, it outlasts a Ctrl-C for as long as the program does.
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(File::create(&self.log)?).process_group(0);
        signals.prepare(&mut command, libc::SIGTERM);
        let process = command.spawn().map_err(|error| match error.kind() {
            ErrorKind::NotFound => HOW_TO_INSTALL.to_owned(),
            _ => format!("Xvfb cannot be run: {error}"),
        })?;

        // It writes its number when it is ready.
        let (mut server, mut line) = (Server { process, number: 0 }, String::new());
        BufReader::new(server.process.stdout.as_mut().ok_or("Xvfb has no output")?).read_line(&mut line)?;
        server.number = line.trim().parse().map_err(|_| {
            format!("Xvfb did not start:\n{}", std::fs::read_to_string(&self.log).unwrap_or_default().trim())
        })?;
        Ok(server)
    }
}

struct Server {
    process: Child,
    number: u32,
}

impl Server {
    fn connect(&self) -> io::Result<UnixStream> {
        let name = socket_name(self.number);
        UnixStream::connect_addr(&SocketAddr::from_abstract_name(&name)?).or_else(|_| UnixStream::connect(name))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Unlike SIGKILL, this lets it remove its socket.
        signals::send(&self.process, libc::SIGTERM);
        _ = self.process.wait();
    }
}

fn socket_name(number: u32) -> String {
    format!("/tmp/.X11-unix/X{number}")
}

/// Takes a free display number. Clients try the abstract socket first, and it leaves no file behind.
fn listen() -> Result<(u32, UnixListener)> {
    for number in DISPLAY_NUMBERS.filter(|&number| !Path::new(&socket_name(number)).exists()) {
        match UnixListener::bind_addr(&SocketAddr::from_abstract_name(socket_name(number))?) {
            Ok(listener) => return Ok(listener.set_nonblocking(true).map(|()| (number, listener))?),
            Err(error) if error.kind() == ErrorKind::AddrInUse => {}
            Err(error) => return Err(format!("cannot offer an X display: {error}; `--xvfb never` does without").into()),
        }
    }
    Err("no X display number is free".into())
}

/// One entry, for any host and display, with a new secret.
fn write_authority(path: &Path) -> io::Result<()> {
    let mut cookie = [0; 16];
    File::open("/dev/urandom")?.read_exact(&mut cookie)?;
    let mut entry = vec![0xff, 0xff];
    for field in [&b""[..], b"", b"MIT-MAGIC-COOKIE-1", &cookie] {
        entry.extend((field.len() as u16).to_be_bytes().iter().chain(field));
    }
    std::fs::write(path, entry)
}
