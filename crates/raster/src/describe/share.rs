//! Finds the vertices that a mesh repeats, so that each is shaded once.

use std::hash::{BuildHasher, Hasher};

use pixel::Bytes;
use rustc_hash::FxBuildHasher;

use crate::{IndexSize, Indices, Mesh, Run};

impl Mesh {
    /// The same primitives with indices, if the mesh has none and repeats enough vertices for that to be quicker.
    /// A repeated vertex gets the number of an earlier one.
    pub fn sharing_vertices(&self) -> Option<Mesh> {
        /// A repeat is only of use if it falls in the same packet, so a small table of recent vertices does.
        const RECENT: usize = 2048;
        let count: usize = self.runs.iter().map(|run| run.count as usize).sum();
        if self.indices.is_some() || count < 48 {
            return None;
        }
        let mut data = Bytes::zeroed(count.checked_mul(4)?).ok()?;
        let mut recent = vec![None; RECENT];
        let mut distinct = 0;
        let mut runs = Vec::new();
        let mut written = 0;
        for run in &self.runs {
            runs.push(Run { first: written, base_vertex: 0, ..*run });
            for vertex in (run.first..run.first + run.count as usize).map(|vertex| vertex as u32) {
                let slot = &mut recent[self.hash_of(vertex) as usize % RECENT];
                let index = slot.filter(|&earlier| self.are_equal(earlier, vertex)).unwrap_or(vertex);
                distinct += usize::from(index == vertex);
                *slot = Some(index);
                data[written..][..4].copy_from_slice(&index.to_ne_bytes());
                written += 4;
            }
        }
        let indices = Some(Indices { data: data.into(), size: IndexSize::U32, restart: None });
        (3 * distinct <= 2 * count).then(|| Mesh {
            runs,
            indices,
            instances: self.instances,
            sources: self.sources.clone(),
            is_private: self.is_private,
        })
    }

    fn hash_of(&self, vertex: u32) -> u64 {
        let mut hasher = FxBuildHasher.build_hasher();
        for source in &self.sources {
            hasher.write(&source.element(vertex)[..source.format.bytes()]);
        }
        hasher.finish()
    }

    fn are_equal(&self, a: u32, b: u32) -> bool {
        self.sources.iter().all(|source| source.element(a) == source.element(b))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Topology, VertexFormat, VertexSource};

    fn points(values: &[f32]) -> Mesh {
        let data = Bytes::copy_of(bytemuck::cast_slice(values)).unwrap().into();
        let source = VertexSource { slot: 0, data, offset: 0, stride: 4, divisor: 0, format: VertexFormat::floats(1) };
        let run = Run { topology: Topology::Points, first: 0, count: values.len() as u32, base_vertex: 0 };
        Mesh { runs: vec![run], indices: None, instances: 1, sources: vec![source], is_private: true }
    }

    #[test]
    fn repeats_take_the_first_number_and_distinct_vertices_are_left_alone() {
        let shared = points(&[1.0, 2.0, 3.0].repeat(20)).sharing_vertices().unwrap();
        assert_eq!(shared.indices.unwrap().data.values::<u32>(0, 99).collect::<Vec<_>>(), [0, 1, 2].repeat(20));
        assert!(points(&(0..60).map(|value| value as f32).collect::<Vec<_>>()).sharing_vertices().is_none());
    }
}
