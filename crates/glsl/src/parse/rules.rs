//! Which qualifiers and types a variable may have (section 4.3 of GLSL 3.30), and rules about a whole shader.

use gl::Extension;
use ir::{Interpolation, Stage};

use super::qualifiers::{LayoutQualifiers, Qualifiers, agree};
use super::{Identifier, Parser};
use crate::dialect::{Gate, NEVER, stage_name};
use crate::log::{Location, Result, fail, require};
use crate::module::{BlockId, Storage, Variable, VariableId};
use crate::types::{Content, Type, UNSIZED};

/// `in` and `out` at global scope. The two extensions need them for their own layout qualifiers.
const IN_AND_OUT: Gate =
    Gate::V130.or(Extension::ARB_explicit_attrib_location).or(Extension::ARB_fragment_coord_conventions);

impl Parser<'_> {
    pub(super) fn is_attribute(&self, variable: &Variable) -> bool {
        variable.storage == Storage::In && self.dialect.stage == Stage::Vertex
    }

    fn is_fragment_output(&self, variable: &Variable) -> bool {
        variable.storage == Storage::Out && self.dialect.stage == Stage::Fragment
    }

    /// Whether it passes from one stage to another.
    fn is_varying(&self, variable: &Variable) -> bool {
        matches!(variable.storage, Storage::In | Storage::Out)
            && !self.is_attribute(variable)
            && !self.is_fragment_output(variable)
    }

    pub(super) fn may_be_invariant(&self, variable: &Variable) -> bool {
        self.is_varying(variable) || self.is_fragment_output(variable) && self.dialect.has(Gate::since(130, 100))
    }

    fn storage(&self, keyword: &str, at: Location) -> Result<Storage> {
        let stage = self.dialect.stage;
        let (storage, gate) = match keyword {
            "" if self.scopes.depth() > 0 => return Ok(Storage::Local),
            "" => return Ok(Storage::Global),
            "inout" => fail!(at, "only a parameter can be `inout`"),
            _ if self.scopes.depth() > 0 => fail!(at, "a local variable cannot be `{keyword}`"),
            "uniform" => (Storage::Uniform, Gate::ALWAYS),
            "attribute" => (Storage::In, Gate::DEPRECATED.only(Stage::Vertex)),
            "varying" if stage == Stage::Fragment => (Storage::In, Gate::DEPRECATED),
            "varying" => (Storage::Out, Gate::DEPRECATED),
            "in" => (Storage::In, IN_AND_OUT),
            _ => (Storage::Out, IN_AND_OUT),
        };
        self.dialect.require(gate, at, format_args!("a global `{keyword}` variable"))?;
        Ok(storage)
    }

    /// Checks a declaration that is not in a block.
    pub(super) fn qualified_variable(
        &mut self,
        qualifiers: Qualifiers,
        ty: Type,
        identifier: Identifier,
    ) -> Result<Variable> {
        let Identifier { text, at, .. } = identifier;
        let mut variable = Variable::new(text.clone(), ty, self.storage(qualifiers.storage, at)?);
        let mut rest = Qualifiers { storage: "", precision: false, ..qualifiers };
        if qualifiers.storage.is_empty() {
            variable.read_only = std::mem::take(&mut rest.constant);
        }
        if qualifiers.storage == "in" && self.is_attribute(&variable) || self.is_fragment_output(&variable) {
            variable.location = rest.layout.location.take();
        }
        if self.is_fragment_output(&variable) && variable.location.is_some() {
            variable.index = rest.layout.index.take();
            require!(variable.index.is_none_or(|index| index <= 1), at, "the index of `{text}` must be 0 or 1");
        }
        if &**text == "gl_FragCoord" {
            // The redeclaration takes these.
            rest.layout.frag_coord = Default::default();
        }
        if qualifiers.storage == "varying" {
            // The interpolation qualifiers came with `in` and `out`, and go only with those (section 4.3 of GLSL 1.30).
            Qualifiers { interpolation: rest.interpolation, ..Qualifiers::default() }.forbid("a `varying`", at)?;
        }
        self.qualify(&mut variable, rest, at)?;
        if variable.storage == Storage::In && self.dialect.stage == Stage::Geometry {
            let Some(length) = variable.ty.length() else {
                fail!(at, "input `{text}` of a geometry shader must be an array")
            };
            variable.ty = variable.ty.element().clone().array(self.vertex_count(length, at)?);
        }
        Ok(variable)
    }

    /// Applies the qualifiers that members of blocks may also have, refuses any others, and checks the type.
    pub(super) fn qualify(&self, variable: &mut Variable, mut rest: Qualifiers, at: Location) -> Result<()> {
        if self.may_be_invariant(variable) {
            variable.invariant = std::mem::take(&mut rest.invariant);
        }
        if self.is_varying(variable) {
            variable.interpolation = std::mem::take(&mut rest.interpolation);
            variable.centroid = std::mem::take(&mut rest.centroid);
        }
        rest.forbid(format_args!("{} `{}`", variable.storage.noun(), variable.name), at)?;
        self.check_type(variable, at)
    }

    /// The types that sections 4.3.4 to 4.3.6 of GLSL 3.30 allow for each storage.
    fn check_type(&self, variable: &Variable, at: Location) -> Result<()> {
        let Variable { name, ty, storage, .. } = variable;
        let subject = format_args!("{} `{name}` of a {}", storage.noun(), stage_name(self.dialect.stage));
        require!(*ty != Type::Void, at, "`{name}` cannot be `void`");
        let may_sample = *storage == Storage::Uniform && variable.block.is_none();
        let is_allowed = may_sample || !ty.contains(Content::Sampler);
        require!(is_allowed, at, "`{name}` holds a sampler, so it must be a uniform outside any block");
        if !matches!(storage, Storage::In | Storage::Out) || name.starts_with("gl_") {
            return Ok(());
        }
        require!(!ty.contains(Content::Bool), at, "{subject} cannot be or contain a boolean");
        if ty.contains(Content::Integer) {
            self.dialect.require(Gate::V130, at, format_args!("an integer {}", storage.noun()))?;
            let is_fragment_input = *storage == Storage::In && self.dialect.stage == Stage::Fragment;
            let is_interpolated = is_fragment_input && variable.interpolation != Interpolation::Flat;
            require!(!is_interpolated, at, "{subject} holds integers, so it must be `flat`");
        }
        if matches!(ty.element(), Type::Struct(_)) {
            require!(self.is_varying(variable), at, "{subject} cannot be a structure");
            self.dialect.require(Gate::since(150, 300), at, "a structure between stages")?;
        }
        if self.is_attribute(variable) && ty.length().is_some() {
            self.dialect.require(Gate::since(150, NEVER), at, "an array of attributes")?;
        }
        let is_matrix = ty.element().shape().is_some_and(|shape| shape.is_matrix());
        require!(!(is_matrix && self.is_fragment_output(variable)), at, "{subject} cannot be a matrix");
        Ok(())
    }

    /// The length of an input array of a geometry shader that is declared with this one. All must agree with one
    /// another and with the input primitive, whichever comes first (section 4.3.8.1 of GLSL 3.30).
    pub(super) fn vertex_count(&mut self, declared: u32, at: Location) -> Result<u32> {
        let sized = (declared != UNSIZED).then_some(declared);
        agree(&mut self.input_vertices, sized, "number of input vertices", at)?;
        Ok(self.module.layout.vertices().unwrap_or(declared))
    }

    /// Qualifiers with nothing after them, which set defaults or describe a geometry shader.
    pub(super) fn default_layout(&mut self, qualifiers: Qualifiers, at: Location) -> Result<()> {
        let mut rest = Qualifiers { storage: "", ..qualifiers };
        require!(rest.layout != LayoutQualifiers::default(), at, "expected a type and a name after the qualifiers");
        let layout = &mut self.module.layout;
        match qualifiers.storage {
            "uniform" => {
                self.default_packing = rest.layout.packing.take().unwrap_or(self.default_packing);
                self.default_matrices = rest.layout.matrices.take().unwrap_or(self.default_matrices);
            }
            "out" => {
                agree(&mut layout.output, rest.layout.output.take(), "output primitive", at)?;
                agree(&mut layout.max_vertices, rest.layout.max_vertices.take(), "max_vertices", at)?;
                let limit = gl::limits::GEOMETRY_OUTPUT_VERTICES;
                let fits = layout.max_vertices.is_none_or(|count| count as usize <= limit);
                require!(fits, at, "max_vertices exceeds the limit of {limit}");
            }
            "in" => {
                let is_first = layout.input.is_none();
                agree(&mut layout.input, rest.layout.input.take(), "input primitive", at)?;
                if is_first && let Some(vertices) = layout.vertices() {
                    self.size_inputs(vertices, at)?;
                }
            }
            _ => {}
        }
        rest.forbid("a declaration with no variable", at)
    }

    /// Gives the inputs that were declared before the input primitive their number of vertices.
    fn size_inputs(&mut self, vertices: u32, at: Location) -> Result<()> {
        self.vertex_count(vertices, at)?;
        for id in (0..self.module.variables.len()).map(VariableId) {
            let Variable { storage, block, ty, .. } = &self.module[id];
            if *storage == Storage::In && block.is_none() && ty.is_unsized() {
                self.resize(id, ty.element().clone().array(vertices), at)?;
            }
        }
        for id in (0..self.module.blocks.len()).map(BlockId) {
            let block = &mut self.module[id];
            if block.storage == Storage::In {
                let fits = block.extent <= vertices;
                require!(fits, at, "block `{}` has been indexed past the {vertices} input vertices", block.name);
                block.instances = Some(vertices);
            }
        }
        Ok(())
    }

    /// Local arrays now have all their indices; global ones may get more from other shaders.
    pub(super) fn finish(&mut self) -> Result<()> {
        for variable in self.module.variables.iter_mut().filter(|variable| variable.storage == Storage::Local) {
            if let Type::Array(_, length @ UNSIZED) = &mut variable.ty {
                *length = variable.extent.max(1);
            }
        }
        crate::link::check_written(self.dialect, self.module.variables.iter(), Some(self.at()))
    }
}
