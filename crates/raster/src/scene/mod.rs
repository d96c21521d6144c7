//! Recorded work: clears, draws cut into jobs, and the ledger of the storage that they use.

mod job;
mod ledger;
mod ranges;
mod scratch;

use std::sync::Arc;

pub use job::{Job, Offer, OpenJob};
pub use ledger::{Ledger, Readers};
pub use scratch::Scratch;

use crate::tile::Fill;

pub enum Command {
    Clear(Vec<Fill>),
    Draw(Arc<Job>),
}

impl Command {
    pub fn job(&self) -> Option<&Job> {
        if let Command::Draw(job) = self { Some(job) } else { None }
    }
}
