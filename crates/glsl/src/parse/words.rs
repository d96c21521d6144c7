//! Which words are keywords, types or reserved in a dialect (section 3.6 of each version of GLSL).

use gl::Extension;
use ir::TextureKind::*;

use crate::builtin::StateUniform;
use crate::dialect::{Dialect, Gate, NEVER};
use crate::types::{Base, Sampler, Shape, TEXTURE_KINDS, Type};

#[derive(Clone, Debug, PartialEq)]
pub enum WordClass {
    Identifier,
    Keyword,
    Type(Type),
    Reserved,
}

/// What a word is in every dialect. In those that neither have it nor reserve it, it is an identifier.
struct Meaning {
    class: WordClass,
    /// The dialects in which it has that class.
    gate: Gate,
    /// The others in which it is an error to use it.
    reserved: Gate,
}

const NOWHERE: Gate = Gate::NOWHERE;

pub fn classify(text: &str, dialect: &Dialect) -> WordClass {
    match meaning(text) {
        Some(meaning) if dialect.has(meaning.gate) => meaning.class,
        Some(meaning) if dialect.has(meaning.reserved) => WordClass::Reserved,
        _ => WordClass::Identifier,
    }
}

/// The dialects in which a word is a keyword or a type, for a message to a shader that is not in one.
pub fn gate(text: &str) -> Option<Gate> {
    meaning(text).filter(|meaning| meaning.class != WordClass::Reserved).map(|meaning| meaning.gate)
}

fn meaning(text: &str) -> Option<Meaning> {
    let keyword = |gate, reserved| Some(Meaning { class: WordClass::Keyword, gate, reserved });
    let reserved = |gate| Some(Meaning { class: WordClass::Reserved, gate, reserved: NOWHERE });
    match text {
        "attribute" | "const" | "uniform" | "varying" | "in" | "out" | "inout" | "struct" | "true" | "false"
        | "break" | "continue" | "do" | "for" | "while" | "if" | "else" | "discard" | "return" => {
            keyword(Gate::ALWAYS, NOWHERE)
        }
        "centroid" => keyword(Gate::V120, NOWHERE),
        "invariant" => keyword(Gate::since(120, 100), NOWHERE),
        "lowp" | "mediump" | "highp" | "precision" => keyword(Gate::since(130, 100), Gate::V120),
        "switch" | "default" => keyword(Gate::V130, Gate::ALWAYS),
        "case" | "smooth" => keyword(Gate::V130, NOWHERE),
        "flat" => keyword(Gate::V130, Gate::since(130, 100)),
        "noperspective" => keyword(Gate::since(130, NEVER), Gate::V130),
        "layout" => keyword(
            Gate::V140
                .or(Extension::ARB_explicit_attrib_location)
                .or(Extension::ARB_fragment_coord_conventions)
                .or(Extension::ARB_uniform_buffer_object),
            NOWHERE,
        ),
        "asm" | "class" | "union" | "enum" | "typedef" | "template" | "this" | "packed" | "goto" | "inline"
        | "noinline" | "volatile" | "public" | "static" | "extern" | "external" | "interface" | "long" | "short"
        | "double" | "half" | "fixed" | "unsigned" | "input" | "output" | "hvec2" | "hvec3" | "hvec4" | "dvec2"
        | "dvec3" | "dvec4" | "fvec2" | "fvec3" | "fvec4" | "sampler3DRect" | "sizeof" | "cast" | "namespace"
        | "using" => reserved(Gate::ALWAYS),
        "superp" => reserved(Gate::since(130, 100)),
        "common" | "partition" | "active" | "filter" | "row_major" => reserved(Gate::V130),
        _ if is_image(text) => reserved(Gate::V130),
        "void" => Some(type_word(Type::Void, Gate::ALWAYS)),
        _ if text.starts_with("gl_") => StateUniform::named_type(text).map(|(gate, ty)| type_word(ty, gate)),
        _ => numeric(text).or_else(|| sampler(text)),
    }
}

fn type_word(ty: Type, gate: Gate) -> Meaning {
    Meaning { class: WordClass::Type(ty), gate, reserved: NOWHERE }
}

/// The image types that GLSL 1.30 reserves, such as `uimage2D`.
fn is_image(text: &str) -> bool {
    let kind = ["image", "iimage", "uimage"].into_iter().find_map(|prefix| text.strip_prefix(prefix));
    matches!(kind, Some("1D" | "2D" | "3D" | "Cube" | "1DArray" | "2DArray" | "Buffer"))
        || matches!(text, "image1DShadow" | "image2DShadow" | "image1DArrayShadow" | "image2DArrayShadow")
}

/// Splits `ivec3` into `Int` and `vec3`. The first letters of `int`, `uint` and `bool` give their bases too.
fn split_base(text: &str) -> (Base, &str) {
    match text.as_bytes() {
        [b'i', ..] => (Base::Int, &text[1..]),
        [b'u', ..] => (Base::Uint, &text[1..]),
        [b'b', ..] => (Base::Bool, &text[1..]),
        _ => (Base::Float, text),
    }
}

fn numeric(text: &str) -> Option<Meaning> {
    let (base, rest) = split_base(text);
    let (shape, gate) = match (base, rest.as_bytes()) {
        _ if matches!(text, "float" | "int" | "uint" | "bool") => (base.vector(1), Gate::ALWAYS),
        (_, [b'v', b'e', b'c', rows @ b'2'..=b'4']) => (base.vector(rows - b'0'), Gate::ALWAYS),
        (Base::Float, [b'm', b'a', b't', size @ b'2'..=b'4']) => {
            (Shape::matrix(size - b'0', size - b'0'), Gate::ALWAYS)
        }
        (Base::Float, [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4']) => {
            (Shape::matrix(columns - b'0', rows - b'0'), Gate::V120)
        }
        _ => return None,
    };
    Some(type_word(shape.into(), if base == Base::Uint { Gate::V130 } else { gate }))
}

fn sampler(text: &str) -> Option<Meaning> {
    let (base, rest) = split_base(text);
    let rest = rest.strip_prefix("sampler")?;
    let (rest, shadow) = rest.strip_suffix("Shadow").map_or((rest, false), |rest| (rest, true));
    let &(kind, _) = TEXTURE_KINDS.iter().find(|(_, name)| *name == rest)?;
    let (gate, reserved) = match (base, kind, shadow) {
        (Base::Bool, ..) | (Base::Int | Base::Uint, _, true) => return None,
        (_, D3 | Buffer | D2Multisample | D2MultisampleArray, true) => return None,
        (Base::Float, D2 | Cube, false) => (Gate::ALWAYS, NOWHERE),
        (Base::Float, D1, _) => (Gate::DESKTOP, Gate::ALWAYS),
        (Base::Float, D2 | D3, _) => (Gate::since(110, 300), Gate::ALWAYS),
        (Base::Float, Rectangle, _) => (Gate::since(140, NEVER).or(Extension::ARB_texture_rectangle), Gate::ALWAYS),
        (Base::Float, D1Array | D2Array, _) => (Gate::V130.or(Extension::EXT_texture_array), NOWHERE),
        (Base::Float, Buffer, _) => (Gate::since(140, 320), Gate::V130),
        (_, Rectangle | Buffer, _) => (Gate::since(140, 320), NOWHERE),
        (_, D2Multisample | D2MultisampleArray, _) => {
            (Gate::since(150, 310).or(Extension::ARB_texture_multisample), NOWHERE)
        }
        _ => (Gate::V130, NOWHERE),
    };
    Some(Meaning { class: WordClass::Type(Type::Sampler(Sampler { kind, base, shadow })), gate, reserved })
}
