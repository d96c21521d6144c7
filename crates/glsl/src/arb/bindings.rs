//! The names of attributes, results and parameters.

use gl::limits;
use ir::{Source, Var, slot};
use stage::{LightVector, MaterialProperty, Matrix, StateVector};

use super::{Assembler, Result, Vector};
use crate::builtin::variables::attribute;
use crate::term::Emitter;

/// An attribute of a vertex or a fragment.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Input {
    first_slot: u32,
    /// The components after these come from (0, 0, 0, 1).
    components: u32,
}

impl Input {
    pub const FOG: Input = Input { first_slot: slot::FOG, components: 1 };

    fn vector(first_slot: u32) -> Input {
        Input { first_slot, components: 4 }
    }

    pub fn load(self, emitter: &Emitter) -> Vector<'_> {
        [0, 1, 2, 3].map(|component| match component {
            _ if component < self.components => emitter.node(Source::Input(self.first_slot + component), []),
            3 => emitter.float(1.0),
            _ => emitter.float(0.0),
        })
    }
}

/// A result.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Output {
    /// Its first slot.
    Vector(u32),
    /// Only one component of the register counts.
    Scalar { slot: u32, component: usize },
}

impl Output {
    pub fn store(self, emitter: &Emitter, vector: &Vector) {
        match self {
            Output::Vector(first) => {
                for (slot, &term) in (first..).zip(vector) {
                    emitter.store(Var::output(slot), term);
                }
            }
            Output::Scalar { slot, component } => emitter.store(Var::output(slot), vector[component]),
        }
    }
}

/// A vector that is the same throughout a draw.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Parameter {
    /// The bits of four floats.
    Constant([u32; 4]),
    /// This includes `program.env`, which belongs to the context.
    State(StateVector),
    /// `program.local` with this index.
    Local(u32),
}

const MATERIAL_PROPERTIES: [(&str, MaterialProperty); 5] = [
    ("ambient", MaterialProperty::Ambient),
    ("diffuse", MaterialProperty::Diffuse),
    ("specular", MaterialProperty::Specular),
    ("emission", MaterialProperty::Emission),
    ("shininess", MaterialProperty::Shininess),
];

const LIGHT_VECTORS: [(&str, LightVector); 7] = [
    ("ambient", LightVector::Ambient),
    ("diffuse", LightVector::Diffuse),
    ("specular", LightVector::Specular),
    ("position", LightVector::Position),
    ("attenuation", LightVector::Attenuation),
    ("half", LightVector::HalfVector),
    ("spot", LightVector::Spot),
];

impl Assembler<'_> {
    /// The word that attribute bindings start with.
    pub(super) fn input_keyword(&self) -> &'static str {
        if self.is_vertex { "vertex" } else { "fragment" }
    }

    /// An integer below `limit`, in brackets.
    fn index(&mut self, limit: usize) -> Result<u32> {
        self.lexer.expect("[")?;
        let index = self.lexer.integer(limit)?;
        self.lexer.expect("]")?;
        Ok(index)
    }

    /// The same, or 0 if there are no brackets.
    pub(super) fn optional_index(&mut self, limit: usize) -> Result<u32> {
        if self.lexer.next == "[" { self.index(limit) } else { Ok(0) }
    }

    fn texture_unit(&mut self) -> Result<u32> {
        self.optional_index(limits::TEXTURE_UNITS)
    }

    /// An index, or where `several` allows it two with `..` between.
    fn range(&mut self, limit: usize, several: bool) -> Result<std::ops::RangeInclusive<u32>> {
        self.lexer.expect("[")?;
        let first = self.lexer.integer(limit)?;
        let last = if several && self.lexer.eat("..") { self.lexer.integer(limit)? } else { first };
        self.lexer.require(first <= last, "a range must not end before it starts")?;
        self.lexer.expect("]")?;
        Ok(first..=last)
    }

    /// The face as a [`StateVector`] has it. It is the front unless one is named.
    fn face(&mut self) -> u8 {
        self.lexer.eat_member(&[("front", 0), ("back", 1)]).unwrap_or(0)
    }

    /// How many slots the colour that is named lies past the primary one.
    fn color_offset(&mut self) -> u32 {
        self.lexer.eat_member(&[("primary", 0), ("secondary", 4)]).unwrap_or(0)
    }

    pub(super) fn input_binding(&mut self) -> Result<Input> {
        let start = self.lexer;
        self.lexer.expect(self.input_keyword())?;
        let input = if self.is_vertex { self.vertex_attribute()? } else { self.fragment_attribute()? };
        // Conventional attributes are numbered as the generic ones that they may alias, so the two of a pair are always
        // the same distance apart.
        let is_alias = |other: &Input| other.first_slot.abs_diff(input.first_slot) == attribute::generic(0);
        let aliased = self.is_vertex && self.inputs.iter().any(is_alias);
        start.require(!aliased, "a program cannot bind both a conventional attribute and its generic alias")?;
        self.inputs.insert(input);
        Ok(input)
    }

    fn vertex_attribute(&mut self) -> Result<Input> {
        Ok(match self.lexer.member_word(&["position", "color", "fogcoord", "texcoord", "normal", "attrib"])? {
            "position" => Input::vector(attribute::POSITION),
            "color" => Input::vector(attribute::COLOR + self.color_offset()),
            "fogcoord" => Input { first_slot: attribute::FOG, components: 1 },
            "texcoord" => Input::vector(attribute::texcoord(self.texture_unit()?)),
            "normal" => Input { first_slot: attribute::NORMAL, components: 3 },
            _ => Input::vector(attribute::generic(self.index(limits::GENERIC_ATTRIBUTES)?)),
        })
    }

    fn fragment_attribute(&mut self) -> Result<Input> {
        Ok(match self.lexer.member_word(&["position", "color", "fogcoord", "texcoord"])? {
            "position" => Input::vector(slot::POSITION),
            "color" => Input::vector(slot::COLOR + self.color_offset()),
            "fogcoord" => Input::FOG,
            _ => Input::vector(slot::TEXCOORD + 4 * self.texture_unit()?),
        })
    }

    pub(super) fn output_binding(&mut self) -> Result<Output> {
        self.lexer.expect("result")?;
        if self.is_vertex { self.vertex_result() } else { self.fragment_result() }
    }

    fn vertex_result(&mut self) -> Result<Output> {
        Ok(match self.lexer.member_word(&["position", "color", "fogcoord", "pointsize", "texcoord"])? {
            "position" if self.options.position_invariant => {
                return self.lexer.fail("a position-invariant program has no `result.position`");
            }
            "position" => Output::Vector(slot::POSITION),
            "color" => {
                let primary = if self.face() == 0 { slot::COLOR } else { slot::BACK_COLOR };
                Output::Vector(primary + self.color_offset())
            }
            "fogcoord" => Output::Scalar { slot: slot::FOG, component: 0 },
            "pointsize" => Output::Scalar { slot: slot::POINT_SIZE, component: 0 },
            _ => Output::Vector(slot::TEXCOORD + 4 * self.texture_unit()?),
        })
    }

    fn fragment_result(&mut self) -> Result<Output> {
        Ok(match self.lexer.member_word(&["color", "depth"])? {
            "color" if self.options.draw_buffers => {
                Output::Vector(slot::FRAG_DATA + 4 * self.optional_index(limits::DRAW_BUFFERS)?)
            }
            "color" => Output::Vector(slot::FRAG_DATA),
            // The depth is in z.
            _ => Output::Scalar { slot: slot::FRAG_DEPTH, component: 2 },
        })
    }

    /// The vectors that one binding names, which is only one unless `several`.
    pub(super) fn parameter_binding(&mut self, several: bool) -> Result<Vec<Parameter>> {
        if self.lexer.eat("program") {
            self.program_parameters(several)
        } else if !self.lexer.eat("state") {
            Ok(vec![Parameter::Constant(self.constant()?.map(f32::to_bits))])
        } else if self.lexer.eat_member_word("matrix") {
            self.matrix_rows(several)
        } else {
            Ok(vec![Parameter::State(self.state_vector()?)])
        }
    }

    fn program_parameters(&mut self, several: bool) -> Result<Vec<Parameter>> {
        if self.lexer.member_word(&["local", "env"])? == "local" {
            return Ok(self.range(limits::PROGRAM_LOCAL_PARAMETERS, several)?.map(Parameter::Local).collect());
        }
        let stage = self.stage();
        let range = self.range(limits::PROGRAM_ENV_PARAMETERS, several)?;
        Ok(range.map(|index| Parameter::State(StateVector::ProgramEnv(stage, index as u16))).collect())
    }

    /// `2` is (2, 2, 2, 2), and `{2}` is (2, 0, 0, 1).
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
        self.lexer.expect("}")?;
        Ok(vector)
    }

    /// What follows `state.matrix`, such as `.mvp.inverse.row[1..2]`.
    fn matrix_rows(&mut self, several: bool) -> Result<Vec<Parameter>> {
        let matrix = match self.lexer.member_word(&["modelview", "projection", "mvp", "texture", "program"])? {
            "modelview" => {
                // Without vertex blending there is only one.
                self.optional_index(1)?;
                Matrix::Modelview
            }
            "projection" => Matrix::Projection,
            "mvp" => Matrix::ModelviewProjection,
            "texture" => Matrix::Texture(self.texture_unit()? as u8),
            _ => Matrix::Program(self.index(limits::PROGRAM_MATRICES)? as u8),
        };
        let modifiers = [("inverse", (true, false)), ("transpose", (false, true)), ("invtrans", (true, true))];
        let (inverse, transpose) = self.lexer.eat_member(&modifiers).unwrap_or_default();
        let rows = if several && self.lexer.next != "." {
            0..=3
        } else {
            self.lexer.member_word(&["row"])?;
            self.range(4, several)?
        };
        Ok(rows.map(|row| Parameter::State(StateVector::Row { matrix, inverse, transpose, row: row as u8 })).collect())
    }

    /// What follows `state`, other than a matrix.
    fn state_vector(&mut self) -> Result<StateVector> {
        use StateVector::*;
        let words: &[&str] = match self.is_vertex {
            true => &["material", "light", "lightmodel", "lightprod", "fog", "matrix", "texgen", "clip", "point"],
            false => &["material", "light", "lightmodel", "lightprod", "fog", "matrix", "texenv", "depth"],
        };
        Ok(match self.lexer.member_word(words)? {
            "material" => Material { face: self.face(), vector: self.lexer.member(&MATERIAL_PROPERTIES)? },
            "light" => {
                let light = self.index(limits::LIGHTS)? as u8;
                let vector = self.lexer.member(&LIGHT_VECTORS)?;
                if vector == LightVector::Spot {
                    self.lexer.member_word(&["direction"])?;
                }
                Light(light, vector)
            }
            "lightmodel" if self.lexer.eat_member_word("ambient") => LightModelAmbient,
            "lightmodel" => {
                let face = self.face();
                self.lexer.member(&[("scenecolor", SceneColor { face })])?
            }
            "lightprod" => LightProduct {
                light: self.index(limits::LIGHTS)? as u8,
                face: self.face(),
                vector: self.lexer.member(&MATERIAL_PROPERTIES[..3])?,
            },
            "fog" => self.lexer.member(&[("color", FogColor), ("params", FogParameters)])?,
            "texgen" => TexGenPlane {
                unit: self.texture_unit()? as u8,
                eye: self.lexer.member(&[("eye", true), ("object", false)])?,
                coordinate: self.lexer.member(&[("s", 0), ("t", 1), ("r", 2), ("q", 3)])?,
            },
            "clip" => {
                let plane = self.index(limits::CLIP_PLANES)? as u8;
                self.lexer.member(&[("plane", ClipPlane(plane))])?
            }
            "point" => self.lexer.member(&[("size", PointSize), ("attenuation", PointAttenuation)])?,
            "texenv" => {
                let unit = self.texture_unit()? as u8;
                self.lexer.member(&[("color", TextureEnvColor(unit))])?
            }
            _ => self.lexer.member(&[("range", DepthRange)])?,
        })
    }
}
