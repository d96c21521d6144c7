//! `OPTION` statements, and the code that some of them add.

use gl::Extension;
use ir::slot;
use stage::{Matrix, StateVector};

use super::bindings::{Input, Output, Parameter};
use super::{Assembler, Result};
use crate::builtin::math;
use crate::builtin::variables::attribute;

#[derive(Clone, Copy, PartialEq)]
enum Fog {
    Linear,
    Exp,
    Exp2,
}

#[derive(Default)]
pub struct ProgramOptions {
    /// Fixed function gives the position.
    pub position_invariant: bool,
    /// `result.color` takes an index.
    pub draw_buffers: bool,
    /// The `SHADOW` texture targets exist.
    pub shadow: bool,
    fog: Option<Fog>,
    /// The precision hint. It changes nothing, but two must not conflict.
    prefers_speed: Option<bool>,
}

impl Assembler<'_> {
    pub(super) fn option(&mut self) -> Result<()> {
        /// Returns whether the value agrees with any earlier one.
        fn choose<T: PartialEq + Copy>(place: &mut Option<T>, value: T) -> bool {
            *place.get_or_insert(value) == value
        }
        let extension = match self.lexer.next {
            "ARB_draw_buffers" | "ATI_draw_buffers" => Some(Extension::ARB_draw_buffers),
            "ARB_fragment_program_shadow" => Some(Extension::ARB_fragment_program_shadow),
            name if name.starts_with("ARB_fragment_coord_") => Some(Extension::ARB_fragment_coord_conventions),
            _ => None,
        };
        let options = &mut self.options;
        let mut agrees = true;
        match (self.is_vertex, self.lexer.next) {
            _ if extension.is_some_and(|extension| !self.extensions.contains(extension)) => {
                return self.lexer.unexpected("a supported option");
            }
            (true, "ARB_position_invariant") => options.position_invariant = true,
            (false, "ARB_draw_buffers" | "ATI_draw_buffers") => options.draw_buffers = true,
            (false, "ARB_fragment_program_shadow") => options.shadow = true,
            (false, "ARB_fragment_coord_origin_upper_left") => {
                self.emitter.builder().interface().origin_upper_left = true
            }
            (false, "ARB_fragment_coord_pixel_center_integer") => {
                self.emitter.builder().interface().pixel_center_integer = true
            }
            (false, "ARB_fog_linear") => agrees = choose(&mut options.fog, Fog::Linear),
            (false, "ARB_fog_exp") => agrees = choose(&mut options.fog, Fog::Exp),
            (false, "ARB_fog_exp2") => agrees = choose(&mut options.fog, Fog::Exp2),
            (false, "ARB_precision_hint_fastest") => agrees = choose(&mut options.prefers_speed, true),
            (false, "ARB_precision_hint_nicest") => agrees = choose(&mut options.prefers_speed, false),
            _ => return self.lexer.unexpected("a supported option"),
        }
        self.lexer.require(agrees, "this option conflicts with an earlier one")?;
        self.lexer.advance();
        Ok(())
    }

    /// Adds the code that the options ask for, after the program's own.
    pub(super) fn apply_options(&mut self) {
        if self.options.position_invariant {
            let mut builder = self.emitter.builder();
            let vertex = builder.inputs(attribute::POSITION);
            let position = self.state.transform(&mut builder, Matrix::ModelviewProjection, vertex);
            builder.set_outputs(slot::POSITION, &position);
        }
        if !self.is_vertex {
            self.emitter.builder().interface().broadcast_color = !self.options.draw_buffers;
        }
        if let Some(fog) = self.options.fog {
            self.apply_fog(fog);
        }
    }

    fn apply_fog(&mut self, fog: Fog) {
        let [density, _, end, scale] = self.parameter_value(Parameter::State(StateVector::FogParameters));
        let fog_color = self.parameter_value(Parameter::State(StateVector::FogColor));
        let distance = Input::FOG.load(self.emitter)[0];
        let factor = match fog {
            Fog::Linear => (end - distance) * scale,
            Fog::Exp => math::exp(-(density * distance)),
            Fog::Exp2 => math::exp(-((density * distance) * (density * distance))),
        };
        let kept = factor.saturate();
        // The depth is the one result that is no vector.
        for (_, color) in self.outputs.iter_mut().filter(|(output, _)| matches!(output, Output::Vector(_))) {
            for channel in 0..3 {
                color[channel] = color[channel].saturate() * kept + fog_color[channel] * (1.0 - kept);
            }
        }
    }
}
