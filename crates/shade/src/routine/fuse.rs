//! Shapes expressions for the batch machine, which keeps each result in CPU registers as the next step's first operand.
//!
//! A product joins the sum that is its only user. Each operation then puts first the operand that is most likely to be
//! at hand, and a value that is used only there moves to just before its user.

use ir::Op::{Alpha8, And, FAdd, FDiv, FLe, FLt, FMul, FSub, Lerp8, Not, Select};

use super::is_long;
use crate::code::Fused::*;
use crate::code::{Code, Inst, Kind, Op, Value};

/// Operations that are the same but for the order of their operands: `(op, which operand, the op that takes it first)`.
/// That operand changes places with the first.
const TURNED: [(Op, usize, Op); 12] = [
    (Op::Ir(FSub), 1, Op::Fused(SubFrom)),
    (Op::Ir(FDiv), 1, Op::Fused(DivInto)),
    (Op::Ir(FLt), 1, Op::Fused(FGt)),
    (Op::Ir(FLe), 1, Op::Fused(FGe)),
    (Op::Ir(Select), 1, Op::Fused(KeepIf)),
    (Op::Ir(Select), 2, Op::Fused(ReplaceIf)),
    (Op::Fused(AndNot), 1, Op::Fused(NotAnd)),
    (Op::Fused(MulAdd), 1, Op::Fused(MulAdd)),
    (Op::Fused(MulAdd), 2, Op::Fused(AddMul)),
    (Op::Fused(MulSub), 1, Op::Fused(MulSub)),
    (Op::Fused(MulSubFrom), 1, Op::Fused(MulSubFrom)),
    (Op::Fused(MulSubFrom), 2, Op::Fused(SubMul)),
];

fn varying(op: Op, args: &[Value]) -> Inst {
    let mut inst = Inst::new(Kind::Op(op), args);
    inst.varies = true;
    inst
}

pub fn run(mut code: Code) -> Code {
    for inst in code.insts.iter_mut().filter(|inst| inst.varies && inst.kind == Kind::Op(FMul.into())) {
        if inst.args()[0] == inst.args()[1] {
            *inst = varying(Op::Fused(Square), &inst.args()[..1]);
        }
    }
    let uses = code.use_counts();

    // Whether each value has become part of its user, and whether it is to move to just before that.
    let mut absorbed = vec![false; code.insts.len()];
    let mut moved = vec![false; code.insts.len()];
    let mut run_start = 0;
    for at in 0..code.insts.len() {
        let inst = code.insts[at];
        match inst.kind {
            _ if inst.is_hoisted() => {}
            Kind::Op(op) if inst.varies && !is_long(op) => {
                let run = Run { code: &code, uses: &uses, start: run_start };
                let joined = run.join(op, inst.args());
                let shaped = run.turn(joined.map_or(inst, |(joined, _)| joined));
                if let Some((_, part)) = joined {
                    absorbed[part.index()] = true;
                    code[part].args().iter().for_each(|arg| moved[arg.index()] = false);
                }
                moved[shaped.args()[0].index()] = run.private(shaped.args()[0]).is_some();
                code.insts[at] = shaped;
            }
            // Work must not move into a guard or a loop, past an assignment to what it reads, or past long work.
            _ => run_start = at + 1,
        }
    }

    // Each value that stays is preceded by the chain of first operands that has moved to it.
    let mut order = Vec::with_capacity(moved.len());
    for last in (0..moved.len()).filter(|&at| !moved[at] && !absorbed[at]) {
        let moved_operand = |&at: &usize| code.insts[at].args().first().map(|arg| arg.index()).filter(|&at| moved[at]);
        let start = order.len();
        order.extend(std::iter::successors(Some(last), moved_operand));
        order[start..].reverse();
    }
    code.reorder(order.into_iter());
    code
}

/// The straight arithmetic before an instruction.
struct Run<'a> {
    code: &'a Code,
    uses: &'a [u32],
    start: usize,
}

impl Run<'_> {
    /// The operation behind a value that is computed in this run and used once.
    fn private(&self, value: Value) -> Option<Op> {
        let Kind::Op(op) = self.code[value].kind else { return None };
        (self.uses[value.index()] == 1 && value.index() >= self.start).then_some(op)
    }

    fn made_by(&self, value: Value, op: ir::Op) -> Option<&[Value]> {
        self.private(value).and_then(|_| self.code.made_by(value, op))
    }

    /// One operation that does the work of this one and of an operand, and that operand.
    fn join(&self, op: Op, args: &[Value]) -> Option<(Inst, Value)> {
        match op {
            Op::Ir(FAdd | FSub) => {
                // Of two products, take the one whose operands are in memory anyway.
                let products = [1, 0].into_iter().filter_map(|side| Some((side, self.made_by(args[side], FMul)?)));
                let (side, product) = products.min_by_key(|(_, product)| self.private(product[0]).is_some())?;
                let fused = if op == Op::Ir(FAdd) { MulAdd } else { [MulSub, MulSubFrom][side] };
                Some((varying(Op::Fused(fused), &[product[0], product[1], args[1 - side]]), args[side]))
            }
            Op::Ir(And) => (0..2).find_map(|side| {
                let inverted = self.made_by(args[side], Not)?[0];
                Some((varying(Op::Fused(AndNot), &[args[1 - side], inverted]), args[side]))
            }),
            Op::Ir(Lerp8) => {
                let weight_is_source_alpha = self.made_by(args[2], Alpha8)? == &args[1..2];
                weight_is_source_alpha.then(|| (varying(Op::Fused(Over8), &[args[1], args[0]]), args[2]))
            }
            _ => None,
        }
    }

    /// Puts first the operand that is best at hand: a private one, else one that was computed, and the later the better.
    fn turn(&self, mut inst: Inst) -> Inst {
        let Kind::Op(op) = inst.kind else { return inst };
        let at_hand = |value: Value| (self.private(value).is_some(), !self.code[value].is_hoisted(), value);
        let commuted = matches!(op, Op::Ir(op) if op.commutes()).then_some((1, op));
        let turns = TURNED.iter().filter(|turn| turn.0 == op).map(|&(_, operand, turned)| (operand, turned));
        let choices = [(0, op)].into_iter().chain(commuted).chain(turns);
        if let Some((operand, turned)) = choices.max_by_key(|&(operand, _)| at_hand(inst.args()[operand])) {
            inst.args_mut().swap(0, operand);
            inst.kind = Kind::Op(turned);
        }
        inst
    }
}
