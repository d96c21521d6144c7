//! A program as text, for tests and debugging. Constants are written in place and uniform values as `uN`.

use std::fmt::{self, Display, Formatter};

use crate::{Inst, Program, Source, Value};

impl Program {
    /// Values have no types, so a constant is shown as a float if it looks like one.
    fn name(&self, value: Value) -> String {
        match (self.constant(value), self.insts[value.index()]) {
            (Some(bits), _) if f32::from_bits(bits).is_normal() => format!("{:?}", f32::from_bits(bits)),
            (Some(bits), _) => (bits as i32).to_string(),
            (_, Inst::Uniform(_)) => format!("u{}", value.0),
            _ => format!("v{}", value.0),
        }
    }

    fn names(&self, values: &[Value]) -> String {
        values.iter().map(|&value| format!(" {}", self.name(value))).collect()
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut depth = 0;
        for (index, inst) in self.insts.iter().enumerate() {
            let name = self.name(Value(index as u32));
            let head = match *inst {
                Inst::Uniform(node) | Inst::Varying(node) => match node.source {
                    Source::Const(_) => continue,
                    Source::Op(op) => format!("{name} = {op:?}"),
                    Source::Sample(lookup) => format!("{name} = Sample({} {:?})", lookup.sampler, lookup.mode),
                    source => format!("{name} = {source:?}"),
                },
                Inst::Guard(_) => "guard".into(),
                Inst::EndGuard => "end".into(),
                Inst::Carried(_) => format!("{name} = carried"),
                Inst::Loop => "loop".into(),
                Inst::Update { .. } => "update".into(),
                Inst::Repeat(_) => "repeat".into(),
                Inst::Load { first, len, .. } => format!("{name} = load {first}+{len}"),
                Inst::Effect { effect, .. } => format!("{name} = {effect:?}"),
                Inst::Store { first, len, .. } => format!("store {first}+{len}"),
            };
            let mut operands = Vec::new();
            inst.for_each_operand(|value| operands.push(value));
            depth -= usize::from(matches!(inst, Inst::EndGuard | Inst::Repeat(_)));
            writeln!(f, "{:1$}{head}{2}", "", 2 * depth, self.names(&operands))?;
            depth += usize::from(matches!(inst, Inst::Guard(_) | Inst::Loop));
        }
        writeln!(f, "out{}", self.names(&self.outputs))
    }
}
