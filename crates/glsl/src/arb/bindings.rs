//! The names of attributes, results and parameters.

use gl::limits;
use ir::{Source, Var, slot};
use stage::{LightVector, MaterialProperty, Matrix, StateVector};

use super::{Assembler, Result, Vector};
use crate::builtin::variables::attribute;
use crate::term::Emitter;

/// The first slot and the number of components. Others come from (0, 0, 0, 1).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Input(u32, u32);

impl Input {
    pub const FOG: Input = Input(slot::FOG, 1);

    pub fn load(self, emitter: &Emitter) -> Vector<'_> {
        [0, 1, 2, 3].map(|at| {
            if at < self.1 { emitter.node(Source::Input(self.0 + at), []) } else { emitter.float(f32::from(at == 3)) }
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Output {
    Vector(u32),
    /// The slot, and the one component that counts.
    Scalar(u32, usize),
}

impl Output {
    pub fn store(self, emitter: &Emitter, vector: &Vector) {
        match self {
            Output::Vector(first) => {
                (first..).zip(vector).for_each(|(slot, &term)| emitter.store(Var::output(slot), term))
            }
            Output::Scalar(slot, component) => emitter.store(Var::output(slot), vector[component]),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Parameter {
    Constant([u32; 4]),
    State(StateVector),
    Local(u32),
}

const COLORS: [&str; 5] = ["ambient", "diffuse", "specular", "emission", "shininess"];
const MATERIAL: [MaterialProperty; 5] = [
    MaterialProperty::Ambient,
    MaterialProperty::Diffuse,
    MaterialProperty::Specular,
    MaterialProperty::Emission,
    MaterialProperty::Shininess,
];

impl Assembler<'_> {
    /// The word that attribute bindings start with.
    pub(super) fn input_keyword(&self) -> &'static str {
        if self.is_vertex { "vertex" } else { "fragment" }
    }

    fn index(&mut self, limit: usize) -> Result<u32> {
        self.lexer.expect("[")?;
        let index = self.lexer.integer(limit)?;
        self.lexer.expect("]").map(|()| index)
    }

    pub(super) fn optional_index(&mut self, limit: usize) -> Result<u32> {
        if self.lexer.next == "[" { self.index(limit) } else { Ok(0) }
    }

    /// An index, or where `several` allows it two with `..` between.
    fn range(&mut self, limit: usize, several: bool) -> Result<std::ops::RangeInclusive<u32>> {
        self.lexer.expect("[")?;
        let first = self.lexer.integer(limit)?;
        let last = if several && self.lexer.eat("..") { self.lexer.integer(limit)? } else { first };
        self.lexer.require(first <= last, "a range must not end before it starts")?;
        self.lexer.expect("]").map(|()| first..=last)
    }

    fn face(&mut self) -> u8 {
        self.lexer.eat_member(&["front", "back"]).unwrap_or(0) as u8
    }

    /// How far the secondary colour lies from the primary one, if it is named.
    fn color_offset(&mut self) -> u32 {
        4 * self.lexer.eat_member(&["primary", "secondary"]).unwrap_or(0) as u32
    }

    pub(super) fn input_binding(&mut self) -> Result<Input> {
        let start = self.lexer;
        self.lexer.expect(self.input_keyword())?;
        let names = ["position", "color", "fogcoord", "texcoord", "normal", "attrib"];
        let input = match (self.is_vertex, names[self.lexer.member(&names[..if self.is_vertex { 6 } else { 4 }])?]) {
            (true, "position") => Input(attribute::POSITION, 4),
            (true, "color") => Input(attribute::COLOR + self.color_offset(), 4),
            (true, "fogcoord") => Input(attribute::FOG, 1),
            (true, "texcoord") => Input(attribute::texcoord(self.optional_index(limits::TEXTURE_UNITS)?), 4),
            (true, "normal") => Input(attribute::NORMAL, 3),
            (true, _) => Input(attribute::generic(self.index(limits::GENERIC_ATTRIBUTES)?), 4),
            (false, "position") => Input(slot::POSITION, 4),
            (false, "color") => Input(slot::COLOR + self.color_offset(), 4),
            (false, "fogcoord") => Input::FOG,
            (false, _) => Input(slot::TEXCOORD + 4 * self.optional_index(limits::TEXTURE_UNITS)?, 4),
        };
        // Conventional attributes are numbered as the generic ones that they may alias.
        let aliased =
            self.is_vertex && self.inputs.iter().any(|other| other.0.abs_diff(input.0) == attribute::generic(0));
        start.require(!aliased, "a program cannot bind both a conventional attribute and its generic alias")?;
        self.inputs.insert(input);
        Ok(input)
    }

    pub(super) fn output_binding(&mut self) -> Result<Output> {
        self.lexer.expect("result")?;
        if !self.is_vertex {
            return Ok(match self.lexer.member(&["color", "depth"])? {
                0 if self.options.draw_buffers => {
                    Output::Vector(slot::FRAG_DATA + 4 * self.optional_index(limits::DRAW_BUFFERS)?)
                }
                0 => Output::Vector(slot::FRAG_DATA),
                _ => Output::Scalar(slot::FRAG_DEPTH, 2),
            });
        }
        let names = ["position", "color", "fogcoord", "pointsize", "texcoord"];
        Ok(match names[self.lexer.member(&names)?] {
            "position" if self.options.position_invariant => {
                return self.lexer.fail("a position-invariant program has no `result.position`");
            }
            "position" => Output::Vector(slot::POSITION),
            "color" => Output::Vector([slot::COLOR, slot::BACK_COLOR][usize::from(self.face())] + self.color_offset()),
            "fogcoord" => Output::Scalar(slot::FOG, 0),
            "pointsize" => Output::Scalar(slot::POINT_SIZE, 0),
            _ => Output::Vector(slot::TEXCOORD + 4 * self.optional_index(limits::TEXTURE_UNITS)?),
        })
    }

    /// The vectors that one binding names, which is only one unless `several`.
    pub(super) fn parameter_binding(&mut self, several: bool) -> Result<Vec<Parameter>> {
        if self.lexer.eat("program") {
            let stage = self.stage();
            return Ok(match self.lexer.member(&["local", "env"])? {
                0 => self.range(limits::PROGRAM_LOCAL_PARAMETERS, several)?.map(Parameter::Local).collect(),
                _ => {
                    let range = self.range(limits::PROGRAM_ENV_PARAMETERS, several)?;
                    range.map(|index| Parameter::State(StateVector::ProgramEnv(stage, index as u16))).collect()
                }
            });
        }
        if !self.lexer.eat("state") {
            return Ok(vec![Parameter::Constant(self.constant()?.map(f32::to_bits))]);
        }
        if self.lexer.eat_member(&["matrix"]).is_some() {
            self.matrix(several)
        } else {
            Ok(vec![Parameter::State(self.state_vector()?)])
        }
    }

    fn constant(&mut self) -> Result<[f32; 4]> {
        if !self.lexer.eat("{") {
            return Ok([self.lexer.signed_float()?; 4]);
        }
        let mut vector = [self.lexer.signed_float()?, 0.0, 0.0, 1.0];
        for component in &mut vector[1..] {
            if self.lexer.eat(",") {
                *component = self.lexer.signed_float()?;
            }
        }
        self.lexer.expect("}").map(|()| vector)
    }

    fn matrix(&mut self, several: bool) -> Result<Vec<Parameter>> {
        let names = ["modelview", "projection", "mvp", "texture", "program"];
        let matrix = match names[self.lexer.member(&names)?] {
            "modelview" => self.optional_index(1).map(|_| Matrix::Modelview)?,
            "projection" => Matrix::Projection,
            "mvp" => Matrix::ModelviewProjection,
            "texture" => Matrix::Texture(self.optional_index(limits::TEXTURE_UNITS)? as u8),
            _ => Matrix::Program(self.index(limits::PROGRAM_MATRICES)? as u8),
        };
        let modifier = self.lexer.eat_member(&["inverse", "transpose", "invtrans"]);
        let (inverse, transpose) = (matches!(modifier, Some(0 | 2)), matches!(modifier, Some(1 | 2)));
        let rows = if several && self.lexer.next != "." {
            0..=3
        } else {
            self.lexer.member(&["row"]).and_then(|_| self.range(4, several))?
        };
        Ok(rows.map(|row| Parameter::State(StateVector::Row { matrix, inverse, transpose, row: row as u8 })).collect())
    }

    fn state_vector(&mut self) -> Result<StateVector> {
        use StateVector::*;
        let names: &[&str] = match self.is_vertex {
            true => &["material", "light", "lightmodel", "lightprod", "fog", "matrix", "texgen", "clip", "point"],
            false => &["material", "light", "lightmodel", "lightprod", "fog", "matrix", "texenv", "depth"],
        };
        Ok(match names[self.lexer.member(names)?] {
            "material" => Material { face: self.face(), vector: MATERIAL[self.lexer.member(&COLORS)?] },
            "light" => Light(self.index(limits::LIGHTS)? as u8, self.light_vector()?),
            "lightmodel" if self.lexer.eat_member(&["ambient"]).is_some() => LightModelAmbient,
            "lightmodel" => {
                let face = self.face();
                self.lexer.member(&["scenecolor"]).map(|_| SceneColor { face })?
            }
            "lightprod" => {
                let (light, face) = (self.index(limits::LIGHTS)? as u8, self.face());
                LightProduct { light, face, vector: MATERIAL[self.lexer.member(&COLORS[..3])?] }
            }
            "fog" => [FogColor, FogParameters][self.lexer.member(&["color", "params"])?],
            "texgen" => TexGenPlane {
                unit: self.optional_index(limits::TEXTURE_UNITS)? as u8,
                eye: self.lexer.member(&["eye", "object"])? == 0,
                coordinate: self.lexer.member(&["s", "t", "r", "q"])? as u8,
            },
            "clip" => {
                let plane = self.index(limits::CLIP_PLANES)? as u8;
                self.lexer.member(&["plane"]).map(|_| ClipPlane(plane))?
            }
            "point" => [PointSize, PointAttenuation][self.lexer.member(&["size", "attenuation"])?],
            "texenv" => {
                let unit = self.optional_index(limits::TEXTURE_UNITS)? as u8;
                self.lexer.member(&["color"]).map(|_| TextureEnvColor(unit))?
            }
            _ => self.lexer.member(&["range"]).map(|_| DepthRange)?,
        })
    }

    fn light_vector(&mut self) -> Result<LightVector> {
        use LightVector::*;
        let index =
            self.lexer.member(&["ambient", "diffuse", "specular", "position", "attenuation", "half", "spot"])?;
        let vector = [Ambient, Diffuse, Specular, Position, Attenuation, HalfVector, Spot][index];
        if vector == Spot {
            self.lexer.member(&["direction"])?;
        }
        Ok(vector)
    }
}
