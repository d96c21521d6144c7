//! Recorded work: clears, and draws cut into jobs that any thread can turn into binned triangles.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::{Mutex, RwLock};
use simd::Level;

use crate::geometry::{Back, Bins, Canvas, Front, Span};
use crate::tile::{Fill, Worker};
use crate::{Draw, DrawState};

/// Each is made when its thread first needs it.
type PerThread<T> = Vec<Mutex<Option<Box<T>>>>;

/// Scratch space for each thread of the pool, and the buffers of finished jobs, kept so that their pages stay mapped.
pub struct Workshop {
    pub level: Level,
    pub geometry: PerThread<(Front, Back)>,
    pub tiles: PerThread<Worker>,
    pub spare_bins: Mutex<Vec<Bins>>,
    /// Whether a shader's loop has been cut off.
    pub cut_off: AtomicBool,
}

impl Workshop {
    pub fn new(level: Level) -> Workshop {
        Workshop {
            level,
            geometry: (0..pool::threads()).map(|_| Mutex::default()).collect(),
            tiles: (0..pool::threads()).map(|_| Mutex::default()).collect(),
            spare_bins: Mutex::default(),
            cut_off: AtomicBool::new(false),
        }
    }

    /// Lends the geometry scratch space of thread `worker`.
    pub fn with_geometry(&self, worker: usize, work: impl FnOnce(&mut Front, &mut Back)) {
        let mut scratch = self.geometry[worker].lock();
        let (front, back) = &mut **scratch.get_or_insert_default();
        work(front, back);
        if std::mem::take(&mut front.cut_off) {
            self.cut_off.store(true, Ordering::Relaxed);
        }
    }
}

/// Consecutive spans of draws.
#[derive(Default)]
pub struct Pieces {
    /// Each with the number of its state.
    spans: Vec<(Draw, Span, usize)>,
    states: Vec<Arc<DrawState>>,
    /// In shapes.
    pub cost: u32,
}

impl Pieces {
    /// A draw costs as much as this many shapes.
    const DRAW_COST: u32 = 16;

    pub fn push(&mut self, draw: Draw, span: Span) {
        if !self.states.last().is_some_and(|last| Arc::ptr_eq(last, &draw.state)) {
            self.states.push(draw.state.clone());
        }
        self.cost = self.cost.saturating_add(span.shapes).saturating_add(Pieces::DRAW_COST);
        self.spans.push((draw, span, self.states.len() - 1));
    }
}

pub struct Job {
    /// The thread that recorded these drops them, as that is cheapest for the allocator.
    spans: Mutex<Vec<(Draw, Span, usize)>>,
    pub states: Vec<Arc<DrawState>>,
    canvas: Canvas,
    workshop: Arc<Workshop>,
    claimed: AtomicBool,
    /// Empty until the job has been run. Whoever runs it holds the lock.
    pub bins: RwLock<Option<Bins>>,
}

impl Job {
    pub fn new(pieces: Pieces, canvas: Canvas, workshop: Arc<Workshop>) -> Job {
        Job {
            spans: Mutex::new(pieces.spans),
            states: pieces.states,
            canvas,
            workshop,
            claimed: AtomicBool::new(false),
            bins: RwLock::new(None),
        }
    }

    pub fn is_claimed(&self) -> bool {
        self.claimed.load(Ordering::Acquire)
    }

    /// Runs the job unless that is done, waiting for any other thread that is at it.
    pub fn finish(&self, worker: usize) {
        self.claimed.store(true, Ordering::Release);
        let mut result = self.bins.write();
        if result.is_some() {
            return;
        }
        let mut bins = self.workshop.spare_bins.lock().pop().unwrap_or_default();
        bins.clear();
        self.workshop.with_geometry(worker, |front, back| {
            for (draw, span, state) in self.spans.lock().iter() {
                back.run(self.workshop.level, front, (draw, *span, *state), &self.canvas, &mut bins);
            }
        });
        bins.sort();
        *result = Some(bins);
    }

    pub fn release_meshes(&self) {
        self.spans.lock().clear();
    }

    /// Runs the job unless another thread has started to.
    pub fn attempt(&self, worker: usize) {
        if !self.claimed.swap(true, Ordering::AcqRel) {
            self.finish(worker);
        }
    }
}

/// What the pool's queue holds of a job. It must not keep the job, with its snapshots, alive after the flush.
pub struct Offer(pub std::sync::Weak<Job>);

impl pool::Task for Offer {
    fn run(&self, worker: usize) {
        if let Some(job) = self.0.upgrade() {
            job.attempt(worker);
        }
    }
}

pub enum Command {
    Clear(Vec<Fill>),
    Draw(Arc<Job>),
}

impl Command {
    pub fn job(&self) -> Option<&Job> {
        if let Command::Draw(job) = self { Some(job) } else { None }
    }
}
