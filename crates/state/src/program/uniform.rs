//! A linked program with the values of its uniforms.

use std::sync::Arc;

use glsl::{Base, Shape, Type, UniformLocation};

use super::active::BlockBinding;
use super::{ProgramState, UniformValues};
use crate::limits::COMBINED_IMAGE_UNITS;
use crate::{Context, Dirty, Result, Shared, bail, ensure};

/// What a successful link gives. A context that uses it keeps it, even if the program is linked again and fails.
pub struct Executable {
    pub program: glsl::Program,
    pub values: Shared<UniformValues>,
}

/// The executable whose uniforms a command sets.
pub enum UniformOwner {
    /// That of the program in use. It is not held here, since counting references would slow each `glUniform*`.
    InUse,
    Named(Arc<Executable>),
}

/// What a program says about the values that it gives for a uniform.
#[derive(Clone, Copy)]
pub struct UniformData {
    /// Of each value.
    pub shape: Shape,
    pub count: usize,
    /// Matrices are given row by row.
    pub transpose: bool,
}

impl UniformOwner {
    #[inline(always)]
    fn executable<'a>(&'a self, programs: &'a ProgramState) -> Result<&'a Executable> {
        match (self, &programs.in_use) {
            (UniformOwner::Named(executable), _) => Ok(executable),
            (UniformOwner::InUse, Some(in_use)) => Ok(&in_use.executable),
            (UniformOwner::InUse, None) => bail!(InvalidOperation, "no program is in use"),
        }
    }
}

impl UniformData {
    /// Checks the values against a uniform, and returns how many of their words it takes. Values past the end of an
    /// array are ignored, and a boolean takes numbers of any type (section 2.11.4 of OpenGL 3.3).
    fn words_for(self, uniform: &UniformLocation) -> Result<usize> {
        let given = self.shape;
        let fits = match uniform.ty {
            Type::Numeric(shape) => shape == given || shape == given.with_base(Base::Bool),
            _ => given == Base::Int.vector(1),
        };
        ensure!(fits, InvalidOperation, "the uniform is `{}`, not `{given}`", uniform.ty);
        let is_array = uniform.remaining.is_some();
        ensure!(self.count <= 1 || is_array, InvalidOperation, "count is above 1, but the uniform is not an array");
        Ok(self.count.min(uniform.remaining.unwrap_or(1) as usize) * given.scalars())
    }
}

impl Executable {
    pub(super) fn new(mut program: glsl::Program) -> Executable {
        let words = std::mem::take(&mut program.words);
        let blocks = program.blocks.iter().map(|block| BlockBinding { binding: 0, bytes: block.bytes }).collect();
        Executable { program, values: Shared::new(0, UniformValues { words, blocks, edits: 0 }) }
    }

    pub fn location(&self, location: i32) -> Result<&UniformLocation> {
        let found = self.program.locations.get(location as usize);
        found.ok_or_else(|| crate::error!(InvalidOperation, "the program has no uniform at location {location}"))
    }

    /// Why the program cannot be drawn with as its samplers are set, if it cannot.
    pub fn sampler_conflict(&self) -> Option<String> {
        let values = self.values.read();
        let mut units = [None; COMBINED_IMAGE_UNITS];
        self.program.locations.iter().find_map(|location| {
            let Type::Sampler(sampler) = location.ty else { return None };
            let unit = values.words[location.word as usize] as usize;
            let other = units[unit].replace(sampler).filter(|other| other.kind != sampler.kind)?;
            Some(format!("texture unit {unit} is sampled both as `{other}` and as `{sampler}`"))
        })
    }
}

impl Context {
    /// Sets elements of a uniform from `location` on. `read` is asked for as many words as the uniform has room for.
    #[inline]
    pub fn set_uniform<'a>(
        &mut self,
        owner: &UniformOwner,
        location: i32,
        given: UniformData,
        read: impl FnOnce(usize) -> Result<&'a [[u8; 4]]>,
    ) -> Result<()> {
        let executable = owner.executable(&self.programs)?;
        if location == -1 {
            return Ok(());
        }
        let uniform = executable.location(location)?;
        let data = read(given.words_for(uniform)?)?;
        let word = |index: usize| u32::from_ne_bytes(data[index]);
        let is_sampler = matches!(uniform.ty, Type::Sampler(_));
        let in_range = !is_sampler || (0..data.len()).all(|index| (word(index) as usize) < COMBINED_IMAGE_UNITS);
        ensure!(in_range, InvalidValue, "a sampler must be below GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS");

        let is_bool = matches!(uniform.ty, Type::Numeric(Shape { base: Base::Bool, .. }));
        let stored = |index: usize| {
            if is_bool {
                // True is all ones. The sign of a float is left out, so that -0.0 is false.
                let magnitude = if given.shape.base == Base::Float { u32::MAX >> 1 } else { u32::MAX };
                u32::from(word(index) & magnitude != 0).wrapping_neg()
            } else if given.transpose {
                word(transposed(index, given.shape))
            } else {
                word(index)
            }
        };
        let place = uniform.word as usize..uniform.word as usize + data.len();
        // Pending vertices must be drawn with the old value, but a call that changes nothing leaves their batch open.
        if self.immediate.is_pending() {
            if executable.values.read().words[place.clone()].iter().copied().eq((0..data.len()).map(stored)) {
                return Ok(());
            }
            self.flush_vertices();
        }

        let executable = owner.executable(&self.programs)?;
        let is_in_use = self.programs.in_use.as_ref().is_some_and(|it| std::ptr::eq(&*it.executable, executable));
        let mut values = executable.values.write();
        if !update(&mut values.words[place], stored) {
            return Ok(());
        }
        values.edits += 1;
        drop(values);
        // The change to any other program is noticed when that is next used.
        if is_in_use {
            self.programs.seen_edits += 1;
            self.dirty |= if is_sampler { Dirty::UNIFORMS | Dirty::TEXTURES } else { Dirty::UNIFORMS };
        }
        Ok(())
    }

    pub fn bind_uniform_block(&mut self, executable: &Executable, block: usize, binding: u32) {
        self.begin_change(Dirty::UNIFORMS);
        let mut values = executable.values.write();
        values.blocks[block].binding = binding;
        values.edits += 1;
    }
}

/// Where word `index` of an array of column-major matrices is, if they were given row by row.
fn transposed(index: usize, shape: Shape) -> usize {
    let within = index % shape.scalars();
    let column = within / usize::from(shape.rows);
    let row = within % usize::from(shape.rows);
    index - within + row * usize::from(shape.columns) + column
}

/// Gives each word its new value, and returns whether any has changed. With no branch, the loop is vectorised.
#[inline(always)]
fn update(words: &mut [u32], new: impl Fn(usize) -> u32) -> bool {
    let mut changed_bits = 0;
    for (index, word) in words.iter_mut().enumerate() {
        let value = new(index);
        changed_bits |= *word ^ value;
        *word = value;
    }
    changed_bits != 0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::{Object, Program, Shader};

    fn link(ctx: &mut Context) -> (u32, Arc<Executable>) {
        let mut source = glsl::SourceText::default();
        source.push(b"uniform int i; void main() { gl_FragColor = vec4(i); }").unwrap();
        let shader = Shader { source: Some(Arc::new(source)), ..Shader::new(ir::Stage::Fragment) };
        let shader = ctx.shared.programs.lock().create(Object::Shader(shader)).unwrap();
        let program = ctx.shared.programs.lock().create(Object::Program(Program::default())).unwrap();
        ctx.compile_shader(shader).unwrap();
        ctx.shared.programs.lock().attach(program, shader).unwrap();
        ctx.link_program(program).unwrap();
        (program, ctx.shared.programs.lock().executable(program).unwrap())
    }

    #[test]
    fn a_named_program_is_set_whether_or_not_it_is_in_use() {
        let mut ctx = Context::new(Default::default(), None);
        let (name, used) = link(&mut ctx);
        let (_, other) = link(&mut ctx);
        ctx.use_program(name).unwrap();
        let given = UniformData { shape: Base::Int.vector(1), count: 1, transpose: false };
        for (executable, value, is_in_use) in [(&other, 5_u32, false), (&used, 7, true)] {
            ctx.dirty = Dirty::empty();
            let words = [value.to_ne_bytes()];
            ctx.set_uniform(&UniformOwner::Named(executable.clone()), 0, given, |_| Ok(&words)).unwrap();
            assert_eq!(ctx.dirty.contains(Dirty::UNIFORMS), is_in_use);
        }
        assert_eq!([other.values.read().words[0], used.values.read().words[0]], [5, 7]);
    }
}
