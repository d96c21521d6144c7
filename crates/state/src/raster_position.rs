//! The raster position, where bitmaps and pixel rectangles are drawn.

use crate::feedback::RenderMode;
use crate::fixed::fog::FogSource;
use crate::vertex::{Recorder, Slot};
use crate::{Context, Result};
use raster::{Captured, CapturedVertex, Topology};

#[derive(Clone)]
pub struct RasterPosition {
    pub valid: bool,
    /// Its `fog` is the raster distance.
    pub vertex: CapturedVertex,
    pub index: f32,
}

impl Default for RasterPosition {
    fn default() -> Self {
        let origin = [0.0, 0.0, 0.0, 1.0];
        let vertex = CapturedVertex {
            position: origin,
            color: [1.0; 4],
            secondary_color: origin,
            fog: 0.0,
            texcoords: [origin; 8],
        };
        Self { valid: true, vertex, index: 1.0 }
    }
}

impl Context {
    /// Sends a position through vertex processing and clipping, as a point.
    pub fn set_raster_position(&mut self, position: [f32; 4]) -> Result<()> {
        let mut recorder = Recorder::default();
        recorder.push(position.map(f32::to_bits), &self.current)?;
        recorder.close(Topology::Points)?;
        let captured = recorder.take()?.map(|call| self.capture(&call)).transpose()?;
        match captured.as_deref() {
            Some([Captured::Point(vertex), ..]) => self.place_raster(*vertex),
            _ => self.raster_position.valid = false,
        }
        Ok(())
    }

    /// Takes the position as it is, and the current attributes unprocessed.
    pub fn set_window_position(&mut self, [x, y, z, w]: [f32; 4]) {
        let [near, far] = self.viewport.depth_range;
        let depth = near + f64::from(z.clamp(0.0, 1.0)) * (far - near);
        let clamps = self.lighting.clamp_vertex_color.applies(self.draws_fixed_point());
        let color = |slot| self.current.float(slot).map(|value| if clamps { value.clamp(0.0, 1.0) } else { value });
        self.place_raster(CapturedVertex {
            position: [x, y, depth as f32, w],
            color: if self.config.color_index { self.current.float(Slot::INDEX) } else { color(Slot::COLOR) },
            secondary_color: color(Slot::SECONDARY_COLOR),
            fog: if self.fog.source == FogSource::Coordinate { self.current.float(Slot::FOG)[0] } else { 0.0 },
            texcoords: std::array::from_fn(|unit| self.current.float(Slot::texcoord(unit))),
        });
    }

    fn place_raster(&mut self, vertex: CapturedVertex) {
        let index = if self.config.color_index { vertex.color[0] } else { 1.0 };
        self.raster_position = RasterPosition { valid: true, vertex, index };
        if self.render_mode.mode == RenderMode::Select {
            self.render_mode.selection.hit(vertex.position[2]);
        }
    }
}
