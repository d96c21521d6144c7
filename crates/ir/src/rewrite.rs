//! Copies a shader while replacing its contacts with the outside, so that more can be appended.

use crate::{Builder, Indexed, Label, Lookup, Shader, Source, Stmt, Value};

/// What stands in for a shader's inputs, look-ups and emitted vertices. By default each stays as it is.
pub trait Rewrite {
    /// Runs before the first statement.
    fn begin(&mut self, _: &mut Builder) {}

    fn input(&mut self, b: &mut Builder, slot: u32) -> Value {
        b.input(slot)
    }

    fn sample(&mut self, b: &mut Builder, lookup: Lookup, args: &[Value]) -> [Value; 4] {
        b.sample(lookup, args)
    }

    fn emit_vertex(&mut self, b: &mut Builder) {
        b.emit_vertex();
    }

    fn end_primitive(&mut self, b: &mut Builder) {
        b.end_primitive();
    }
}

impl Rewrite for () {}

impl Shader {
    /// A builder that holds this shader, rewritten. Variables keep their numbers.
    pub fn rewrite(&self, hooks: &mut dyn Rewrite) -> Builder {
        let body = Vec::with_capacity(self.body.len() + 256);
        let mut b = Builder { shader: Shader { interface: self.interface.clone(), body, vars: self.vars } };
        hooks.begin(&mut b);
        // The new value of each old statement. Only a look-up has four that differ.
        let mut renamed: Vec<[Value; 4]> = Vec::with_capacity(self.body.len());
        for stmt in &self.body {
            let rename = |value: Value| renamed[value.index()][0];
            let element = |element: Indexed| Indexed { index: rename(element.index), ..element };
            let value = match *stmt {
                Stmt::Let(node) => match node.source {
                    Source::Input(slot) => hooks.input(&mut b, slot),
                    Source::Part(part) => renamed[node.args[0].index()][usize::from(part)],
                    Source::Sample(lookup) => {
                        let parts = hooks.sample(&mut b, lookup, &node.map(rename).args);
                        renamed.push(parts);
                        continue;
                    }
                    _ => b.push(Stmt::Let(node.map(rename))),
                },
                Stmt::LoadAt(from) => b.load_at(element(from)),
                Stmt::Store(var, value) => b.push(Stmt::Store(var, rename(value))),
                Stmt::StoreAt(to, value) => b.push(Stmt::StoreAt(element(to), rename(value))),
                Stmt::Effect(effect, args) => b.push(Stmt::Effect(effect, args.map(rename))),
                Stmt::If(condition) => b.push(Stmt::If(rename(condition))),
                Stmt::Break(label) => b.push(Stmt::Break(Label(rename(Value(label.0)).0))),
                Stmt::EmitVertex => {
                    hooks.emit_vertex(&mut b);
                    Value(0)
                }
                Stmt::EndPrimitive => {
                    hooks.end_primitive(&mut b);
                    Value(0)
                }
                Stmt::Load(_) | Stmt::Else | Stmt::Block | Stmt::Loop | Stmt::End => b.push(*stmt),
            };
            renamed.push([value; 4]);
        }
        b
    }
}
