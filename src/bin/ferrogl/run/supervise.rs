//! Attending to the program while it runs: its signals, its display and its progress.

use std::os::fd::AsFd;
use std::process::{Child, ExitStatus};
use std::time::{Duration, Instant};

use capture::Event;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::{Display, Events, Options, Signals};
use crate::Result;

/// How often frames are counted.
const TICK: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };

pub enum Ending {
    Exited(ExitStatus),
    /// A frame took too long, and we have killed the program.
    TimedOut,
}

pub fn supervise(
    program: &mut Child,
    signals: &Signals,
    events: &mut Events,
    mut display: Option<&mut Display>,
    options: &Options,
) -> Result<Ending> {
    let patience =
        options.frames.filter(|_| options.frame_timeout > 0).map(|_| Duration::from_secs(options.frame_timeout));
    let (progress, mut last_frame) = (progress_bar(options)?, Instant::now());
    loop {
        let sources = [Some(signals.as_fd()), display.as_ref().and_then(|display| display.listener())];
        let mut sources: Vec<_> = sources.iter().flatten().map(|source| PollFd::new(source, PollFlags::IN)).collect();
        rustix::io::retry_on_intr(|| poll(&mut sources, options.wants_frames().then_some(&TICK)))?;

        signals.forward_to(program);
        let status = program.try_wait()?;
        events.catch_up()?;
        if let Some(status) = status {
            return Ok(Ending::Exited(status));
        }
        if let Some(display) = &mut display {
            display.admit_clients(signals);
        }
        if events.count(Event::Frame) > progress.position() {
            progress.set_position(events.count(Event::Frame));
            last_frame = Instant::now();
        } else if patience.is_some_and(|patience| last_frame.elapsed() > patience) {
            program.kill()?;
            program.wait()?;
            return Ok(Ending::TimedOut);
        }
    }
}

/// It shows only on a terminal, and only from the first frame.
fn progress_bar(options: &Options) -> Result<ProgressBar> {
    let (bar, template) = match options.frames {
        Some(limit) => (ProgressBar::new(limit.get()), "frame {pos}/{len} {wide_bar} {eta}"),
        None if options.capture.is_some() => (ProgressBar::no_length(), "frame {pos}"),
        None => (ProgressBar::hidden(), ""),
    };
    Ok(bar.with_style(ProgressStyle::with_template(template)?).with_finish(ProgressFinish::AndClear))
}
