//! A compiled shader: its declarations, and its checked code as one flat list that nothing needs to recurse over.

use std::ops::Range;
use std::sync::Arc;

use ir::{GeometryInput, GeometryOutput, Interpolation, Stage};

use crate::builtin::{BuiltinValue, TextureCall};
use crate::dialect::Dialect;
use crate::layout::MemoryLayout;
use crate::operation::Operation;
use crate::types::Type;

/// Defines an index type for each list of a [`Module`], so that `module[id]` finds the item.
macro_rules! handles {
    ($($name:ident => $field:ident: $target:ty;)+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub struct $name(pub usize);

        impl std::ops::Index<$name> for Module {
            type Output = $target;

            fn index(&self, id: $name) -> &$target {
                &self.$field[id.0]
            }
        }

        impl std::ops::IndexMut<$name> for Module {
            fn index_mut(&mut self, id: $name) -> &mut $target {
                &mut self.$field[id.0]
            }
        }
    )+};
}

handles! {
    NodeId => nodes: Node;
    VariableId => variables: Variable;
    BlockId => blocks: Block;
    FunctionId => functions: Function;
}

#[derive(Debug)]
pub struct Module {
    pub(crate) dialect: Dialect,
    /// The code of every function and global initializer, each a range of this list.
    pub(crate) nodes: Vec<Node>,
    /// A built-in variable is here only if the shader names it.
    pub(crate) variables: Vec<Variable>,
    pub(crate) blocks: Vec<Block>,
    pub(crate) functions: Vec<Function>,
    /// The code of global initializers.
    pub(crate) initializers: Vec<Range<usize>>,
    pub(crate) layout: StageLayout,
}

impl Module {
    pub fn stage(&self) -> Stage {
        self.dialect.stage
    }
}

/// What `layout` qualifiers say about a whole stage.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StageLayout {
    /// The first three are a geometry shader's: `layout(lines) in;` and `layout(points, max_vertices = 4) out;`.
    pub input: Option<GeometryInput>,
    pub output: Option<GeometryOutput>,
    pub max_vertices: Option<u32>,
    /// Present if `gl_FragCoord` is redeclared.
    pub frag_coord: Option<FragCoord>,
}

impl StageLayout {
    /// How many vertices a geometry shader's input primitive has, once that is declared.
    pub fn vertices(&self) -> Option<u32> {
        self.input.map(|input| input as u32)
    }
}

/// The layout qualifiers of `gl_FragCoord` (section 4.3.8.1 of GLSL 3.30).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FragCoord {
    pub origin_upper_left: bool,
    pub pixel_center_integer: bool,
}

/// The scalars of a constant, in order.
pub type Constant = Arc<[u32]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Storage {
    /// Parameters and temporaries too.
    Local,
    Global,
    Uniform,
    In,
    Out,
}

impl Storage {
    pub fn noun(self) -> &'static str {
        match self {
            Storage::Local | Storage::Global => "variable",
            Storage::Uniform => "uniform",
            Storage::In => "input",
            Storage::Out => "output",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Empty for a temporary.
    pub name: Arc<str>,
    /// For a member of an array of blocks, its type in one block.
    pub ty: Type,
    pub storage: Storage,
    /// It is `const`, a uniform or an input.
    pub read_only: bool,
    /// The initializer, if it is a constant expression.
    pub constant: Option<Constant>,
    /// It has an initializer, constant or not.
    pub initialized: bool,
    pub interpolation: Interpolation,
    pub centroid: bool,
    pub invariant: bool,
    /// From `layout(location = N)`, on an attribute or a fragment output.
    pub location: Option<u32>,
    /// From `layout(index = N)`: which colour of dual-source blending a fragment output is.
    pub index: Option<u32>,
    /// The interface block that it is a member of.
    pub block: Option<BlockId>,
    /// Packed, unless it is a member of a uniform block.
    pub layout: MemoryLayout,
    pub builtin: Option<BuiltinValue>,
    /// Some expression names it, reachable or not. This is the "static use" of section 3.8 of GLSL 3.30.
    pub used: bool,
    /// Some expression assigns to it, reachable or not.
    pub written: bool,
    /// For an array, one more than the highest index that may be used: 3 after `a[2]`, and its length after `a[i]`.
    pub extent: u32,
}

impl Variable {
    pub fn new(name: Arc<str>, ty: Type, storage: Storage) -> Variable {
        Variable {
            name,
            ty,
            storage,
            read_only: matches!(storage, Storage::Uniform | Storage::In),
            constant: None,
            initialized: false,
            interpolation: Interpolation::Default,
            centroid: false,
            invariant: false,
            location: None,
            index: None,
            block: None,
            layout: MemoryLayout::Packed,
            builtin: None,
            used: false,
            written: false,
            extent: 0,
        }
    }

    /// The value of a `const` variable.
    pub fn value(&self) -> Option<&Constant> {
        self.constant.as_ref().filter(|_| self.read_only && self.storage != Storage::Uniform)
    }
}

/// The layout qualifier of a uniform block. All are laid out alike, but a `packed` block that is unused is dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Packing {
    #[default]
    Shared,
    Packed,
    Std140,
}

/// An interface block, such as `uniform Lights { vec4 color; } lights[2];`. Each member is a variable in its own right.
#[derive(Clone, Debug)]
pub struct Block {
    /// `Lights`, by which stages and the API know it.
    pub name: Arc<str>,
    pub storage: Storage,
    /// `lights`, by which the shader's code knows it. Without one, the members are global names.
    pub instance: Option<Arc<str>>,
    /// The length, if it is an array of blocks.
    pub instances: Option<u32>,
    /// As [`Variable::extent`], for that array.
    pub extent: u32,
    pub members: Vec<VariableId>,
    pub packing: Packing,
    /// False for a `gl_PerVertex` that the shader has left as it is.
    pub declared: bool,
}

impl Block {
    pub const BUILT_IN: &str = "gl_PerVertex";

    pub fn is_builtin(&self) -> bool {
        &*self.name == Block::BUILT_IN
    }
}

/// Whether an argument is copied into its parameter, back out of it, or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    InOut,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub ty: Type,
    pub direction: Direction,
    /// It is `const`.
    pub constant: bool,
}

impl Parameter {
    pub fn input(ty: impl Into<Type>) -> Parameter {
        Parameter { ty: ty.into(), direction: Direction::In, constant: false }
    }
}

#[derive(Debug)]
pub struct Function {
    pub name: Arc<str>,
    pub result: Type,
    pub parameters: Vec<Parameter>,
    /// `None` if this shader has only a prototype.
    pub body: Option<Body>,
}

impl Function {
    /// Whether its parameters have these types, which makes it the same overload.
    pub fn takes(&self, parameters: &[Parameter]) -> bool {
        self.parameters.iter().map(|own| &own.ty).eq(parameters.iter().map(|other| &other.ty))
    }
}

#[derive(Debug)]
pub struct Body {
    /// The local variable of each parameter.
    pub parameters: Vec<VariableId>,
    /// In [`Module::nodes`].
    pub code: Range<usize>,
}

/// Up to four components of a vector: `.zx` has the components 2 and 0, and the length 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Swizzle {
    pub components: [u8; 4],
    pub length: u8,
}

impl Swizzle {
    pub fn as_slice(&self) -> &[u8] {
        &self.components[..self.length.into()]
    }
}

/// One item of a function's code. Nodes run in order, and each refers to the results of earlier ones.
///
/// `if (c) v.x = 1.0;` is `Variable(c)`, `Load`, `If`, `Nothing`, `Variable(v)`, `Swizzle`, `Constant`, `Store`, `End`.
#[derive(Debug)]
pub enum Node {
    /// Room that the parser kept for a node, and did not need.
    Nothing,

    // These name storage, or a part of a value, and read nothing yet.
    Constant(Type, Constant),
    Variable(VariableId),
    /// A member of a block, and the index of that block in its array.
    Member(VariableId, NodeId),
    /// An array, a matrix or a vector, and the index.
    Index(NodeId, NodeId),
    /// A structure, and the number of a field.
    Field(NodeId, usize),
    Swizzle(NodeId, Swizzle),

    /// Takes what some storage holds now, which later stores leave alone.
    Load(NodeId),
    Store {
        target: NodeId,
        value: NodeId,
    },
    /// Sets a variable to zero.
    Clear(VariableId),
    /// An operation, the type of its result, and its operands.
    Compute(Operation, Type, Box<[NodeId]>),
    /// A texture function, the type of its result, and its arguments.
    Sample(TextureCall, Type, Box<[NodeId]>),
    /// `ftransform`, of `gl_Vertex`.
    Transform(NodeId),
    /// A function and its arguments. The argument of an `out` parameter is not read.
    Call(FunctionId, Box<[NodeId]>),
    /// What the latest call left in the parameter with this number.
    Output(usize),
    EmitVertex,
    EndPrimitive,

    If(NodeId),
    Else,
    /// Repeats until a `Break`.
    Loop,
    /// The part of a loop that `continue` leaves.
    LoopBody,
    Switch {
        selector: NodeId,
        /// The values of all its `case` labels.
        labels: Box<[u32]>,
    },
    /// A label, or the default.
    Case(Option<u32>),
    /// Closes an `If`, `Loop`, `LoopBody` or `Switch`.
    End,
    Break,
    Continue,
    Return(Option<NodeId>),
    Discard,
    /// Makes lowering go on at another node; it is no jump at run time. It leads past dead code, or round the last
    /// clause of a `for`, which stands before the body.
    Jump(NodeId),
}
