//! Fixed-function vertex processing: transformation, texture coordinates, fog and point size.

use glam::Mat4;
use ir::{Op, Value, slot};
use stage::{Matrix, StageCode, StateVector};

use super::lighting::LightingState;
use super::{Writer, xyz};
use crate::Context;
use crate::fixed::fog::FogSource;
use crate::fixed::texture_unit::TexGenMode;
use crate::limits::TEXTURE_UNITS;
use crate::vertex::Slot;

/// The outputs that a later stage reads. Nothing else is computed, and no other attribute is fetched.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Needs {
    color: bool,
    secondary_color: bool,
    fog: bool,
    texcoords: [bool; TEXTURE_UNITS],
}

impl Needs {
    pub const ALL: Needs = Needs { color: true, secondary_color: true, fog: true, texcoords: [true; TEXTURE_UNITS] };

    pub fn of(code: &StageCode) -> Needs {
        Needs {
            color: code.reads_vector(slot::COLOR) || code.reads_vector(slot::BACK_COLOR),
            secondary_color: code.reads_vector(slot::SECONDARY_COLOR) || code.reads_vector(slot::BACK_SECONDARY_COLOR),
            fog: code.reads[slot::FOG as usize],
            texcoords: std::array::from_fn(|unit| code.reads_vector(slot::TEXCOORD + 4 * unit as u32)),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Coordinates {
    generated: [Option<TexGenMode>; 4],
    transformed: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct VertexState {
    needs: Needs,
    lighting: Option<LightingState>,
    indexed: bool,
    normalize: bool,
    rescale: bool,
    coordinates: [Coordinates; TEXTURE_UNITS],
    fog: FogSource,
    attenuates_points: bool,
}

impl VertexState {
    pub fn new(ctx: &Context, needs: Needs) -> VertexState {
        let coordinates = |unit: usize| Coordinates {
            generated: ctx.texturing.units[unit].texgen.map(|texgen| texgen.enabled.then_some(texgen.mode)),
            transformed: ctx.matrices.texture[unit].top != Mat4::IDENTITY,
        };
        VertexState {
            needs,
            lighting: (ctx.lighting.enabled && (needs.color || needs.secondary_color))
                .then(|| LightingState::new(&ctx.lighting)),
            indexed: ctx.config.color_index,
            normalize: ctx.transform.normalize,
            rescale: ctx.transform.rescale_normal,
            coordinates: std::array::from_fn(|unit| {
                if needs.texcoords[unit] { coordinates(unit) } else { Coordinates::default() }
            }),
            fog: ctx.fog.source,
            attenuates_points: ctx.point.attenuation != [1.0, 0.0, 0.0],
        }
    }

    /// Sets which material properties come from the vertices, and says whether that is a change.
    #[inline]
    pub fn set_materials(&mut self, materials: u16) -> bool {
        self.lighting
            .as_mut()
            .is_some_and(|lighting| std::mem::replace(&mut lighting.per_vertex, materials) != materials)
    }

    /// A bit for each texture coordinate set whose q goes through as it is.
    #[inline]
    pub fn unchanged_q(&self) -> u8 {
        let unchanged = self.coordinates.iter().map(|set| set.generated[3].is_none() && !set.transformed);
        (0..).zip(unchanged).fold(0, |mask, (unit, unchanged)| mask | u8::from(unchanged) << unit)
    }

    pub fn generate(&self) -> StageCode {
        let mut w = Writer::new(ir::Stage::Vertex);
        let object = w.attribute(Slot::POSITION);
        let position = w.state.transform(&mut w.b, Matrix::ModelviewProjection, object);
        let eye = w.state.transform(&mut w.b, Matrix::Modelview, object);
        w.b.set_outputs(slot::POSITION, &position);
        w.b.set_outputs(slot::CLIP_VERTEX, &eye);

        if let Some(lighting) = &self.lighting {
            let normal = self.normal(&mut w);
            lighting.generate(&mut w, xyz(eye), normal, self.indexed);
        } else {
            let color = if self.indexed { Slot::INDEX } else { Slot::COLOR };
            let colors = [
                (self.needs.color, color, slot::COLOR),
                (self.needs.secondary_color, Slot::SECONDARY_COLOR, slot::SECONDARY_COLOR),
            ];
            for (_, attribute, output) in colors.into_iter().filter(|color| color.0) {
                let value = w.attribute(attribute);
                w.b.set_outputs(output, &value);
            }
        }
        for unit in (0..TEXTURE_UNITS).filter(|&unit| self.needs.texcoords[unit]) {
            let coordinates = self.texcoord(&mut w, unit, object, eye);
            w.b.set_outputs(slot::TEXCOORD + 4 * unit as u32, &coordinates);
        }

        // The specification allows the depth in place of the distance.
        let distance = w.b.abs(eye[2]);
        if self.needs.fog {
            let fog = if self.fog == FogSource::Coordinate { w.attribute(Slot::FOG)[0] } else { distance };
            w.b.set_outputs(slot::FOG, &[fog]);
        }
        if self.attenuates_points {
            let [size, ..] = w.read(StateVector::PointSize);
            let [constant, linear, quadratic, _] = w.read(StateVector::PointAttenuation);
            let slope = w.b.mul_add(quadratic, distance, linear);
            let attenuation = w.b.mul_add(slope, distance, constant);
            let scale = w.b.op(Op::InverseSqrt, &[attenuation]);
            let size = w.b.mul(size, scale);
            w.b.set_outputs(slot::POINT_SIZE, &[size]);
        }
        StageCode::new(w.b.finish(), w.state.0, Vec::new())
    }

    fn normal(&self, w: &mut Writer) -> [Value; 3] {
        let given = xyz(w.attribute(Slot::NORMAL));
        let scale = if self.rescale && !self.normalize { w.read(StateVector::NormalScale)[0] } else { w.b.float(1.0) };
        let normal = [0, 1, 2].map(|row| {
            let row = xyz(w.read(StateVector::NormalRow(row))).map(|entry| w.b.mul(entry, scale));
            w.b.dot(&row, &given)
        });
        if self.normalize { w.direction(normal) } else { normal }
    }

    /// The direction from the eye, mirrored in the surface.
    fn reflection(&self, w: &mut Writer, eye: [Value; 4]) -> [Value; 3] {
        let normal = self.normal(w);
        let sight = w.direction(xyz(eye));
        let along = w.b.dot(&normal, &sight);
        let twice = w.b.with_float(Op::FMul, along, -2.0);
        [0, 1, 2].map(|axis| w.b.mul_add(normal[axis], twice, sight[axis]))
    }

    fn texcoord(&self, w: &mut Writer, unit: usize, object: [Value; 4], eye: [Value; 4]) -> [Value; 4] {
        let Coordinates { generated, transformed } = self.coordinates[unit];
        let coordinates = [0, 1, 2, 3].map(|index: usize| match generated[index] {
            None => w.b.input(slot::attribute(Slot::texcoord(unit).0.into(), index as u32)),
            Some(mode @ (TexGenMode::ObjectLinear | TexGenMode::EyeLinear)) => {
                let in_eye = mode == TexGenMode::EyeLinear;
                let plane = w.read(StateVector::TexGenPlane { unit: unit as u8, coordinate: index as u8, eye: in_eye });
                w.b.dot(&plane, if in_eye { &eye } else { &object })
            }
            Some(TexGenMode::NormalMap) => self.normal(w)[index % 3],
            Some(TexGenMode::ReflectionMap) => self.reflection(w, eye)[index % 3],
            Some(TexGenMode::SphereMap) => {
                let [x, y, z] = self.reflection(w, eye);
                let z = w.b.with_float(Op::FAdd, z, 1.0);
                let halfway = w.direction([x, y, z]);
                let half = w.b.float(0.5);
                w.b.mul_add(halfway[index % 2], half, half)
            }
        });
        if transformed { w.state.transform(&mut w.b, Matrix::Texture(unit as u8), coordinates) } else { coordinates }
    }
}
