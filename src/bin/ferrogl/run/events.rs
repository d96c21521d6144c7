//! What the library reports from inside the program's processes.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use capture::{Event, FrameEnd};

/// A program that tries every version in turn is refused often, and the first requests say what it wanted most.
const MAX_REFUSALS: usize = 3;

/// The sum of the events so far.
pub struct Events {
    /// The library appends to it. Unlike a pipe, a file survives wrappers that close descriptors, and never blocks.
    file: File,
    /// The start of an event whose end has not been written yet.
    unread: Vec<u8>,
    pub frames: u64,
    pub last_frame_end: Option<FrameEnd>,
    /// Each text once.
    pub refusals: Vec<String>,
    pub had_context: bool,
    pub had_probe: bool,
    pub had_failure: bool,
    pub had_trouble: bool,
}

impl Events {
    pub fn create(path: &Path) -> io::Result<Self> {
        Ok(Self {
            file: File::create_new(path)?,
            unread: Vec::new(),
            frames: 0,
            last_frame_end: None,
            refusals: Vec::new(),
            had_context: false,
            had_probe: false,
            had_failure: false,
            had_trouble: false,
        })
    }

    /// Adds the events that have come since the last call.
    pub fn catch_up(&mut self) -> io::Result<()> {
        let mut bytes = std::mem::take(&mut self.unread);
        self.file.read_to_end(&mut bytes)?;
        let mut rest = &bytes[..];
        while let Some(event) = Event::decode(&mut rest) {
            self.add(event);
        }
        self.unread = rest.to_vec();
        Ok(())
    }

    fn add(&mut self, event: Event) {
        match event {
            Event::Context => self.had_context = true,
            Event::Frame(end) => {
                self.frames += 1;
                self.last_frame_end = end;
            }
            Event::Probe => self.had_probe = true,
            Event::Refusal(text) => {
                if self.refusals.len() < MAX_REFUSALS && !self.refusals.contains(&text) {
                    self.refusals.push(text);
                }
            }
            Event::Failure => self.had_failure = true,
            Event::Trouble => self.had_trouble = true,
        }
    }
}
