//! Which words are keywords, types or reserved in a dialect.

use gl::Extension;
use ir::TextureKind::*;

use crate::builtin::State;
use crate::dialect::{Dialect, Gate, NEVER};
use crate::types::{Base, Sampler, Shape, TEXTURE_KINDS, Type};

#[derive(Clone, Debug, PartialEq)]
pub enum Word {
    Identifier,
    Keyword,
    Type(Type),
    Reserved,
}

/// What a word is in the dialects that have it, which those are, and which others reserve it.
type Meaning = (Word, Gate, Gate);

const NOWHERE: Gate = Gate::NOWHERE;

pub fn classify(text: &str, dialect: &Dialect) -> Word {
    match meaning(text) {
        Some((word, gate, _)) if dialect.has(gate) => word,
        Some((.., reserved)) if dialect.has(reserved) => Word::Reserved,
        _ => Word::Identifier,
    }
}

/// The dialects in which a word is a keyword or a type, for a message to a shader that is not in one.
pub fn gate(text: &str) -> Option<Gate> {
    meaning(text).filter(|(word, ..)| *word != Word::Reserved).map(|(_, gate, _)| gate)
}

fn meaning(text: &str) -> Option<Meaning> {
    let keyword = |gate, reserved| Some((Word::Keyword, gate, reserved));
    let reserved = |gate| Some((Word::Reserved, gate, NOWHERE));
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
        "void" => Some((Word::Type(Type::Void), Gate::ALWAYS, NOWHERE)),
        _ if text.starts_with("gl_") => State::named_type(text).map(|(gate, ty)| (Word::Type(ty), gate, NOWHERE)),
        _ => numeric(text).or_else(|| sampler(text)),
    }
}

fn is_image(text: &str) -> bool {
    let plain =
        text.strip_prefix(['i', 'u']).and_then(|rest| rest.strip_prefix("image")).or(text.strip_prefix("image"));
    matches!(plain, Some("1D" | "2D" | "3D" | "Cube" | "1DArray" | "2DArray" | "Buffer"))
        || matches!(text, "image1DShadow" | "image2DShadow" | "image1DArrayShadow" | "image2DArrayShadow")
}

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
    Some((Word::Type(shape.into()), if base == Base::Uint { Gate::V130 } else { gate }, NOWHERE))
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
    Some((Word::Type(Type::Sampler(Sampler { kind, base, shadow })), gate, reserved))
}
