//! A linked program: its code, and all that the API can ask about it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use stage::{FeedbackLayout, StageCode};

use crate::types::Type;

#[derive(Debug, Default)]
pub struct Program {
    pub stages: ir::PerStage<Option<Arc<StageCode>>>,
    pub uniforms: Vec<Uniform>,
    pub(crate) uniform_indices: FxHashMap<String, usize>,
    /// By uniform location.
    pub locations: Vec<UniformLocation>,
    /// What [`ir::Bank::User`] starts as: the uniforms, and after them tables of constants.
    pub words: Vec<u32>,
    /// By [`ir::Source::Buffer`].
    pub blocks: Vec<UniformBlock>,
    pub attributes: Vec<Variable>,
    pub outputs: Vec<Variable>,
    pub captured: Vec<Resource>,
    pub feedback: Option<Arc<FeedbackLayout>>,
}

/// Something that the API names: one value of a basic type, or an array of them.
#[derive(Clone, Debug)]
pub struct Resource {
    /// Without a final `[0]`.
    pub name: String,
    /// Of one element.
    pub ty: Type,
    pub length: Option<u32>,
}

impl Resource {
    pub(crate) fn new(name: &str, ty: &Type) -> Resource {
        Resource { name: name.into(), ty: ty.element().clone(), length: ty.length() }
    }

    /// The element that `name` stands for: this resource's own name, with or without an index.
    pub fn element(&self, name: &str) -> Option<u32> {
        let (base, index) = if name == self.name { (name, None) } else { split_index(name) };
        (base == self.name && index < self.length.or(Some(0))).then_some(index.unwrap_or(0))
    }

    /// How many attribute or output locations one element takes.
    pub(crate) fn columns(&self) -> u32 {
        self.ty.shape().map_or(1, |shape| shape.columns.into())
    }
}

/// Splits off a final index, which must be in plain decimal.
pub(crate) fn split_index(name: &str) -> (&str, Option<u32>) {
    let split = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let plain = |digits: &str| digits == "0" || digits.starts_with(|digit| matches!(digit, '1'..='9'));
    match split.filter(|(_, digits)| plain(digits)).map(|(base, digits)| (base, digits.parse())) {
        Some((base, Ok(index))) => (base, Some(index)),
        _ => (name, None),
    }
}

/// A vertex attribute or a fragment output.
#[derive(Clone, Debug)]
pub struct Variable {
    pub resource: Resource,
    /// A built-in variable has none.
    pub location: Option<u32>,
    /// Which colour of dual-source blending an output is.
    pub index: u32,
}

impl Variable {
    /// The location that `name` stands for, if it is this variable or an element of it.
    pub fn locate(&self, name: &str) -> Option<u32> {
        Some(self.location? + self.resource.element(name)? * self.resource.columns())
    }
}

#[derive(Clone, Debug)]
pub struct Uniform {
    pub resource: Resource,
    /// Of its first element. Built-in uniforms and members of blocks have none.
    pub location: Option<u32>,
    pub member: Option<BlockMember>,
}

/// Where a uniform lies in a block, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockMember {
    pub block: u32,
    pub offset: u32,
    pub array_stride: u32,
    pub matrix_stride: u32,
    pub row_major: bool,
}

/// All that setting a uniform needs to know.
#[derive(Clone, Debug)]
pub struct UniformLocation {
    pub ty: Type,
    /// In [`Program::words`]. Elements follow one another with no padding; a boolean is 0 or all ones.
    pub word: u32,
    /// This element and those after it, if it is in an array.
    pub remaining: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct UniformBlock {
    pub name: String,
    pub bytes: u32,
    /// Indices into [`Program::uniforms`].
    pub uniforms: std::ops::Range<u32>,
    /// By [`ir::Stage`].
    pub referenced: [bool; 3],
}

impl Program {
    /// The index of the uniform that `name` is or is an element of, and the element.
    pub fn find_uniform(&self, name: &str) -> Option<(usize, u32)> {
        let &index = self.uniform_indices.get(split_index(name).0)?;
        Some((index, self.uniforms[index].resource.element(name)?))
    }

    pub fn uniform_location(&self, name: &str) -> Option<u32> {
        self.find_uniform(name).and_then(|(index, element)| Some(self.uniforms[index].location? + element))
    }
}
