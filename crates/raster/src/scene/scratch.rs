//! Working memory that outlasts a scene, so that its pages stay mapped.

use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;
use simd::Level;

use crate::geometry::{Binner, Bins, VertexStages};
use crate::tile::{TileCommand, Worker};

/// A slot for each thread of the pool, filled when that thread first needs it.
type PerThread<T> = Vec<Mutex<Option<Box<T>>>>;

pub struct Scratch {
    pub level: Level,
    geometry: PerThread<(VertexStages, Binner)>,
    pub tiles: PerThread<Worker>,
    /// The bins of jobs that are over.
    spare_bins: Mutex<Vec<Bins>>,
    /// Whether a shader's loop has been cut off.
    pub cut_off: AtomicBool,
}

impl Scratch {
    pub fn new(level: Level) -> Scratch {
        Scratch {
            level,
            geometry: (0..pool::threads()).map(|_| Mutex::default()).collect(),
            tiles: (0..pool::threads()).map(|_| Mutex::default()).collect(),
            spare_bins: Mutex::default(),
            cut_off: AtomicBool::new(false),
        }
    }

    pub fn empty_bins(&self) -> Bins {
        let mut bins = self.spare_bins.lock().pop().unwrap_or_default();
        bins.clear();
        bins
    }

    /// Keeps the bins of a scene that is over. The next scene takes them in the same order, so their sizes tend to fit.
    pub fn recycle(&self, commands: Vec<TileCommand>) {
        for command in commands.into_iter().rev() {
            if let TileCommand::Draw { bins, .. } = command {
                self.spare_bins.lock().push(bins);
            }
        }
    }

    /// Lends the geometry stages' memory of thread `worker`.
    pub fn with_geometry(&self, worker: usize, work: impl FnOnce(&mut VertexStages, &mut Binner)) {
        let mut slot = self.geometry[worker].lock();
        let (stages, binner) = &mut **slot.get_or_insert_default();
        work(stages, binner);
        if std::mem::take(&mut stages.cut_off) {
            self.cut_off.store(true, Ordering::Relaxed);
        }
    }
}
