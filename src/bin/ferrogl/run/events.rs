//! What the library reports from inside the program's processes.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::process::Command;

use capture::{Event, variable};

/// A file that the library appends to. Unlike a pipe, it survives wrappers that close descriptors, and never blocks.
pub struct Events {
    file: File,
    counts: [u64; 256],
}

impl Events {
    pub fn create(scratch: &Path, reporter: Option<&mut Command>) -> io::Result<Self> {
        let path = scratch.join("events");
        if let Some(program) = reporter {
            program.env(variable::EVENTS, &path);
        }
        Ok(Self { file: File::create_new(path)?, counts: [0; 256] })
    }

    pub fn catch_up(&mut self) -> io::Result<()> {
        let mut new = Vec::new();
        self.file.read_to_end(&mut new)?;
        for event in new {
            self.counts[usize::from(event)] += 1;
        }
        Ok(())
    }

    pub fn count(&self, event: Event) -> u64 {
        self.counts[event as usize]
    }
}
