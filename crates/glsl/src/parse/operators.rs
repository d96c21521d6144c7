//! The type rules of operators (section 5.9 of GLSL 3.30), and the code of those that branch or assign.

use ir::Op;

use super::Parser;
use super::expression::Operator;
use super::operand::{Form, Operand};
use crate::dialect::Gate;
use crate::log::{Location, Result, fail, require};
use crate::module::{Node, NodeId, VariableId};
use crate::operation::{Binary, Operation, is_matrix_product};
use crate::types::{Base, Content, Shape, Type};

/// `&&` or `||`, up to its right operand.
pub struct Logical {
    left: Operand,
    /// The first of the nodes that are kept free for a branch round the right operand.
    gap: NodeId,
}

/// The values of `x` round `x++` or `--x`.
pub struct Increment {
    pub before: Operand,
    pub after: Operand,
}

/// `?:`, up to its last arm.
pub struct Choice {
    condition: Operand,
    /// The first arm.
    then: Operand,
    then_node: NodeId,
    /// The first of the nodes that are kept free to convert and store the first arm, once the type is known.
    gap: NodeId,
}

impl Parser<'_> {
    pub(super) fn unary(&mut self, terminal: &str, operand: Operand, at: Location) -> Result<Operand> {
        let operand = self.load(operand)?;
        let operation = match (terminal, operand.ty.shape().map(|shape| shape.base)) {
            ("+", Some(Base::Float | Base::Int | Base::Uint)) => return Ok(operand),
            ("-", Some(Base::Float)) => Operation::Each(Op::FNeg),
            // The float 0 has the bits of the integer 0.
            ("-", Some(Base::Int | Base::Uint)) => Operation::Scalar(|x| x[0].float(0.0).binary(Op::ISub, x[0])),
            ("!", _) if operand.ty == Type::BOOL => Operation::Each(Op::Not),
            ("~", Some(Base::Int | Base::Uint)) => {
                self.dialect.require(Gate::V130, at, "the operator `~`")?;
                Operation::Each(Op::Not)
            }
            ("!", _) => fail!(at, "the operand of `!` must be `bool`, not `{}`", operand.ty),
            ("~", _) => fail!(at, "the operand of `~` must be an integer, not `{}`", operand.ty),
            _ => fail!(at, "the operand of `{terminal}` must be a number, not `{}`", operand.ty),
        };
        self.compute(operation, operand.ty.clone(), at, vec![operand])
    }

    /// `++` or `--`.
    pub(super) fn increment(&mut self, terminal: &str, operand: Operand, at: Location) -> Result<Increment> {
        let one = match operand.ty.shape().map(|shape| shape.base) {
            Some(Base::Float) => Operand::scalar(Base::Float, 1.0_f32.to_bits(), at),
            Some(base @ (Base::Int | Base::Uint)) => Operand::scalar(base, 1, at),
            _ => fail!(at, "the operand of `{terminal}` must be a number, not `{}`", operand.ty),
        };
        let op = if terminal == "++" { Binary::Add } else { Binary::Subtract };
        let before = self.load(operand.clone())?;
        let after = self.binary(Operator { op, spelling: terminal, at }, before.clone(), one)?;
        Ok(Increment { before, after: self.assign(None, operand, after)? })
    }

    /// `target = value`, or with an operator `target += value` and its like.
    pub(super) fn assign(&mut self, operator: Option<Operator>, target: Operand, value: Operand) -> Result<Operand> {
        let storage = self.target(&target)?;
        let mut value = self.load(value)?;
        if let Some(operator) = operator {
            let old = self.load(target.clone())?;
            value = self.binary(operator, old, value)?;
        }
        let value = self.convert(value, &target.ty, "the value that is assigned")?;
        let value = self.node(value)?;
        self.push(Node::Store { target: storage, value });
        Ok(Operand { form: Form::Value(value), ..target })
    }

    /// The first versions have no operators on arrays, and that of GLSL ES none on structures that hold them
    /// (section 5.7 of GLSL ES 1.00).
    pub(super) fn check_whole_array(&self, ty: &Type, at: Location, feature: &str) -> Result<()> {
        let is_array = ty.length().is_some() || self.dialect.is_es() && ty.contains(Content::Array);
        if is_array { self.dialect.require(Gate::V120, at, feature) } else { Ok(()) }
    }

    /// Makes an integer operand a float one if the other is, where the dialect does that.
    fn balance(&mut self, operand: Operand, other: &Type) -> Result<Operand> {
        let Some((own, other)) = operand.ty.shape().zip(other.shape()) else { return Ok(operand) };
        let wanted = own.with_base(other.base).into();
        if self.converts(&operand.ty, &wanted) { self.convert(operand, &wanted, "the operand") } else { Ok(operand) }
    }

    /// `left` has been loaded already, so that what `right` stores does not change it.
    pub(super) fn binary(&mut self, operator: Operator, left: Operand, right: Operand) -> Result<Operand> {
        use Binary::*;
        let Operator { op, spelling, at } = operator;
        let right = self.load(right)?;
        // Messages give the types as they were before any conversion.
        let left_type = left.ty.clone();
        let right_type = right.ty.clone();
        let left = self.balance(left, &right_type)?;
        let right = self.balance(right, &left_type)?;
        if matches!(op, Remainder | ShiftLeft | ShiftRight | BitAnd | BitOr | BitXor) {
            self.dialect.require(Gate::V130, at, format_args!("the operator `{spelling}`"))?;
        }
        let shapes = left.ty.shape().zip(right.ty.shape());
        let (result, expected) = match op {
            Add | Subtract | Multiply | Divide => (
                shapes.filter(|(a, _)| a.base != Base::Bool).and_then(|(a, b)| arithmetic(op, a, b)),
                "numbers of one base type and of matching sizes",
            ),
            Remainder | BitAnd | BitOr | BitXor => (
                shapes.filter(|(a, _)| a.base.is_integer()).and_then(|(a, b)| arithmetic(op, a, b)),
                "integers of one base type and of matching sizes",
            ),
            ShiftLeft | ShiftRight => {
                let fit = |(a, b): &(Shape, Shape)| {
                    a.base.is_integer() && b.base.is_integer() && (b.is_scalar() || a.rows == b.rows)
                };
                (shapes.filter(fit).map(|(a, _)| a), "integers, the second a scalar or of the size of the first")
            }
            Less | Greater | LessEqual | GreaterEqual => {
                let fit = |(a, b): &(Shape, Shape)| a == b && a.is_scalar() && a.base != Base::Bool;
                (shapes.filter(fit).and(Type::BOOL.shape()), "scalar numbers of one type")
            }
            Equal | NotEqual => {
                self.check_whole_array(&left.ty, at, "comparison of arrays")?;
                let fit = left.ty == right.ty && left.ty != Type::Void && !left.ty.contains(Content::Sampler);
                (Type::BOOL.shape().filter(|_| fit), "values of one type, without samplers")
            }
            And | Or | Xor => {
                (Type::BOOL.shape().filter(|_| left.ty == Type::BOOL && right.ty == Type::BOOL), "`bool`")
            }
        };
        let Some(result) = result else {
            fail!(at, "the operands of `{spelling}` must be {expected}, not `{left_type}` and `{right_type}`");
        };
        self.compute(Operation::Binary(op), result.into(), left.at, vec![left, right])
    }

    /// Keeps nodes free for code that depends on what has not been parsed yet.
    fn gap(&mut self, length: usize) -> NodeId {
        let first = self.next_node();
        self.module.nodes.extend(std::iter::repeat_with(|| Node::Nothing).take(length));
        first
    }

    /// Writes nodes into a gap. `nodes` is given the number that each will have.
    fn fill<const N: usize>(&mut self, gap: NodeId, nodes: impl FnOnce([NodeId; N]) -> [Node; N]) {
        let ids = std::array::from_fn(|index| NodeId(gap.0 + index));
        for (id, node) in ids.into_iter().zip(nodes(ids)) {
            self.module[id] = node;
        }
    }

    pub(super) fn begin_logical(&mut self, operator: Operator, left: Operand) -> Result<Logical> {
        let left = self.convert(left, &Type::BOOL, format_args!("an operand of `{}`", operator.spelling))?;
        Ok(Logical { left, gap: self.gap(5) })
    }

    /// The right operand must run only if the left one has not decided (section 5.9 of GLSL 3.30). That shows only if
    /// it has an effect, and then `a && b` becomes `result = a; if (a) result = b;`.
    pub(super) fn end_logical(&mut self, operator: Operator, logical: Logical, right: Operand) -> Result<Operand> {
        let Logical { left, gap } = logical;
        let right = self.convert(right, &Type::BOOL, format_args!("an operand of `{}`", operator.spelling))?;
        let right_has_effect = self.last_effect > gap;
        if !right_has_effect {
            return self.binary(operator, left, right);
        }
        let result = self.temporary(Type::BOOL);
        let test = if operator.op == Binary::And { Operation::Scalar(|x| x[0]) } else { Operation::Each(Op::Not) };
        self.fill(gap, |[constant, target, _, goes_on, _]| {
            // A constant has no node yet.
            let (first, value) = match left.form {
                Form::Value(value) => (Node::Nothing, value),
                _ => (Node::Constant(Type::BOOL, left.constant().cloned().unwrap_or_default()), constant),
            };
            let test = Node::Compute(test, Type::BOOL, [value].into());
            [first, Node::Variable(result), Node::Store { target, value }, test, Node::If(goes_on)]
        });
        self.end_branch(result, right, left.at)
    }

    /// Stores `last` in `result`, closes the open `If`, and gives the value of `result` after it.
    fn end_branch(&mut self, result: VariableId, last: Operand, at: Location) -> Result<Operand> {
        let value = self.node(last)?;
        self.set(result, value);
        self.push(Node::End);
        Ok(self.get(result, at))
    }

    /// `c ? a : b` becomes `if (c) result = a; else result = b;`. This is its part up to `?`.
    pub(super) fn begin_choice(&mut self, condition: Operand) -> Result<Operand> {
        let condition = self.convert(condition, &Type::BOOL, "the condition of `?:`")?;
        let node = self.node(condition.clone())?;
        self.push(Node::If(node));
        Ok(condition)
    }

    pub(super) fn middle_of_choice(&mut self, condition: Operand, then: Operand) -> Result<Choice> {
        let then = self.load(then)?;
        let then_node = self.node(then.clone())?;
        let gap = self.gap(3);
        self.push(Node::Else);
        Ok(Choice { condition, then, then_node, gap })
    }

    pub(super) fn end_choice(&mut self, choice: Choice, otherwise: Operand) -> Result<Operand> {
        let Choice { condition, then, then_node, gap } = choice;
        let at = condition.at;
        let otherwise = self.load(otherwise)?;
        let ty = if self.converts(&then.ty, &otherwise.ty) { otherwise.ty.clone() } else { then.ty.clone() };
        let agree = self.converts(&otherwise.ty, &ty);
        require!(agree, at, "the arms of `?:` must have one type, not `{ty}` and `{}`", otherwise.ty);
        require!(!ty.contains(Content::Sampler), at, "`?:` cannot choose between samplers");
        self.check_whole_array(&ty, at, "a choice between arrays")?;
        let otherwise = self.convert(otherwise, &ty, "the last arm of `?:`")?;
        if let Some(condition) = condition.constant()
            && then.constant().is_some()
            && otherwise.constant().is_some()
        {
            // The whole is a constant expression, and the branch is left empty.
            self.push(Node::End);
            return if condition[0] != 0 { self.convert(then, &ty, "the first arm of `?:`") } else { Ok(otherwise) };
        }
        let result = self.temporary(ty.clone());
        let converted = if then.ty == ty {
            Node::Load(then_node)
        } else {
            Node::Compute(Operation::Construct, ty, [then_node].into())
        };
        self.fill(gap, |[value, target, _]| [converted, Node::Variable(result), Node::Store { target, value }]);
        self.end_branch(result, otherwise, at)
    }
}

/// The result of an operator that works on each component, or of a matrix product. `None` if the sizes do not fit.
fn arithmetic(op: Binary, a: Shape, b: Shape) -> Option<Shape> {
    if a.base != b.base {
        return None;
    }
    if op == Binary::Multiply && is_matrix_product(a, b) {
        return if a.is_matrix() {
            (a.columns == b.rows).then_some(Shape::matrix(b.columns, a.rows))
        } else {
            // A vector on the left is a row.
            (a.rows == b.rows).then_some(Base::Float.vector(b.columns))
        };
    }
    if a == b || b.is_scalar() { Some(a) } else { a.is_scalar().then_some(b) }
}
