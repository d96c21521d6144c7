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
        Shared::new(
            name,
            Assembly { target, source: Vec::new(), program: None, locals: Shared::new(0, UniformValues::default()) },
        )
    }
}

pub struct Binding {
    pub(crate) enabled: bool,
    pub bound: Shared<Assembly>,
    default: Shared<Assembly>,
    /// Only as long as the last environment parameter that has been set.
    pub env: Vec<[f32; 4]>,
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

    /// Sets environment parameters, from `first` on.
    pub fn set_program_env(&mut self, target: AssemblyTarget, first: usize, values: &[[f32; 4]]) {
        let old = self.programs.assembly[target].env.get(first..first + values.len());
        // Bits are compared, so that a NaN equals itself and -0.0 differs from 0.0.
        if old.map(bytemuck::cast_slice::<_, u32>) != Some(bytemuck::cast_slice(values)) {
            self.begin_change(Dirty::UNIFORMS);
            write_growing(&mut self.programs.assembly[target].env, first, values);
        }
    }

    /// Sets local parameters of the bound program, from `first` on.
    pub fn set_program_locals(&mut self, target: AssemblyTarget, first: usize, values: &[[f32; 4]]) {
        let locals = self.programs.assembly[target].bound.read().locals.clone();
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
        let deleted = self.shared.assemblies.lock().remove(name);
        for binding in
            self.programs.assembly.bindings.iter_mut().filter(|binding| deleted.as_ref() == Some(&binding.bound))
        {
            binding.bound = binding.default.clone();
            self.dirty |= Dirty::PROGRAM;
        }
    }

    pub fn load_assembly(&mut self, target: AssemblyTarget, source: &[u8]) -> Result<()> {
        let state = &mut self.programs.assembly;
        let program = match glsl::arb::compile(source, target.stage(), &self.config.compiler.profile) {
            Ok(program) => program,
            Err(glsl::arb::Error { position, message }) => {
                (state.error_position, state.error_string) =
                    (position as i32, CString::new(&*message).unwrap_or_default());
                bail!(InvalidOperation, "{message}");
            }
        };
        (state.error_position, state.error_string) = (-1, CString::default());
        let mut assembly = state[target].bound.write();
        (assembly.source, assembly.program) = (source.to_vec(), Some(program));
        self.dirty |= Dirty::PROGRAM;
        Ok(())
    }
}
