//! Removes the guards that cost more than they can save.

use crate::{Inst, Op, Program, Source};

/// Testing a mask and mispredicting the jump costs about as much as this many simple instructions.
const WORTH_SKIPPING: u32 = 6;

pub fn run(program: &mut Program) {
    let mut keep = vec![true; program.insts.len()];
    // Each open guard, with the cost of all that came before it.
    let mut open = Vec::new();
    let mut total = 0u64;
    for (at, inst) in program.insts.iter().enumerate() {
        match inst {
            Inst::Guard(_) => open.push((at, total)),
            Inst::EndGuard => {
                let (start, before) = open.pop().expect("markers are paired");
                let worth_it = total - before >= WORTH_SKIPPING.into();
                keep[start] = worth_it;
                keep[at] = worth_it;
            }
            _ => total += u64::from(cost(inst)),
        }
    }
    program.retain(&keep);
}

fn cost(inst: &Inst) -> u32 {
    match inst {
        _ if inst.is_hoisted() => 0,
        Inst::Varying(node) => match node.source {
            Source::Op(op) if op.is_transcendental() => WORTH_SKIPPING,
            // A back end must be able to tell that a derivative is taken in divergent code.
            Source::Op(Op::Ddx | Op::Ddy) => WORTH_SKIPPING,
            Source::Op(_) => 1,
            _ => WORTH_SKIPPING,
        },
        _ => WORTH_SKIPPING,
    }
}
