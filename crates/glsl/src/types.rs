//! The types of the language. They compare by structure, so those of different shaders can be matched.

use std::fmt;
use std::sync::Arc;

use ir::TextureKind;

use crate::layout::MemoryLayout;

/// The type of one scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Base {
    Float,
    Int,
    Uint,
    Bool,
}

impl Base {
    pub const fn is_integer(self) -> bool {
        matches!(self, Base::Int | Base::Uint)
    }

    /// A vector of this type, or the scalar if `rows` is 1.
    pub const fn vector(self, rows: u8) -> Shape {
        Shape { base: self, columns: 1, rows }
    }

    /// What the names of its vectors and samplers start with.
    const fn prefix(self) -> &'static str {
        match self {
            Base::Float => "",
            Base::Int => "i",
            Base::Uint => "u",
            Base::Bool => "b",
        }
    }
}

/// A scalar, a vector, which is one column, or a matrix. `vec3` has 1 column and 3 rows; `mat2x3` has 2 and 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub base: Base,
    pub columns: u8,
    pub rows: u8,
}

impl Shape {
    pub const fn matrix(columns: u8, rows: u8) -> Shape {
        Shape { base: Base::Float, columns, rows }
    }

    pub const fn scalars(self) -> usize {
        (self.columns * self.rows) as usize
    }

    pub const fn is_scalar(self) -> bool {
        self.scalars() == 1
    }

    pub const fn is_matrix(self) -> bool {
        self.columns > 1
    }

    pub const fn with_base(self, base: Base) -> Shape {
        Shape { base, ..self }
    }
}

/// A sampler type. `isampler2D` has the kind `D2` and the base `Int`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sampler {
    pub kind: TextureKind,
    /// Of the components that a look-up gives.
    pub base: Base,
    /// Look-ups compare depths.
    pub shadow: bool,
}

/// How the names of samplers and of the older texture functions spell each kind. A spelling stands before those that
/// it starts with, so that the first match in `texture2DRectProj` is the longest.
pub const TEXTURE_KINDS: [(TextureKind, &str); 10] = [
    (TextureKind::D2MultisampleArray, "2DMSArray"),
    (TextureKind::D2Multisample, "2DMS"),
    (TextureKind::D1Array, "1DArray"),
    (TextureKind::D2Array, "2DArray"),
    (TextureKind::Rectangle, "2DRect"),
    (TextureKind::D1, "1D"),
    (TextureKind::D2, "2D"),
    (TextureKind::D3, "3D"),
    (TextureKind::Cube, "Cube"),
    (TextureKind::Buffer, "Buffer"),
];

/// The length of an array whose size is not known yet.
pub const UNSIZED: u32 = 0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Void,
    Numeric(Shape),
    Sampler(Sampler),
    /// The element, and the length or `UNSIZED`.
    Array(Arc<Type>, u32),
    Struct(Arc<Struct>),
}

/// A member of a structure.
#[derive(Debug, PartialEq, Eq)]
pub struct Field {
    pub name: Arc<str>,
    pub ty: Type,
    /// In words from the start of the structure, for each [`MemoryLayout`].
    pub(crate) offsets: [u32; MemoryLayout::ALL.len()],
}

/// All but the name and the fields is worked out once from those, so that no question about a type walks through it.
#[derive(Debug, PartialEq, Eq)]
pub struct Struct {
    pub name: Arc<str>,
    pub fields: Vec<Field>,
    /// In words, for each [`MemoryLayout`].
    pub(crate) sizes: [u32; MemoryLayout::ALL.len()],
    /// As [`Type::depth`].
    depth: usize,
    /// As [`Type::nested_members`].
    nested_members: u32,
    /// As [`Type::contents`].
    contents: u8,
}

/// What a type may hold somewhere within it.
#[derive(Clone, Copy)]
pub enum Content {
    Bool,
    Integer,
    Sampler,
    Array,
}

impl Content {
    fn bit(self) -> u8 {
        1 << self as u8
    }
}

impl Type {
    pub const FLOAT: Type = Type::Numeric(Base::Float.vector(1));
    pub const INT: Type = Type::Numeric(Base::Int.vector(1));
    pub const BOOL: Type = Type::Numeric(Base::Bool.vector(1));

    pub fn structure(name: Arc<str>, members: Vec<(Arc<str>, Type)>) -> Type {
        // How far the fields so far reach, in each layout.
        let mut ends = [0; MemoryLayout::ALL.len()];
        let field = |(name, ty): (Arc<str>, Type)| {
            let offsets = MemoryLayout::ALL.map(|layout| layout.append(&mut ends[layout as usize], &ty));
            Field { name, ty, offsets }
        };
        let fields: Vec<Field> = members.into_iter().map(field).collect();
        Type::Struct(Arc::new(Struct {
            name,
            sizes: MemoryLayout::ALL.map(|layout| layout.pad(ends[layout as usize])),
            depth: 1 + fields.iter().map(|field| field.ty.depth()).max().unwrap_or(0),
            nested_members: fields.iter().map(|field| field.ty.nested_members()).sum(),
            contents: fields.iter().fold(0, |all, field| all | field.ty.contents()),
            fields,
        }))
    }

    pub fn array(self, length: u32) -> Type {
        Type::Array(Arc::new(self), length)
    }

    pub fn shape(&self) -> Option<Shape> {
        if let Type::Numeric(shape) = *self { Some(shape) } else { None }
    }

    /// That of an array, which may be `UNSIZED`.
    pub fn length(&self) -> Option<u32> {
        if let Type::Array(_, length) = *self { Some(length) } else { None }
    }

    pub fn is_unsized(&self) -> bool {
        self.length() == Some(UNSIZED)
    }

    /// The element of an array, and any other type itself.
    pub fn element(&self) -> &Type {
        if let Type::Array(element, _) = self { element } else { self }
    }

    /// What `[]` gives, and how many of those there are.
    pub fn indexed(&self) -> Option<(Type, u32)> {
        match *self {
            Type::Array(ref element, length) => Some(((**element).clone(), length)),
            Type::Numeric(shape) if shape.is_matrix() => {
                Some((shape.base.vector(shape.rows).into(), shape.columns.into()))
            }
            Type::Numeric(shape) if !shape.is_scalar() => Some((shape.base.vector(1).into(), shape.rows.into())),
            _ => None,
        }
    }

    /// How many scalars a value has. A sampler counts as one.
    pub fn scalars(&self) -> u32 {
        MemoryLayout::Packed.size(self)
    }

    pub fn contains(&self, content: Content) -> bool {
        self.contents() & content.bit() != 0
    }

    /// The bit of each [`Content`] that it has.
    fn contents(&self) -> u8 {
        match self {
            Type::Numeric(Shape { base: Base::Bool, .. }) => Content::Bool.bit(),
            Type::Numeric(shape) if shape.base.is_integer() => Content::Integer.bit(),
            Type::Void | Type::Numeric(_) => 0,
            Type::Sampler(_) => Content::Sampler.bit(),
            Type::Array(element, _) => element.contents() | Content::Array.bit(),
            Type::Struct(structure) => structure.contents,
        }
    }

    /// How many structures lie within one another.
    pub(crate) fn depth(&self) -> usize {
        if let Type::Struct(structure) = self.element() { structure.depth } else { 0 }
    }

    /// How many members of basic types the declaration has, at any depth. An array counts as one element.
    pub(crate) fn nested_members(&self) -> u32 {
        if let Type::Struct(structure) = self.element() { structure.nested_members } else { 1 }
    }
}

impl From<Shape> for Type {
    fn from(shape: Shape) -> Type {
        Type::Numeric(shape)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.columns, self.rows) {
            (1, 1) => f.write_str(match self.base {
                Base::Float => "float",
                Base::Int => "int",
                Base::Uint => "uint",
                Base::Bool => "bool",
            }),
            (1, rows) => write!(f, "{}vec{rows}", self.base.prefix()),
            (columns, rows) if columns == rows => write!(f, "mat{rows}"),
            (columns, rows) => write!(f, "mat{columns}x{rows}"),
        }
    }
}

impl fmt::Display for Sampler {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let kind = TEXTURE_KINDS.iter().find(|(kind, _)| *kind == self.kind).map_or("", |(_, name)| name);
        write!(f, "{}sampler{kind}{}", self.base.prefix(), if self.shadow { "Shadow" } else { "" })
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Void => f.write_str("void"),
            Type::Numeric(shape) => shape.fmt(f),
            Type::Sampler(sampler) => sampler.fmt(f),
            Type::Array(element, UNSIZED) => write!(f, "{element}[]"),
            Type::Array(element, length) => write!(f, "{element}[{length}]"),
            Type::Struct(structure) => f.write_str(&structure.name),
        }
    }
}
