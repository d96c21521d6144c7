//! A compiled shader: its declarations, and its checked code as one flat list that nothing needs to recurse over.

use std::ops::Range;
use std::sync::Arc;

use ir::{GeometryInput, GeometryOutput, Interpolation, Stage};

use crate::builtin::{Binding, TextureCall};
use crate::dialect::Dialect;
use crate::layout::Layout;
use crate::operation::Operation;
use crate::types::Type;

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
    pub input: Option<GeometryInput>,
    pub output: Option<GeometryOutput>,
    pub max_vertices: Option<u32>,
    /// Present if `gl_FragCoord` is redeclared.
    pub frag_coord: Option<FragCoord>,
}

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
    pub name: Arc<str>,
    /// For a member of an array of blocks, its type in one block.
    pub ty: Type,
    pub storage: Storage,
    pub read_only: bool,
    /// The initializer, if it is a constant expression.
    pub constant: Option<Constant>,
    pub initialized: bool,
    pub interpolation: Interpolation,
    pub centroid: bool,
    pub invariant: bool,
    pub location: Option<u32>,
    /// Which colour of dual-source blending a fragment output is.
    pub index: Option<u32>,
    pub block: Option<BlockId>,
    pub layout: Layout,
    pub builtin: Option<Binding>,
    /// Whether any expression names it, and whether any assigns to it, reachable or not.
    pub used: bool,
    pub written: bool,
    /// For an array, one more than the highest index that may be used.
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
            layout: Layout::Packed,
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Packing {
    #[default]
    Shared,
    Packed,
    Std140,
}

/// An interface block. Each of its members is a variable in its own right.
#[derive(Clone, Debug)]
pub struct Block {
    pub name: Arc<str>,
    pub storage: Storage,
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
    pub body: Option<Body>,
}

impl Function {
    pub fn takes(&self, parameters: &[Parameter]) -> bool {
        self.parameters.iter().map(|own| &own.ty).eq(parameters.iter().map(|other| &other.ty))
    }
}

#[derive(Debug)]
pub struct Body {
    pub parameters: Vec<VariableId>,
    pub code: Range<usize>,
}

/// Up to four components of a vector.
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

/// One step of a function. Nodes run in order, and each refers to the results of earlier ones.
#[derive(Debug)]
pub enum Node {
    Nothing,

    // These name storage, or a part of a value, and read nothing yet.
    Constant(Type, Constant),
    Variable(VariableId),
    /// A member of the block with this index in an array of blocks.
    Member(VariableId, NodeId),
    Index(NodeId, NodeId),
    Field(NodeId, usize),
    Swizzle(NodeId, Swizzle),

    Load(NodeId),
    Store {
        target: NodeId,
        value: NodeId,
    },
    /// Sets a variable to zero.
    Clear(VariableId),
    Compute(Operation, Type, Box<[NodeId]>),
    Sample(TextureCall, Type, Box<[NodeId]>),
    /// `ftransform`, of `gl_Vertex`.
    Transform(NodeId),
    /// The argument of an `out` parameter is not read.
    Call(FunctionId, Box<[NodeId]>),
    /// What the latest call left in this parameter.
    Output(usize),
    EmitVertex,
    EndPrimitive,

    If(NodeId),
    Else,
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
    /// Goes on at another node: past dead code, or round the last clause of a `for`, which stands before the body.
    Jump(NodeId),
}
