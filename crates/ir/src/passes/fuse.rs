//! Shapes expressions for a machine that keeps each result in CPU registers, as the next operation's first operand.
//!
//! A product joins the sum that is its only user. Each operation then puts first the operand that is most likely to be
//! at hand, and a value that is used only there moves to just before its user.

use crate::{Inst, Node, Op, Program, Source, Value};

/// Operations that are the same but for the order of their operands: `(op, which operand, the op that takes it first)`.
/// That operand changes places with the first.
const TURNED: [(Op, usize, Op); 12] = [
    (Op::FSub, 1, Op::SubFrom),
    (Op::FDiv, 1, Op::DivInto),
    (Op::FLt, 1, Op::FGt),
    (Op::FLe, 1, Op::FGe),
    (Op::AndNot, 1, Op::NotAnd),
    (Op::Select, 1, Op::KeepIf),
    (Op::Select, 2, Op::ReplaceIf),
    (Op::MulAdd, 1, Op::MulAdd),
    (Op::MulAdd, 2, Op::AddMul),
    (Op::MulSub, 1, Op::MulSub),
    (Op::MulSubFrom, 1, Op::MulSubFrom),
    (Op::MulSubFrom, 2, Op::SubMul),
];

pub fn run(program: &mut Program) {
    let mut uses = vec![0u32; program.insts.len()];
    for inst in &mut program.insts {
        if let Inst::Varying(node @ Node { source: Source::Op(Op::FMul), .. }) = inst
            && node.args[0] == node.args[1]
        {
            *node = Node::new(Source::Op(Op::Square), &[node.args[0]]);
        }
        inst.for_each_operand(|value| uses[value.index()] += 1);
    }
    program.outputs.iter().for_each(|value| uses[value.index()] += 1);

    let (mut stretch, mut moved) = (0, vec![false; program.insts.len()]);
    for at in 0..program.insts.len() {
        let before = Stretch { insts: &program.insts, uses: &uses, start: stretch };
        match program.insts[at] {
            Inst::Varying(Node { source: Source::Op(op), args }) => {
                let node = before.turn(before.join(op, &args).unwrap_or(Node::new(Source::Op(op), &args)));
                let joined = args.iter().find(|&&arg| !node.args.contains(&arg) && before.private(arg).is_some());
                let follows = before.private(node.args[0]).is_some();
                if let Some(joined) = joined {
                    let dead = std::mem::replace(
                        &mut program.insts[joined.index()],
                        Inst::Uniform(Node::new(Source::Const(0), &[])),
                    );
                    dead.for_each_operand(|value| moved[value.index()] = false);
                }
                moved[node.args[0].index()] = follows;
                program.insts[at] = Inst::Varying(node);
            }
            inst if inst.is_hoisted() => {}
            // Work must not move into a guard or a loop, past an update of what it reads, or past other long work.
            _ => stretch = at,
        }
    }

    let mut order = Vec::with_capacity(moved.len());
    for last in (0..moved.len()).filter(|&at| !moved[at]) {
        let first_operand =
            |&at: &usize| program.insts[at].node()?.args.first().map(|value| value.index()).filter(|&at| moved[at]);
        let start = order.len();
        order.extend(std::iter::successors(Some(last), first_operand));
        order[start..].reverse();
    }
    program.reorder(&order);
}

/// The straight run of arithmetic before an instruction.
struct Stretch<'a> {
    insts: &'a [Inst],
    uses: &'a [u32],
    start: usize,
}

impl Stretch<'_> {
    /// The operation behind a value that is computed in this stretch and used once.
    fn private(&self, value: Value) -> Option<(Op, &[Value])> {
        let Inst::Varying(Node { source: Source::Op(op), args }) = &self.insts[value.index()] else { return None };
        (self.uses[value.index()] == 1 && value.index() >= self.start).then_some((*op, args))
    }

    fn made_by(&self, value: Value, op: Op) -> Option<&[Value]> {
        self.private(value).filter(|private| private.0 == op).map(|private| private.1)
    }

    fn join(&self, op: Op, args: &[Value]) -> Option<Node> {
        let node = |op: Op, args: &[Value]| Node::new(Source::Op(op), args);
        match op {
            Op::FAdd | Op::FSub => {
                // Of two products, take the one whose operands are in memory anyway.
                let products = [1, 0].into_iter().filter_map(|side| Some((side, self.made_by(args[side], Op::FMul)?)));
                let (side, product) = products.min_by_key(|(_, product)| self.private(product[0]).is_some())?;
                let joined = if op == Op::FAdd { Op::MulAdd } else { [Op::MulSub, Op::MulSubFrom][side] };
                Some(node(joined, &[product[0], product[1], args[1 - side]]))
            }
            Op::And => {
                (0..2).find_map(|side| Some(node(Op::AndNot, &[args[1 - side], self.made_by(args[side], Op::Not)?[0]])))
            }
            Op::Lerp8 => {
                (self.made_by(args[2], Op::Alpha8)? == &args[1..2]).then(|| node(Op::Over8, &[args[1], args[0]]))
            }
            _ => None,
        }
    }

    fn turn(&self, mut node: Node) -> Node {
        let Source::Op(op) = node.source else { return node };
        let at_hand = |value: Value| (self.private(value).is_some(), !self.insts[value.index()].is_hoisted(), value);
        let turns = TURNED.iter().filter(|turn| turn.0 == op).map(|&(_, operand, turned)| (operand, turned));
        let choices = [(0, op)].into_iter().chain(op.commutes().then_some((1, op))).chain(turns);
        if let Some((operand, turned)) = choices.max_by_key(|&(operand, _)| at_hand(node.args[operand])) {
            node.args.swap(0, operand);
            node.source = Source::Op(turned);
        }
        node
    }
}
