//! A linked program: its code, and all that the API can ask about it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use stage::{FeedbackLayout, StageCode};

use crate::types::Type;

#[derive(Debug, Default)]
pub struct Program {
    pub stages: ir::PerStage<Option<Arc<StageCode>>>,
    /// The active ones, by the index that `glGetActiveUniform` takes.
    pub uniforms: Vec<Uniform>,
    /// The index of each of those, by its [`Resource::name`].
    pub(crate) uniform_indices: FxHashMap<String, usize>,
    /// By uniform location.
    pub locations: Vec<UniformLocation>,
    /// What [`ir::Bank::User`] starts as: the uniforms, and after them tables of constants.
    pub words: Vec<u32>,
    /// By [`ir::Source::Buffer`].
    pub blocks: Vec<UniformBlock>,
    pub attributes: Vec<Located>,
    /// The fragment shader's own outputs.
    pub outputs: Vec<Located>,
    /// What transform feedback records, in the order that the program named it.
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
    /// Present if it is an array.
    pub length: Option<u32>,
}

impl Resource {
    pub(crate) fn new(name: &str, ty: &Type) -> Resource {
        Resource { name: name.into(), ty: ty.element().clone(), length: ty.length() }
    }

    /// The element that `name` stands for: this resource's own name, with or without an index. For `a[3]`, both `a`
    /// and `a[0]` give 0, `a[2]` gives 2 and `a[3]` gives none.
    pub fn element(&self, name: &str) -> Option<u32> {
        if name == self.name {
            return Some(0);
        }
        let (base, index) = split_index(name)?;
        (base == self.name && index < self.length?).then_some(index)
    }

    /// How many attribute or output locations one element takes.
    pub(crate) fn columns(&self) -> u32 {
        self.ty.shape().map_or(1, |shape| shape.columns.into())
    }
}

/// Splits `s[1].v[2]` into `s[1].v` and 2. The index must be in plain decimal, with no sign or leading zero.
fn split_index(name: &str) -> Option<(&str, u32)> {
    let (base, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
    let is_plain = digits == "0" || digits.starts_with(|digit| matches!(digit, '1'..='9'));
    Some((base, digits.parse().ok().filter(|_| is_plain)?))
}

/// A vertex attribute or a fragment output.
#[derive(Clone, Debug)]
pub struct Located {
    pub resource: Resource,
    /// A built-in variable has none.
    pub location: Option<u32>,
    /// Which colour of dual-source blending an output is.
    pub index: u32,
}

impl Located {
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
    /// In [`Program::blocks`]. For an array of blocks it is the first.
    pub block: u32,
    pub offset: u32,
    /// The strides are 0 for what is not an array, or not a matrix.
    pub array_stride: u32,
    pub matrix_stride: u32,
    pub row_major: bool,
}

/// All that setting a uniform needs to know.
#[derive(Clone, Debug)]
pub struct UniformLocation {
    /// Of one element.
    pub ty: Type,
    /// In [`Program::words`]. Elements follow one another with no padding; a boolean is 0 or all ones.
    pub word: u32,
    /// This element and those after it, if it is in an array.
    pub remaining: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct UniformBlock {
    /// With its index, if it is one of an array: `Lights[1]`.
    pub name: String,
    pub bytes: u32,
    /// Indices into [`Program::uniforms`].
    pub uniforms: std::ops::Range<u32>,
    /// Whether the stage reads any member.
    pub referenced: ir::PerStage<bool>,
}

impl Program {
    /// The index of the uniform that `name` is or is an element of, and the element.
    pub fn find_uniform(&self, name: &str) -> Option<(usize, u32)> {
        let base = split_index(name).map_or(name, |(base, _)| base);
        let &index = self.uniform_indices.get(base)?;
        Some((index, self.uniforms[index].resource.element(name)?))
    }

    pub fn uniform_location(&self, name: &str) -> Option<u32> {
        let (index, element) = self.find_uniform(name)?;
        Some(self.uniforms[index].location? + element)
    }
}
