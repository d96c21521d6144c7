//! Takes one tile through a scene.

use std::sync::Arc;

use shade::Outcome;
use simd::{Level, dispatch};

use super::Fill;
use super::buffer::TileBuffer;
use super::draw::{DrawMemory, draw_triangles};
use super::surfaces::Layout;
use crate::geometry::{Bins, Canvas, TileId};
use crate::triangle::TILE;
use crate::{DrawState, Rect};

/// A command of the scene, as the tiles see it.
pub enum TileCommand {
    Clear(Vec<Fill>),
    /// Each triangle has the number of one of the states.
    Draw {
        bins: Bins,
        states: Vec<Arc<DrawState>>,
    },
}

impl TileCommand {
    /// Whether geometry was dropped for want of memory.
    pub fn is_starved(&self) -> bool {
        matches!(self, TileCommand::Draw { bins, .. } if bins.starved)
    }
}

/// A scene that is ready for its tiles to be shaded.
pub struct Frame {
    pub level: Level,
    pub canvas: Canvas,
    pub surfaces: Layout,
    pub commands: Vec<TileCommand>,
}

/// One thread's working memory for tiles.
#[derive(Default)]
pub struct Worker {
    buffer: TileBuffer,
    memory: DrawMemory,
    /// Room for [`Bins::of_tile`].
    merged: Vec<u32>,
}

impl Worker {
    pub fn run(&mut self, frame: &Frame, tile: TileId) -> Outcome {
        let area = Rect { x: tile.x * TILE, y: tile.y * TILE, width: TILE, height: TILE }.intersect(frame.canvas.area);
        self.buffer.begin(&frame.surfaces, area, tile.layer);
        let mut outcome = Outcome::Finished;
        for command in &frame.commands {
            match command {
                TileCommand::Clear(fills) => {
                    for fill in fills {
                        dispatch!(frame.level, s => self.buffer.clear(s, &frame.surfaces, fill));
                    }
                }
                TileCommand::Draw { bins, states } => {
                    if self.draw_job(frame, tile, bins, states) == Outcome::CutOff {
                        outcome = Outcome::CutOff;
                    }
                }
            }
        }
        dispatch!(frame.level, s => self.buffer.end(s, &frame.surfaces));
        outcome
    }

    /// Draws a job's triangles, those of one state at a time.
    fn draw_job(&mut self, frame: &Frame, tile: TileId, bins: &Bins, states: &[Arc<DrawState>]) -> Outcome {
        let state_of = |triangle: u32| bins.triangles[triangle as usize].state_number();
        let mut outcome = Outcome::Finished;
        let mut rest = bins.of_tile(tile, &mut self.merged);
        while let (Some(&first), Some(&last)) = (rest.first(), rest.last()) {
            // State numbers only go up within a job.
            let number = state_of(first);
            let is_alike = |&triangle: &u32| state_of(triangle) == number;
            let (triangles, later) =
                rest.split_at(if is_alike(&last) { rest.len() } else { rest.partition_point(is_alike) });
            rest = later;
            let state = &*states[number];
            dispatch!(frame.level, s => draw_triangles(s, frame, &mut self.buffer, &mut self.memory, state, bins, triangles));
            if state.fragment_constants.is_cut_off() {
                outcome = Outcome::CutOff;
            }
        }
        outcome
    }
}
