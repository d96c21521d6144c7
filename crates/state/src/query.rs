//! Query objects, conditional rendering and transform feedback.

use crate::{Context, Names, limits};
use raster::{Class, Counter};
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
    pub fn slot(&mut self, target: QueryTarget) -> &mut Option<ActiveQuery> {
        &mut self.active[Self::slot_index(target)]
    }

    fn slot_index(target: QueryTarget) -> usize {
        match target {
            QueryTarget::SamplesPassed | QueryTarget::AnySamplesPassed => 0,
            QueryTarget::PrimitivesGenerated => 1,
            QueryTarget::PrimitivesWritten => 2,
            QueryTarget::TimeElapsed | QueryTarget::Timestamp => 3,
        }
    }

    /// What draws add to now. `SamplesPassed` stands for both occlusion targets.
    pub fn counter(&self, target: QueryTarget) -> Option<&Arc<Counter>> {
        self.active[Self::slot_index(target)].as_ref().map(|active| &active.query.counter)
    }

    /// The target on which a name is active.
    pub fn active_target(&self, name: u32) -> Option<QueryTarget> {
        self.active.iter().flatten().find(|active| active.name == name).map(|active| active.query.target)
    }
}

/// Transform feedback between its Begin and End. The buffers are `Bindings::feedback_outputs`.
pub struct TransformFeedback {
    pub class: Class,
    /// The bytes written so far to each bound range.
    pub written: [usize; limits::TRANSFORM_FEEDBACK_BUFFERS],
}

impl Context {
    /// Whether drawing, clearing and blitting take effect, as far as conditional rendering is concerned.
    pub fn condition_passes(&self) -> bool {
        self.queries.condition != Some(false)
    }
}
