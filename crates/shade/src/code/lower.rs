//! From optimised IR to the machine's code.

use ir::Op::{IAdd, Select, Shl, SrgbToF};
use ir::{Node, Source};

use super::{Code, Emitter, Int, Kind, Read, Recipe, Value};
use crate::constants::Indexed;
use crate::texture::{self, TextureKey};

impl Code {
    /// `textures` goes by sampler, and `indexed` says where the constants will have what lanes index for themselves.
    pub fn lower(program: &ir::Program, textures: &[Option<TextureKey>], indexed: &Indexed) -> Code {
        let emitter = Emitter::default();
        let mut lowering = Lowering { emitter: &emitter, textures, indexed, values: Vec::new() };
        for inst in &program.insts {
            let values = lowering.inst(inst);
            lowering.values.push(values);
        }
        let outputs = program.outputs.iter().map(|&output| lowering.value(output)).collect();

        let mut code = emitter.finish(outputs);
        code.remove_dead();
        code.unmask_loop_variables();
        code.find_scalars();
        code.unguard_derivatives();
        code.move_updates_into_guards();
        code.remove_dead();
        code.gather_scalars();
        code
    }
}

struct Lowering<'a> {
    emitter: &'a Emitter,
    textures: &'a [Option<TextureKey>],
    indexed: &'a Indexed,
    /// What each instruction of the IR has become. Only a look-up has four values that differ.
    values: Vec<[Value; 4]>,
}

impl Lowering<'_> {
    fn value(&self, old: Value) -> Value {
        self.values[old.index()][0]
    }

    fn push(&self, kind: Kind, old: &[Value]) -> Value {
        self.emitter.push(kind, &self.operands(old))
    }

    fn operands(&self, old: &[Value]) -> ir::Args {
        let mut args = ir::Args::new(old);
        args.iter_mut().for_each(|arg| *arg = self.value(*arg));
        args
    }

    fn inst(&self, inst: &ir::Inst) -> [Value; 4] {
        let value = match *inst {
            ir::Inst::Uniform(node) => self.uniform(node),
            ir::Inst::Varying(Node { source: Source::Sample(lookup), args }) => {
                let key = self.textures.get(usize::from(lookup.sampler)).copied().flatten();
                return texture::emit_lookup(self.emitter, key, lookup, &self.operands(&args));
            }
            ir::Inst::Varying(node) => self.varying(node),
            ir::Inst::Guard(mask) => self.push(Kind::Guard { diverges: true }, &[mask]),
            ir::Inst::EndGuard => self.push(Kind::EndGuard, &[]),
            ir::Inst::Carried(initial) => self.push(Kind::Variable, &[initial]),
            ir::Inst::Loop => self.push(Kind::Loop, &[]),
            ir::Inst::Update { carried, mask, value } => {
                let new = self.emitter.op(Select, &self.operands(&[mask, value, carried]));
                self.emitter.push(Kind::Assign, &[self.value(carried), new])
            }
            ir::Inst::Repeat(mask) => self.push(Kind::Repeat, &[mask]),
            ir::Inst::Load { first, len, index } => self.push(Kind::Load { first, len }, &[index]),
            ir::Inst::Store { first, len, index, mask, value } => {
                self.push(Kind::Store { first, len }, &[index, mask, value])
            }
            ir::Inst::Effect { effect, mask, args } => self.push(Kind::Effect(effect), &[&[mask], &args[..]].concat()),
        };
        [value; 4]
    }

    fn uniform(&self, node: Node) -> Value {
        let recipe = match node.source {
            Source::Const(bits) => return self.emitter.literal(bits),
            Source::Uniform(bank, word) => Recipe::Bank(bank, word),
            Source::UniformAt { bank, first, len } => Recipe::BankAt { bank, first, len },
            Source::Buffer(block) => Recipe::Block(block),
            Source::Op(op) => Recipe::Op(op.into()),
            source => unreachable!("{source:?} is never uniform"),
        };
        self.emitter.share(Kind::Uniform(recipe), &self.operands(&node.args))
    }

    fn varying(&self, node: Node) -> Value {
        let args = self.operands(&node.args);
        match node.source {
            Source::Input(slot) => self.emitter.share(Kind::Input(slot), &[]),
            Source::Part(part) => self.values[node.args[0].index()][usize::from(part)],
            Source::Op(SrgbToF) => texture::srgb_to_linear(Int::of(self.emitter, args[0]), 0).bits().value,
            // An operation on a variable may simplify to that variable, which an assignment could then change too soon.
            Source::Op(op) if args.iter().any(|&arg| self.emitter.inst(arg).kind == Kind::Variable) => {
                self.emitter.share(Kind::Op(op.into()), &args)
            }
            Source::Op(op) => self.emitter.op(op, &args),
            // The IR reads the components of `array[i]` one by one. They become the parts of one read.
            Source::UniformAt { bank, first, len } => {
                let (table, word) = self.indexed.table_of(bank, first);
                let parts = self.emitter.read::<4>(Read::Table { table, start: word / 4 * 4, len }, &args);
                parts[word as usize % 4].value
            }
            Source::Buffer(block) => {
                let (offset, part) = self.vector_around(args[0]);
                self.emitter.read::<4>(Read::Block(self.indexed.place_of(block)), &[offset])[part].value
            }
            source => unreachable!("{source:?} never varies"),
        }
    }

    /// For the byte offset `(index + word) << 2`, that of the four words which `word` is among, and its place in them.
    fn vector_around(&self, offset: Value) -> (Value, usize) {
        let with_literal = |value: Value, op: ir::Op| {
            let inst = Some(self.emitter.inst(value)).filter(|inst| inst.kind == Kind::Op(op.into()))?;
            let Kind::Literal(bits) = self.emitter.inst(inst.args()[1]).kind else { return None };
            Some((inst.args()[0], bits))
        };
        let Some((words, 2)) = with_literal(offset, Shl) else { return (offset, 0) };
        let Some((index, word)) = with_literal(words, IAdd) else { return (offset, 0) };
        let first = self.emitter.op(IAdd, &[index, self.emitter.literal(word / 4 * 4)]);
        (self.emitter.op(Shl, &[first, self.emitter.literal(2)]), word as usize % 4)
    }
}
