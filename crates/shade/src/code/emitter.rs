//! Writes code, sharing repeated expressions and setting apart those that are constant throughout a draw.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Code, Inst, Int, Kind, Op, Read, Recipe, Value};

/// Its methods take `&self`, so that the terms of an expression can all refer to it.
#[derive(Default)]
pub struct Emitter {
    state: RefCell<State>,
    /// Set once the prologue has been taken, after which there can be no new uniforms.
    has_prologue: bool,
}

#[derive(Default)]
struct State {
    code: Code,
    /// The value of each expression that may be shared from here on.
    known: FxHashMap<Inst, Value>,
    /// The first instruction of each open guard or loop.
    open: Vec<usize>,
    /// The values in `known` that are not hoisted, in order.
    scoped: Vec<Value>,
}

impl Emitter {
    /// An emitter for code whose uniforms are [`Kind::Word`]s already.
    pub fn after_prologue() -> Emitter {
        Emitter { has_prologue: true, ..Emitter::default() }
    }

    pub fn finish(self, outputs: Vec<Value>) -> Code {
        Code { outputs, ..self.state.into_inner().code }
    }

    pub fn inst(&self, value: Value) -> Inst {
        self.state.borrow().code[value]
    }

    /// Appends an instruction that is never shared.
    pub fn push(&self, kind: Kind, args: &[Value]) -> Value {
        let state = &mut *self.state.borrow_mut();
        let inst = Inst::new(kind, args);
        let at = state.code.insts.len();
        state.code.insts.push(inst);
        if inst.opens() {
            state.open.push(at);
        } else if inst.closes() {
            // What was computed inside may have been skipped, or belongs to one round.
            let start = state.open.pop().expect("markers are paired");
            while let Some(value) = state.scoped.pop_if(|value| value.index() > start) {
                state.known.remove(&state.code[value]);
            }
        }
        Value(at as u32)
    }

    /// The value of an expression, which is appended unless it is known. An expression of a variable is shared like
    /// any other, so it must not be asked for both before and after an assignment within one scope.
    pub fn share(&self, kind: Kind, args: &[Value]) -> Value {
        let state = &mut *self.state.borrow_mut();
        let inst = Inst::new(kind, args);
        *state.known.entry(inst).or_insert_with(|| {
            let value = Value(state.code.insts.len() as u32);
            state.code.insts.push(inst);
            if !inst.is_hoisted() {
                state.scoped.push(value);
            }
            value
        })
    }

    pub fn literal(&self, bits: u32) -> Value {
        self.share(Kind::Literal(bits), &[])
    }

    /// An operation, with the result that lanes would give it.
    pub fn op(&self, op: impl Into<Op>, args: &[Value]) -> Value {
        let op = op.into();
        let mut literals = [None; 4];
        let mut all_constant = op.is_exact();
        for (literal, &arg) in literals.iter_mut().zip(args) {
            let state = self.state.borrow();
            *literal = state.code.literal(arg);
            all_constant &= state.code[arg].is_constant();
        }
        if all_constant && !literals[..args.len()].contains(&None) {
            return self.literal(op.evaluate(&literals.map(|bits| bits.unwrap_or(0))[..args.len()]));
        }
        if let Some(simpler) = self.simplify(op, args, literals) {
            return simpler;
        }
        let hoists = all_constant && !self.has_prologue;
        self.share(if hoists { Kind::Uniform(Recipe::Op(op)) } else { Kind::Op(op) }, args)
    }

    /// The integer identities that address arithmetic is full of. All are exact.
    fn simplify(&self, op: Op, args: &[Value], literals: [Option<u32>; 4]) -> Option<Value> {
        use ir::Op::*;
        let Op::Ir(op) = op else { return None };
        match (op, literals[0], literals[1]) {
            (Select, Some(condition), _) => Some(args[if condition != 0 { 1 } else { 2 }]),
            (IAdd | ISub | Or | Shl | UShr | IShr, _, Some(0)) | (And, _, Some(u32::MAX)) => Some(args[0]),
            (IMul | And, _, Some(0)) => Some(args[1]),
            (IMul, _, Some(factor)) if factor.is_power_of_two() => {
                Some(self.op(Shl, &[args[0], self.literal(factor.ilog2())]))
            }
            (_, Some(_), None) if op.commutes() => Some(self.op(op, &[args[1], args[0]])),
            _ => None,
        }
    }

    /// The first `N` parts of a read. Those that nothing uses cost nothing.
    pub fn read<const N: usize>(&self, read: Read, args: &[Value]) -> [Int<'_>; N] {
        let whole = self.share(Kind::Read(read), args);
        std::array::from_fn(|part| Int::of(self, self.share(Kind::Part(part as u8), &[whole])))
    }

    /// What `compute` gives, in the lanes where `mask` holds. In the others it is anything, for chunks may skip it.
    pub fn only_where<T>(&self, mask: Int, compute: impl FnOnce() -> T) -> T {
        self.push(Kind::Guard { diverges: false }, &[mask.value]);
        let result = compute();
        self.push(Kind::EndGuard, &[]);
        result
    }

    /// `values`, or where `mask` holds what `replace` makes of them. Chunks in which it holds nowhere skip `replace`,
    /// so in the lanes where it does not, `replace` must give them back as they are. That must not rest on a read: the
    /// batch machine does arithmetic on the neighbours of the chunks that it works on, but reads nothing for them.
    pub fn replace_where<'e>(
        &'e self,
        mask: Int<'e>,
        values: &[Int<'e>],
        replace: impl FnOnce(&[Int<'e>]) -> Vec<Int<'e>>,
    ) -> Vec<Int<'e>> {
        let variables: Vec<_> = values.iter().map(|value| self.variable(*value)).collect();
        self.only_where(mask, || {
            for (variable, new) in variables.iter().zip(replace(&variables)) {
                self.assign(*variable, new);
            }
        });
        variables
    }

    pub fn variable(&self, initial: Int) -> Int<'_> {
        Int::of(self, self.push(Kind::Variable, &[initial.value]))
    }

    pub fn assign(&self, variable: Int, value: Int) {
        self.push(Kind::Assign, &[variable.value, value.value]);
    }
}
