//! The state of the fixed-function stages, which shaders can also read.

pub mod fog;
pub mod lighting;
pub mod matrix;
pub mod texture_unit;

/// The faces that a command applies to. Per-face arrays hold the front first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Face {
    Front,
    Back,
    FrontAndBack,
}

impl Face {
    pub fn indices(self) -> std::ops::Range<usize> {
        match self {
            Self::Front => 0..1,
            Self::Back => 1..2,
            Self::FrontAndBack => 0..2,
        }
    }
}
