//! Compiled programs and generated fixed-function code, kept by what they were made from.

use std::hash::Hash;
use std::sync::{Arc, Weak};

use raster::{FragmentKey, FragmentProgram, GeometryKey, GeometryProgram};
use rustc_hash::FxHashMap;
use stage::StageCode;

use super::fixed::{FragmentState, VertexState};
use super::stages::Stages;

/// A map whose entries last as long as the code that they were made from. It starts afresh when it is full.
pub struct Cache<K, V>(FxHashMap<K, Entry<V>>);

struct Entry<V> {
    value: Arc<V>,
    sources: Vec<Weak<StageCode>>,
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Cache(FxHashMap::default())
    }
}

impl<K: Clone + Eq + Hash, V> Cache<K, V> {
    const CAPACITY: usize = 2048;

    pub fn get<'a>(
        &mut self,
        key: &K,
        sources: impl IntoIterator<Item = &'a Arc<StageCode>>,
        make: impl FnOnce() -> V,
    ) -> Arc<V> {
        if let Some(known) = self.0.get(key) {
            return known.value.clone();
        }
        // Beside making an entry, looking through the others takes no time.
        self.0.retain(|_, entry| entry.sources.iter().all(|source| source.strong_count() > 0));
        if self.0.len() == Self::CAPACITY {
            self.0.clear();
        }
        let value = Arc::new(make());
        self.0.insert(
            key.clone(),
            Entry { value: value.clone(), sources: sources.into_iter().map(Arc::downgrade).collect() },
        );
        value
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
        self.fixed_vertex.get(state, [], || state.generate())
    }

    pub fn fixed_fragment(&mut self, state: &FragmentState) -> Arc<StageCode> {
        self.fixed_fragment.get(state, [], || state.generate())
    }

    /// The geometry stages give the varyings that their key lists, and then those that the fragment stage needs.
    pub fn programs(&mut self, stages: &Stages, fragment: FragmentKey, mut geometry: GeometryKey) -> Programs {
        let code = &stages.fragment.code;
        let key = (code.id, fragment);
        let fragment = self.fragment.get(&key, [code], || FragmentProgram::new(&code.shader, key.1.clone()));

        geometry.varyings.extend(fragment.varyings());
        let first = &stages.vertex.code;
        let second = stages.geometry.as_ref().map(|stage| &stage.code);
        let key = (first.id, second.map(|code| code.id), geometry);
        let make = || GeometryProgram::new(&first.shader, second.map(|code| &code.shader), &key.2);
        Programs { geometry: self.geometry.get(&key, [first].into_iter().chain(second), make), fragment }
    }
}
