//! Records draws and clears for one set of targets, and runs them.
//!
//! There are up to two scenes: the one being recorded, and the one before it, whose tiles the workers may still be
//! shading. A scene starts only when the one before has ended, so it sees all that that drew.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use pixel::{OutOfMemory, SharedImage, StorageId};
use pool::Progress;
use simd::Level;

use crate::geometry::{self, Canvas, ShapeRange, VertexStages, split_at_restarts};
use crate::scene::{Readers, RunningScene, Scene, Scratch};
use crate::tile::{Fill, TileCommand};
use crate::{Captured, Clear, ClearMask, Draw, MAX_SIZE, Rect, Targets};

/// Up to this size, copying what fragment shaders have yet to read is cheaper than running them first.
const CHEAP_COPY: usize = 256 << 10;

pub struct Renderer {
    scratch: Arc<Scratch>,
    targets: Targets,
    scene: Scene,
    running: Option<RunningScene>,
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
        let scratch = Arc::new(Scratch::new(level));
        Renderer {
            scene: Scene::new(Canvas::default(), scratch.clone()),
            scratch,
            targets: Targets::default(),
            running: None,
            moved_leases: false,
            out_of_memory: false,
        }
    }

    pub fn targets(&self) -> &Targets {
        &self.targets
    }

    /// Starts the scene first, unless the targets stay the same.
    pub fn set_targets(&mut self, targets: Targets) {
        if targets != self.targets {
            self.start_scene();
            self.scene.canvas = Canvas {
                area: Rect::of_size(targets.width.min(MAX_SIZE), targets.height.min(MAX_SIZE)),
                layers: targets.layers.max(1),
                depth_format: targets.depth_channel(),
            };
            self.targets = targets;
        }
    }

    pub fn clear(&mut self, clear: &Clear, mask: &ClearMask) {
        let fills = Fill::for_clear(&self.targets, self.scene.canvas.area, clear, mask);
        if !fills.is_empty() {
            self.scene.writes_depth_stencil |= fills.iter().any(|fill| fill.surface >= self.targets.colors.len());
            self.scene.add_clear(fills);
            self.start_if_full();
        }
    }

    pub fn draw(&mut self, mut draw: Draw) {
        let state = &draw.state;
        let draws_nothing = state.raster.viewport.scale[..2].contains(&0.0)
            || !state.fragment.key.classes.contains(&true)
            || state.bounds(self.scene.canvas.area).is_empty();
        if draws_nothing || !self.prepare_geometry(&mut draw) {
            return;
        }
        let mut rest = ShapeRange::default();
        while rest.settle(&draw.mesh).is_some() {
            let shapes = rest.take(&draw.mesh, self.scene.room_for(&draw.state));
            if rest.settle(&draw.mesh).is_none() {
                self.scene.add_draw(draw, shapes);
                return self.start_if_full();
            }
            self.scene.add_draw(draw.clone(), shapes);
            self.start_if_full();
        }
    }

    /// Makes it safe to run a draw's geometry stages at any time, and says whether there was memory for that.
    #[inline]
    fn prepare_geometry(&mut self, draw: &mut Draw) -> bool {
        if self.running.is_some() && draw.constants.has_textures() {
            self.running = None;
        }
        match split_at_restarts(&draw.mesh) {
            Ok(Some(mesh)) => draw.mesh = Arc::new(mesh),
            Ok(None) => {}
            Err(OutOfMemory) => {
                self.out_of_memory = true;
                return false;
            }
        }
        true
    }

    #[inline]
    fn start_if_full(&mut self) {
        if self.scene.is_full() {
            self.start_scene();
        }
    }

    /// Has the workers run all recorded work, and does not wait for its tiles. Whoever locks a target's image does.
    pub fn start_scene(&mut self) {
        if self.scene.is_empty() {
            return;
        }
        let written: Vec<_> = self.written_images().cloned().collect();
        let commands = self.scene.take_commands();
        self.out_of_memory |= commands.iter().any(TileCommand::is_starved);
        self.running = None;
        // A shader that samples its own target sees it as it was before the scene, whichever tile runs first.
        let preserved = written.iter().try_for_each(|image| self.preserve(image.lease().texels.id()));
        let next = Scene::new(self.scene.canvas, self.scratch.clone());
        let Scene { ledger, canvas, .. } = std::mem::replace(&mut self.scene, next);
        match preserved.and_then(|()| RunningScene::start(commands, ledger, canvas, &self.targets, &self.scratch)) {
            Ok(running) => self.running = running,
            Err(OutOfMemory) => self.out_of_memory = true,
        }
    }

    /// Runs all recorded work to its end.
    pub fn flush(&mut self) {
        self.start_scene();
        self.running = None;
    }

    /// A way for any thread to wait for the scenes that have been started.
    pub fn progress(&self) -> Progress {
        self.running.as_ref().map(|running| Progress::of(&running.tiles)).unwrap_or_default()
    }

    pub fn is_idle(&self) -> bool {
        self.scene.is_empty() && self.running.is_none()
    }
}

/// Keeping other reads and writes of storage in order with the scenes.
impl Renderer {
    /// The images that the scene being recorded may change.
    fn written_images(&self) -> impl Iterator<Item = &SharedImage> {
        // The colour attachments come first, and every command counts as changing those.
        let count = match self.scene.writes_depth_stencil {
            _ if self.scene.is_empty() => 0,
            true => usize::MAX,
            false => self.targets.colors.len(),
        };
        self.targets.attachments().take(count).flat_map(|attachment| &attachment.images)
    }

    /// Whether work that has not been started may change `image`.
    pub fn will_write(&self, image: &SharedImage) -> bool {
        self.written_images().any(|target| target.ptr_eq(image))
    }

    /// Whether work that has not been started is drawn into `image`, or tested against it.
    pub fn has_target(&self, image: &SharedImage) -> bool {
        let mut images = self.targets.attachments().flat_map(|attachment| &attachment.images);
        !self.scene.is_empty() && images.any(|target| target.ptr_eq(image))
    }

    /// Sees to it that later draws may sample `image`. Only another renderer's scene needs to be waited for.
    pub fn before_sampling(&self, image: &SharedImage) {
        let writer = image.writer();
        if !self.running.as_ref().is_some_and(|running| writer.is_of(&running.tiles)) {
            writer.finish();
        }
    }

    /// Whether recorded work has yet to read any of a range.
    pub fn will_read(&self, storage: StorageId, range: &Range<usize>) -> bool {
        self.scene.ledger.readers_of(storage, range) != Readers::default() || self.is_reading(storage, range)
    }

    /// Whether new storage of `len` bytes costs less than [`Renderer::before_write`] would for all of the old.
    pub fn is_worth_replacing(&self, storage: StorageId, len: usize) -> bool {
        /// Allocating and first touching this many bytes takes about as long as one shape's geometry.
        const BYTES_PER_SHAPE: usize = 256;
        let readers = self.scene.ledger.readers_of(storage, &(0..len));
        let is_much_geometry = readers.geometry && self.scene.unfinished_cost as usize > len / BYTES_PER_SHAPE;
        is_much_geometry || readers.fragments || self.is_reading(storage, &(0..len))
    }

    fn is_reading(&self, storage: StorageId, range: &Range<usize>) -> bool {
        let running = self.running.as_ref().filter(|running| !running.tiles.has_ended());
        running.is_some_and(|running| running.ledger.readers_of(storage, range).fragments)
    }

    /// Sees to it that a write to a range changes nothing that recorded work reads, in the cheapest way.
    pub fn before_write(&mut self, storage: StorageId, range: &Range<usize>) {
        let readers = self.scene.ledger.readers_of(storage, range);
        if readers.geometry {
            self.scene.finish_geometry();
        }
        if readers.fragments {
            // The two scenes may share a lease, which must not move while it is being read.
            self.running = None;
            if self.scene.ledger.bytes_to_preserve(storage) > CHEAP_COPY || self.preserve(storage).is_err() {
                self.flush();
            }
            self.start_if_full();
        }
        if self.is_reading(storage, range) {
            self.running = None;
        }
    }

    fn preserve(&mut self, storage: StorageId) -> Result<(), OutOfMemory> {
        if self.scene.ledger.bytes_to_preserve(storage) > 0 {
            self.scene.ledger.preserve(storage)?;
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
}

/// Running the geometry stages at once, for their results.
impl Renderer {
    /// For each primitive before clipping, `visit` gets its number of vertices and the varyings of each in turn.
    pub fn stream(&mut self, draw: Draw, visit: &mut dyn FnMut(usize, &[u32])) {
        self.run_now(draw, |level, stages, draw| geometry::stream(level, stages, draw, visit));
    }

    /// For each primitive of which anything would be rasterized, `visit` gets its `gl_PrimitiveID` and its least and
    /// greatest window z. A quadrilateral or polygon may come in several parts.
    pub fn depths(&mut self, draw: Draw, visit: &mut dyn FnMut(u32, [f32; 2])) {
        self.run_now(draw, |level, stages, draw| geometry::depths(level, stages, draw, visit));
    }

    /// Gives `visit` each shape that would be rasterized. A vertex is its window x, y and z, its clip w, and then its
    /// varyings, of which the first `flat` come from the provoking vertex.
    pub fn capture(&mut self, draw: Draw, flat: usize, visit: &mut dyn FnMut(Captured<Vec<f32>>)) {
        self.run_now(draw, |level, stages, draw| geometry::capture(level, stages, draw, flat, visit));
    }

    fn run_now(&mut self, mut draw: Draw, work: impl FnOnce(Level, &mut VertexStages, &Draw)) {
        if self.prepare_geometry(&mut draw) {
            self.scratch.with_geometry(0, |stages, _| work(self.scratch.level, stages, &draw));
        }
    }
}
