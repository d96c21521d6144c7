//! A shader that is ready to run.

use ir::Effect;

use crate::code::{Code, Kind, Read};
use crate::constants::{Indexed, Prologue};
use crate::native::Promotion;
use crate::routine::{Layout, Routine};
use crate::{Constants, TextureKey, Uniforms};

#[derive(Debug)]
pub struct Program {
    pub(crate) prologue: Prologue,
    pub(crate) layout: Layout,
    /// The slot of each input that is needed.
    inputs: Vec<u32>,
    pub(crate) reads_images: bool,
    /// What both tiers are made from.
    pub(crate) code: Code,
    pub(crate) for_batch_machine: Routine,
    pub(crate) promotion: Promotion,
}

impl Program {
    /// `textures` has, for each sampler, the key that its look-ups were lowered with: see [`TextureKey::lower`].
    pub fn new(source: &ir::Program, textures: &[Option<TextureKey>]) -> Program {
        let indexed = Indexed::of(source);
        let mut code = Code::lower(source, textures, &indexed);
        let prologue = Prologue::take_from(&mut code, indexed, textures);

        let mut inputs = Vec::new();
        let mut exports = 0;
        for inst in &mut code.insts {
            match &mut inst.kind {
                Kind::Input(slot) => inputs.push(std::mem::replace(slot, inputs.len() as u32)),
                &mut Kind::Effect(Effect::Export { first, stride, count }) if count > 0 => {
                    exports = exports.max((first + (count - 1) * stride + 1) as usize);
                }
                _ => {}
            }
        }
        let layout = Layout { inputs: inputs.len(), memory: source.memory as usize, exports };
        let for_batch_machine = Routine::for_batch_machine(&code, &layout);
        let reads_images = code.insts.iter().any(|inst| matches!(inst.kind, Kind::Read(Read::Image { .. })));
        Program { prologue, layout, inputs, reads_images, code, for_batch_machine, promotion: Promotion::default() }
    }

    /// The slot of each input that is needed. An input's place in this list is its number in a [`crate::Batch`].
    #[inline]
    pub fn inputs(&self) -> &[u32] {
        &self.inputs
    }

    /// The number of the input with this slot, if it is needed.
    pub fn input(&self, slot: u32) -> Option<usize> {
        self.inputs.iter().position(|&needed| needed == slot)
    }

    #[inline]
    pub fn output_count(&self) -> usize {
        self.code.outputs.len()
    }

    /// # Panics
    /// If the textures are not of the kinds that the program was made for.
    pub fn constants(&self, uniforms: &Uniforms) -> Constants {
        self.prologue.run(uniforms)
    }
}
