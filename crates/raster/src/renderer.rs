//! Records draws and clears for one set of targets, and runs them.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use pixel::{OutOfMemory, SharedImage, StorageId};
use shade::Outcome;
use simd::Level;

use crate::geometry::{self, Canvas, Span, split_at_restarts};
use crate::scene::{Command, Job, Ledger, Offer, OpenJob, Readers, Scratch};
use crate::tile::{Fill, Frame, Step, Surfaces};
use crate::triangle::{TILE, TILE_BITS};
use crate::{Captured, Clear, ClearMask, Draw, MAX_SIZE, Rect, Targets};

/// Shapes in a job: enough to hide its fixed costs, and few enough to spread a mesh over the threads.
const JOB_COST: u32 = 2048;
/// Every tile looks at every command, so each counts as this much at least.
const LEAST_COST: u32 = 128;
/// A scene is flushed when it reaches this cost, or when its ledger says that it keeps this many bytes alive.
const SCENE_COST: u32 = 1 << 18;
const SCENE_BYTES: usize = 32 << 20;
/// Up to this size, copying what fragment shaders have yet to read is cheaper than running them first.
const CHEAP_COPY: usize = 256 << 10;
/// Below this many tiles and triangles, waking a thread costs more than it saves.
const FEW_TILES: usize = 4;
const FEW_TRIANGLES: usize = 256;

pub struct Renderer {
    scratch: Arc<Scratch>,
    targets: Targets,
    canvas: Canvas,
    commands: Vec<Command>,
    /// How many of the commands have no geometry left to run.
    finished: usize,
    open: OpenJob,
    cost: u32,
    ledger: Ledger,
    /// Whether recorded work changes the depth or the stencil attachment.
    writes_depth_stencil: bool,
    /// Whether a lease has been moved to a copy since this was last asked.
    moved_leases: bool,
    out_of_memory: bool,
}

impl Default for Renderer {
    fn default() -> Renderer {
        Renderer::new(simd::level())
    }
}

impl Renderer {
    pub fn new(level: Level) -> Renderer {
        Renderer {
            scratch: Arc::new(Scratch::new(level)),
            targets: Targets::default(),
            canvas: Canvas::default(),
            commands: Vec::new(),
            finished: 0,
            open: OpenJob::default(),
            cost: 0,
            ledger: Ledger::default(),
            writes_depth_stencil: false,
            moved_leases: false,
            out_of_memory: false,
        }
    }

    pub fn targets(&self) -> &Targets {
        &self.targets
    }

    /// Flushes first, unless the targets stay the same.
    pub fn set_targets(&mut self, targets: Targets) {
        if targets != self.targets {
            self.flush();
            self.canvas = Canvas {
                area: Rect::of_size(targets.width.min(MAX_SIZE), targets.height.min(MAX_SIZE)),
                layers: targets.layers.max(1),
                depth_format: targets.depth.as_ref().and_then(|depth| depth.format.descriptor().depth),
            };
            self.targets = targets;
        }
    }

    pub fn is_idle(&self) -> bool {
        self.commands.is_empty() && self.open.cost == 0
    }

    /// The images that recorded work may change.
    fn written_images(&self) -> impl Iterator<Item = &SharedImage> {
        let colors = self.targets.colors.len();
        let attachments = self.targets.attachments().take(if self.writes_depth_stencil { usize::MAX } else { colors });
        attachments.flat_map(|attachment| &attachment.images).filter(|_| !self.is_idle())
    }

    /// Whether recorded work may change `image`.
    pub fn will_write(&self, image: &SharedImage) -> bool {
        self.written_images().any(|target| target.ptr_eq(image))
    }

    /// Whether recorded work is drawn into `image`, or tested against it.
    pub fn has_target(&self, image: &SharedImage) -> bool {
        let mut images = self.targets.attachments().flat_map(|attachment| &attachment.images);
        !self.is_idle() && images.any(|target| target.ptr_eq(image))
    }

    /// Whether recorded work has yet to read any of a range.
    pub fn will_read(&self, storage: StorageId, range: &Range<usize>) -> bool {
        self.ledger.readers_of(storage, range) != Readers::default()
    }

    /// Sees to it that a write to a range changes nothing that recorded work reads, in the cheapest way.
    pub fn before_write(&mut self, storage: StorageId, range: &Range<usize>) {
        let readers = self.ledger.readers_of(storage, range);
        if readers.geometry {
            self.finish_geometry();
        }
        if readers.fragments {
            if self.ledger.bytes_to_preserve(storage) > CHEAP_COPY || self.preserve(storage).is_err() {
                self.flush();
            }
            self.flush_if_full();
        }
    }

    fn preserve(&mut self, storage: StorageId) -> Result<(), OutOfMemory> {
        if self.ledger.bytes_to_preserve(storage) > 0 {
            self.ledger.preserve(storage)?;
            self.moved_leases = true;
        }
        Ok(())
    }

    /// Whether recorded states have been pointed at copies since this was last asked. Those show the old contents, so
    /// no later draw may use them.
    pub fn take_moved_leases(&mut self) -> bool {
        std::mem::take(&mut self.moved_leases)
    }

    /// Whether work has been dropped for want of memory since this was last asked.
    pub fn take_out_of_memory(&mut self) -> bool {
        std::mem::take(&mut self.out_of_memory)
    }

    /// Whether a shader's loop has reached [`shade::LOOP_LIMIT`] since this was last asked.
    pub fn take_cut_off(&mut self) -> bool {
        self.scratch.cut_off.load(Ordering::Relaxed) && self.scratch.cut_off.swap(false, Ordering::Relaxed)
    }

    pub fn clear(&mut self, clear: &Clear, mask: &ClearMask) {
        let fills = Fill::for_clear(&self.targets, self.canvas.area, clear, mask);
        if !fills.is_empty() {
            self.writes_depth_stencil |= fills.iter().any(|fill| fill.surface >= self.targets.colors.len());
            self.close_job();
            self.commands.push(Command::Clear(fills));
            self.cost += LEAST_COST;
            self.flush_if_full();
        }
    }

    pub fn draw(&mut self, mut draw: Draw) {
        let viewport = draw.state.raster.viewport.scale;
        if viewport[0] == 0.0
            || viewport[1] == 0.0
            || !draw.state.fragment.key.classes.contains(&true)
            || draw.state.bounds(self.canvas.area).is_empty()
        {
            return;
        }
        if !self.resolve_restarts(&mut draw) {
            return;
        }
        // A shape costs more with many varyings or a geometry shader. A stipple's count cannot pass between jobs.
        let weight =
            draw.state.geometry.amplifier.as_ref().map_or(1, |amplifier| amplifier.layout.max_vertices / 4 + 1)
                * (draw.state.fragment.groups.len() as u32 / 4 + 1);
        let limit = if draw.state.fragment.key.line_stipple { SCENE_COST } else { JOB_COST };
        let mut cursor = Span::default();
        while cursor.settle(&draw.mesh).is_some() {
            let (mut span, room) = (cursor, (limit.saturating_sub(self.open.cost) / weight).max(1));
            while span.shapes < room
                && let Some((_, left)) = cursor.settle(&draw.mesh)
            {
                let taken = left.min(room - span.shapes);
                cursor.skip(taken);
                span.shapes += taken;
            }
            self.open.cost += span.shapes * (weight - 1);
            if cursor.settle(&draw.mesh).is_none() {
                return self.record(draw, span);
            }
            self.record(draw.clone(), span);
        }
    }

    /// Replaces restart indices by runs, and says whether there was memory for that.
    fn resolve_restarts(&mut self, draw: &mut Draw) -> bool {
        let split = split_at_restarts(&draw.mesh).map(|mesh| mesh.map(|mesh| draw.mesh = Arc::new(mesh)));
        self.out_of_memory |= split.is_err();
        split.is_ok()
    }

    fn record(&mut self, draw: Draw, span: Span) {
        self.ledger.enter(&draw);
        self.writes_depth_stencil |= draw.state.writes_depth_stencil();
        self.open.push(draw, span);
        if self.open.cost >= JOB_COST - JOB_COST / 16
            && let Some(job) = self.close_job()
        {
            pool::offer(Arc::new(Offer(job)));
        }
        self.flush_if_full();
    }

    fn close_job(&mut self) -> Option<std::sync::Weak<Job>> {
        if self.open.cost == 0 {
            return None;
        }
        self.cost += self.open.cost.max(LEAST_COST);
        let job = Arc::new(std::mem::take(&mut self.open).close(self.canvas, self.scratch.clone()));
        let weak = Arc::downgrade(&job);
        self.commands.push(Command::Draw(job));
        Some(weak)
    }

    fn flush_if_full(&mut self) {
        if self.cost >= SCENE_COST || self.ledger.bytes_kept() >= SCENE_BYTES {
            self.flush();
        }
    }

    /// Turns all recorded draws into triangles, after which they need no vertex or index data.
    fn finish_geometry(&mut self) {
        let _environment = simd::FloatEnv::enter();
        self.open.catch_up(&self.scratch, &self.canvas);
        let jobs = || self.commands[self.finished..].iter().filter_map(Command::job);
        let waiting: Vec<_> = jobs().filter(|job| !job.is_claimed()).collect();
        pool::for_each(waiting.len(), &|index, worker| waiting[index].attempt(worker));
        for job in jobs() {
            job.finish(0);
            job.release_meshes();
        }
        self.finished = self.commands.len();
        self.ledger.forget_geometry();
    }

    /// Runs all recorded work.
    pub fn flush(&mut self) {
        let _environment = simd::FloatEnv::enter();
        self.close_job();
        self.finish_geometry();
        // A shader that samples its own target sees it as it was before the scene, whichever tile runs first.
        let written: Vec<_> = self.written_images().map(|image| image.lease().texels.id()).collect();
        let preserved = written.into_iter().try_for_each(|storage| self.preserve(storage));
        let commands = std::mem::take(&mut self.commands);
        self.out_of_memory |= preserved.and_then(|()| self.shade_tiles(&commands)).is_err();
        self.cost = 0;
        self.finished = 0;
        self.ledger = Ledger::default();
        self.writes_depth_stencil = false;
        let bins = commands.iter().rev().filter_map(|command| command.job()?.bins.write().take());
        self.scratch.spare_bins.lock().extend(bins.inspect(|bins| self.out_of_memory |= bins.starved));
    }

    fn shade_tiles(&self, commands: &[Command]) -> Result<(), OutOfMemory> {
        let locked: Vec<_> = commands.iter().map(|command| command.job().map(|job| job.bins.read())).collect();
        let (mut tiles, mut layers, mut triangles, mut steps) = (Rect::default(), 1, 0, Vec::new());
        for (command, bins) in commands.iter().zip(&locked) {
            match (command, bins.as_ref().and_then(|bins| bins.as_ref())) {
                (Command::Clear(fills), _) => {
                    let area = fills[0].area;
                    let (x, y) = (area.x >> TILE_BITS, area.y >> TILE_BITS);
                    tiles = tiles.union(Rect {
                        x,
                        y,
                        width: (area.right() + TILE - 1) / TILE - x,
                        height: (area.top() + TILE - 1) / TILE - y,
                    });
                    layers = self.canvas.layers;
                    steps.push(Step::Clear(fills));
                }
                (Command::Draw(job), Some(bins)) if !bins.triangles.is_empty() => {
                    (tiles, layers, triangles) =
                        (tiles.union(bins.tiles), layers.max(bins.layers.end), triangles + bins.triangles.len());
                    steps.push(Step::Draw { bins, states: &job.states });
                }
                _ => {}
            }
        }
        if steps.is_empty() {
            return Ok(());
        }

        let surfaces = Surfaces::lock(&self.targets)?;
        let frame = Frame { level: self.scratch.level, canvas: self.canvas, surfaces: &surfaces.layout, steps: &steps };
        let (columns, rows) = (tiles.width as usize, tiles.height as usize);
        let shade = |index: usize, worker: usize| {
            let (x, y) = (tiles.x + (index % columns) as i32, tiles.y + (index / columns % rows) as i32);
            let mut slot = self.scratch.tiles[worker].lock();
            if slot.get_or_insert_default().run(&frame, x, y, (index / columns / rows) as u32) == Outcome::CutOff {
                self.scratch.cut_off.store(true, Ordering::Relaxed);
            }
        };
        let count = columns * rows * layers as usize;
        if count <= FEW_TILES && triangles <= FEW_TRIANGLES {
            (0..count).for_each(|index| shade(index, 0));
        } else {
            pool::for_each(count, &shade);
        }
        Ok(())
    }

    /// Runs the vertex and geometry shaders now. For each primitive before clipping, `visit` gets its number of
    /// vertices and the varyings of each in turn.
    pub fn stream(&mut self, mut draw: Draw, visit: &mut dyn FnMut(usize, &[u32])) {
        if !self.resolve_restarts(&mut draw) {
            return;
        }
        self.scratch.with_geometry(0, |front, _| geometry::stream(self.scratch.level, front, &draw, visit));
    }

    /// Runs the geometry stages now, and gives `visit` each shape that would be rasterized. A vertex is its window x, y
    /// and z, its clip w, and then its varyings, of which the first `flat` come from the provoking vertex.
    pub fn capture(&mut self, mut draw: Draw, flat: usize, visit: &mut dyn FnMut(Captured<Vec<f32>>)) {
        if !self.resolve_restarts(&mut draw) {
            return;
        }
        self.scratch.with_geometry(0, |front, _| geometry::capture(self.scratch.level, front, &draw, flat, visit));
    }
}
