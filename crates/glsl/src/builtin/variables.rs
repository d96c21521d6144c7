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

#[derive(Clone, Copy, Debug)]
pub enum BuiltinValue {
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

/// The name, where it exists, the type of an element, the length if it is an array, and the first slot.
type Row = (&'static str, Gate, Shape, Option<u32>, u32);

/// The outputs of vertex and geometry shaders that make up `gl_PerVertex`, and so the members of `gl_in`.
const PER_VERTEX: &[Row] = &[
    ("gl_Position", Gate::ALWAYS, VEC4, None, slot::POSITION),
    ("gl_PointSize", Gate::ALWAYS, FLOAT, None, slot::POINT_SIZE),
    ("gl_ClipDistance", Gate::since(130, NEVER), FLOAT, Some(UNSIZED), slot::CLIP_DISTANCE),
    ("gl_ClipVertex", Gate::LEGACY, VEC4, None, slot::CLIP_VERTEX),
    ("gl_FrontColor", Gate::LEGACY, VEC4, None, slot::COLOR),
    ("gl_BackColor", Gate::LEGACY, VEC4, None, slot::BACK_COLOR),
    ("gl_FrontSecondaryColor", Gate::LEGACY, VEC4, None, slot::SECONDARY_COLOR),
    ("gl_BackSecondaryColor", Gate::LEGACY, VEC4, None, slot::BACK_SECONDARY_COLOR),
    ("gl_TexCoord", Gate::LEGACY, VEC4, Some(UNSIZED), slot::TEXCOORD),
    ("gl_FogFragCoord", Gate::LEGACY, FLOAT, None, slot::FOG),
];

const INPUTS: &[Row] = &[
    ("gl_Vertex", ATTRIBUTE, VEC4, None, attribute::POSITION),
    ("gl_Normal", ATTRIBUTE, Base::Float.vector(3), None, attribute::NORMAL),
    ("gl_Color", ATTRIBUTE, VEC4, None, attribute::COLOR),
    ("gl_SecondaryColor", ATTRIBUTE, VEC4, None, attribute::SECONDARY_COLOR),
    ("gl_FogCoord", ATTRIBUTE, FLOAT, None, attribute::FOG),
    ("gl_MultiTexCoord0", ATTRIBUTE, VEC4, None, attribute::texcoord(0)),
    ("gl_MultiTexCoord1", ATTRIBUTE, VEC4, None, attribute::texcoord(1)),
    ("gl_MultiTexCoord2", ATTRIBUTE, VEC4, None, attribute::texcoord(2)),
    ("gl_MultiTexCoord3", ATTRIBUTE, VEC4, None, attribute::texcoord(3)),
    ("gl_MultiTexCoord4", ATTRIBUTE, VEC4, None, attribute::texcoord(4)),
    ("gl_MultiTexCoord5", ATTRIBUTE, VEC4, None, attribute::texcoord(5)),
    ("gl_MultiTexCoord6", ATTRIBUTE, VEC4, None, attribute::texcoord(6)),
    ("gl_MultiTexCoord7", ATTRIBUTE, VEC4, None, attribute::texcoord(7)),
    ("gl_VertexID", Gate::V130.only(Vertex), INT, None, slot::VERTEX_ID),
    ("gl_InstanceID", INSTANCING.only(Vertex), INT, None, slot::INSTANCE_ID),
    ("gl_InstanceIDARB", Gate::extension(Extension::ARB_draw_instanced).only(Vertex), INT, None, slot::INSTANCE_ID),
    ("gl_PrimitiveIDIn", V150.only(Geometry), INT, None, slot::PRIMITIVE_ID),
    ("gl_FragCoord", Gate::ALWAYS.only(Fragment), VEC4, None, slot::POSITION),
    ("gl_FrontFacing", Gate::ALWAYS.only(Fragment), Base::Bool.vector(1), None, slot::FRONT_FACING),
    ("gl_PointCoord", POINT_COORD.only(Fragment), Base::Float.vector(2), None, slot::POINT_COORD),
    ("gl_PrimitiveID", V150.only(Fragment), INT, None, slot::PRIMITIVE_ID),
    ("gl_ClipDistance", Gate::since(130, NEVER).only(Fragment), FLOAT, Some(UNSIZED), slot::CLIP_DISTANCE),
    ("gl_Color", VARYING, VEC4, None, slot::COLOR),
    ("gl_SecondaryColor", VARYING, VEC4, None, slot::SECONDARY_COLOR),
    ("gl_TexCoord", VARYING, VEC4, Some(UNSIZED), slot::TEXCOORD),
    ("gl_FogFragCoord", VARYING, FLOAT, None, slot::FOG),
];

const OUTPUTS: &[Row] = &[
    ("gl_PrimitiveID", V150.only(Geometry), INT, None, slot::PRIMITIVE_ID),
    ("gl_Layer", V150.only(Geometry), INT, None, slot::LAYER),
    ("gl_FragColor", Gate::DEPRECATED.only(Fragment), VEC4, None, slot::FRAG_DATA),
    ("gl_FragData", Gate::DEPRECATED.only(Fragment), VEC4, Some(DRAW_BUFFERS as u32), slot::FRAG_DATA),
    ("gl_FragDepth", Gate::since(110, 300).only(Fragment), FLOAT, None, slot::FRAG_DEPTH),
];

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

fn from_row(&(name, _, shape, length, first): &Row, storage: Storage) -> Variable {
    let ty = length.map_or(shape.into(), |length| Type::from(shape).array(length));
    let interpolation = if shape.base == Base::Float { Interpolation::Default } else { Interpolation::Flat };
    Variable { builtin: Some(BuiltinValue::Slot(first)), interpolation, ..Variable::new(name.into(), ty, storage) }
}

/// The members of `gl_PerVertex`, as inputs or outputs.
pub fn per_vertex(dialect: &Dialect, storage: Storage) -> Vec<Variable> {
    PER_VERTEX.iter().filter(|row| dialect.has(row.1)).map(|row| from_row(row, storage)).collect()
}

pub fn is_per_vertex(name: &str) -> bool {
    PER_VERTEX.iter().any(|row| row.0 == name)
}

/// The variable of this name. The error holds the gate of one that other dialects have.
pub fn find(name: &str, dialect: &Dialect) -> Result<Variable, Option<Gate>> {
    let mut closed = None;
    let mut passes = |gate: Gate| {
        closed = Some(gate);
        dialect.has(gate)
    };
    if let Some(row) = PER_VERTEX.iter().find(|row| row.0 == name && passes(row.1.except(Fragment))) {
        return Ok(from_row(row, Out));
    }
    for (rows, storage) in [(INPUTS, In), (OUTPUTS, Out)] {
        if let Some(row) = rows.iter().find(|row| row.0 == name && passes(row.1)) {
            return Ok(from_row(row, storage));
        }
    }
    if let Some((.., value)) = CONSTANTS.iter().find(|row| row.0 == name && passes(row.1)) {
        let variable = Variable::new(name.into(), Type::INT, Storage::Global);
        return Ok(Variable {
            builtin: Some(BuiltinValue::Constant),
            read_only: true,
            constant: Some(Arc::new([*value as u32])),
            ..variable
        });
    }
    match StateUniform::find(name) {
        Some((gate, state)) if passes(gate) => Ok(Variable {
            builtin: Some(BuiltinValue::State(state)),
            ..Variable::new(name.into(), state.ty(), Storage::Uniform)
        }),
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
