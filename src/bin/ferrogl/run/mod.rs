//! `ferrogl run`: a program on our libraries, and the verdict on what it drew.

mod display;
mod environment;
mod events;
mod expect;
mod options;
mod relay;
mod signals;
mod supervise;

use std::io::{self, ErrorKind};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitCode};

use capture::{Event, FAILED, TROUBLE, variable};

use crate::{Result, say};
use display::Display;
use events::Events;
pub use options::Options;
use options::When;
use signals::Signals;
use supervise::Ending;

enum Verdict {
    Status(u8),
    /// A signal ended the program, and is to end us too.
    Signal(i32),
}

pub fn run(libraries: &Path, options: &Options) -> Result<ExitCode> {
    let mut program = Command::new(&options.command[0]);
    program.args(&options.command[1..]);
    environment::set(&mut program, libraries, options)?;
    let needs_display = match options.xvfb {
        When::Auto => std::env::var_os("DISPLAY").is_none_or(|name| name.is_empty()),
        when => when == When::Always,
    };
    if !needs_display && !options.watches() {
        // With nothing to do afterwards, we can become the program.
        return Ok(cannot_run(options, &program.exec()).into());
    }
    match watch(program, needs_display, options)? {
        Verdict::Status(status) => Ok(status.into()),
        Verdict::Signal(signal) => Ok(signals::die_of(signal)),
    }
}

/// Gives the status that a shell would.
fn cannot_run(options: &Options, error: &io::Error) -> u8 {
    say(format_args!("cannot run {}: {error}", options.program()));
    if error.kind() == ErrorKind::NotFound { 127 } else { 126 }
}

/// Runs the program to its end, and leaves no process or file of ours behind.
fn watch(mut program: Command, needs_display: bool, options: &Options) -> Result<Verdict> {
    let signals = Signals::catch()?;
    let scratch = tempfile::Builder::new().prefix("ferrogl-").tempdir();
    let scratch = scratch.map_err(|error| format!("cannot create a temporary folder: {error}"))?;
    let last_frame = scratch.path().join("last.png");
    if options.expect.is_some() {
        program.env(variable::LAST_FRAME, &last_frame);
    }
    let mut events = Events::create(scratch.path(), options.watches().then_some(&mut program))?;
    let mut display =
        needs_display.then(|| Display::offer(scratch.path(), options, &signals, &mut program)).transpose()?;
    signals.prepare(&mut program, libc::SIGKILL);
    let mut child = match program.spawn() {
        Ok(child) => child,
        Err(error) => return Ok(Verdict::Status(cannot_run(options, &error))),
    };
    let ending = supervise::supervise(&mut child, &signals, &mut events, display.as_mut(), options)?;

    let verdict = find_fault(ending, &events, options);
    // A program may try X and then do without, so a server that did not start matters only now.
    if let Some(failure) = display.as_ref().and_then(Display::failure).filter(|_| verdict.is_some()) {
        say(format_args!("{} asked for an X display, but {failure}", options.program()));
    }
    Ok(match (verdict, &options.expect) {
        (Some(verdict), _) => verdict,
        (None, Some(expected)) => Verdict::Status(expect::check(&last_frame, expected, options)?),
        (None, None) => Verdict::Status(0),
    })
}

/// The verdict on a run that went wrong, whose cause has then been given.
fn find_fault(ending: Ending, events: &Events, options: &Options) -> Option<Verdict> {
    // The library has spoken for itself, but a script around the program may have dropped the status.
    for (event, status) in [(Event::Trouble, TROUBLE), (Event::Failure, FAILED)] {
        if events.count(event) > 0 {
            return Some(Verdict::Status(status));
        }
    }
    let (name, frames) = (options.program(), events.count(Event::Frame));
    let Ending::Exited(status) = ending else {
        let seconds = options.frame_timeout;
        say(format_args!("{name} did not draw frame {} within {seconds} s (--frame-timeout)", frames + 1));
        return Some(Verdict::Status(FAILED));
    };
    if !status.success() {
        if options.watches() {
            say(format_args!("{name} failed ({status}) after {frames} frames"));
        }
        return Some(status.signal().map_or(Verdict::Status(status.code().unwrap_or(1) as u8), Verdict::Signal));
    }
    let first_chosen = options.capture_frames.as_ref().map_or(0, |chosen| chosen.first());
    let needed = options.frames.map_or(first_chosen, |limit| limit.get());
    if options.wants_frames() && events.count(Event::Context) == 0 {
        say(format_args!("{name} drew no frame: it made no OpenGL context on ferrogl"));
    } else if options.wants_frames() && frames == 0 {
        say(format_args!("{name} drew no frame: it made a context, but no swap, flush or read-back ended one"));
    } else if frames < needed {
        say(format_args!("{name} ended after {frames} of {needed} frames"));
    } else {
        return None;
    }
    Some(Verdict::Status(FAILED))
}
