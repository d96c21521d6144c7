//! Built-in inputs, outputs and constants.

use std::sync::Arc;

use gl::Extension;
use ir::Stage::{Fragment, Geometry, Vertex};
use ir::{Interpolation, slot};

use super::StateUniform;
use crate::dialect::{Dialect, Gate, NEVER};
use crate::module::Storage::{self, In, Out};
use crate::module::Variable;
use crate::types::{Base, Shape, Type, UNSIZED};
use gl::limits::*;

/// Where a built-in variable gets its value, or puts it.
#[derive(Clone, Copy, Debug)]
pub enum BuiltinValue {
    /// It is in [`Variable::constant`].
    Constant,
    /// The slot of its first scalar, in the first vertex.
    Slot(u32),
    State(StateUniform),
}

/// The slots of the conventional vertex attributes. Generic attributes follow them.
pub mod attribute {
    use ir::slot::attribute;

    pub const POSITION: u32 = attribute(0, 0);
    pub const NORMAL: u32 = attribute(2, 0);
    pub const COLOR: u32 = attribute(3, 0);
    pub const SECONDARY_COLOR: u32 = attribute(4, 0);
    pub const FOG: u32 = attribute(5, 0);

    pub const fn texcoord(set: u32) -> u32 {
        attribute(8 + set, 0)
    }

    pub const fn generic(index: u32) -> u32 {
        attribute(16 + index, 0)
    }
}

/// The slots between stages have room for what the API promises.
const _: () = assert!(CLIP_PLANES <= slot::CLIP_DISTANCES as usize && VARYING_COMPONENTS <= slot::GENERICS as usize);

const FLOAT: Shape = Base::Float.vector(1);
const INT: Shape = Base::Int.vector(1);
const VEC4: Shape = Base::Float.vector(4);
const V150: Gate = Gate::V150;
const ATTRIBUTE: Gate = Gate::LEGACY.only(Vertex);
const VARYING: Gate = Gate::LEGACY.only(Fragment);
const INSTANCING: Gate = Gate::V140.or(Extension::ARB_draw_instanced).or(Extension::EXT_draw_instanced);
const POINT_COORD: Gate = Gate::since(120, 100).tolerated_in(Gate::ALWAYS);
const ES2: Gate = Gate::since(410, 100);

/// A built-in input or output.
struct Row {
    name: &'static str,
    gate: Gate,
    /// Of one element.
    shape: Shape,
    /// Present if it is an array.
    length: Option<u32>,
    first_slot: u32,
}

const fn row(name: &'static str, gate: Gate, shape: Shape, length: Option<u32>, first_slot: u32) -> Row {
    Row { name, gate, shape, length, first_slot }
}

/// The outputs of vertex and geometry shaders that make up `gl_PerVertex`, and so the members of `gl_in`.
const PER_VERTEX: &[Row] = &[
    row("gl_Position", Gate::ALWAYS, VEC4, None, slot::POSITION),
    row("gl_PointSize", Gate::ALWAYS, FLOAT, None, slot::POINT_SIZE),
    row("gl_ClipDistance", Gate::since(130, NEVER), FLOAT, Some(UNSIZED), slot::CLIP_DISTANCE),
    row("gl_ClipVertex", Gate::LEGACY, VEC4, None, slot::CLIP_VERTEX),
    row("gl_FrontColor", Gate::LEGACY, VEC4, None, slot::COLOR),
    row("gl_BackColor", Gate::LEGACY, VEC4, None, slot::BACK_COLOR),
    row("gl_FrontSecondaryColor", Gate::LEGACY, VEC4, None, slot::SECONDARY_COLOR),
    row("gl_BackSecondaryColor", Gate::LEGACY, VEC4, None, slot::BACK_SECONDARY_COLOR),
    row("gl_TexCoord", Gate::LEGACY, VEC4, Some(UNSIZED), slot::TEXCOORD),
    row("gl_FogFragCoord", Gate::LEGACY, FLOAT, None, slot::FOG),
];

const INPUTS: &[Row] = &[
    row("gl_Vertex", ATTRIBUTE, VEC4, None, attribute::POSITION),
    row("gl_Normal", ATTRIBUTE, Base::Float.vector(3), None, attribute::NORMAL),
    row("gl_Color", ATTRIBUTE, VEC4, None, attribute::COLOR),
    row("gl_SecondaryColor", ATTRIBUTE, VEC4, None, attribute::SECONDARY_COLOR),
    row("gl_FogCoord", ATTRIBUTE, FLOAT, None, attribute::FOG),
    row("gl_MultiTexCoord0", ATTRIBUTE, VEC4, None, attribute::texcoord(0)),
    row("gl_MultiTexCoord1", ATTRIBUTE, VEC4, None, attribute::texcoord(1)),
    row("gl_MultiTexCoord2", ATTRIBUTE, VEC4, None, attribute::texcoord(2)),
    row("gl_MultiTexCoord3", ATTRIBUTE, VEC4, None, attribute::texcoord(3)),
    row("gl_MultiTexCoord4", ATTRIBUTE, VEC4, None, attribute::texcoord(4)),
    row("gl_MultiTexCoord5", ATTRIBUTE, VEC4, None, attribute::texcoord(5)),
    row("gl_MultiTexCoord6", ATTRIBUTE, VEC4, None, attribute::texcoord(6)),
    row("gl_MultiTexCoord7", ATTRIBUTE, VEC4, None, attribute::texcoord(7)),
    row("gl_VertexID", Gate::V130.only(Vertex), INT, None, slot::VERTEX_ID),
    row("gl_InstanceID", INSTANCING.only(Vertex), INT, None, slot::INSTANCE_ID),
    row("gl_InstanceIDARB", Gate::extension(Extension::ARB_draw_instanced).only(Vertex), INT, None, slot::INSTANCE_ID),
    row("gl_PrimitiveIDIn", V150.only(Geometry), INT, None, slot::PRIMITIVE_ID),
    row("gl_FragCoord", Gate::ALWAYS.only(Fragment), VEC4, None, slot::POSITION),
    row("gl_FrontFacing", Gate::ALWAYS.only(Fragment), Base::Bool.vector(1), None, slot::FRONT_FACING),
    row("gl_PointCoord", POINT_COORD.only(Fragment), Base::Float.vector(2), None, slot::POINT_COORD),
    row("gl_PrimitiveID", V150.only(Fragment), INT, None, slot::PRIMITIVE_ID),
    row("gl_ClipDistance", Gate::since(130, NEVER).only(Fragment), FLOAT, Some(UNSIZED), slot::CLIP_DISTANCE),
    row("gl_Color", VARYING, VEC4, None, slot::COLOR),
    row("gl_SecondaryColor", VARYING, VEC4, None, slot::SECONDARY_COLOR),
    row("gl_TexCoord", VARYING, VEC4, Some(UNSIZED), slot::TEXCOORD),
    row("gl_FogFragCoord", VARYING, FLOAT, None, slot::FOG),
];

const OUTPUTS: &[Row] = &[
    row("gl_PrimitiveID", V150.only(Geometry), INT, None, slot::PRIMITIVE_ID),
    row("gl_Layer", V150.only(Geometry), INT, None, slot::LAYER),
    row("gl_FragColor", Gate::DEPRECATED.only(Fragment), VEC4, None, slot::FRAG_DATA),
    row("gl_FragData", Gate::DEPRECATED.only(Fragment), VEC4, Some(DRAW_BUFFERS as u32), slot::FRAG_DATA),
    row("gl_FragDepth", Gate::since(110, 300).only(Fragment), FLOAT, None, slot::FRAG_DEPTH),
];

/// The name, the gate and the value of each constant (section 7.4 of GLSL 3.30).
const CONSTANTS: &[(&str, Gate, usize)] = &[
    ("gl_MaxLights", Gate::LEGACY, LIGHTS),
    ("gl_MaxClipPlanes", Gate::LEGACY, CLIP_PLANES),
    ("gl_MaxTextureUnits", Gate::LEGACY, TEXTURE_UNITS),
    ("gl_MaxTextureCoords", Gate::LEGACY, TEXTURE_UNITS),
    ("gl_MaxVertexAttribs", Gate::ALWAYS, GENERIC_ATTRIBUTES),
    ("gl_MaxVertexTextureImageUnits", Gate::ALWAYS, IMAGE_UNITS_PER_STAGE),
    ("gl_MaxCombinedTextureImageUnits", Gate::ALWAYS, COMBINED_IMAGE_UNITS),
    ("gl_MaxTextureImageUnits", Gate::ALWAYS, IMAGE_UNITS_PER_STAGE),
    ("gl_MaxDrawBuffers", Gate::ALWAYS, DRAW_BUFFERS),
    ("gl_MaxVertexUniformComponents", Gate::DESKTOP, UNIFORM_COMPONENTS),
    ("gl_MaxFragmentUniformComponents", Gate::DESKTOP, UNIFORM_COMPONENTS),
    ("gl_MaxVaryingFloats", Gate::DESKTOP, VARYING_COMPONENTS),
    ("gl_MaxVertexUniformVectors", ES2, UNIFORM_COMPONENTS / 4),
    ("gl_MaxFragmentUniformVectors", ES2, UNIFORM_COMPONENTS / 4),
    ("gl_MaxVaryingVectors", ES2, VARYING_COMPONENTS / 4),
    ("gl_MaxClipDistances", Gate::since(130, NEVER), CLIP_PLANES),
    ("gl_MaxVaryingComponents", Gate::since(130, NEVER), VARYING_COMPONENTS),
    // Its low 32 bits, which are all that is kept, are the negative number.
    ("gl_MinProgramTexelOffset", Gate::V130, MIN_TEXEL_OFFSET as usize),
    ("gl_MaxProgramTexelOffset", Gate::V130, MAX_TEXEL_OFFSET as usize),
    ("gl_MaxVertexOutputComponents", V150, VARYING_COMPONENTS),
    ("gl_MaxGeometryInputComponents", V150, VARYING_COMPONENTS),
    ("gl_MaxGeometryOutputComponents", V150, VARYING_COMPONENTS),
    ("gl_MaxFragmentInputComponents", V150, VARYING_COMPONENTS),
    ("gl_MaxGeometryVaryingComponents", V150, VARYING_COMPONENTS),
    ("gl_MaxGeometryTextureImageUnits", V150, IMAGE_UNITS_PER_STAGE),
    ("gl_MaxGeometryOutputVertices", V150, GEOMETRY_OUTPUT_VERTICES),
    ("gl_MaxGeometryTotalOutputComponents", V150, GEOMETRY_TOTAL_OUTPUT_COMPONENTS),
    ("gl_MaxGeometryUniformComponents", V150, UNIFORM_COMPONENTS),
];

impl Row {
    fn variable(&self, storage: Storage) -> Variable {
        let element = Type::from(self.shape);
        let ty = match self.length {
            Some(length) => element.array(length),
            None => element,
        };
        let mut variable = Variable::new(self.name.into(), ty, storage);
        variable.builtin = Some(BuiltinValue::Slot(self.first_slot));
        if self.shape.base != Base::Float {
            variable.interpolation = Interpolation::Flat;
        }
        variable
    }
}

/// The members of `gl_PerVertex`, as inputs or outputs.
pub fn per_vertex(dialect: &Dialect, storage: Storage) -> Vec<Variable> {
    PER_VERTEX.iter().filter(|row| dialect.has(row.gate)).map(|row| row.variable(storage)).collect()
}

pub fn is_per_vertex(name: &str) -> bool {
    PER_VERTEX.iter().any(|row| row.name == name)
}

/// The variable of this name. The error holds the gate of one that other dialects have.
pub fn find(name: &str, dialect: &Dialect) -> Result<Variable, Option<Gate>> {
    // A name may have several rows, such as `gl_Color` for each stage. The last that shuts it out is the error.
    let mut closed = None;
    let mut passes = |gate: Gate| {
        closed = Some(gate);
        dialect.has(gate)
    };
    if let Some(row) = PER_VERTEX.iter().find(|row| row.name == name && passes(row.gate.except(Fragment))) {
        return Ok(row.variable(Out));
    }
    for (rows, storage) in [(INPUTS, In), (OUTPUTS, Out)] {
        if let Some(row) = rows.iter().find(|row| row.name == name && passes(row.gate)) {
            return Ok(row.variable(storage));
        }
    }
    if let Some(&(.., value)) = CONSTANTS.iter().find(|&&(known, gate, _)| known == name && passes(gate)) {
        let mut variable = Variable::new(name.into(), Type::INT, Storage::Global);
        variable.builtin = Some(BuiltinValue::Constant);
        variable.read_only = true;
        variable.constant = Some(Arc::new([value as u32]));
        return Ok(variable);
    }
    match StateUniform::find(name) {
        Some((gate, state)) if passes(gate) => {
            let mut variable = Variable::new(name.into(), state.ty(), Storage::Uniform);
            variable.builtin = Some(BuiltinValue::State(state));
            Ok(variable)
        }
        _ => Err(closed),
    }
}

/// For a built-in array with no size of its own: the most that it may have, and the name of that limit.
pub fn longest(name: &str) -> Option<(u32, &'static str)> {
    match name {
        "gl_TexCoord" => Some((TEXTURE_UNITS as u32, "gl_MaxTextureCoords")),
        "gl_ClipDistance" => Some((CLIP_PLANES as u32, "gl_MaxClipDistances")),
        _ => None,
    }
}
