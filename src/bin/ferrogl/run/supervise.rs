//! Attending to the program while it runs: its signals, its display and its progress.

use std::os::fd::AsFd;
use std::process::{Child, ExitStatus};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::{Display, Events, Options, Orphans, Signals};
use crate::Result;

/// How often frames are counted.
const TICK: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };

pub enum Ending {
    Exited(ExitStatus),
    /// A frame took too long, and we have killed the program and all that it started.
    TimedOut,
}

pub fn supervise(
    program: &mut Child,
    orphans: &Orphans,
    signals: &Signals,
    events: &mut Events,
    mut display: Option<&mut Display>,
    options: &Options,
) -> Result<Ending> {
    let has_timeout = options.frames.is_some() && options.frame_timeout > 0;
    let timeout = Duration::from_secs(options.frame_timeout);
    let progress = progress_bar(options)?;
    let mut last_frame_time = Instant::now();
    loop {
        let listeners = display.iter().flat_map(|display| display.listeners());
        let sources = listeners.chain([signals.as_fd()]);
        let mut sources: Vec<_> = sources.map(|source| PollFd::from_borrowed_fd(source, PollFlags::IN)).collect();
        rustix::io::retry_on_intr(|| poll(&mut sources, options.wants_frames().then_some(&TICK)))?;

        signals.forward_to(program);
        // In this order, no event of a program that has ended is missed.
        let status = program.try_wait()?;
        events.catch_up()?;
        if let Some(status) = status {
            return Ok(Ending::Exited(status));
        }
        let mut own_children = vec![program.id()];
        if let Some(display) = &mut display {
            display.admit_clients(signals);
            own_children.extend(display.server_id());
        }
        orphans.reap(&own_children);

        if events.frames > progress.position() {
            progress.set_position(events.frames);
            last_frame_time = Instant::now();
        } else if has_timeout && last_frame_time.elapsed() > timeout {
            program.kill()?;
            program.wait()?;
            orphans.kill(&own_children);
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
