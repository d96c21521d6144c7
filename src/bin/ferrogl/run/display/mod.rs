//! The private X display.
//!
//! Nothing in a script, or in a program that loads X at run time, shows whether it needs a display. So the program gets
//! the number of sockets of ours, and Xvfb starts only when a client connects to one. We then relay between the two.

mod authority;
mod relay;
mod server;
mod sockets;

use std::os::fd::BorrowedFd;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::options::{Options, When};
use super::signals::Signals;
use crate::Result;
use server::Server;
use sockets::Sockets;

/// The variables with which a session tells toolkits to use Wayland.
const BACKEND_VARIABLES: [&str; 8] = [
    "CLUTTER_BACKEND",
    "EGL_PLATFORM",
    "ELECTRON_OZONE_PLATFORM_HINT",
    "GDK_BACKEND",
    "QT_QPA_PLATFORM",
    "SDL_VIDEODRIVER",
    "SDL_VIDEO_DRIVER",
    "WINIT_UNIX_BACKEND",
];

pub struct Display {
    /// `None` until a client connects.
    server: Option<Result<Server>>,
    sockets: Sockets,
    /// The file of the secret that clients must show.
    authority: PathBuf,
    /// The file that takes the server's messages.
    log: PathBuf,
    screen: (u16, u16),
}

impl Display {
    /// Points `program` at a display that only it can use.
    pub fn offer(scratch: &Path, options: &Options, signals: &Signals, program: &mut Command) -> Result<Self> {
        let mut display = Self {
            server: None,
            sockets: Sockets::claim()?,
            authority: scratch.join("Xauthority"),
            log: scratch.join("Xvfb.log"),
            screen: options.screen,
        };
        authority::write(&display.authority, display.sockets.number)?;
        if options.xvfb == When::Always {
            display.server = Some(Ok(display.start_server(signals)?));
        }
        program.env("DISPLAY", format!(":{}", display.sockets.number));
        program.env("XAUTHORITY", &display.authority);
        hide_wayland(program);
        Ok(display)
    }

    /// Each is readable while a client is waiting.
    pub fn listeners(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.sockets.listeners()
    }

    /// Connects the waiting clients to the server. If there can be none, they find the display closed.
    pub fn admit_clients(&mut self, signals: &Signals) {
        while let Some(client) = self.sockets.accept() {
            let server = self.server.take().unwrap_or_else(|| self.start_server(signals));
            match self.server.insert(server) {
                Ok(server) => _ = server.connect().and_then(|server| relay::start(client, server)),
                Err(_) => self.sockets.stop_listening(),
            }
        }
    }

    /// Why a client got no server.
    pub fn failure(&self) -> Option<String> {
        self.server.as_ref()?.as_ref().err().map(ToString::to_string)
    }

    /// The id of the server's process, once that has started.
    pub fn server_id(&self) -> Option<u32> {
        self.server.as_ref()?.as_ref().ok().map(Server::id)
    }

    fn start_server(&self, signals: &Signals) -> Result<Server> {
        Server::start(self.sockets.server_number(), self.screen, &self.authority, &self.log, signals)
    }
}

/// Most toolkits prefer Wayland to X, and would open their windows on the user's desktop.
fn hide_wayland(program: &mut Command) {
    program.env_remove("WAYLAND_SOCKET");
    // Without the variable, libwayland tries `wayland-0`. An empty name leads to no socket.
    let runtime_folder = std::env::var_os("XDG_RUNTIME_DIR");
    if runtime_folder.is_some_and(|folder| Path::new(&folder).join("wayland-0").exists()) {
        program.env("WAYLAND_DISPLAY", "");
    } else {
        program.env_remove("WAYLAND_DISPLAY");
    }

    let chooses_wayland = |name: &str| std::env::var(name).is_ok_and(|value| value.starts_with("wayland"));
    for name in BACKEND_VARIABLES.into_iter().filter(|name| chooses_wayland(name)) {
        program.env_remove(name);
    }
    if chooses_wayland("XDG_SESSION_TYPE") {
        program.env("XDG_SESSION_TYPE", "x11");
    }
}
