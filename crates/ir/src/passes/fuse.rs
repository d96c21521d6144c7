//! Joins an operation with its only user, so that the value between them stays in a CPU register.

use crate::{Inst, Node, Op, Program, Source, Value};

/// `(outer, which operand, inner, fused)`. The fused operation takes the inner operands and then the outer's other one.
/// An operation that commutes is tried both ways round.
const RULES: [(Op, usize, Op, Op); 11] = [
    (Op::FAdd, 0, Op::Dot3, Op::Dot3Add),
    (Op::FAdd, 0, Op::Dot2, Op::Dot2Add),
    (Op::FAdd, 0, Op::FMul, Op::MulAdd),
    (Op::FAdd, 0, Op::FAdd, Op::Add3),
    (Op::FSub, 0, Op::FMul, Op::MulSub),
    (Op::FSub, 1, Op::FMul, Op::SubMul),
    (Op::FMul, 0, Op::Unpack8, Op::Unpack8Mul),
    (Op::FMul, 0, Op::FMul, Op::Mul3),
    (Op::Floor, 0, Op::FMul, Op::MulFloor),
    (Op::And, 1, Op::Not, Op::AndNot),
    (Op::Lerp8, 2, Op::Alpha8, Op::Over8),
];

/// Sums of a shorter sum, or of a product, and one more product.
const DOTS: [(Op, Op); 3] = [(Op::FMul, Op::Dot2), (Op::Dot2, Op::Dot3), (Op::Dot3, Op::Dot4)];

pub fn run(program: &mut Program) {
    let mut uses = vec![0u32; program.insts.len()];
    program.insts.iter().for_each(|inst| inst.for_each_operand(|value| uses[value.index()] += 1));
    program.outputs.iter().for_each(|value| uses[value.index()] += 1);

    // Work must not move into a guard or a loop, or past an update of what it reads.
    let mut stretch = 0;
    for at in 0..program.insts.len() {
        match program.insts[at] {
            Inst::Varying(Node { source: Source::Op(op), args }) => {
                let inner = |value: Value, op: Op| match &program.insts[value.index()] {
                    Inst::Varying(node) if node.source == Source::Op(op) => {
                        (uses[value.index()] == 1 && value.index() >= stretch).then_some(&node.args[..])
                    }
                    _ => None,
                };
                if let Some(fused) = fuse(op, &args, inner) {
                    program.insts[at] = Inst::Varying(fused);
                }
            }
            Inst::Guard(_) | Inst::EndGuard | Inst::Loop | Inst::Repeat(_) => stretch = at,
            _ => {}
        }
    }
}

fn fuse<'a>(op: Op, args: &[Value], inner: impl Fn(Value, Op) -> Option<&'a [Value]>) -> Option<Node> {
    let node = |op: Op, parts: [&[Value]; 2]| Node::new(Source::Op(op), &parts.concat());
    let swapped = op.commutes().then(|| [args[1], args[0]]);
    let orders = || [args].into_iter().chain(swapped.as_ref().map(|pair| &pair[..]));
    let dot = |args: &[Value]| {
        let product = inner(args[1], Op::FMul)?;
        DOTS.iter().find_map(|&(shorter, longer)| Some(node(longer, [inner(args[0], shorter)?, product])))
    };
    orders().filter(|_| op == Op::FAdd).find_map(dot).or_else(|| {
        RULES.iter().filter(|rule| rule.0 == op).find_map(|&(_, operand, inner_op, fused)| {
            orders().find_map(|args| {
                let operands = inner(args[operand], inner_op)?;
                match fused {
                    Op::Over8 => (operands[0] == args[1]).then(|| node(fused, [&args[..2], &[]])),
                    Op::AndNot => Some(node(fused, [&args[..1], operands])),
                    _ => Some(node(fused, [operands, if operand == 0 { &args[1..] } else { &args[..1] }])),
                }
            })
        })
    })
}
