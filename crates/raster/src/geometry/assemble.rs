//! Gathers the primitives of a packet, and the vertices that must be shaded for them.

use std::ops::Range;

use super::packet::{CAPACITY, Primitive};
use super::shapes::{Pattern, ShapeRange};
use super::topology::Stretch;
use crate::{Indices, Mesh, Run, Topology};

/// Entries in the table of recent indices.
const CACHE: usize = 4096;

pub struct Assembler {
    /// For each vertex of the packet, its `gl_VertexID` and its `gl_InstanceID`.
    pub ids: Box<[u32; CAPACITY]>,
    pub instances: Box<[u32; CAPACITY]>,
    /// The number of vertices.
    pub len: usize,
    pub primitives: Vec<Primitive>,
    /// For topologies with adjacency, each primitive's neighbouring vertices.
    pub neighbours: Vec<[u16; 3]>,
    /// Where an index, modulo [`CACHE`], was last put among `ids`. It is never cleared, since every hit is checked.
    cache: Box<[u16; CACHE]>,
    /// The first vertex of the present instance. Earlier ones cannot be shared.
    instance_start: usize,
    /// The packet's vertex for each position in the stretch of a run that is being assembled.
    columns: Box<[u16; CAPACITY]>,
}

impl Default for Assembler {
    fn default() -> Assembler {
        Assembler {
            ids: Box::new([0; CAPACITY]),
            instances: Box::new([0; CAPACITY]),
            len: 0,
            primitives: Vec::new(),
            neighbours: Vec::new(),
            cache: Box::new([0; CACHE]),
            instance_start: 0,
            columns: Box::new([0; CAPACITY]),
        }
    }
}

impl Assembler {
    /// Starts a packet, and takes shapes from `shapes` for as long as they fit.
    pub fn fill(&mut self, mesh: &Mesh, shapes: &mut ShapeRange, provoking_first: bool) {
        /// Enough for the vertices that a stretch needs beyond its steps: its first shape, neighbours, a fan's centre.
        const SPARE: usize = 16;
        const MOST_PRIMITIVES: usize = 4 * CAPACITY;
        self.len = 0;
        self.primitives.clear();
        self.neighbours.clear();
        while shapes.count > 0 && self.len + 2 * SPARE <= CAPACITY && self.primitives.len() < MOST_PRIMITIVES {
            let Some((run, left_in_run)) = shapes.settle(mesh) else {
                shapes.count = 0;
                return;
            };
            if self.len == 0 || self.instances[self.len - 1] != shapes.instance {
                self.instance_start = self.len;
            }
            let room = (CAPACITY - SPARE - self.len) as u32 / run.topology.pattern().step;
            let count = left_in_run.min(shapes.count).min(room);
            let first_vertex = self.len;
            let first_primitive = self.primitives.len();
            self.add_shapes(mesh, run, shapes.shape..shapes.shape + count, provoking_first);
            self.instances[first_vertex..self.len].fill(shapes.instance);
            if shapes.number == 0 {
                self.primitives[first_primitive].marks |= Primitive::FIRST;
            }
            shapes.skip(count);
            shapes.count -= count;
        }
    }

    fn add_shapes(&mut self, mesh: &Mesh, run: &Run, shapes: Range<u32>, provoking_first: bool) {
        let topology = run.topology;
        let vertices = mesh.vertices(run);
        let Pattern { step, size } = topology.pattern();
        // A strip with adjacency also looks at the vertices of the triangles before and after.
        let margin = if topology == Topology::TriangleStripAdjacency { 2 } else { 0 };
        let start = (shapes.start * step).saturating_sub(margin);
        let end = ((shapes.end - 1) * step + size + margin).min(vertices);
        self.add_vertices(mesh, run, start..end, 0);

        let mut origin = self.columns[0];
        if start > 0 && matches!(topology, Topology::LineLoop | Topology::TriangleFan | Topology::Polygon) {
            self.add_vertices(mesh, run, 0..1, CAPACITY - 1);
            origin = self.columns[CAPACITY - 1];
        }
        let last_shape = topology.shapes(vertices) - 1;
        let stretch = Stretch { columns: &self.columns, start, origin, last_shape, provoking_first };
        stretch.connect(topology, shapes, &mut self.primitives, &mut self.neighbours);
    }

    /// Finds or adds the vertex for each of these positions in the run, and notes it in `columns` from `place` on.
    fn add_vertices(&mut self, mesh: &Mesh, run: &Run, positions: Range<u32>, place: usize) {
        if let Some(indices) = &mesh.indices {
            return self.add_indexed(indices, run, positions, place);
        }
        let ids = &mut self.ids[self.len..][..positions.len()];
        let columns = &mut self.columns[place..][..positions.len()];
        let first_id = run.first + positions.start as usize;
        for (offset, (id, column)) in ids.iter_mut().zip(columns).enumerate() {
            *id = (first_id + offset) as u32;
            *column = (self.len + offset) as u16;
        }
        self.len += positions.len();
    }

    fn add_indexed(&mut self, indices: &Indices, run: &Run, positions: Range<u32>, mut place: usize) {
        let Assembler { ids, cache, columns, instance_start: start, .. } = self;
        let start = *start;
        let mut len = self.len;
        let offset = run.first + positions.start as usize * indices.size as usize;
        // Every `% CAPACITY` here changes nothing. It shows the compiler that no bounds check is needed.
        indices.for_each(offset, positions.len(), |index| {
            let id = index.wrapping_add_signed(run.base_vertex);
            let entry = &mut cache[id as usize % CACHE];
            let known = usize::from(*entry) % CAPACITY;
            // One unsigned comparison tells whether `known` is in `start..len`.
            let is_hit = known.wrapping_sub(start) < len - start && ids[known] == id;
            if !is_hit {
                ids[len % CAPACITY] = id;
                *entry = len as u16;
                len += 1;
            }
            columns[place % CAPACITY] = *entry;
            place += 1;
        });
        self.len = len;
    }
}
