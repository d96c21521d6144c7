//! Removes what no output depends on.

use crate::{Inst, Program};

pub fn run(program: &mut Program) {
    let insts = &program.insts;
    // What an instruction needs besides its operands: a carried value needs its update, an update or a store its
    // loop, and anything in a guard keeps the guard. `parent` links each to the marker that encloses it.
    let mut partner = vec![None; insts.len()];
    let mut parent = vec![None; insts.len()];
    let mut stores = Vec::new();
    let mut open = Vec::new();
    for (at, inst) in insts.iter().enumerate() {
        if !inst.is_hoisted() {
            parent[at] = open.last().copied();
        }
        match *inst {
            Inst::Guard(_) | Inst::Loop => open.push(at),
            Inst::EndGuard | Inst::Repeat(_) => partner[open.pop().expect("markers are paired")] = Some(at),
            Inst::Update { carried, .. } => partner[carried.index()] = Some(at),
            Inst::Store { .. } => stores.push(at),
            _ => {}
        }
    }

    let mut live = vec![false; insts.len()];
    let mut work: Vec<usize> = program.outputs.iter().map(|value| value.index()).collect();
    while let Some(at) = work.pop() {
        if !std::mem::replace(&mut live[at], true) {
            insts[at].for_each_operand(|value| work.push(value.index()));
            work.extend(partner[at].into_iter().chain(parent[at]));
            if matches!(insts[at], Inst::Load { .. }) {
                work.append(&mut stores);
            }
        }
    }
    program.retain(&live);
}
