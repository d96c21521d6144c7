//! Counts the shapes of a mesh, so that it can be cut into jobs anywhere.
//!
//! A shape is what one step along a run adds: a point, a line, a triangle or a quadrilateral. A polygon counts as one
//! shape for each of its triangles.

use pixel::OutOfMemory;

use crate::{IndexSize, Indices, Mesh, Run, Topology};

/// How a topology takes its vertices.
#[derive(Clone, Copy)]
pub struct Pattern {
    /// How far apart the first vertices of consecutive shapes are.
    pub step: u32,
    /// How many vertices a shape reaches over.
    pub size: u32,
}

impl Topology {
    pub(super) const fn pattern(self) -> Pattern {
        use Topology::*;
        match self {
            Points => Pattern { step: 1, size: 1 },
            Lines => Pattern { step: 2, size: 2 },
            LineStrip | LineLoop => Pattern { step: 1, size: 2 },
            Triangles => Pattern { step: 3, size: 3 },
            TriangleStrip | TriangleFan | Polygon => Pattern { step: 1, size: 3 },
            Quads | LinesAdjacency => Pattern { step: 4, size: 4 },
            QuadStrip => Pattern { step: 2, size: 4 },
            LineStripAdjacency => Pattern { step: 1, size: 4 },
            TrianglesAdjacency => Pattern { step: 6, size: 6 },
            TriangleStripAdjacency => Pattern { step: 2, size: 6 },
        }
    }

    /// The shapes that so many vertices form.
    #[inline]
    pub fn shapes(self, vertices: u32) -> u32 {
        let Pattern { step, size } = self.pattern();
        let Some(after_first) = vertices.checked_sub(size) else { return 0 };
        let closing_line = u32::from(self == Topology::LineLoop);
        1 + after_first / step + closing_line
    }
}

impl Mesh {
    /// The vertices of `run`, less any whose index would lie past the end of the array.
    #[inline]
    pub(crate) fn vertices(&self, run: &Run) -> u32 {
        let Some(indices) = &self.indices else { return run.count };
        let bytes_left = indices.data.len().saturating_sub(run.first);
        let indices_left = bytes_left >> (indices.size as u32).ilog2();
        indices_left.min(run.count as usize) as u32
    }

    #[inline]
    pub(crate) fn shapes(&self, run: &Run) -> u32 {
        run.topology.shapes(self.vertices(run))
    }
}

impl Indices {
    /// Calls `visit` with each of `count` indices, from the byte `offset` on.
    #[inline(always)]
    pub(super) fn for_each(&self, offset: usize, count: usize, mut visit: impl FnMut(u32)) {
        match self.size {
            IndexSize::U8 => self.data.values::<u8>(offset, count).for_each(|index| visit(index.into())),
            IndexSize::U16 => self.data.values::<u16>(offset, count).for_each(|index| visit(index.into())),
            IndexSize::U32 => self.data.values::<u32>(offset, count).for_each(visit),
        }
    }
}

/// The same mesh with a run for each stretch between restart indices, if it has a restart index.
pub fn split_at_restarts(mesh: &Mesh) -> Result<Option<Mesh>, OutOfMemory> {
    let Some(indices @ &Indices { restart: Some(restart), size, .. }) = mesh.indices.as_ref() else { return Ok(None) };
    let mut runs = Vec::new();
    let mut room = Ok(());
    let mut keep = |run: Run| match runs.try_reserve(1) {
        Ok(()) => runs.extend((run.count > 0).then_some(run)),
        Err(_) => room = Err(OutOfMemory),
    };
    for whole in mesh.runs.iter().filter(|run| mesh.vertices(run) > 0) {
        let mut run = Run { count: 0, ..*whole };
        indices.for_each(whole.first, mesh.vertices(whole) as usize, |index| {
            if index == restart {
                keep(run);
                run.first += (run.count as usize + 1) * size as usize;
                run.count = 0;
            } else {
                run.count += 1;
            }
        });
        keep(run);
    }
    room?;
    let indices = Some(Indices { restart: None, ..indices.clone() });
    Ok(Some(Mesh { runs, indices, sources: mesh.sources.clone(), ..*mesh }))
}

/// Consecutive shapes of a mesh. They may reach over several runs and instances.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShapeRange {
    /// The first shape is number `shape` of run number `run` in this instance.
    pub instance: u32,
    pub run: usize,
    pub shape: u32,
    /// How many shapes of its instance come before the first.
    pub number: u32,
    pub count: u32,
}

impl ShapeRange {
    pub const EVERYTHING: ShapeRange = ShapeRange { instance: 0, run: 0, shape: 0, number: 0, count: u32::MAX };

    /// Moves the start past the end of any run or instance that it is at. Returns the run that it is then in and the
    /// shapes left in that, unless the mesh is over.
    #[inline]
    pub fn settle<'a>(&mut self, mesh: &'a Mesh) -> Option<(&'a Run, u32)> {
        while self.instance < mesh.instances {
            let Some(run) = mesh.runs.get(self.run) else {
                // An instance without shapes means that none has any.
                let instance = if self.number == 0 { mesh.instances } else { self.instance + 1 };
                *self = ShapeRange { instance, run: 0, shape: 0, number: 0, count: self.count };
                continue;
            };
            let left = mesh.shapes(run) - self.shape;
            if left > 0 {
                return Some((run, left));
            }
            self.run += 1;
            self.shape = 0;
        }
        None
    }

    /// Moves the start on within its run.
    #[inline]
    pub fn skip(&mut self, shapes: u32) {
        self.shape += shapes;
        self.number = self.number.saturating_add(shapes);
    }

    /// Moves the start past up to `most` shapes, and returns those.
    #[inline]
    pub fn take(&mut self, mesh: &Mesh, most: u32) -> ShapeRange {
        let mut taken = ShapeRange { count: 0, ..*self };
        while taken.count < most
            && let Some((_, left)) = self.settle(mesh)
        {
            let more = left.min(most - taken.count);
            self.skip(more);
            taken.count += more;
        }
        taken
    }
}
