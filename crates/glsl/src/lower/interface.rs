//! What happens before and after `main`, and what the rasterizer is told about a stage.

use ir::{Source, Stage, Var, slot};

use super::Lowering;
use crate::link::Home;
use crate::log::Result;

impl Lowering<'_> {
    pub(super) fn begin_stage(&mut self) {
        let (linked, emitter) = (self.linked, self.emitter);
        let mut interface = ir::Interface::new(linked.stage());
        interface.geometry = linked.geometry();
        let frag_coord = linked.layout.frag_coord.unwrap_or_default();
        (interface.origin_upper_left, interface.pixel_center_integer) =
            (frag_coord.origin_upper_left, frag_coord.pixel_center_integer);
        for global in linked.globals.iter().filter(|global| global.active && linked.stage() == Stage::Fragment) {
            let variable = &global.variable;
            match (global.home, &*variable.name) {
                (Home::Inputs { first, group, .. }, _) => {
                    let back = (slot::COLOR..slot::BACK_COLOR)
                        .contains(&first)
                        .then(|| first - slot::COLOR + slot::BACK_COLOR);
                    for slot in
                        back.into_iter().chain([first]).flat_map(|first| first as usize..(first + group) as usize)
                    {
                        (interface.interpolation[slot], interface.centroid[slot]) =
                            (variable.interpolation, variable.centroid);
                    }
                }
                (_, "gl_FragColor") => interface.broadcast_color = variable.written,
                // A path that leaves the depth unwritten keeps that of the fragment.
                (_, "gl_FragDepth") if variable.written => {
                    emitter.store(Var::output(slot::FRAG_DEPTH), emitter.node(Source::Input(slot::POSITION + 2), []));
                }
                _ => {}
            }
        }
        *emitter.builder().interface() = interface;
    }

    /// Copies each colour output from its private variable to its slots, four for each element.
    pub(super) fn end_stage(&mut self) -> Result<()> {
        for (index, global) in self.linked.globals.iter().enumerate().filter(|(_, global)| global.active) {
            let Home::Colors(first) = global.home else { continue };
            let place = self.global(index)?;
            let components = global.variable.ty.element().scalars();
            for (scalar, term) in (0..).zip(self.read(&place)) {
                let element = scalar / components;
                self.emitter.store(Var::output(first + 4 * element + scalar % components), term);
            }
        }
        Ok(())
    }
}
