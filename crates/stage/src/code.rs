//! One stage of a linked program, as drawing needs it.

use std::sync::atomic::{AtomicU64, Ordering};

use ir::{Shader, Source, TextureKind, slot};

use crate::StateVector;

/// Which texture unit a sampler reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Fixed(u8),
    /// The one whose number is in this word of [`ir::Bank::User`].
    Uniform(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SamplerUse {
    pub kind: TextureKind,
    pub unit: Unit,
}

impl SamplerUse {
    /// Its [`ir::Lookup::sampler`]. It is added to the list if it is new.
    pub fn index_in(self, samplers: &mut Vec<SamplerUse>) -> u16 {
        samplers.iter().position(|&known| known == self).unwrap_or_else(|| {
            samplers.push(self);
            samplers.len() - 1
        }) as u16
    }
}

#[derive(Debug)]
pub struct StageCode {
    /// Never the same for two of these.
    pub id: u64,
    pub shader: Shader,
    /// The contents of [`ir::Bank::State`], four words each.
    pub state: Vec<StateVector>,
    /// By [`ir::Lookup::sampler`].
    pub samplers: Vec<SamplerUse>,
    /// For each input, whether some statement reads it, in any vertex.
    pub reads: [bool; slot::COUNT as usize],
    pub writes: [bool; slot::COUNT as usize],
}

impl StageCode {
    pub fn new(shader: Shader, state: Vec<StateVector>, samplers: Vec<SamplerUse>) -> StageCode {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let mut reads = [false; slot::COUNT as usize];
        for source in shader.sources() {
            if let Source::Input(input) = source {
                reads[(input % slot::COUNT) as usize] = true;
            }
        }
        StageCode {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            writes: shader.written(),
            shader,
            state,
            samplers,
            reads,
        }
    }

    /// Whether any component of the vector that starts at `input` is read.
    pub fn reads_vector(&self, input: u32) -> bool {
        self.reads[input as usize..][..4].contains(&true)
    }
}

/// What transform feedback records of each vertex.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FeedbackLayout {
    /// For each buffer, the outputs of the last geometry stage that it takes, a word each.
    pub buffers: Vec<Vec<u32>>,
}
