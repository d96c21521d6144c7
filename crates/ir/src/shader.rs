//! A shader as a front end writes it: a flat list of statements, with markers for nesting.

use crate::{Args, Effect, Node, Source, Stage, Value, slot};

/// A scalar variable, 0 until it is stored to. The first [`slot::COUNT`] are the outputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

impl Var {
    pub const fn output(slot: u32) -> Var {
        Var(slot)
    }

    pub const fn offset(self, count: u32) -> Var {
        Var(self.0 + count)
    }
}

/// The variable `first + index * stride`. An index that is not below `count`, as unsigned, means the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Indexed {
    pub first: Var,
    pub stride: u32,
    pub count: u32,
    pub index: Value,
}

impl Indexed {
    pub(crate) fn element(&self, index: u32) -> Var {
        self.first.offset(index.min(self.count - 1) * self.stride)
    }

    pub(crate) fn last(&self) -> Var {
        self.element(self.count - 1)
    }

    pub(crate) fn elements(self) -> impl Iterator<Item = Var> {
        (0..self.count).map(move |index| self.element(index))
    }
}

/// Names a block or a loop, by the index of the statement that opens it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub(crate) u32);

/// A statement's value may be used until the end of the arm, block or loop that it stands in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stmt {
    Let(Node),
    Load(Var),
    LoadAt(Indexed),
    Store(Var, Value),
    StoreAt(Indexed, Value),
    /// Its value is the effect's result, if it has one.
    Effect(Effect, Args),
    If(Value),
    Else,
    /// Runs once, unless a `Break` leaves it early.
    Block,
    /// Repeats until a `Break` leaves it.
    Loop,
    /// Closes the innermost `If`, `Block` or `Loop`.
    End,
    /// Goes on after the end of an enclosing block or loop.
    Break(Label),
    EmitVertex,
    EndPrimitive,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Interpolation {
    /// Smooth, except that the built-in colours follow the shade model.
    #[default]
    Default,
    Smooth,
    NoPerspective,
    Flat,
}

/// The primitive that a geometry shader takes. Its number is that of the primitive's vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GeometryInput {
    Points = 1,
    Lines = 2,
    Triangles = 3,
    LinesAdjacency = 4,
    TrianglesAdjacency = 6,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GeometryOutput {
    Points,
    LineStrip,
    TriangleStrip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Geometry {
    pub input: GeometryInput,
    pub output: GeometryOutput,
    pub max_vertices: u32,
}

/// What a shader declares about its inputs and outputs.
#[derive(Clone, Debug, PartialEq)]
pub struct Interface {
    pub stage: Stage,
    /// By fragment input.
    pub interpolation: [Interpolation; slot::COUNT as usize],
    pub centroid: [bool; slot::COUNT as usize],
    /// Whether fragment colour 0 goes to every draw buffer.
    pub broadcast_color: bool,
    /// The layout qualifiers of `gl_FragCoord`.
    pub origin_upper_left: bool,
    pub pixel_center_integer: bool,
    pub geometry: Option<Geometry>,
}

impl Interface {
    pub fn new(stage: Stage) -> Interface {
        Interface {
            stage,
            interpolation: [Interpolation::Default; slot::COUNT as usize],
            centroid: [false; slot::COUNT as usize],
            broadcast_color: false,
            origin_upper_left: false,
            pixel_center_integer: false,
            geometry: None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shader {
    pub interface: Interface,
    pub(crate) body: Vec<Stmt>,
    /// How many variables there are, the outputs included.
    pub(crate) vars: u32,
}

impl Shader {
    /// For each output, whether some statement stores to it.
    pub fn written(&self) -> [bool; slot::COUNT as usize] {
        let mut written = [false; slot::COUNT as usize];
        for stmt in &self.body {
            let array = match *stmt {
                Stmt::Store(first, index) => Indexed { first, stride: 1, count: 1, index },
                Stmt::StoreAt(array, _) => array,
                _ => continue,
            };
            for output in array.elements().take_while(|var| var.0 < slot::COUNT) {
                written[output.0 as usize] = true;
            }
        }
        written
    }

    /// The source of each expression, needed or not.
    pub fn sources(&self) -> impl Iterator<Item = Source> {
        self.body.iter().filter_map(|stmt| if let Stmt::Let(node) = stmt { Some(node.source) } else { None })
    }
}
