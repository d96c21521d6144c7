//! A job: about two thousand shapes of consecutive draws, which any thread can turn into binned triangles.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use super::Scratch;
use crate::geometry::{Bins, Canvas, Piece, ShapeRange};
use crate::tile::TileCommand;
use crate::{Draw, DrawState};

/// The geometry of a job: the pieces that are yet to run, and the triangles of those that have.
#[derive(Default)]
struct Geometry {
    pieces: Vec<Piece>,
    bins: Option<Bins>,
}

impl Geometry {
    /// Adds the triangles of every piece to the bins. The pieces stay, for the recording thread to drop.
    fn run(&mut self, scratch: &Scratch, canvas: &Canvas, worker: usize) -> Bins {
        let mut bins = self.bins.take().unwrap_or_else(|| scratch.empty_bins());
        scratch.with_geometry(worker, |stages, binner| {
            for piece in &self.pieces {
                binner.run(scratch.level, stages, piece, canvas, &mut bins);
            }
        });
        bins
    }
}

/// The job that draws are being added to.
#[derive(Default)]
pub struct OpenJob {
    geometry: Geometry,
    states: Vec<Arc<DrawState>>,
    /// In shapes.
    pub cost: u32,
}

impl OpenJob {
    /// What a draw costs apart from its shapes, in shapes.
    const DRAW_COST: u32 = 16;

    #[inline]
    pub fn push(&mut self, draw: Draw, shapes: ShapeRange, cost: u32) {
        if !self.states.last().is_some_and(|last| Arc::ptr_eq(last, &draw.state)) {
            self.states.push(draw.state.clone());
        }
        self.cost = self.cost.saturating_add(cost).saturating_add(OpenJob::DRAW_COST);
        self.geometry.pieces.push(Piece { draw, shapes, state_number: self.states.len() - 1 });
    }

    /// Turns the draws so far into triangles on the recording thread. The job stays open.
    pub fn catch_up(&mut self, scratch: &Scratch, canvas: &Canvas) {
        if !self.geometry.pieces.is_empty() {
            self.geometry.bins = Some(self.geometry.run(scratch, canvas, 0));
            self.geometry.pieces.clear();
        }
    }

    pub fn close(self, canvas: Canvas, scratch: Arc<Scratch>) -> Job {
        Job {
            geometry: Mutex::new(self.geometry),
            states: Mutex::new(self.states),
            canvas,
            scratch,
            claimed: AtomicBool::new(false),
            bins: Mutex::new(None),
        }
    }
}

pub struct Job {
    geometry: Mutex<Geometry>,
    /// Each triangle has the number of one of these.
    states: Mutex<Vec<Arc<DrawState>>>,
    canvas: Canvas,
    scratch: Arc<Scratch>,
    /// Whether some thread has set out to run the job.
    claimed: AtomicBool,
    /// Empty until the job has been run. Whoever runs it holds the lock.
    bins: Mutex<Option<Bins>>,
}

impl Job {
    pub fn is_claimed(&self) -> bool {
        self.claimed.load(Ordering::Acquire)
    }

    /// Runs the job unless that is done, waiting for any other thread that is at it.
    pub fn finish(&self, worker: usize) {
        self.claimed.store(true, Ordering::Release);
        self.bins.lock().get_or_insert_with(|| {
            let mut bins = self.geometry.lock().run(&self.scratch, &self.canvas, worker);
            bins.sort();
            bins
        });
    }

    /// Runs the job unless another thread has started to.
    pub fn attempt(&self, worker: usize) {
        if !self.claimed.swap(true, Ordering::AcqRel) {
            self.finish(worker);
        }
    }

    /// The triangles and states of a finished job.
    pub fn take_result(&self) -> TileCommand {
        let bins = self.bins.lock().take().unwrap_or_default();
        TileCommand::Draw { bins, states: std::mem::take(&mut self.states.lock()) }
    }

    /// Drops the draws of a finished job. The allocator is quickest when the thread that recorded them does this.
    pub fn release_meshes(&self) {
        self.geometry.lock().pieces.clear();
    }
}

/// What the pool's queue holds of a job. It must not keep the job, with its leases, alive after the flush.
pub struct Offer(pub Weak<Job>);

impl pool::Task for Offer {
    fn run(&self, worker: usize) {
        if let Some(job) = self.0.upgrade() {
            job.attempt(worker);
        }
    }
}
