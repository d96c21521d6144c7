//! Which vertices form each primitive, and which vertices a batch must shade.

use pixel::OutOfMemory;

use super::rows::{CAPACITY, Primitive};
use crate::{IndexSize, Indices, Mesh, Run, Topology};

impl Topology {
    /// How far apart the starts of consecutive shapes are, and how many vertices each spans.
    const fn pattern(self) -> (u32, u32) {
        use Topology::*;
        match self {
            Points => (1, 1),
            Lines => (2, 2),
            LineStrip | LineLoop => (1, 2),
            Triangles => (3, 3),
            TriangleStrip | TriangleFan | Polygon => (1, 3),
            Quads => (4, 4),
            QuadStrip => (2, 4),
            LinesAdjacency => (4, 4),
            LineStripAdjacency => (1, 4),
            TrianglesAdjacency => (6, 6),
            TriangleStripAdjacency => (2, 6),
        }
    }

    /// The shapes that `count` vertices form. A quad is one shape, and each triangle of a polygon another.
    #[inline]
    pub(crate) fn shapes(self, count: u32) -> u32 {
        let (step, span) = self.pattern();
        count.checked_sub(span).map_or(0, |rest| rest / step + 1 + u32::from(self == Topology::LineLoop))
    }
}

impl Mesh {
    /// The vertices of `run`, less any whose index would lie past the end of the array.
    #[inline]
    pub(crate) fn vertices(&self, run: &Run) -> u32 {
        let Some(indices) = &self.indices else { return run.count };
        (indices.data.len().saturating_sub(run.first) >> (indices.size as u32 / 2)).min(run.count as usize) as u32
    }

    #[inline]
    pub(crate) fn shapes(&self, run: &Run) -> u32 {
        run.topology.shapes(self.vertices(run))
    }
}

/// Calls `visit` with each index of a stretch of the array.
#[inline(always)]
fn for_each_index(indices: &Indices, offset: usize, count: usize, mut visit: impl FnMut(u32)) {
    let data = &indices.data;
    match indices.size {
        IndexSize::U8 => data.values::<u8>(offset, count).for_each(|index| visit(index.into())),
        IndexSize::U16 => data.values::<u16>(offset, count).for_each(|index| visit(index.into())),
        IndexSize::U32 => data.values::<u32>(offset, count).for_each(visit),
    }
}

/// The same mesh with a run for each stretch between restart indices, if it has a restart index.
pub fn split_at_restarts(mesh: &Mesh) -> Result<Option<Mesh>, OutOfMemory> {
    let Some(indices @ &Indices { restart: Some(restart), size, .. }) = mesh.indices.as_ref() else { return Ok(None) };
    let (mut runs, mut room) = (Vec::new(), Ok(()));
    let mut keep = |run: Run| match runs.try_reserve(1) {
        Ok(()) => runs.extend((run.count > 0).then_some(run)),
        Err(_) => room = Err(OutOfMemory),
    };
    for whole in mesh.runs.iter().filter(|run| mesh.vertices(run) > 0) {
        let mut run = Run { count: 0, ..*whole };
        for_each_index(indices, whole.first, mesh.vertices(whole) as usize, |index| {
            if index == restart {
                keep(run);
                run = Run { first: run.first + (run.count as usize + 1) * size as usize, count: 0, ..run };
            } else {
                run.count += 1;
            }
        });
        keep(run);
    }
    let indices = Some(Indices { restart: None, ..indices.clone() });
    room.map(|()| Some(Mesh { runs, indices, sources: mesh.sources.clone(), ..*mesh }))
}

/// A place among the shapes of a mesh, and how many to take from there.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    pub instance: u32,
    pub run: usize,
    pub shape: u32,
    /// The number of the first primitive within its instance.
    pub number: u32,
    pub shapes: u32,
}

impl Span {
    /// Moves past the end of a run or instance. Returns the run and the shapes left in it, unless the mesh is over.
    pub fn settle<'a>(&mut self, mesh: &'a Mesh) -> Option<(&'a Run, u32)> {
        while self.instance < mesh.instances {
            let Some(run) = mesh.runs.get(self.run) else {
                // An instance without shapes means that none has any.
                let instance = if self.number == 0 { mesh.instances } else { self.instance + 1 };
                *self = Span { instance, run: 0, shape: 0, number: 0, shapes: self.shapes };
                continue;
            };
            match mesh.shapes(run) - self.shape {
                0 => (self.run, self.shape) = (self.run + 1, 0),
                left => return Some((run, left)),
            }
        }
        None
    }

    pub fn skip(&mut self, shapes: u32) {
        self.shape += shapes;
        self.number = self.number.saturating_add(shapes);
    }
}

const CACHE: usize = 4096;

/// Gathers primitives, and the distinct vertices that they use, until a batch is full.
pub struct Assembler {
    /// For each vertex to shade, its element of the arrays. There is room to pad the last chunk.
    pub ids: Box<[u32; CAPACITY + 1]>,
    pub instances: Box<[u32; CAPACITY + 1]>,
    pub len: usize,
    pub primitives: Vec<Primitive>,
    /// For topologies with adjacency, each primitive's neighbouring vertices.
    pub neighbours: Vec<[u16; 3]>,
    /// Where an element may be among `ids`. Stale entries are harmless, as a hit is checked.
    cache: Box<[u16; CACHE]>,
    /// The first vertex of the present instance.
    instance_start: usize,
    /// The batch's vertex for each position of the stretch of the run that is being assembled.
    slots: Box<[u16; CAPACITY]>,
}

impl Default for Assembler {
    fn default() -> Assembler {
        Assembler {
            ids: Box::new([0; CAPACITY + 1]),
            instances: Box::new([0; CAPACITY + 1]),
            len: 0,
            primitives: Vec::new(),
            neighbours: Vec::new(),
            cache: Box::new([0; CACHE]),
            instance_start: 0,
            slots: Box::new([0; CAPACITY]),
        }
    }
}

impl Assembler {
    /// Starts a batch and takes shapes from `span` for as long as they fit.
    pub fn fill(&mut self, mesh: &Mesh, span: &mut Span, provoking_first: bool) {
        // Enough for a few shapes of any topology, with their neighbours and a fan's centre.
        const LEAST_ROOM: usize = 32;
        self.len = 0;
        self.primitives.clear();
        self.neighbours.clear();
        while span.shapes > 0 && self.len + LEAST_ROOM <= CAPACITY && self.primitives.len() < 4 * CAPACITY {
            let Some((run, left)) = span.settle(mesh) else { return span.shapes = 0 };
            if self.len == 0 || self.instances[self.len - 1] != span.instance {
                self.instance_start = self.len;
            }
            let room = (CAPACITY - self.len - LEAST_ROOM / 2) as u32 / run.topology.pattern().0;
            let (count, before, first_primitive) = (left.min(span.shapes).min(room), self.len, self.primitives.len());
            self.add(mesh, run, span.shape..span.shape + count, provoking_first);
            self.instances[before..self.len].fill(span.instance);
            if span.number == 0 {
                self.primitives[first_primitive].marks |= Primitive::FIRST;
            }
            span.skip(count);
            span.shapes -= count;
        }
    }

    /// Finds or adds the vertex for each of these positions in the run, and puts them in `slots` from `slot` on.
    fn add_vertices(&mut self, mesh: &Mesh, run: &Run, positions: std::ops::Range<u32>, mut slot: usize) {
        let Some(indices) = &mesh.indices else {
            let (ids, slots) =
                (&mut self.ids[self.len..][..positions.len()], &mut self.slots[slot..][..positions.len()]);
            for (offset, (id, slot)) in ids.iter_mut().zip(slots).enumerate() {
                (*id, *slot) = ((run.first + positions.start as usize + offset) as u32, (self.len + offset) as u16);
            }
            self.len += positions.len();
            return;
        };
        let (mut len, start) = (self.len, self.instance_start);
        let (ids, cache, slots) = (&mut *self.ids, &mut *self.cache, &mut *self.slots);
        for_each_index(
            indices,
            run.first + positions.start as usize * indices.size as usize,
            positions.len(),
            |index| {
                let id = index.wrapping_add_signed(run.base_vertex);
                let entry = &mut cache[id as usize % CACHE];
                let known = usize::from(*entry) % CAPACITY;
                if known.wrapping_sub(start) >= len - start || ids[known] != id {
                    (ids[len % CAPACITY], *entry) = (id, len as u16);
                    len += 1;
                }
                slots[slot % CAPACITY] = *entry;
                slot += 1;
            },
        );
        self.len = len;
    }

    fn add(&mut self, mesh: &Mesh, run: &Run, shapes: std::ops::Range<u32>, first: bool) {
        use Topology::*;
        let (topology, vertices) = (run.topology, mesh.vertices(run));
        let (step, span) = topology.pattern();
        // A strip with adjacency also looks at the vertices of the triangles before and after.
        let margin = if topology == TriangleStripAdjacency { 2 } else { 0 };
        let start = (shapes.start * step).saturating_sub(margin);
        self.add_vertices(mesh, run, start..((shapes.end - 1) * step + span + margin).min(vertices), 0);
        let mut origin = self.slots[0];
        if start > 0 && matches!(topology, LineLoop | TriangleFan | Polygon) {
            self.add_vertices(mesh, run, 0..1, CAPACITY - 1);
            origin = self.slots[CAPACITY - 1];
        }

        let last = topology.shapes(vertices) - 1;
        let (slots, out, neighbours) = (&*self.slots, &mut self.primitives, &mut self.neighbours);
        let at = |position: u32| slots[(position - start) as usize % CAPACITY];
        let reset = |shape: u32| if shape == 0 { Primitive::RESET } else { 0 };
        let line = |a: u16, b: u16, marks: u16| Primitive { vertices: [a, b, b], marks };
        let triangle = |vertices: [u16; 3], marks: u16| Primitive { vertices, marks };
        const WHOLE: u16 = Primitive::EDGES | Primitive::RESET;
        // The two halves of the quad `a b c d`, of which `a` provokes under the first convention and `d` under the last.
        let quad = |[a, b, c, d]: [u16; 4], marks: u16| {
            let (opening, closing) = (marks | Primitive::RESET, marks | Primitive::CONTINUES);
            if first {
                [triangle([a, b, c], opening | 0b011), triangle([a, c, d], closing | 0b110)]
            } else {
                [triangle([a, b, d], opening | 0b101), triangle([b, c, d], closing | 0b011)]
            }
        };
        let strip = |[a, b, c]: [u16; 3], odd: bool| match (odd, first) {
            (false, _) => [a, b, c],
            (true, true) => [a, c, b],
            (true, false) => [b, a, c],
        };
        match topology {
            Points => out.extend(shapes.map(|n| line(at(n), at(n), 0))),
            Lines => out.extend(shapes.map(|n| line(at(2 * n), at(2 * n + 1), Primitive::RESET))),
            LineStrip => out.extend(shapes.map(|n| line(at(n), at(n + 1), reset(n)))),
            LineLoop => out.extend(shapes.map(|n| line(at(n), if n == last { origin } else { at(n + 1) }, reset(n)))),
            Triangles => out.extend(
                shapes.map(|n| triangle([at(3 * n), at(3 * n + 1), at(3 * n + 2)], WHOLE | Primitive::FLAGGED)),
            ),
            TriangleStrip => {
                out.extend(shapes.map(|n| triangle(strip([at(n), at(n + 1), at(n + 2)], n % 2 == 1), WHOLE)))
            }
            TriangleFan if first => out.extend(shapes.map(|n| triangle([at(n + 1), at(n + 2), origin], WHOLE))),
            TriangleFan => out.extend(shapes.map(|n| triangle([origin, at(n + 1), at(n + 2)], WHOLE))),
            Quads => out.extend(shapes.flat_map(|n| quad([0, 1, 2, 3].map(|k| at(4 * n + k)), Primitive::FLAGGED))),
            QuadStrip if first => out.extend(shapes.flat_map(|n| quad([0, 1, 3, 2].map(|k| at(2 * n + k)), 0))),
            QuadStrip => out.extend(shapes.flat_map(|n| quad([2, 0, 1, 3].map(|k| at(2 * n + k)), 0))),
            Polygon => out.extend(shapes.map(|n| {
                let (opens, closes) = (u16::from(n == 0), u16::from(n == last));
                let marks = Primitive::FLAGGED | if n == 0 { Primitive::RESET } else { Primitive::CONTINUES };
                if first {
                    triangle([origin, at(n + 1), at(n + 2)], marks | opens | 2 | closes << 2)
                } else {
                    triangle([at(n + 1), at(n + 2), origin], marks | 1 | closes << 1 | opens << 2)
                }
            })),
            LinesAdjacency | LineStripAdjacency => shapes.for_each(|n| {
                out.push(line(at(step * n + 1), at(step * n + 2), if step == 1 { reset(n) } else { Primitive::RESET }));
                neighbours.push([at(step * n), at(step * n + 3), 0]);
            }),
            TrianglesAdjacency => shapes.for_each(|n| {
                out.push(triangle([0, 2, 4].map(|k| at(6 * n + k)), WHOLE));
                neighbours.push([1, 3, 5].map(|k| at(6 * n + k)));
            }),
            TriangleStripAdjacency => shapes.for_each(|n| {
                let before = at(if n == 0 { 1 } else { 2 * n - 2 });
                let (side, after) = (at(2 * n + 3), at(2 * n + if n == last { 5 } else { 6 }));
                out.push(triangle(strip([0, 2, 4].map(|k| at(2 * n + k)), n % 2 == 1), WHOLE));
                neighbours.push(match (n % 2 == 1, first) {
                    (false, _) => [before, after, side],
                    (true, true) => [side, after, before],
                    (true, false) => [before, side, after],
                });
            }),
        }
    }
}
