//! The program objects and parameters of `ARB_vertex_program` and `ARB_fragment_program`.

use std::ffi::CString;
use std::ops::{Index, IndexMut};

use ir::Stage;

use super::UniformValues;
use crate::{Context, Dirty, Result, Shared, bail, ensure};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssemblyTarget {
    Vertex,
    Fragment,
}

impl AssemblyTarget {
    pub fn stage(self) -> Stage {
        if self == AssemblyTarget::Vertex { Stage::Vertex } else { Stage::Fragment }
    }
}

pub struct Assembly {
    pub target: AssemblyTarget,
    /// The last source that was valid, and what it compiled to.
    pub source: Vec<u8>,
    pub program: Option<glsl::arb::Program>,
    /// Only as long as the last local parameter that has been set.
    pub locals: Shared<UniformValues>,
}

impl Assembly {
    fn new(name: u32, target: AssemblyTarget) -> Shared<Assembly> {
        let locals = Shared::new(0, UniformValues::default());
        Shared::new(name, Assembly { target, source: Vec::new(), program: None, locals })
    }
}

/// A row of vectors that assembly programs read. Those that were never set are zero.
pub enum Parameters {
    /// The context's, which all programs of a target share.
    Environment(AssemblyTarget),
    /// The [`Assembly::locals`] of one program.
    Local(Shared<UniformValues>),
}

/// What a context has for one target.
pub struct Binding {
    pub(crate) enabled: bool,
    pub bound: Shared<Assembly>,
    /// Program 0.
    default: Shared<Assembly>,
    /// Only as long as the last environment parameter that has been set.
    env: Vec<[f32; 4]>,
}

impl Binding {
    pub fn is_enabled(&self) -> bool {
        self.enabled
    }
}

pub struct AssemblyState {
    bindings: [Binding; 2],
    /// About the last program that was loaded. The position is -1 if that was valid.
    pub error_position: i32,
    pub error_string: CString,
}

impl Default for AssemblyState {
    fn default() -> AssemblyState {
        let binding = |target| {
            let default = Assembly::new(0, target);
            Binding { enabled: false, bound: default.clone(), default, env: Vec::new() }
        };
        let bindings = [AssemblyTarget::Vertex, AssemblyTarget::Fragment].map(binding);
        AssemblyState { bindings, error_position: -1, error_string: CString::default() }
    }
}

impl Index<AssemblyTarget> for AssemblyState {
    type Output = Binding;

    fn index(&self, target: AssemblyTarget) -> &Binding {
        &self.bindings[target as usize]
    }
}

impl IndexMut<AssemblyTarget> for AssemblyState {
    fn index_mut(&mut self, target: AssemblyTarget) -> &mut Binding {
        &mut self.bindings[target as usize]
    }
}

fn write_growing<T: Copy + Default>(all: &mut Vec<T>, first: usize, values: &[T]) {
    all.resize(all.len().max(first + values.len()), T::default());
    all[first..][..values.len()].copy_from_slice(values);
}

impl Context {
    pub fn enable_assembly(&mut self, target: AssemblyTarget, enabled: bool) {
        if self.programs.assembly[target].enabled != enabled {
            self.begin_change(Dirty::PROGRAM);
            self.programs.assembly[target].enabled = enabled;
        }
    }

    pub fn parameter(&self, parameters: &Parameters, index: usize) -> [f32; 4] {
        match parameters {
            Parameters::Environment(target) => {
                self.programs.assembly[*target].env.get(index).copied().unwrap_or_default()
            }
            Parameters::Local(locals) => {
                let words = &locals.read().words;
                std::array::from_fn(|component| words.get(4 * index + component).map_or(0.0, |&it| f32::from_bits(it)))
            }
        }
    }

    /// Sets parameters from `first` on.
    pub fn set_parameters(&mut self, parameters: &Parameters, first: usize, values: &[[f32; 4]]) {
        match parameters {
            Parameters::Environment(target) => self.set_environment(*target, first, values),
            Parameters::Local(locals) => self.set_locals(locals, first, values),
        }
    }

    fn set_environment(&mut self, target: AssemblyTarget, first: usize, values: &[[f32; 4]]) {
        let old = self.programs.assembly[target].env.get(first..first + values.len());
        // Bits are compared, so that a NaN equals itself and -0.0 differs from 0.0.
        if old.map(bytemuck::cast_slice::<_, u32>) != Some(bytemuck::cast_slice(values)) {
            self.begin_change(Dirty::UNIFORMS);
            write_growing(&mut self.programs.assembly[target].env, first, values);
        }
    }

    fn set_locals(&mut self, locals: &Shared<UniformValues>, first: usize, values: &[[f32; 4]]) {
        let words: &[u32] = bytemuck::cast_slice(values);
        if locals.read().words.get(4 * first..4 * first + words.len()) != Some(words) {
            self.begin_change(Dirty::UNIFORMS);
            write_growing(&mut locals.write().words, 4 * first, words);
        }
    }

    pub fn bind_assembly(&mut self, target: AssemblyTarget, name: u32) -> Result<()> {
        let binding = &mut self.programs.assembly[target];
        let assembly = match name {
            0 => binding.default.clone(),
            _ => self.shared.assemblies.lock().get_or_create(name, || Assembly::new(name, target)).clone(),
        };
        ensure!(assembly.read().target == target, InvalidOperation, "program {name} has another target");
        binding.bound = assembly;
        self.dirty |= Dirty::PROGRAM;
        Ok(())
    }

    pub fn delete_assembly(&mut self, name: u32) {
        let Some(deleted) = self.shared.assemblies.lock().remove(name) else { return };
        for binding in self.programs.assembly.bindings.iter_mut().filter(|binding| binding.bound == deleted) {
            binding.bound = binding.default.clone();
            self.dirty |= Dirty::PROGRAM;
        }
    }

    /// Compiles a new source for a program. One that is not valid leaves the program as it was.
    pub fn load_assembly(&mut self, assembly: &Shared<Assembly>, source: &[u8]) -> Result<()> {
        let stage = assembly.read().target.stage();
        let state = &mut self.programs.assembly;
        let program = match glsl::arb::compile(source, stage, &self.config.compiler.profile) {
            Ok(program) => program,
            Err(glsl::arb::Error { position, message }) => {
                state.error_position = position as i32;
                state.error_string = CString::new(&*message).unwrap_or_default();
                bail!(InvalidOperation, "{message}");
            }
        };
        state.error_position = -1;
        state.error_string = CString::default();
        self.begin_change(Dirty::PROGRAM);
        let mut assembly = assembly.write();
        assembly.source = source.to_vec();
        assembly.program = Some(program);
        Ok(())
    }
}
