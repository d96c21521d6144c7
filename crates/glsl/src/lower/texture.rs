//! Texture look-ups.

use ir::{Lookup, LookupMode, Op, Stage, Value};
use stage::{SamplerUse, Unit};

use super::Lowering;
use crate::builtin::TextureCall;
use crate::term::Term;

impl<'a> Lowering<'a> {
    pub(super) fn sample(&mut self, call: TextureCall, args: &[Vec<Term<'a>>]) -> [Term<'a>; 4] {
        let (emitter, sampler) = (self.emitter, args[0][0]);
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
        // Which sampler it is may become known once a loop is unrolled, and else each one in use takes its turn.
        let result = emitter.builder().vars(4);
        (0..4).for_each(|part| emitter.store(result.offset(part), emitter.bits(0)));
        for word in self.sampler_words.clone().into_iter().filter(|word| self.sampler_types[word] == call.sampler) {
            emitter.begin_if(sampler.binary(Op::IEq, word));
            (0..)
                .zip(self.look_up(word, lookup, &operands))
                .for_each(|(part, term)| emitter.store(result.offset(part), term));
            emitter.builder().end();
        }
        [0, 1, 2, 3].map(|part| emitter.load(result.offset(part)))
    }

    fn look_up(&mut self, word: u32, lookup: Lookup, operands: &[Value]) -> [Term<'a>; 4] {
        let sampler = SamplerUse { kind: lookup.kind, unit: Unit::Uniform(word) }.index_in(&mut self.samplers);
        let texel = self.emitter.builder().sample(Lookup { sampler, ..lookup }, operands);
        texel.map(|value| self.emitter.term(value))
    }

    /// The mode and the operands as the IR takes them, from the arguments that follow the sampler.
    fn operands(&self, call: TextureCall, args: &[Vec<Term<'a>>]) -> (LookupMode, Vec<Term<'a>>) {
        let (zero, count) = (self.emitter.bits(0), call.sampler.kind.coordinates());
        let mut operands = args.concat();
        let (mode, [coordinates, rest @ ..]) = (call.mode, args) else { return (call.mode, vec![zero]) };
        match mode {
            LookupMode::Size => {}
            LookupMode::Fetch => operands.resize(count + 1, zero),
            _ => {
                operands.truncate(count);
                operands.extend(call.sampler.shadow.then(|| coordinates[count.max(2)]));
                if let (true, Some(&q)) = (call.projective, coordinates.last()) {
                    let scale = 1.0 / q;
                    operands.iter_mut().for_each(|operand| *operand = *operand * scale);
                }
                operands.extend(rest.concat());
            }
        }
        // Only fragments have neighbours to take derivatives from.
        if mode == LookupMode::Implicit && self.linked.stage() != Stage::Fragment {
            operands.push(zero);
            return (LookupMode::Lod, operands);
        }
        (mode, operands)
    }
}
