//! Checked expressions, and the steps that all their rules share: loading, storing, converting and folding.

use super::Parser;
use crate::dialect::{Gate, NEVER};
use crate::limits;
use crate::log::{Error, Location, Result, fail, require};
use crate::module::{BlockId, Constant, Node, NodeId, Storage, Variable, VariableId};
use crate::operation::{Argument, Operation};
use crate::term::Term;
use crate::types::{Base, Content, Shape, Type};

/// An expression that has been parsed and checked.
#[derive(Clone)]
pub struct Operand {
    pub ty: Type,
    pub at: Location,
    pub form: Form,
}

#[derive(Clone)]
pub enum Form {
    /// A constant expression. It gets a node only if something that is not constant uses it.
    Constant(Constant),
    /// The result of a node, which cannot be assigned to.
    Value(NodeId),
    /// A variable or a part of one, not read yet.
    Lvalue(Lvalue),
    /// The instance name of a block, with any index. It has no type, and only its members are values.
    Block(BlockId, Option<NodeId>),
}

/// What may stand on the left of an assignment, if its variable is not read-only (section 5.8 of GLSL 3.30).
#[derive(Clone, Copy)]
pub struct Lvalue {
    /// It names the storage.
    pub node: NodeId,
    /// The variable that it is, or is a part of.
    pub variable: VariableId,
    /// It is `v`, and not a part such as `v[1]` or `v.x`.
    pub whole: bool,
    /// A swizzle names a component twice, as in `v.xx`.
    pub repeats: bool,
}

impl Operand {
    pub fn scalar(base: Base, bits: u32, at: Location) -> Operand {
        Operand { ty: base.vector(1).into(), at, form: Form::Constant([bits].into()) }
    }

    pub fn constant(&self) -> Option<&Constant> {
        if let Form::Constant(constant) = &self.form { Some(constant) } else { None }
    }

    /// The value of a constant `int` or `uint`.
    pub fn integer(&self) -> Option<i64> {
        let bits = self.constant().filter(|_| self.is_integer_scalar())?[0];
        Some(if self.ty == Type::INT { (bits as i32).into() } else { bits.into() })
    }

    pub fn is_integer_scalar(&self) -> bool {
        self.ty.shape().is_some_and(|shape| shape.is_scalar() && shape.base.is_integer())
    }
}

impl Parser<'_> {
    /// Takes the value that an operand has at this point of the evaluation.
    pub(super) fn load(&mut self, operand: Operand) -> Result<Operand> {
        let form = match operand.form {
            Form::Lvalue(Lvalue { node, variable, whole, .. }) => {
                let Variable { name, extent, .. } = &mut self.module[variable];
                // Reading a whole array uses every element.
                if whole && let Some(length) = operand.ty.length() {
                    *extent = length;
                }
                require!(!operand.ty.is_unsized(), operand.at, "array `{name}` has no size, so it can only be indexed");
                Form::Value(self.push(Node::Load(node)))
            }
            Form::Block(block, _) => {
                fail!(operand.at, "block `{}` is not a value; expected a member", self.module[block].name)
            }
            form => form,
        };
        Ok(Operand { form, ..operand })
    }

    /// The node of an operand's value.
    pub(super) fn node(&mut self, operand: Operand) -> Result<NodeId> {
        let operand = self.load(operand)?;
        Ok(match operand.form {
            Form::Constant(constant) => self.push(Node::Constant(operand.ty, constant)),
            Form::Value(node) => node,
            Form::Lvalue(_) | Form::Block(..) => unreachable!("loading leaves a constant or a value"),
        })
    }

    pub(super) fn nodes(&mut self, operands: Vec<Operand>) -> Result<Box<[NodeId]>> {
        operands.into_iter().map(|operand| self.node(operand)).collect()
    }

    /// Appends a node, and gives its result as an operand.
    pub(super) fn value(&mut self, node: Node, ty: Type, at: Location) -> Operand {
        Operand { ty, at, form: Form::Value(self.push(node)) }
    }

    /// Checks that an operand can be assigned to, and notes that it is.
    pub(super) fn target(&mut self, operand: &Operand) -> Result<NodeId> {
        let at = operand.at;
        let Form::Lvalue(lvalue) = operand.form else {
            fail!(at, "this is not a variable, so it cannot be assigned to")
        };
        let variable = &mut self.module[lvalue.variable];
        require!(!variable.read_only, at, "{} `{}` is read-only", variable.storage.noun(), variable.name);
        require!(!lvalue.repeats, at, "a swizzle that repeats a component cannot be assigned to");
        require!(!operand.ty.contains(Content::Sampler), at, "a sampler cannot be assigned to");
        require!(!operand.ty.is_unsized(), at, "array `{}` has no size, so it can only be indexed", variable.name);
        variable.written = true;
        Ok(lvalue.node)
    }

    pub(super) fn temporary(&mut self, ty: Type) -> VariableId {
        self.add_variable(Variable { written: true, ..Variable::new("".into(), ty, Storage::Local) })
    }

    pub(super) fn set(&mut self, variable: VariableId, value: NodeId) {
        let target = self.push(Node::Variable(variable));
        self.push(Node::Store { target, value });
    }

    pub(super) fn get(&mut self, variable: VariableId, at: Location) -> Operand {
        let storage = self.push(Node::Variable(variable));
        self.value(Node::Load(storage), self.module[variable].ty.clone(), at)
    }

    /// Whether one type is another, or turns into it without a constructor. Only integers do, into floats of the same
    /// size (section 4.1.10 of GLSL 3.30).
    pub(super) fn converts(&self, from: &Type, to: &Type) -> bool {
        let widens = |from: Shape| from.base.is_integer() && to.shape() == Some(from.with_base(Base::Float));
        from == to || self.dialect.has(Gate::since(120, NEVER)) && from.shape().is_some_and(widens)
    }

    /// Loads an operand and gives it a type. `role` says, for the error, what needs the type.
    pub(super) fn convert(&mut self, operand: Operand, ty: &Type, role: impl std::fmt::Display) -> Result<Operand> {
        let operand = self.load(operand)?;
        if operand.ty == *ty {
            return Ok(operand);
        }
        require!(self.converts(&operand.ty, ty), operand.at, "{role} must be `{ty}`, not `{}`", operand.ty);
        self.compute(Operation::Construct, ty.clone(), operand.at, vec![operand])
    }

    /// Applies an operation: now if all its operands are constant, and otherwise when the shader runs.
    pub(super) fn compute(
        &mut self,
        operation: Operation,
        ty: Type,
        at: Location,
        operands: Vec<Operand>,
    ) -> Result<Operand> {
        if operands.iter().any(|operand| operand.constant().is_none()) {
            let nodes = self.nodes(operands)?;
            return Ok(self.value(Node::Compute(operation, ty.clone(), nodes), ty, at));
        }
        self.count_folded(operands.iter().map(|operand| operand.ty.scalars() as usize).sum(), at)?;
        let to_terms = |constant: &Constant| constant.iter().map(|&bits| self.folder.bits(bits)).collect();
        let terms: Vec<Vec<Term>> = operands.iter().filter_map(Operand::constant).map(to_terms).collect();
        let arguments: Vec<_> =
            operands.iter().zip(&terms).map(|(operand, terms)| Argument { ty: &operand.ty, terms }).collect();
        let constant = operation.apply(&ty, &arguments).into_iter().filter_map(Term::constant).collect();
        Ok(Operand { ty, at, form: Form::Constant(constant) })
    }

    /// Counts work, since a few lines can double a constant array until no memory holds it.
    pub(super) fn count_folded(&mut self, scalars: usize, at: Location) -> Result<()> {
        self.folded += scalars;
        let limit = limits::OPERATIONS;
        if self.folded > limit {
            let message = format_args!("constant expressions exceed the limit of {limit} operations");
            return Err(Error::fatal(Some(at), message));
        }
        self.headroom.check(self.folded)
    }
}
