//! Removes what no output and no effect depends on.

use crate::{Inst, Program};

pub fn run(program: &mut Program) {
    let insts = &program.insts;
    // Besides its operands, an instruction needs the guard or loop that it stands in. That marker needs its closing
    // one, and a carried value needs its update: each is the other's `partner`.
    let mut parent = vec![None; insts.len()];
    let mut partner = vec![None; insts.len()];
    let mut stores = Vec::new();
    let mut needed: Vec<usize> = program.outputs.iter().map(|value| value.index()).collect();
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
            Inst::Effect { .. } => needed.push(at),
            _ => {}
        }
    }

    let mut live = vec![false; insts.len()];
    while let Some(at) = needed.pop() {
        if live[at] {
            continue;
        }
        live[at] = true;
        insts[at].for_each_operand(|value| needed.push(value.index()));
        needed.extend(partner[at]);
        needed.extend(parent[at]);
        // Any load may see any store.
        if matches!(insts[at], Inst::Load { .. }) {
            needed.append(&mut stores);
        }
    }
    program.retain(&live);
}
