//! Calls of constructors, built-in functions and the shader's own functions.

use std::fmt::Display;

use ir::LookupMode;

use super::operand::{Form, Operand};
use super::{Identifier, Parser, Symbol};
use crate::builtin::functions::{self, Action, Overload};
use crate::builtin::{TextureCall, variables};
use crate::dialect::Gate;
use crate::log::{Error, Location, Result, fail, require};
use crate::module::{Direction, FunctionId, Node, NodeId, Parameter};
use crate::operation::Operation;
use crate::types::{Content, Shape, Type, UNSIZED};
use gl::limits::{MAX_TEXEL_OFFSET, MIN_TEXEL_OFFSET};

pub enum Callee<'a> {
    Constructor(Type),
    Function(Identifier<'a>),
}

/// A call, up to its closing bracket.
pub struct Call<'a> {
    callee: Callee<'a>,
    at: Location,
    /// Each argument of a function before it was loaded, which is what an `out` parameter is stored to.
    written: Vec<Operand>,
    /// Each argument's value, taken from left to right (section 6.1.1 of GLSL 3.30).
    values: Vec<Operand>,
}

impl<'a> Call<'a> {
    pub fn new(callee: Callee<'a>, at: Location) -> Call<'a> {
        Call { callee, at, written: Vec::new(), values: Vec::new() }
    }
}

/// How well some overloads match a call.
enum Match<T> {
    None,
    /// Just one matches, once arguments are converted.
    Converted(T),
    /// Several match in that way.
    Ambiguous,
    Exact(T),
}

fn list(items: impl Iterator<Item = impl Display>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// The end of a message, such as "; expected one of `f(int)`, `f(vec2)`".
fn overload_hint<'p>(name: &str, overloads: impl Iterator<Item = &'p [Parameter]>) -> String {
    let signature = |parameters: &[Parameter]| format!("`{name}({})`", list(parameters.iter().map(|it| &it.ty)));
    let mut signatures: Vec<String> = overloads.map(signature).collect();
    signatures.sort();
    signatures.dedup();
    if signatures.is_empty() { String::new() } else { format!("; expected one of {}", signatures.join(", ")) }
}

impl Parser<'_> {
    pub(super) fn add_argument(&mut self, call: &mut Call, operand: Operand) -> Result<()> {
        if matches!(call.callee, Callee::Function(_)) {
            call.written.push(operand.clone());
        }
        call.values.push(self.load(operand)?);
        Ok(())
    }

    pub(super) fn finish_call(&mut self, call: Call) -> Result<Operand> {
        match call.callee {
            Callee::Constructor(ty) => self.construct(ty, call.values, call.at),
            Callee::Function(identifier) => self.call_function(identifier, call),
        }
    }

    fn construct(&mut self, ty: Type, values: Vec<Operand>, at: Location) -> Result<Operand> {
        require!(!values.is_empty(), at, "the constructor `{ty}` needs arguments");
        require!(ty != Type::Void && !ty.contains(Content::Sampler), at, "`{ty}` has no constructor");
        let ty = match ty {
            Type::Array(element, UNSIZED) => self.array_type((*element).clone(), values.len() as i64, at)?,
            ty => ty,
        };
        let expected = match &ty {
            Type::Struct(structure) => structure.fields.len(),
            Type::Array(_, length) => *length as usize,
            _ => {
                if let Some(shape) = ty.shape() {
                    self.check_components(shape, &values, at)?;
                }
                return self.compute(Operation::Construct, ty, at, values);
            }
        };
        require!(
            values.len() == expected,
            at,
            "the constructor `{ty}` takes {expected} arguments, not {}",
            values.len()
        );
        let convert = |(index, value): (usize, Operand)| {
            let part = if let Type::Struct(structure) = &ty { &structure.fields[index].ty } else { ty.element() };
            self.convert(value, part, format_args!("this argument of `{ty}`"))
        };
        let values = values.into_iter().enumerate().map(convert).collect::<Result<_>>()?;
        self.compute(Operation::Construct, ty, at, values)
    }

    /// Checks the arguments of the constructor of a scalar, a vector or a matrix (section 5.4.2 of GLSL 3.30). The last
    /// may have components to spare, but each must give at least one.
    fn check_components(&self, shape: Shape, values: &[Operand], at: Location) -> Result<()> {
        let needed = shape.scalars();
        let mut given = 0;
        for Operand { ty, at, .. } in values {
            let Some(from) = ty.shape() else { fail!(*at, "`{shape}` cannot be made from `{ty}`") };
            require!(given < needed, *at, "the constructor `{shape}` has too many arguments");
            if from.is_matrix() && shape.is_matrix() {
                require!(values.len() == 1, *at, "a matrix must be the only argument of a matrix constructor");
                return self.dialect.require(Gate::since(120, 100), *at, "making a matrix from a matrix");
            }
            given += from.scalars();
        }
        require!(given == 1 || given >= needed, at, "`{shape}` needs {needed} components, not {given}");
        Ok(())
    }

    /// Overload resolution, by section 6.1 of GLSL 3.30. No conversion is better than another.
    fn best_match<'c, T>(
        &self,
        candidates: impl Iterator<Item = (T, &'c [Parameter])>,
        values: &[Operand],
    ) -> Match<T> {
        let fits = |(parameter, value): (&Parameter, &Operand)| match parameter.direction {
            Direction::In => self.converts(&value.ty, &parameter.ty),
            Direction::Out => self.converts(&parameter.ty, &value.ty),
            Direction::InOut => parameter.ty == value.ty,
        };
        let mut best = Match::None;
        let mut best_parameters = None;
        for (candidate, parameters) in candidates.filter(|(_, parameters)| parameters.len() == values.len()) {
            if parameters.iter().zip(values).all(|(parameter, value)| parameter.ty == value.ty) {
                return Match::Exact(candidate);
            }
            // The built-in overloads come with repeats, which make no call ambiguous.
            if parameters.iter().zip(values).all(fits) && best_parameters != Some(parameters) {
                best = if best_parameters.is_none() { Match::Converted(candidate) } else { Match::Ambiguous };
                best_parameters = Some(parameters);
            }
        }
        best
    }

    fn call_function(&mut self, identifier: Identifier, call: Call) -> Result<Operand> {
        let Identifier { name, text, at } = identifier;
        if matches!(self.scopes.get(name), Some(Symbol::Faulty)) {
            return Err(Error::echo());
        }
        let hidden = matches!(self.scopes.get(name), Some(Symbol::Variable(_) | Symbol::Block(_)));
        require!(!(hidden && self.functions_share_names()), at, "`{text}` is a variable, not a function");
        let own = self.overloads.get(&name).map_or(&[][..], Vec::as_slice);
        let own_match = self.best_match(own.iter().map(|&id| (id, &self.module[id].parameters[..])), &call.values);
        if let Match::Exact(function) = own_match {
            return self.call_own(function, call);
        }
        // Before GLSL 1.30, a shader's own function hides every built-in one of its name (section 6.1).
        let sees_built_in = own.is_empty() || self.dialect.has(Gate::since(130, 100));
        let built_in = match functions::overloads(text, self.dialect, call.values.first().map(|value| &value.ty)) {
            Ok(overloads) if sees_built_in => overloads,
            Err(Some(gate)) if own.is_empty() => return self.dialect.refuse(gate, at, &format_args!("`{text}`")),
            Err(None) if own.is_empty() => fail!(at, "function `{text}` is not declared"),
            _ => Vec::new(),
        };
        let candidates = built_in.iter().map(|overload| (overload, &overload.parameters[..]));
        let problem = match (own_match, self.best_match(candidates, &call.values)) {
            (_, Match::Exact(overload)) | (Match::None, Match::Converted(overload)) => {
                return self.call_built_in(overload, call);
            }
            (Match::Converted(function), _) => return self.call_own(function, call),
            (Match::None, Match::None) => "no overload matches",
            _ => "several overloads match",
        };
        // Only those that take the first argument were looked at. If there are none, the message lists them all.
        let list_all = sees_built_in && built_in.is_empty();
        let built_in =
            if list_all { functions::overloads(text, self.dialect, None).unwrap_or_default() } else { built_in };
        let own = own.iter().map(|&id| &self.module[id].parameters[..]);
        let hint = overload_hint(text, own.chain(built_in.iter().map(|overload| &overload.parameters[..])));
        fail!(at, "{problem} `{text}({})`{hint}", list(call.values.iter().map(|value| &value.ty)))
    }

    fn convert_arguments(&mut self, values: Vec<Operand>, parameters: &[Parameter]) -> Result<Vec<Operand>> {
        let convert = |(value, parameter): (Operand, &Parameter)| match parameter.direction {
            Direction::Out => Ok(value),
            _ => self.convert(value, &parameter.ty, "the argument"),
        };
        values.into_iter().zip(parameters).map(convert).collect()
    }

    /// Calls a function of the shader, and then copies its `out` parameters to their arguments.
    fn call_own(&mut self, function: FunctionId, call: Call) -> Result<Operand> {
        let parameters = self.module[function].parameters.clone();
        let values = self.convert_arguments(call.values, &parameters)?;
        let arguments = self.nodes(values)?;
        let result = self.value(Node::Call(function, arguments), self.module[function].result.clone(), call.at);
        for (index, (target, Parameter { ty, direction, .. })) in call.written.into_iter().zip(parameters).enumerate() {
            if direction != Direction::In {
                let value = self.value(Node::Output(index), ty, target.at);
                self.assign(None, target, value)?;
            }
        }
        Ok(result)
    }

    fn call_built_in(&mut self, overload: &Overload, mut call: Call) -> Result<Operand> {
        let ty = overload.result.clone();
        let at = call.at;
        let mut values = self.convert_arguments(call.values, &overload.parameters)?;
        let node = match overload.action {
            // GLSL 1.10 has no calls in constant expressions.
            Action::Compute(operation) if self.dialect.has(Gate::since(120, 100)) => {
                return self.compute(operation, ty, at, values);
            }
            Action::Compute(operation) | Action::Vary(operation) => {
                Node::Compute(operation, ty.clone(), self.nodes(values)?)
            }
            Action::Split(operation, output) => {
                // The last argument only receives.
                values.pop();
                let output = self.compute(output, ty.clone(), at, values.clone())?;
                if let Some(target) = call.written.pop() {
                    self.assign(None, target, output)?;
                }
                Node::Compute(operation, ty.clone(), self.nodes(values)?)
            }
            Action::Sample(lookup) => {
                let lookup = take_offset(lookup, &mut values)?;
                Node::Sample(lookup, ty.clone(), self.nodes(values)?)
            }
            Action::Transform => {
                // This makes the matrix an active uniform.
                self.built_in_value("gl_ModelViewProjectionMatrix", at)?;
                Node::Transform(self.built_in_value("gl_Vertex", at)?)
            }
            Action::EmitVertex => Node::EmitVertex,
            Action::EndPrimitive => Node::EndPrimitive,
        };
        Ok(self.value(node, ty, at))
    }

    /// Reads a built-in variable that the shader has not named itself. The linker merges repeats.
    fn built_in_value(&mut self, name: &str, at: Location) -> Result<NodeId> {
        let Ok(variable) = variables::find(name, self.dialect) else {
            return self.dialect.refuse(Gate::NOWHERE, at, &name);
        };
        let variable = self.add_variable(variable);
        let operand = self.whole(variable, None, at);
        self.node(operand)
    }
}

/// Moves a texel offset from the arguments into the look-up.
fn take_offset(mut lookup: TextureCall, values: &mut Vec<Operand>) -> Result<TextureCall> {
    let Some(offset) = &mut lookup.offset else { return Ok(lookup) };
    // It is the last argument, but for any bias.
    let from_end = if lookup.mode == LookupMode::Bias { 2 } else { 1 };
    let Operand { form, at, .. } = values.remove(values.len() - from_end);
    let Form::Constant(constant) = form else { fail!(at, "a texel offset must be a constant expression") };
    for (axis, &bits) in offset.iter_mut().zip(constant.iter()) {
        let texels = bits as i32;
        let fits = (MIN_TEXEL_OFFSET..=MAX_TEXEL_OFFSET).contains(&texels);
        require!(fits, at, "a texel offset must be from {MIN_TEXEL_OFFSET} to {MAX_TEXEL_OFFSET}, not {texels}");
        *axis = texels as i8;
    }
    Ok(lookup)
}
