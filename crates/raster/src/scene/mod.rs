//! Recorded work: clears, draws cut into jobs, and the ledger of the storage that they use.

mod job;
mod ledger;
mod ranges;
mod recording;
mod running;
mod scratch;

use std::sync::Arc;

use job::Job;
pub use ledger::Readers;
pub use recording::Scene;
pub use running::RunningScene;
pub use scratch::Scratch;

use crate::tile::Fill;

enum Command {
    Clear(Vec<Fill>),
    Draw(Arc<Job>),
}

impl Command {
    fn job(&self) -> Option<&Job> {
        if let Command::Draw(job) = self { Some(job) } else { None }
    }
}
