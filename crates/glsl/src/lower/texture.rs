//! Texture look-ups.

use ir::{Lookup, LookupMode, Op, Stage, Value};
use stage::{SamplerUse, Unit};

use super::Lowering;
use crate::builtin::TextureCall;
use crate::term::Term;

impl<'a> Lowering<'a> {
    /// `args` has the scalars of each argument, the first of which is the sampler.
    pub(super) fn sample(&mut self, call: TextureCall, args: &[Vec<Term<'a>>]) -> [Term<'a>; 4] {
        let sampler = args[0][0];
        let (mode, operands) = self.operands(call, &args[1..]);
        let operands: Vec<Value> = operands.into_iter().map(Term::value).collect();
        let lookup = Lookup {
            shadow: call.sampler.shadow && mode != LookupMode::Size,
            scalar: call.scalar,
            offset: call.offset.unwrap_or_default(),
            ..Lookup::new(0, call.sampler.kind, mode)
        };
        if let Some(word) = sampler.constant() {
            return self.look_up(word, lookup, &operands);
        }
        // Each sampler of the right type that has been read gets a branch. Once a loop is unrolled, the optimiser
        // often knows which is taken.
        let emitter = self.emitter;
        let result = emitter.builder().vars(4);
        for channel in 0..4 {
            emitter.store(result.offset(channel), emitter.bits(0));
        }
        let mut candidates = self.sampler_words.clone();
        candidates.retain(|word| self.sampler_types[word] == call.sampler);
        for word in candidates {
            emitter.begin_if(sampler.binary(Op::IEq, word));
            for (channel, term) in (0..).zip(self.look_up(word, lookup, &operands)) {
                emitter.store(result.offset(channel), term);
            }
            emitter.builder().end();
        }
        [0, 1, 2, 3].map(|channel| emitter.load(result.offset(channel)))
    }

    /// A look-up through the sampler that is in this word of the uniforms.
    fn look_up(&mut self, word: u32, lookup: Lookup, operands: &[Value]) -> [Term<'a>; 4] {
        let sampler = SamplerUse { kind: lookup.kind, unit: Unit::Uniform(word) }.index_in(&mut self.samplers);
        let texel = self.emitter.builder().sample(Lookup { sampler, ..lookup }, operands);
        texel.map(|value| self.emitter.term(value))
    }

    /// The mode and the operands as the IR takes them, from the arguments that follow the sampler.
    fn operands(&self, call: TextureCall, args: &[Vec<Term<'a>>]) -> (LookupMode, Vec<Term<'a>>) {
        let zero = self.emitter.bits(0);
        let count = call.sampler.kind.coordinates();
        let mut operands = args.concat();
        match call.mode {
            // The IR always takes a level or a sample, also for the kinds that have none.
            LookupMode::Size => operands.resize(1, zero),
            LookupMode::Fetch => operands.resize(count + 1, zero),
            _ => {
                let coordinates = &args[0];
                operands.truncate(count);
                if call.sampler.shadow {
                    // The reference is never before the third component, even in one dimension.
                    operands.push(coordinates[count.max(2)]);
                }
                if call.projective {
                    let scale = 1.0 / coordinates[coordinates.len() - 1];
                    for operand in &mut operands {
                        *operand = *operand * scale;
                    }
                }
                operands.extend(args[1..].concat());
            }
        }
        // Only fragments have neighbours to take derivatives from (section 8.7 of GLSL 3.30).
        if call.mode == LookupMode::Implicit && self.linked.stage() != Stage::Fragment {
            operands.push(zero);
            return (LookupMode::Lod, operands);
        }
        (call.mode, operands)
    }
}
