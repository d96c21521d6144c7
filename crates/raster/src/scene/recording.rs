//! The scene that is being recorded.

use std::sync::Arc;

use super::job::{Job, Offer, OpenJob};
use super::ledger::Ledger;
use super::{Command, Scratch};
use crate::geometry::{Canvas, ShapeRange};
use crate::tile::{Fill, TileCommand};
use crate::{Draw, DrawState};

/// Shapes in a job: enough to hide its fixed costs, and few enough to spread a mesh over the threads.
const JOB_COST: u32 = 2048;
/// Every tile looks at every command, so each counts as this much at least.
const LEAST_COST: u32 = 128;
/// A scene is full when it reaches this cost, or when its ledger says that it keeps this many bytes alive. The
/// scene before it may still be running, with as many again.
const SCENE_COST: u32 = 1 << 18;
const SCENE_BYTES: usize = 16 << 20;

pub struct Scene {
    pub canvas: Canvas,
    scratch: Arc<Scratch>,
    commands: Vec<Command>,
    /// How many of the commands have no geometry left to run.
    finished: usize,
    open: OpenJob,
    /// That of the commands, in shapes.
    cost: u32,
    /// That of the draws since the geometry was last finished.
    pub unfinished_cost: u32,
    pub ledger: Ledger,
    /// Whether it changes the depth or the stencil attachment.
    pub writes_depth_stencil: bool,
}

impl Scene {
    pub fn new(canvas: Canvas, scratch: Arc<Scratch>) -> Scene {
        Scene {
            canvas,
            scratch,
            commands: Vec::new(),
            finished: 0,
            open: OpenJob::default(),
            cost: 0,
            unfinished_cost: 0,
            ledger: Ledger::default(),
            writes_depth_stencil: false,
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.commands.is_empty() && self.open.cost == 0
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.cost >= SCENE_COST || self.ledger.bytes_kept() >= SCENE_BYTES
    }

    pub fn add_clear(&mut self, fills: Vec<Fill>) {
        self.close_job();
        self.commands.push(Command::Clear(fills));
        self.cost += LEAST_COST;
    }

    /// How many shapes with this state fit in the open job. It is at least one.
    #[inline]
    pub fn room_for(&self, state: &DrawState) -> u32 {
        // A line stipple's count cannot pass from one job to the next.
        let limit = if state.fragment.key.line_stipple { SCENE_COST } else { JOB_COST };
        (limit.saturating_sub(self.open.cost) / cost_of_a_shape(state)).max(1)
    }

    /// Adds some shapes of a draw. A job that they fill is offered to the workers.
    #[inline]
    pub fn add_draw(&mut self, draw: Draw, shapes: ShapeRange) {
        self.ledger.enter(&draw);
        self.writes_depth_stencil |= draw.state.writes_depth_stencil();
        let cost = shapes.count.saturating_mul(cost_of_a_shape(&draw.state));
        self.open.push(draw, shapes, cost);
        self.unfinished_cost = self.unfinished_cost.saturating_add(cost);
        let is_nearly_full = self.open.cost >= JOB_COST - JOB_COST / 16;
        if is_nearly_full && let Some(job) = self.close_job() {
            pool::offer(Arc::new(Offer(Arc::downgrade(&job))));
        }
    }

    fn close_job(&mut self) -> Option<Arc<Job>> {
        if self.open.cost == 0 {
            return None;
        }
        self.cost += self.open.cost.max(LEAST_COST);
        let job = Arc::new(std::mem::take(&mut self.open).close(self.canvas, self.scratch.clone()));
        self.commands.push(Command::Draw(job.clone()));
        Some(job)
    }

    /// Turns all draws so far into triangles, after which they need no vertex or index data.
    pub fn finish_geometry(&mut self) {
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
        self.unfinished_cost = 0;
        self.ledger.forget_geometry();
    }

    /// Finishes the geometry, and gives up the commands in the form that tiles need.
    pub fn take_commands(&mut self) -> Vec<TileCommand> {
        self.close_job();
        self.finish_geometry();
        self.finished = 0;
        let for_tiles = |command: Command| match command {
            Command::Clear(fills) => TileCommand::Clear(fills),
            Command::Draw(job) => job.take_result(),
        };
        self.commands.drain(..).map(for_tiles).collect()
    }
}

/// A shape takes more time and memory with many varyings, or with a geometry shader.
#[inline]
fn cost_of_a_shape(state: &DrawState) -> u32 {
    // Few shaders emit all that they may, so a large `max_vertices` is not taken at its word.
    const LIKELY_VERTICES: u32 = 64;
    let emitted = state.geometry.geometry.as_ref().map_or(0, |shader| shader.layout.max_vertices.min(LIKELY_VERTICES));
    (emitted / 4 + 1) * (state.fragment.groups.len() as u32 / 4 + 1)
}
