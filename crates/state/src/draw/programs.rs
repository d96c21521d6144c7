//! Compiled programs and generated fixed-function code, kept by what they were made from.

use std::hash::Hash;
use std::sync::Arc;

use raster::{FragmentKey, FragmentProgram, GeometryKey, GeometryProgram};
use rustc_hash::FxHashMap;
use stage::StageCode;

use super::fixed::{FragmentState, VertexState};
use super::stages::Stages;

/// A map that starts afresh when it is full. Making an entry again takes well under a millisecond.
pub struct Cache<K, V>(FxHashMap<K, Arc<V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Cache(FxHashMap::default())
    }
}

impl<K: Clone + Eq + Hash, V> Cache<K, V> {
    const CAPACITY: usize = 2048;

    pub fn get(&mut self, key: &K, make: impl FnOnce() -> V) -> Arc<V> {
        if let Some(known) = self.0.get(key) {
            return known.clone();
        }
        if self.0.len() == Self::CAPACITY {
            self.0.clear();
        }
        self.0.entry(key.clone()).or_insert(Arc::new(make())).clone()
    }
}

pub struct Programs {
    pub geometry: Arc<GeometryProgram>,
    pub fragment: Arc<FragmentProgram>,
}

#[derive(Default)]
pub struct Caches {
    fixed_vertex: Cache<VertexState, StageCode>,
    fixed_fragment: Cache<FragmentState, StageCode>,
    /// Code for pixel rectangles and captures, by what it is for and the id of the code that it wraps.
    pub special: Cache<(Special, u64), StageCode>,
    geometry: Cache<(u64, Option<u64>, GeometryKey), GeometryProgram>,
    fragment: Cache<(u64, FragmentKey), FragmentProgram>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Special {
    NoFragments,
    RectangleCorners,
    ColorRectangle,
    DepthRectangle,
    Bitmap,
}

impl Caches {
    pub fn fixed_vertex(&mut self, state: &VertexState) -> Arc<StageCode> {
        self.fixed_vertex.get(state, || state.generate())
    }

    pub fn fixed_fragment(&mut self, state: &FragmentState) -> Arc<StageCode> {
        self.fixed_fragment.get(state, || state.generate())
    }

    /// The geometry stages give the varyings that their key lists, and then those that the fragment stage needs.
    pub fn programs(&mut self, stages: &Stages, fragment: FragmentKey, mut geometry: GeometryKey) -> Programs {
        let key = (stages.fragment.code.id, fragment);
        let fragment = self.fragment.get(&key, || FragmentProgram::new(&stages.fragment.code.shader, key.1.clone()));
        geometry.varyings.extend(fragment.varyings());
        let second = stages.geometry.as_ref().map(|stage| &stage.code);
        let key = (stages.vertex.code.id, second.map(|code| code.id), geometry);
        let make = || GeometryProgram::new(&stages.vertex.code.shader, second.map(|code| &code.shader), &key.2);
        Programs { geometry: self.geometry.get(&key, make), fragment }
    }
}
