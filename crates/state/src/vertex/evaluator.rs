//! Evaluators: Bézier curves and surfaces that make vertices.

use super::Slot;
use crate::{Context, Result, limits};
use glam::{DVec3, DVec4, Vec4, Vec4Swizzles};
use raster::{PolygonMode, Topology};

/// The maps are in the order of their enum values, from `GL_MAP1_COLOR_4` and `GL_MAP2_COLOR_4`.
pub const MAPS: usize = 9;
/// The components of each map's control points.
pub const COMPONENTS: [usize; MAPS] = [4, 1, 3, 1, 2, 3, 4, 3, 4];
const COLOR: usize = 0;
const INDEX: usize = 1;
const NORMAL: usize = 2;
const TEXCOORDS: std::ops::Range<usize> = 3..7;
const VERTICES: std::ops::Range<usize> = 7..9;

/// Where the state of curves and that of surfaces are, in the arrays that hold both.
const CURVES: usize = 0;
const SURFACES: usize = 1;

/// A curve is a surface whose order in v is 1.
#[derive(Clone)]
pub struct Map {
    /// In u and v.
    pub orders: [usize; 2],
    pub domains: [[f32; 2]; 2],
    /// With v varying fastest, each completed from (0, 0, 0, 1).
    pub points: Vec<[f32; 4]>,
}

impl Map {
    fn initial(index: usize) -> Self {
        let point = match index {
            COLOR => [1.0; 4],
            INDEX => [1.0, 0.0, 0.0, 1.0],
            NORMAL => [0.0, 0.0, 1.0, 1.0],
            _ => [0.0, 0.0, 0.0, 1.0],
        };
        Self { orders: [1, 1], domains: [[0.0, 1.0]; 2], points: vec![point] }
    }

    /// The value at (u, v), and its derivatives by u and by v.
    fn evaluate(&self, at: [f32; 2]) -> [DVec4; 3] {
        let lengths = self.domains.map(|[from, to]| f64::from(to) - f64::from(from));
        let [u, v] = [0, 1].map(|axis| (f64::from(at[axis]) - f64::from(self.domains[axis][0])) / lengths[axis]);
        // Each row of control points is evaluated at v, and the curve through the results at u.
        let [mut row, mut values, mut slopes] = [[DVec4::ZERO; limits::EVALUATOR_ORDER]; 3];
        for (index, points) in self.points.chunks_exact(self.orders[1]).enumerate() {
            row.iter_mut().zip(points).for_each(|(to, &from)| *to = Vec4::from(from).as_dvec4());
            (values[index], slopes[index]) = de_casteljau(&mut row[..points.len()], v);
        }
        let (value, by_u) = de_casteljau(&mut values[..self.orders[0]], u);
        let (by_v, _) = de_casteljau(&mut slopes[..self.orders[0]], u);
        [value, by_u / lengths[0], by_v / lengths[1]]
    }
}

/// The point of a Bézier curve at `t`, and its derivative. Exact at both ends, so that patches meet without cracks.
fn de_casteljau(points: &mut [DVec4], t: f64) -> (DVec4, DVec4) {
    let mut slope = DVec4::ZERO;
    for degree in (1..points.len()).rev() {
        slope = points[1] - points[0];
        for index in 0..degree {
            points[index] = points[index] * (1.0 - t) + points[index + 1] * t;
        }
    }
    (points[0], slope * (points.len() - 1) as f64)
}

#[derive(Clone, Copy)]
pub struct GridAxis {
    pub segments: i32,
    pub domain: [f32; 2],
}

impl Default for GridAxis {
    fn default() -> Self {
        Self { segments: 1, domain: [0.0, 1.0] }
    }
}

impl GridAxis {
    pub fn at(&self, step: i32) -> f32 {
        let [from, to] = self.domain;
        if step == self.segments { to } else { step as f32 * ((to - from) / self.segments as f32) + from }
    }
}

/// What `GL_EVAL_BIT` saves.
#[derive(Clone, Default)]
pub struct Settings {
    /// For curves and for surfaces.
    pub enabled: [[bool; MAPS]; 2],
    pub auto_normal: bool,
    pub curve_grid: GridAxis,
    pub surface_grid: [GridAxis; 2],
}

pub struct Evaluators {
    /// For curves and for surfaces.
    pub maps: [[Map; MAPS]; 2],
    pub settings: Settings,
}

impl Default for Evaluators {
    fn default() -> Self {
        Self { maps: [(); 2].map(|()| std::array::from_fn(Map::initial)), settings: Settings::default() }
    }
}

impl Context {
    pub fn evaluate_curve(&mut self, u: f32) -> Result<()> {
        self.evaluate(CURVES, [u, 0.0])
    }

    pub fn evaluate_surface(&mut self, at: [f32; 2]) -> Result<()> {
        self.evaluate(SURFACES, at)
    }

    /// Makes a vertex from the enabled maps, and leaves the current values as they were.
    fn evaluate(&mut self, kind: usize, at: [f32; 2]) -> Result<()> {
        let settings = &self.evaluators.settings;
        let maps = &self.evaluators.maps[kind];
        // Of the maps for one attribute, the one with the most components counts.
        let evaluate = |candidates: std::ops::Range<usize>| {
            candidates.into_iter().rfind(|&map| settings.enabled[kind][map]).map(|map| maps[map].evaluate(at))
        };
        let Some([position, by_u, by_v]) = evaluate(VERTICES) else { return Ok(()) };
        let value = |candidates| evaluate(candidates).map(|[value, ..]| value);
        let normal = if kind == SURFACES && settings.auto_normal {
            // The quotient rule, without the common factor that normalizing removes.
            let [u, v] = [by_u, by_v].map(|slope| slope.xyz() * position.w - position.xyz() * slope.w);
            Some(DVec3::normalize_or_zero(u.cross(v)).extend(1.0))
        } else {
            value(NORMAL..NORMAL + 1)
        };
        let attributes = [
            (Slot::COLOR, value(COLOR..COLOR + 1)),
            (Slot::INDEX, value(INDEX..INDEX + 1)),
            (Slot::NORMAL, normal),
            (Slot::texcoord(0), value(TEXCOORDS)),
            (Slot::POSITION, Some(position)),
        ];
        // The position comes last, and makes the vertex. The others are then put back (OpenGL 2.1, section 5.1).
        let before = attributes.map(|(slot, _)| self.current.bits(slot));
        for (slot, value) in attributes.into_iter().filter_map(|(slot, value)| Some((slot, value?))) {
            self.set_attribute(slot, value.as_vec4().to_array().map(f32::to_bits))?;
        }
        attributes[..4].iter().zip(before).try_for_each(|(&(slot, _), value)| self.set_attribute(slot, value))
    }

    /// `glEvalMesh1`, as points or as a line strip.
    pub fn evaluate_curve_mesh(&mut self, topology: Topology, [first, last]: [i32; 2]) -> Result<()> {
        let grid = self.evaluators.settings.curve_grid;
        self.evaluate_primitive(CURVES, topology, (first..=last).map(|step| [grid.at(step), 0.0]))
    }

    /// `glEvalMesh2`.
    pub fn evaluate_surface_mesh(&mut self, mode: PolygonMode, [i1, i2]: [i32; 2], [j1, j2]: [i32; 2]) -> Result<()> {
        if !self.evaluates_vertices(SURFACES) || i1 > i2 || j1 > j2 {
            return Ok(());
        }
        let [u, v] = self.evaluators.settings.surface_grid;
        let at = move |i, j| [u.at(i), v.at(j)];
        let row = |j| (i1..=i2).map(move |i| at(i, j));
        match mode {
            PolygonMode::Point => self.evaluate_primitive(SURFACES, Topology::Points, (j1..=j2).flat_map(row)),
            PolygonMode::Line => {
                (j1..=j2).try_for_each(|j| self.evaluate_primitive(SURFACES, Topology::LineStrip, row(j)))?;
                let column = |i| (j1..=j2).map(move |j| at(i, j));
                (i1..=i2).try_for_each(|i| self.evaluate_primitive(SURFACES, Topology::LineStrip, column(i)))
            }
            PolygonMode::Fill => (j1..j2).try_for_each(|j| {
                self.evaluate_primitive(SURFACES, Topology::QuadStrip, (i1..=i2).flat_map(|i| [at(i, j), at(i, j + 1)]))
            }),
        }
    }

    fn evaluates_vertices(&self, kind: usize) -> bool {
        self.evaluators.settings.enabled[kind][VERTICES].contains(&true)
    }

    fn evaluate_primitive(
        &mut self,
        kind: usize,
        topology: Topology,
        mut points: impl Iterator<Item = [f32; 2]>,
    ) -> Result<()> {
        if !self.evaluates_vertices(kind) {
            return Ok(());
        }
        self.begin(topology)?;
        points.try_for_each(|at| self.evaluate(kind, at)).and(self.end())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_surface_has_the_value_and_slopes_of_its_polynomial() {
        // With s = u / 2, x = s² and y = v.
        let points = [[0.0, 0.0], [0.0, 1.0], [0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]];
        let points = points.map(|[x, y]| [x, y, 0.0, 1.0]).to_vec();
        let map = Map { orders: [3, 2], domains: [[0.0, 2.0], [0.0, 1.0]], points };
        let expected = [[0.25, 0.75, 0.0, 1.0], [0.5, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]];
        assert_eq!(map.evaluate([1.0, 0.75]).map(|vector| vector.to_array()), expected);
    }

    #[test]
    fn a_grid_ends_exactly_on_its_domain() {
        let grid = GridAxis { segments: 7, domain: [0.1, 0.9] };
        assert_eq!([grid.at(0), grid.at(7)], grid.domain);
    }
}
