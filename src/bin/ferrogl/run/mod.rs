//! `ferrogl run`: a program on our libraries, and the verdict on what it drew.

mod display;
mod environment;
mod events;
mod expect;
mod options;
mod orphans;
mod signals;
mod supervise;

use std::io::{self, ErrorKind};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitCode};

use capture::{FAILED, TROUBLE, variable};

use crate::{Result, say};
use display::Display;
use events::Events;
pub use options::Options;
use orphans::Orphans;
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
    if !options.needs_display() && !options.watches() {
        // With nothing to do afterwards, we can become the program.
        return Ok(cannot_run(options, &program.exec()).into());
    }
    match watch(program, options)? {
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
fn watch(mut program: Command, options: &Options) -> Result<Verdict> {
    let signals = Signals::catch()?;
    let orphans = Orphans::adopt();
    let scratch = tempfile::Builder::new().prefix("ferrogl-").tempdir();
    let scratch = scratch.map_err(|error| format!("cannot create a temporary folder: {error}"))?;
    let last_frame = scratch.path().join("last.png");
    if options.expect.is_some() {
        program.env(variable::LAST_FRAME, &last_frame);
    }
    let events_path = scratch.path().join("events");
    let mut events = Events::create(&events_path)?;
    if options.watches() {
        program.env(variable::EVENTS, &events_path);
    }
    let mut display = None;
    if options.needs_display() {
        display = Some(Display::offer(scratch.path(), options, &signals, &mut program)?);
    }
    signals.prepare(&mut program, libc::SIGKILL);
    let mut child = match program.spawn() {
        Ok(child) => child,
        Err(error) => return Ok(Verdict::Status(cannot_run(options, &error))),
    };
    let ending = supervise::supervise(&mut child, &orphans, &signals, &mut events, display.as_mut(), options)?;

    if let Some(verdict) = find_fault(ending, &events, options) {
        // A program may try something and then do without, so what it was refused matters only now.
        if let Some(failure) = display.as_ref().and_then(Display::failure) {
            say(format_args!("{} asked for an X display, but {failure}", options.program()));
        }
        events.refusals.iter().for_each(say);
        return Ok(verdict);
    }
    let Some(expected) = &options.expect else { return Ok(Verdict::Status(0)) };
    Ok(Verdict::Status(expect::check(&last_frame, expected, &events, options)?))
}

/// The verdict on a run that went wrong, whose cause has then been given.
fn find_fault(ending: Ending, events: &Events, options: &Options) -> Option<Verdict> {
    // The library has spoken for itself, but a script around the program may have dropped the status.
    if events.had_trouble {
        return Some(Verdict::Status(TROUBLE));
    }
    if events.had_failure {
        return Some(Verdict::Status(FAILED));
    }
    let name = options.program();
    let verdict = match ending {
        Ending::TimedOut => {
            let seconds = options.frame_timeout;
            say(format_args!("{name} did not draw frame {} within {seconds} s (--frame-timeout)", events.frames + 1));
            Verdict::Status(FAILED)
        }
        Ending::Exited(status) if !status.success() => {
            if options.watches() {
                say(format_args!("{name} failed ({status}) after {} frames", events.frames));
            }
            match status.signal() {
                Some(signal) => Verdict::Signal(signal),
                None => Verdict::Status(status.code().unwrap_or(1) as u8),
            }
        }
        Ending::Exited(_) => {
            say(format_args!("{name} {}", missing_frames(events, options)?));
            Verdict::Status(FAILED)
        }
    };
    if events.had_probe {
        say("pictures of 1x1 pixels were taken for probes; --count-probes makes them frames");
    }
    Some(verdict)
}

/// What is wrong, if the program has ended with fewer frames than the options need.
fn missing_frames(events: &Events, options: &Options) -> Option<String> {
    let first_chosen = options.capture_frames.as_ref().map_or(0, |chosen| chosen.first());
    let needed = options.frames.map_or(first_chosen, |limit| limit.get());
    if options.wants_frames() && !events.had_context {
        Some("drew no frame: it made no OpenGL context on ferrogl".into())
    } else if options.wants_frames() && events.frames == 0 {
        Some("drew no frame: it made a context, but no swap, flush or read-back ended one".into())
    } else if events.frames < needed {
        Some(format!("ended after {} of {needed} frames", events.frames))
    } else {
        None
    }
}
