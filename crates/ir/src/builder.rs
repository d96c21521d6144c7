//! Writes a shader, one statement at a time.

use crate::{
    Args, Bank, Effect, Indexed, Interface, Label, Lookup, Node, Op, Shader, Source, Stage, Stmt, Value, Var, slot,
};

/// Appends statements to a shader. It folds nothing: constants, repeats and dead code are the optimiser's job.
#[derive(Debug)]
pub struct Builder {
    pub(crate) shader: Shader,
}

macro_rules! shorthands {
    ($($name:ident($($arg:ident),*) = $op:ident;)*) => {$(
        pub fn $name(&mut self, $($arg: Value),*) -> Value {
            self.op(Op::$op, &[$($arg),*])
        }
    )*};
}

impl Builder {
    pub fn new(stage: Stage) -> Builder {
        Builder { shader: Shader { interface: Interface::new(stage), body: Vec::new(), vars: slot::COUNT } }
    }

    pub fn finish(self) -> Shader {
        self.shader
    }

    pub fn interface(&mut self) -> &mut Interface {
        &mut self.shader.interface
    }

    /// Statements so far, for a front end's limit on size.
    pub fn statements(&self) -> usize {
        self.shader.body.len()
    }

    pub(crate) fn push(&mut self, stmt: Stmt) -> Value {
        self.shader.body.push(stmt);
        Value(self.shader.body.len() as u32 - 1)
    }

    pub fn node(&mut self, source: Source, args: &[Value]) -> Value {
        self.push(Stmt::Let(Node::new(source, args)))
    }

    pub fn op(&mut self, op: Op, args: &[Value]) -> Value {
        self.node(Source::Op(op), args)
    }

    pub fn bits(&mut self, bits: u32) -> Value {
        self.node(Source::Const(bits), &[])
    }

    pub fn float(&mut self, value: f32) -> Value {
        self.bits(value.to_bits())
    }

    pub fn bool(&mut self, value: bool) -> Value {
        self.bits(if value { u32::MAX } else { 0 })
    }

    pub fn input(&mut self, slot: u32) -> Value {
        self.node(Source::Input(slot), &[])
    }

    pub fn inputs<const N: usize>(&mut self, first: u32) -> [Value; N] {
        std::array::from_fn(|index| self.input(first + index as u32))
    }

    pub fn uniform(&mut self, bank: Bank, word: u32) -> Value {
        self.node(Source::Uniform(bank, word), &[])
    }

    pub fn uniforms<const N: usize>(&mut self, bank: Bank, first: u32) -> [Value; N] {
        std::array::from_fn(|index| self.uniform(bank, first + index as u32))
    }

    /// `args` are the coordinates, then the shadow reference, then what the look-up's mode takes.
    pub fn sample(&mut self, lookup: Lookup, args: &[Value]) -> [Value; 4] {
        let sample = self.node(Source::Sample(lookup), args);
        [0, 1, 2, 3].map(|part| self.node(Source::Part(part), &[sample]))
    }

    /// The first of `count` new consecutive variables.
    pub fn vars(&mut self, count: u32) -> Var {
        self.shader.vars += count;
        Var(self.shader.vars - count)
    }

    pub fn load(&mut self, var: Var) -> Value {
        self.push(Stmt::Load(var))
    }

    pub fn load_at(&mut self, element: Indexed) -> Value {
        self.push(Stmt::LoadAt(element))
    }

    pub fn store(&mut self, var: Var, value: Value) {
        self.push(Stmt::Store(var, value));
    }

    pub fn store_at(&mut self, element: Indexed, value: Value) {
        self.push(Stmt::StoreAt(element, value));
    }

    /// What the outputs from `first` on hold now.
    pub fn outputs<const N: usize>(&mut self, first: u32) -> [Value; N] {
        std::array::from_fn(|index| self.load(Var::output(first + index as u32)))
    }

    pub fn set_outputs(&mut self, first: u32, values: &[Value]) {
        for (slot, &value) in (first..).zip(values) {
            self.store(Var::output(slot), value);
        }
    }

    pub fn begin_if(&mut self, condition: Value) {
        self.push(Stmt::If(condition));
    }

    pub fn begin_else(&mut self) {
        self.push(Stmt::Else);
    }

    /// Opens a block. Leaving one early serves for `return`, `continue` and `switch`.
    pub fn begin_block(&mut self) -> Label {
        Label(self.push(Stmt::Block).0)
    }

    pub fn begin_loop(&mut self) -> Label {
        Label(self.push(Stmt::Loop).0)
    }

    pub fn end(&mut self) {
        self.push(Stmt::End);
    }

    pub fn leave(&mut self, label: Label) {
        self.push(Stmt::Break(label));
    }

    /// Drops the fragment where `condition` holds. It goes on running for its neighbours' derivatives, but repeats no
    /// loop.
    pub fn discard_if(&mut self, condition: Value) {
        let [before] = self.outputs(slot::DISCARDED);
        let after = self.or(before, condition);
        self.set_outputs(slot::DISCARDED, &[after]);
    }

    pub fn effect(&mut self, effect: Effect, args: &[Value]) -> Value {
        self.push(Stmt::Effect(effect, Args::new(args)))
    }

    pub fn emit_vertex(&mut self) {
        self.push(Stmt::EmitVertex);
    }

    pub fn end_primitive(&mut self) {
        self.push(Stmt::EndPrimitive);
    }

    shorthands! {
        neg(a) = FNeg;
        abs(a) = FAbs;
        saturate(a) = Saturate;
        not(a) = Not;
        add(a, b) = FAdd;
        sub(a, b) = FSub;
        mul(a, b) = FMul;
        div(a, b) = FDiv;
        min(a, b) = FMin;
        max(a, b) = FMax;
        less(a, b) = FLt;
        and(a, b) = And;
        or(a, b) = Or;
        select(condition, then, otherwise) = Select;
    }

    /// `op(a, constant)`, for a float constant.
    pub fn with_float(&mut self, op: Op, a: Value, constant: f32) -> Value {
        self.with_bits(op, a, constant.to_bits())
    }

    pub fn with_bits(&mut self, op: Op, a: Value, constant: u32) -> Value {
        let constant = self.bits(constant);
        self.op(op, &[a, constant])
    }

    /// `a * b + c`, rounded twice.
    pub fn mul_add(&mut self, a: Value, b: Value, c: Value) -> Value {
        let product = self.mul(a, b);
        self.add(product, c)
    }

    pub fn one_minus(&mut self, a: Value) -> Value {
        let one = self.float(1.0);
        self.sub(one, a)
    }

    pub fn clamp(&mut self, a: Value, low: Value, high: Value) -> Value {
        let raised = self.max(a, low);
        self.min(raised, high)
    }

    /// `a * (1 - t) + b * t`.
    pub fn mix(&mut self, a: Value, b: Value, t: Value) -> Value {
        let rest = self.one_minus(t);
        self.dot(&[a, b], &[rest, t])
    }

    pub fn dot(&mut self, a: &[Value], b: &[Value]) -> Value {
        let first = self.mul(a[0], b[0]);
        a.iter().zip(b).skip(1).fold(first, |sum, (&a, &b)| self.mul_add(a, b, sum))
    }

    pub fn normalize<const N: usize>(&mut self, vector: [Value; N]) -> [Value; N] {
        let square = self.dot(&vector, &vector);
        let scale = self.op(Op::InverseSqrt, &[square]);
        vector.map(|component| self.mul(component, scale))
    }

    /// `op` of each pair of components.
    pub fn zip<const N: usize>(&mut self, op: Op, a: [Value; N], b: [Value; N]) -> [Value; N] {
        std::array::from_fn(|index| self.op(op, &[a[index], b[index]]))
    }
}
