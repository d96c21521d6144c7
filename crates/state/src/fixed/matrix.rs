//! The matrix stacks, and the rest of `GL_TRANSFORM_BIT`.

use crate::tracked::group;
use crate::{Context, Dirty, Result, bail, ensure, limits};
use glam::{DMat4, DVec4, Mat4, Vec3, Vec4};

/// It changes only through the methods of [`Context`], which mark it dirty.
#[derive(Default)]
pub struct MatrixStack {
    pub(crate) top: Mat4,
    below: Vec<Mat4>,
}

impl MatrixStack {
    pub fn top(&self) -> Mat4 {
        self.top
    }

    pub fn depth(&self) -> usize {
        self.below.len() + 1
    }
}

#[derive(Default)]
pub struct Matrices {
    pub modelview: MatrixStack,
    pub projection: MatrixStack,
    pub texture: [MatrixStack; limits::TEXTURE_UNITS],
    pub color: MatrixStack,
    pub program: [MatrixStack; limits::PROGRAM_MATRICES],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MatrixMode {
    #[default]
    Modelview,
    Projection,
    Texture,
    Color,
    Program(u8),
}

#[derive(Clone, Default)]
pub struct Transform {
    pub matrix_mode: MatrixMode,
    pub normalize: bool,
    pub rescale_normal: bool,
    /// In eye coordinates.
    pub clip_planes: [[f32; 4]; limits::CLIP_PLANES],
    /// Each enables a plane, or a clip distance if the shader writes those.
    pub clip_enabled: [bool; limits::CLIP_PLANES],
    pub depth_clamp: bool,
    /// `glClipControl`: y is negated in clip space.
    pub upper_left_origin: bool,
    /// `glClipControl`: z is clipped to [0, w].
    pub zero_to_one_depth: bool,
}

group!(Transform {
    matrix_mode => NONE;
    normalize, rescale_normal, clip_enabled => MODES;
    clip_planes => CONSTANTS;
    depth_clamp, upper_left_origin, zero_to_one_depth => VIEWPORT | RASTER;
});

impl Context {
    /// The stack that the matrix mode selects.
    pub fn selected_matrices(&mut self) -> Result<&MatrixStack> {
        Ok(self.selected_stack()?.0)
    }

    /// Also gives the dirty bit for a change to the stack's top.
    #[inline]
    fn selected_stack(&mut self) -> Result<(&mut MatrixStack, Dirty)> {
        Ok(match self.transform.matrix_mode {
            MatrixMode::Modelview => (&mut self.matrices.modelview, Dirty::MODELVIEW),
            MatrixMode::Projection => (&mut self.matrices.projection, Dirty::PROJECTION),
            MatrixMode::Texture => {
                let unit = self.fixed_texture_unit()?;
                (&mut self.matrices.texture[unit], Dirty::TEXTURE_MATRIX)
            }
            MatrixMode::Color => (&mut self.matrices.color, Dirty::OTHER_MATRIX),
            MatrixMode::Program(index) => (&mut self.matrices.program[usize::from(index)], Dirty::OTHER_MATRIX),
        })
    }

    /// Replaces the selected matrix with what `change` makes of it.
    #[inline]
    pub fn change_matrix(&mut self, change: impl FnOnce(Mat4) -> Mat4) -> Result<()> {
        let (stack, dirty) = self.selected_stack()?;
        let new = change(stack.top);
        // Bits are compared, because the sign of a zero can reach the picture through a division.
        let bits = |matrix: Mat4| matrix.to_cols_array().map(f32::to_bits);
        if bits(new) != bits(stack.top) {
            self.begin_change(dirty);
            self.selected_stack()?.0.top = new;
        }
        Ok(())
    }

    pub fn push_matrix(&mut self) -> Result<()> {
        let (stack, _) = self.selected_stack()?;
        ensure!(stack.depth() < limits::MATRIX_STACK_DEPTH, StackOverflow, "the matrix stack is full");
        stack.below.push(stack.top);
        Ok(())
    }

    pub fn pop_matrix(&mut self) -> Result<()> {
        let (stack, _) = self.selected_stack()?;
        let Some(below) = stack.below.pop() else { bail!(StackUnderflow, "the stack has only one matrix") };
        self.change_matrix(|_| below)
    }

    /// Takes a plane from object to eye coordinates.
    pub fn eye_plane(&self, plane: [f32; 4]) -> [f32; 4] {
        let modelview = self.matrices.modelview.top.as_dmat4();
        let inverse = if modelview.determinant() == 0.0 { DMat4::IDENTITY } else { modelview.inverse() };
        (inverse.transpose() * Vec4::from(plane).as_dvec4()).as_vec4().into()
    }
}

/// The matrix of `glRotate`. An axis with no length gives the identity.
pub fn rotation(degrees: f32, axis: Vec3) -> Mat4 {
    let Some(axis) = axis.as_dvec3().try_normalize() else { return Mat4::IDENTITY };
    let (sin, cos) = libm::sincos(f64::from(degrees).to_radians());
    // Rodrigues' formula: (1 - cos) a aᵀ + cos I + sin [a]ₓ, a column at a time.
    let scaled = axis * (1.0 - cos);
    let turned = axis * sin;
    DMat4::from_cols(
        (scaled * axis.x + glam::dvec3(cos, turned.z, -turned.y)).extend(0.0),
        (scaled * axis.y + glam::dvec3(-turned.z, cos, turned.x)).extend(0.0),
        (scaled * axis.z + glam::dvec3(turned.y, -turned.x, cos)).extend(0.0),
        DVec4::W,
    )
    .as_mat4()
}

/// The matrix of `glOrtho`, from left, right, bottom, top, near and far.
pub fn orthographic([l, r, b, t, n, f]: [f64; 6]) -> Mat4 {
    let shift = glam::dvec4(-(r + l) / (r - l), -(t + b) / (t - b), -(f + n) / (f - n), 1.0);
    DMat4::from_cols(DVec4::X * (2.0 / (r - l)), DVec4::Y * (2.0 / (t - b)), DVec4::Z * (-2.0 / (f - n)), shift)
        .as_mat4()
}

/// The matrix of `glFrustum`, from left, right, bottom, top, near and far.
pub fn frustum([l, r, b, t, n, f]: [f64; 6]) -> Mat4 {
    DMat4::from_cols(
        DVec4::X * (2.0 * n / (r - l)),
        DVec4::Y * (2.0 * n / (t - b)),
        glam::dvec4((r + l) / (r - l), (t + b) / (t - b), -(f + n) / (f - n), -1.0),
        DVec4::Z * (-2.0 * f * n / (f - n)),
    )
    .as_mat4()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rotation_is_anticlockwise_about_an_axis_of_any_length() {
        assert!(rotation(90.0, Vec3::Z * 7.0).transform_point3(Vec3::X).abs_diff_eq(Vec3::Y, 1e-7));
        assert_eq!(rotation(90.0, Vec3::ZERO), Mat4::IDENTITY);
    }

    #[test]
    fn projections_take_the_near_corner_to_minus_one() {
        let volume = [-1.0, 3.0, 2.0, 4.0, 1.0, 5.0];
        for matrix in [orthographic(volume), frustum(volume)] {
            assert_eq!(matrix.project_point3(Vec3::new(-1.0, 2.0, -1.0)), Vec3::NEG_ONE);
        }
    }
}
