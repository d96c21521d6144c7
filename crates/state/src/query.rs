//! Query objects and conditional rendering.

use crate::{Context, Dirty, Names};
use raster::Counter;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum QueryTarget {
    SamplesPassed,
    AnySamplesPassed,
    PrimitivesGenerated,
    PrimitivesWritten,
    TimeElapsed,
    Timestamp,
}

#[derive(Clone)]
pub struct Query {
    pub target: QueryTarget,
    /// Each use of the query has a new one, so that draws still recorded add to the old one.
    pub counter: Arc<Counter>,
}

#[derive(Clone)]
pub struct ActiveQuery {
    pub name: u32,
    pub query: Query,
    /// The clock when a timer query began.
    pub started: u64,
}

#[derive(Default)]
pub struct Queries {
    pub names: Names<Query>,
    /// See [`Queries::slot`].
    active: [Option<ActiveQuery>; 4],
    /// During conditional rendering: whether the condition holds.
    pub condition: Option<bool>,
}

impl Queries {
    /// Where a target's active query is kept. The two occlusion targets exclude each other, so they share a place.
    fn slot(target: QueryTarget) -> usize {
        match target {
            QueryTarget::SamplesPassed | QueryTarget::AnySamplesPassed => 0,
            QueryTarget::PrimitivesGenerated => 1,
            QueryTarget::PrimitivesWritten => 2,
            QueryTarget::TimeElapsed | QueryTarget::Timestamp => 3,
        }
    }

    /// The query that is active on a target, or on the one that excludes it.
    pub fn active(&self, target: QueryTarget) -> Option<&ActiveQuery> {
        self.active[Self::slot(target)].as_ref()
    }

    /// What draws add to now. `SamplesPassed` stands for both occlusion targets.
    pub fn counter(&self, target: QueryTarget) -> Option<&Arc<Counter>> {
        self.active(target).map(|active| &active.query.counter)
    }

    /// The target on which a name is active.
    pub fn active_target(&self, name: u32) -> Option<QueryTarget> {
        self.active.iter().flatten().find(|active| active.name == name).map(|active| active.query.target)
    }
}

impl Context {
    /// Begins a query or, with `None`, ends one. Returns the one that was active.
    pub fn set_active_query(&mut self, target: QueryTarget, query: Option<ActiveQuery>) -> Option<ActiveQuery> {
        self.begin_change(Dirty::QUERIES);
        std::mem::replace(&mut self.queries.active[Queries::slot(target)], query)
    }

    /// Whether drawing, clearing and blitting take effect, as far as conditional rendering is concerned.
    pub fn condition_passes(&self) -> bool {
        self.queries.condition != Some(false)
    }
}
