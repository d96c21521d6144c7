//! The programmable stages, and a table with an entry for each.

use std::ops::{Index, IndexMut};

/// In the order of the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    Vertex,
    Geometry,
    Fragment,
}

impl Stage {
    pub const ALL: [Stage; 3] = [Stage::Vertex, Stage::Geometry, Stage::Fragment];
}

/// A `T` for each stage, indexed by [`Stage`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct PerStage<T>([T; Stage::ALL.len()]);

impl<T> PerStage<T> {
    pub fn from_fn(entry: impl FnMut(Stage) -> T) -> Self {
        Self(Stage::ALL.map(entry))
    }

    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> PerStage<U> {
        PerStage(self.0.map(convert))
    }

    pub fn each_ref(&self) -> PerStage<&T> {
        PerStage(self.0.each_ref())
    }

    /// Each stage with its entry, in the order of the pipeline.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Stage, &T)> {
        Stage::ALL.into_iter().zip(&self.0)
    }

    pub fn values(&self) -> std::slice::Iter<'_, T> {
        self.0.iter()
    }

    pub fn values_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.0.iter_mut()
    }
}

impl<T> Index<Stage> for PerStage<T> {
    type Output = T;

    #[inline]
    fn index(&self, stage: Stage) -> &T {
        &self.0[stage as usize]
    }
}

impl<T> IndexMut<Stage> for PerStage<T> {
    #[inline]
    fn index_mut(&mut self, stage: Stage) -> &mut T {
        &mut self.0[stage as usize]
    }
}
