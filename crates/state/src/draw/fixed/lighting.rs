//! Fixed-function lighting, for colours and for colour indices (OpenGL 2.1, sections 2.14.1 and 2.14.5).

use ir::{Op, Value, slot};
use stage::{LightVector, MaterialProperty, StateVector};

use super::{Writer, xyz};
use crate::fixed::lighting::Lighting;
use crate::limits::LIGHTS;
use crate::vertex::{DrawCall, Slot};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LightState {
    positional: bool,
    spot: bool,
    attenuated: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct LightingState {
    lights: [Option<LightState>; LIGHTS],
    local_viewer: bool,
    faces: usize,
    separate_specular: bool,
    /// For each face, a bit for each property that the vertex colour stands in for.
    tracked: [u8; 2],
    /// As in [`DrawCall::materials`].
    pub per_vertex: u16,
}

/// How a light falls on a vertex, whichever way that faces.
struct Incidence {
    light: u8,
    /// The effect of distance and of the spot's cone.
    strength: Value,
    direction: [Value; 3],
    positional: bool,
}

type Rgb = [Value; 3];

impl LightingState {
    pub fn new(lighting: &Lighting) -> LightingState {
        let tracked = |face: usize| {
            (0..)
                .zip(MaterialProperty::ALL)
                .fold(0, |mask, (bit, property)| mask | u8::from(lighting.tracks_color(face, property)) << bit)
        };
        let lights = lighting.lights.each_ref().map(|light| {
            light.enabled.then(|| LightState {
                positional: light.is_positional(),
                spot: light.is_spot(),
                attenuated: light.is_attenuated(),
            })
        });
        LightingState {
            lights,
            local_viewer: lighting.local_viewer,
            faces: 1 + usize::from(lighting.two_side),
            separate_specular: lighting.separate_specular,
            tracked: [tracked(0), tracked(1)],
            per_vertex: 0,
        }
    }

    fn material(&self, w: &mut Writer, face: usize, vector: MaterialProperty) -> [Value; 4] {
        let tracked = (self.tracked[face] >> vector as u8 & 1 == 1).then_some(Slot::COLOR);
        match tracked.or(DrawCall::material_slot(self.per_vertex, face, vector)) {
            Some(attribute) => w.attribute(attribute),
            None => w.read(StateVector::Material { face: face as u8, vector }),
        }
    }

    pub fn generate(&self, w: &mut Writer, eye: [Value; 3], normal: [Value; 3], indexed: bool) {
        let lights = (0..).zip(self.lights).filter_map(|(light, state)| Some(incidence(w, light, state?, eye)));
        let lights: Vec<_> = lights.collect();
        for (face, output) in [slot::COLOR, slot::BACK_COLOR].into_iter().enumerate().take(self.faces) {
            let normal = if face == 0 { normal } else { normal.map(|component| w.b.neg(component)) };
            let zero = w.b.float(0.0);
            // The light that arrives is summed first, and meets the material once.
            let mut ambient = xyz(w.read(StateVector::LightModelAmbient));
            let mut diffuse = [zero; 3];
            let mut facing = Vec::new();
            for light in &lights {
                let cosine = w.b.dot(&normal, &light.direction);
                let cosine = w.b.max(cosine, zero);
                let scale = w.b.mul(cosine, light.strength);
                ambient = add_light(w, ambient, light, LightVector::Ambient, light.strength);
                diffuse = add_light(w, diffuse, light, LightVector::Diffuse, scale);
                facing.push(w.b.less(zero, cosine));
            }
            let specular = self.specular(w, face, &lights, &facing, [eye, normal], indexed);
            if indexed {
                let index = self.index(w, face, diffuse, specular);
                w.b.set_outputs(output, &[index]);
            } else {
                let colors = self.colors(w, face, [ambient, diffuse, specular]);
                w.b.set_outputs(output, colors.as_flattened());
            }
        }
    }

    /// The specular light that arrives. Most materials reflect none, so a branch on the material skips it.
    fn specular(
        &self,
        w: &mut Writer,
        face: usize,
        lights: &[Incidence],
        facing: &[Value],
        [eye, normal]: [[Value; 3]; 2],
        indexed: bool,
    ) -> Rgb {
        let reflectance = xyz(self.material(w, face, MaterialProperty::Specular));
        let zero = w.b.float(0.0);
        let shiny = reflectance.into_iter().fold(w.b.bool(indexed), |any, value| {
            let reflects = w.b.op(Op::FNe, &[value, zero]);
            w.b.or(any, reflects)
        });
        let result = w.b.vars(3);
        w.b.begin_if(shiny);
        let [shininess, ..] = self.material(w, face, MaterialProperty::Shininess);
        let mut sum = [zero; 3];
        for (light, &facing) in lights.iter().zip(facing) {
            let halfway = if self.local_viewer {
                let sight = w.direction(eye);
                let between = w.b.zip(Op::FSub, light.direction, sight);
                w.direction(between)
            } else if light.positional {
                let [x, y, z] = light.direction;
                let z = w.b.with_float(Op::FAdd, z, 1.0);
                w.direction([x, y, z])
            } else {
                xyz(w.read(StateVector::Light(light.light, LightVector::HalfVector)))
            };
            let cosine = w.b.dot(&normal, &halfway);
            let cosine = w.b.max(cosine, zero);
            let highlight = w.b.op(Op::Pow, &[cosine, shininess]);
            let highlight = w.b.select(facing, highlight, zero);
            let scale = w.b.mul(highlight, light.strength);
            sum = add_light(w, sum, light, LightVector::Specular, scale);
        }
        (0..).zip(sum).for_each(|(channel, value)| w.b.store(result.offset(channel), value));
        w.b.end();
        [0, 1, 2].map(|channel| w.b.load(result.offset(channel)))
    }

    /// The primary and the secondary colour.
    fn colors(&self, w: &mut Writer, face: usize, [ambient, diffuse, specular]: [Rgb; 3]) -> [[Value; 4]; 2] {
        let vectors = [
            MaterialProperty::Emission,
            MaterialProperty::Ambient,
            MaterialProperty::Diffuse,
            MaterialProperty::Specular,
        ];
        let [emission, to_ambient, to_diffuse, to_specular] = vectors.map(|vector| self.material(w, face, vector));
        let zero = w.b.float(0.0);
        let one = w.b.float(1.0);
        let mut primary = to_diffuse;
        let mut secondary = [zero, zero, zero, one];
        for channel in 0..3 {
            let base = w.b.mul_add(ambient[channel], to_ambient[channel], emission[channel]);
            primary[channel] = w.b.mul_add(diffuse[channel], to_diffuse[channel], base);
            let sum = if self.separate_specular { &mut secondary[channel] } else { &mut primary[channel] };
            *sum = w.b.mul_add(specular[channel], to_specular[channel], *sum);
        }
        [primary, secondary]
    }

    fn index(&self, w: &mut Writer, face: usize, diffuse: Rgb, specular: Rgb) -> Value {
        let weights = [0.30, 0.59, 0.11].map(|weight| w.b.float(weight));
        let [diffuse, specular] = [diffuse, specular].map(|light| w.b.dot(&light, &weights));
        let specular = w.b.with_float(Op::FMin, specular, 1.0);
        let [dark, lit, bright, _] = self.material(w, face, MaterialProperty::Indexes);
        let matte = w.b.one_minus(specular);
        let matte = w.b.mul(diffuse, matte);
        let ranges = w.b.zip(Op::FSub, [lit, bright], [dark, dark]);
        let rise = w.b.dot(&[matte, specular], &ranges);
        let index = w.b.add(dark, rise);
        w.b.min(index, bright)
    }
}

fn add_light(w: &mut Writer, sum: Rgb, light: &Incidence, color: LightVector, scale: Value) -> Rgb {
    let color = w.read(StateVector::Light(light.light, color));
    [0, 1, 2].map(|channel| w.b.mul_add(color[channel], scale, sum[channel]))
}

fn incidence(w: &mut Writer, light: u8, state: LightState, eye: [Value; 3]) -> Incidence {
    let position = w.read(StateVector::Light(light, LightVector::Position));
    let mut towards = xyz(position);
    if state.positional {
        let place = w.b.zip(Op::FDiv, towards, [position[3]; 3]);
        towards = w.b.zip(Op::FSub, place, eye);
    }
    let square = w.b.dot(&towards, &towards);
    let inverse = w.inverse_length(square);
    let direction = towards.map(|component| w.b.mul(component, inverse));

    let mut strength = w.b.float(1.0);
    if state.attenuated {
        let [constant, linear, quadratic, _] = w.read(StateVector::Light(light, LightVector::Attenuation));
        let distance = w.b.mul(square, inverse);
        let varying = w.b.dot(&[linear, quadratic], &[distance, square]);
        let attenuation = w.b.add(varying, constant);
        strength = w.b.div(strength, attenuation);
    }
    if state.spot {
        let spot = w.read(StateVector::Light(light, LightVector::Spot));
        let [.., exponent] = w.read(StateVector::Light(light, LightVector::Attenuation));
        let backwards = w.direction(xyz(spot)).map(|component| w.b.neg(component));
        let cosine = w.b.dot(&direction, &backwards);
        let inside = w.b.op(Op::FLe, &[spot[3], cosine]);
        let falloff = w.b.op(Op::Pow, &[cosine, exponent]);
        let zero = w.b.float(0.0);
        let cone = w.b.select(inside, falloff, zero);
        strength = w.b.mul(strength, cone);
    }
    Incidence { light, strength, direction, positional: state.positional }
}
