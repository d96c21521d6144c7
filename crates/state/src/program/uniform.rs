//! A linked program with the values of its uniforms.

use glsl::{Base, Shape, Type, UniformLocation};

use super::UniformValues;
use super::active::BlockBinding;
use crate::limits::COMBINED_IMAGE_UNITS;
use crate::{Context, Dirty, Result, Shared, bail, ensure};

pub struct Executable {
    pub program: glsl::Program,
    pub values: Shared<UniformValues>,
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
        let (values, mut units) = (self.values.read(), [None; COMBINED_IMAGE_UNITS]);
        self.program.locations.iter().find_map(|location| {
            let Type::Sampler(sampler) = location.ty else { return None };
            let unit = values.words[location.word as usize] as usize;
            let other = units[unit].replace(sampler).filter(|other| other.kind != sampler.kind)?;
            Some(format!("texture unit {unit} is sampled both as `{other}` and as `{sampler}`"))
        })
    }
}

impl Context {
    /// How many of `count` values of this shape `glUniform*` takes for a location, and so reads.
    fn check_uniform(target: &UniformLocation, given: Shape, count: usize) -> Result<usize> {
        let fits = match target.ty {
            Type::Numeric(shape) => shape == given || shape == given.with_base(Base::Bool),
            _ => given == Base::Int.vector(1),
        };
        ensure!(fits, InvalidOperation, "the uniform is `{}`, not `{given}`", target.ty);
        ensure!(
            count <= 1 || target.remaining.is_some(),
            InvalidOperation,
            "count is above 1, but the uniform is not an array"
        );
        Ok(count.min(target.remaining.unwrap_or(1) as usize))
    }

    /// Sets `count` elements from `location` on. `data` is asked for as many words as the uniform has room for.
    #[inline]
    pub fn set_uniform<'a>(
        &mut self,
        location: i32,
        given: Shape,
        count: usize,
        transpose: bool,
        data: impl FnOnce(usize) -> Result<&'a [[u8; 4]]>,
    ) -> Result<()> {
        let Some(in_use) = &self.programs.in_use else { bail!(InvalidOperation, "no program is in use") };
        if location == -1 {
            return Ok(());
        }
        let target = in_use.executable.location(location)?;
        let data = data(Self::check_uniform(target, given, count)? * given.scalars())?;
        let word = |index: usize| u32::from_ne_bytes(data[index]);
        let is_sampler = matches!(target.ty, Type::Sampler(_));
        let in_range = !is_sampler || (0..data.len()).all(|index| (word(index) as usize) < COMBINED_IMAGE_UNITS);
        ensure!(in_range, InvalidValue, "a sampler must be below GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS");

        let is_bool = matches!(target.ty, Type::Numeric(Shape { base: Base::Bool, .. }));
        let stored = |index: usize| {
            if is_bool {
                // True is all ones. The sign of a float is left out, so that -0.0 is false.
                let magnitude = if given.base == Base::Float { u32::MAX >> 1 } else { u32::MAX };
                u32::from(word(index) & magnitude != 0).wrapping_neg()
            } else if transpose {
                word(transposed(index, given))
            } else {
                word(index)
            }
        };
        let place = target.word as usize..target.word as usize + data.len();
        if self.immediate.is_pending() {
            if in_use.executable.values.read().words[place.clone()].iter().copied().eq((0..data.len()).map(stored)) {
                return Ok(());
            }
            self.flush_vertices();
        }

        let Some(in_use) = &self.programs.in_use else { return Ok(()) };
        let mut values = in_use.executable.values.write();
        let changed = update(&mut values.words[place], stored);
        if changed {
            values.edits += 1;
            self.programs.seen_edits += 1;
            self.dirty |= if is_sampler { Dirty::UNIFORMS | Dirty::TEXTURES } else { Dirty::UNIFORMS };
        }
        Ok(())
    }

    pub fn bind_uniform_block(&mut self, executable: &Executable, block: usize, binding: u32) {
        let mut values = executable.values.write();
        values.blocks[block].binding = binding;
        values.edits += 1;
        self.dirty |= Dirty::UNIFORMS;
    }
}

/// Where word `index` of an array of column-major matrices is, if they were given row by row.
fn transposed(index: usize, shape: Shape) -> usize {
    let within = index % shape.scalars();
    let column = within / usize::from(shape.rows);
    let row = within % usize::from(shape.rows);
    index - within + row * usize::from(shape.columns) + column
}

/// Returns whether any word has changed.
#[inline(always)]
fn update(words: &mut [u32], new: impl Fn(usize) -> u32) -> bool {
    let differences = words.iter_mut().enumerate().map(|(index, word)| std::mem::replace(word, new(index)) ^ *word);
    differences.fold(0, |all, difference| all | difference) != 0
}
