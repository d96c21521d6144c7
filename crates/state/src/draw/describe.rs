//! Makes the description of a draw, out of those parts of the last one that still hold.

use std::sync::Arc;

use raster::{Class, Draw, DrawState, GeometryConstants};

use super::keys::Variant;
use super::programs::Programs;
use super::stages::Stages;
use crate::vertex::DrawCall;
use crate::{Context, Dirty, Result};

impl Dirty {
    /// What is compiled into programs, apart from [`Dirty::STAGES`].
    const KEYS: Dirty = Dirty::RASTER.union(Dirty::BLEND);
    /// What a [`DrawState`] holds, apart from its programs and constants.
    const DRAW_STATE: Dirty = Dirty::VIEWPORT.union(Dirty::DEPTH_STENCIL).union(Dirty::QUERIES).union(Dirty::CONSTANTS);
}

impl Context {
    /// `class` is that of the primitives that reach the rasterizer.
    pub(super) fn describe(&mut self, call: &DrawCall, class: Class) -> Result<Draw> {
        self.update_stages()?;
        self.use_materials(call.materials);
        // The stages and programs are taken out meanwhile, so that the context can be borrowed beside them.
        let mut stages = self.drawing.stages.take().expect("they have just been brought up to date");
        let mut dirty = std::mem::replace(&mut self.dirty, Dirty::NONE);

        let variant = Variant::new(call, class, &stages);
        let programs = match self.drawing.programs.take() {
            Some((known, programs)) if known == variant && !dirty.intersects(Dirty::KEYS) => programs,
            _ => {
                dirty = Dirty::all();
                let fragment = self.fragment_key(&stages, variant);
                let geometry = self.geometry_key(&stages, variant);
                self.drawing.caches.programs(&stages, fragment, geometry)
            }
        };
        // The rasterizer has the clip planes in clip space.
        let planes_moved = dirty.contains(Dirty::PROJECTION) && self.transform.clip_enabled.contains(&true);
        if planes_moved || dirty.intersects(Dirty::DRAW_STATE) {
            dirty |= Dirty::DRAW_STATE;
            self.drawing.parameters = self.parameters(&stages);
        }
        stages.refresh(self, dirty);

        let constants = self.current_geometry_constants(&stages, &programs, dirty);
        let state = self.current_draw_state(&stages, &programs, dirty);
        self.drawing.stages = Some(stages);
        self.drawing.programs = Some((variant, programs));
        Ok(Draw { state, mesh: call.mesh.clone(), constants })
    }

    #[inline]
    fn current_geometry_constants(
        &mut self,
        stages: &Stages,
        programs: &Programs,
        dirty: Dirty,
    ) -> Arc<GeometryConstants> {
        let depends_on = stages.vertex.depends_on | stages.last_geometry().depends_on;
        let known = self.drawing.constants.take().filter(|_| !dirty.intersects(depends_on));
        let constants = known.unwrap_or_else(|| {
            Arc::new(stages.geometry_constants(&programs.geometry, self.current.fetched(), &self.drawing.parameters))
        });
        self.drawing.constants.insert(constants).clone()
    }

    /// Draws that share a state also share fragment batches, so a new one is made only if it would differ.
    #[inline]
    fn current_draw_state(&mut self, stages: &Stages, programs: &Programs, dirty: Dirty) -> Arc<DrawState> {
        let known = self.drawing.state.as_ref().filter(|_| !dirty.intersects(Dirty::DRAW_STATE));
        let is_recolored = dirty.contains(Dirty::CURRENT) && programs.fragment.reads_attributes();
        if let Some(known) = known.filter(|_| !is_recolored && !dirty.intersects(stages.fragment.depends_on)) {
            return known.clone();
        }
        let constants = stages.fragment.with_uniforms(self.current.fetched(), &self.drawing.parameters, |uniforms| {
            programs.fragment.constants(uniforms)
        });
        if let Some(known) = known.filter(|known| known.fragment_constants == constants) {
            return known.clone();
        }
        let state = Arc::new(self.draw_state(programs, constants, self.rasterization()));
        self.drawing.state.insert(state).clone()
    }
}
