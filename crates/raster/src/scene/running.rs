//! A scene whose tiles are being shaded, while the program goes on calling.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use pixel::OutOfMemory;
use pool::{Loop, Progress};
use shade::Outcome;

use super::Scratch;
use super::ledger::Ledger;
use crate::geometry::{Canvas, TileId};
use crate::tile::{Frame, Surfaces, TileCommand};
use crate::triangle::TILE;
use crate::{Rect, Targets};

/// Up to this many tiles and triangles, waking a thread costs more than it saves.
const FEW_TILES: usize = 4;
const FEW_TRIANGLES: usize = 256;

/// Dropping it waits for the tiles.
pub struct RunningScene {
    pub tiles: Arc<Loop>,
    /// What its fragment shaders read.
    pub ledger: Ledger,
    /// Keep alive what the tiles point into. The loop has only a weak handle, since the pool may hold it for longer.
    frame: Option<Arc<Frame>>,
    _targets: Targets,
    scratch: Arc<Scratch>,
}

/// The tiles that a scene's commands may touch.
#[derive(Clone, Copy, Default)]
struct Reach {
    /// In tiles.
    area: Rect,
    layers: u32,
    triangles: usize,
}

impl Reach {
    fn of(commands: &[TileCommand], canvas: &Canvas) -> Reach {
        let mut reach = Reach::default();
        for command in commands {
            let (area, layers) = match command {
                TileCommand::Clear(fills) => (tiles_under(fills[0].area), canvas.layers),
                TileCommand::Draw { bins, .. } => {
                    reach.triangles += bins.triangles.len();
                    (bins.tiles, bins.layers.end)
                }
            };
            reach.area = reach.area.union(area);
            reach.layers = reach.layers.max(layers);
        }
        reach
    }

    fn count(self) -> usize {
        self.area.width as usize * self.area.height as usize * self.layers as usize
    }

    /// They are numbered row by row, and layer by layer.
    fn tile(self, number: usize) -> TileId {
        let columns = self.area.width as usize;
        let rows = self.area.height as usize;
        TileId {
            x: self.area.x + (number % columns) as i32,
            y: self.area.y + (number / columns % rows) as i32,
            layer: (number / columns / rows) as u32,
        }
    }
}

fn tiles_under(pixels: Rect) -> Rect {
    let x = pixels.x / TILE;
    let y = pixels.y / TILE;
    Rect { x, y, width: (pixels.right() + TILE - 1) / TILE - x, height: (pixels.top() + TILE - 1) / TILE - y }
}

impl RunningScene {
    /// Starts on the tiles. If they are few, or there is only one thread, it does them all and returns `None`.
    pub fn start(
        commands: Vec<TileCommand>,
        ledger: Ledger,
        canvas: Canvas,
        targets: &Targets,
        scratch: &Arc<Scratch>,
    ) -> Result<Option<RunningScene>, OutOfMemory> {
        let reach = Reach::of(&commands, &canvas);
        if reach.count() == 0 {
            scratch.recycle(commands);
            return Ok(None);
        }
        let Surfaces { layout, mut locks } = Surfaces::lock(targets)?;
        let frame = Frame { level: scratch.level, canvas, surfaces: layout, commands };
        let is_small = reach.count() <= FEW_TILES && reach.triangles <= FEW_TRIANGLES;
        if is_small || pool::threads() == 1 {
            let _environment = simd::FloatEnv::enter();
            if is_small {
                (0..reach.count()).for_each(|number| shade_tile(&frame, scratch, reach.tile(number), 0));
            } else {
                pool::for_each(reach.count(), &|number, worker| {
                    shade_tile(&frame, scratch, reach.tile(number), worker)
                });
            }
            scratch.recycle(frame.commands);
            return Ok(None);
        }

        let frame = Arc::new(frame);
        let handles = (Arc::downgrade(&frame), Arc::downgrade(scratch));
        let shade = move |number: usize, worker: usize| {
            if let (Some(frame), Some(scratch)) = (handles.0.upgrade(), handles.1.upgrade()) {
                shade_tile(&frame, &scratch, reach.tile(number), worker);
            }
        };
        let tiles = Loop::start(reach.count(), Box::new(shade));
        // From here on it is not the locks that keep others off the images: whoever takes one waits for the loop.
        locks.iter_mut().for_each(|lock| lock.hand_over_to(Progress::of(&tiles)));
        Ok(Some(RunningScene {
            tiles,
            ledger,
            frame: Some(frame),
            _targets: targets.clone(),
            scratch: scratch.clone(),
        }))
    }
}

impl Drop for RunningScene {
    fn drop(&mut self) {
        // A second panic would abort the program.
        if std::thread::panicking() {
            _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| self.tiles.finish()));
        }
        self.tiles.finish();
        if let Some(frame) = self.frame.take().and_then(Arc::into_inner) {
            self.scratch.recycle(frame.commands);
        }
    }
}

fn shade_tile(frame: &Frame, scratch: &Scratch, tile: TileId, worker: usize) {
    if scratch.tiles[worker].lock().get_or_insert_default().run(frame, tile) == Outcome::CutOff {
        scratch.cut_off.store(true, Ordering::Relaxed);
    }
}
