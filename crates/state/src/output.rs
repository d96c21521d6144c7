//! The tests and arithmetic that follow the fragment shader.

use crate::limits::DRAW_BUFFERS;
use raster::{Blend, CompareFunc, DepthTest, LogicOp, Rect, StencilFace};

#[derive(Clone, Default)]
pub struct Scissor {
    pub enabled: bool,
    pub rect: Rect,
}

impl Scissor {
    pub fn active(&self) -> Option<Rect> {
        self.enabled.then_some(self.rect)
    }
}

#[derive(Clone)]
pub struct Depth {
    pub test: bool,
    pub func: CompareFunc,
    pub write: bool,
}

impl Default for Depth {
    fn default() -> Self {
        Self { test: false, func: CompareFunc::Less, write: true }
    }
}

impl Depth {
    pub fn active(&self) -> Option<DepthTest> {
        self.test.then_some(DepthTest { func: self.func, write: self.write })
    }
}

#[derive(Clone, Default)]
pub struct Stencil {
    pub test: bool,
    /// The front, the back of OpenGL 2.0, and the separate back of `EXT_stencil_two_side`.
    pub faces: [StencilFace; 3],
    pub two_side: bool,
    /// `glActiveStencilFaceEXT` has selected the back.
    pub back_selected: bool,
}

impl Stencil {
    /// The front and back tests, if stencilling is on.
    pub fn active(&self) -> Option<[StencilFace; 2]> {
        self.test.then_some([self.faces[0], self.faces[if self.two_side { 2 } else { 1 }]])
    }

    /// The face that the one-sided queries report.
    pub fn selected(&self) -> &StencilFace {
        &self.faces[if self.back_selected { 2 } else { 0 }]
    }
}

/// A setting of `glClampColor`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clamp {
    Always,
    Never,
    FixedOnly,
}

impl Clamp {
    /// `fixed_point` says whether all the colour buffers in question are.
    pub fn applies(self, fixed_point: bool) -> bool {
        self == Self::Always || (self == Self::FixedOnly && fixed_point)
    }
}

#[derive(Clone)]
pub struct Color {
    pub alpha_test: bool,
    pub alpha_func: CompareFunc,
    /// Not clamped.
    pub alpha_reference: f32,
    pub blend_enabled: [bool; DRAW_BUFFERS],
    pub blend: Blend,
    /// Not clamped.
    pub blend_color: [f32; 4],
    pub dither: bool,
    pub color_logic_op: bool,
    pub index_logic_op: bool,
    pub logic_op: LogicOp,
    pub masks: [[bool; 4]; DRAW_BUFFERS],
    pub index_mask: u32,
    pub srgb: bool,
    pub clamp_fragment: Clamp,
    pub clamp_read: Clamp,
}

impl Color {
    pub(crate) fn new(core: bool) -> Self {
        Self {
            alpha_test: false,
            alpha_func: CompareFunc::Always,
            alpha_reference: 0.0,
            blend_enabled: [false; DRAW_BUFFERS],
            blend: Blend::default(),
            blend_color: [0.0; 4],
            dither: true,
            color_logic_op: false,
            index_logic_op: false,
            logic_op: LogicOp::Copy,
            masks: [[true; 4]; DRAW_BUFFERS],
            index_mask: u32::MAX,
            srgb: false,
            clamp_fragment: if core { Clamp::Never } else { Clamp::FixedOnly },
            clamp_read: Clamp::FixedOnly,
        }
    }
}
