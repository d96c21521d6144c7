//! What happens before and after `main`, and what the rasterizer is told about a stage.

use ir::{Source, Stage, Var, slot};

use super::Lowering;
use crate::link::{Home, InputSlots};
use crate::log::Result;
use crate::module::Variable;

impl Lowering<'_> {
    pub(super) fn begin_stage(&mut self) {
        let mut interface = ir::Interface::new(self.linked.stage());
        interface.geometry = self.linked.geometry();
        if self.linked.stage() == Stage::Fragment {
            self.begin_fragment_stage(&mut interface);
        }
        *self.emitter.builder().interface() = interface;
    }

    fn begin_fragment_stage(&self, interface: &mut ir::Interface) {
        let frag_coord = self.linked.layout.frag_coord.unwrap_or_default();
        interface.origin_upper_left = frag_coord.origin_upper_left;
        interface.pixel_center_integer = frag_coord.pixel_center_integer;
        for global in self.linked.globals.iter().filter(|global| global.active) {
            let variable = &global.variable;
            match (global.home, &*variable.name) {
                (Home::Inputs(InputSlots { first, group, .. }), _) => {
                    set_interpolation(interface, first..first + group, variable);
                    // Either of the two colours may come from the back one.
                    if (slot::COLOR..slot::BACK_COLOR).contains(&first) {
                        let back = first - slot::COLOR + slot::BACK_COLOR;
                        set_interpolation(interface, back..back + group, variable);
                    }
                }
                (_, "gl_FragColor") => interface.broadcast_color = variable.written,
                // A path that leaves the depth unwritten keeps that of the fragment.
                (_, "gl_FragDepth") if variable.written => {
                    let depth = self.emitter.node(Source::Input(slot::POSITION + 2), []);
                    self.emitter.store(Var::output(slot::FRAG_DEPTH), depth);
                }
                _ => {}
            }
        }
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

fn set_interpolation(interface: &mut ir::Interface, slots: std::ops::Range<u32>, variable: &Variable) {
    for slot in slots {
        interface.interpolation[slot as usize] = variable.interpolation;
        interface.centroid[slot as usize] = variable.centroid;
    }
}
