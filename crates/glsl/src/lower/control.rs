//! Statements: stores, branches, loops, and calls, which are all inlined.

use std::ops::Range;

use ir::{Label, Op};

use super::Lowering;
use super::place::Place;
use crate::log::{Result, fail};
use crate::module::{Body, Direction, Function, FunctionId, Node, NodeId};
use crate::term::Term;

/// A stretch of code that is being walked.
pub struct Frame<'a> {
    pub module: usize,
    pub rest: Range<usize>,
    function: Option<(&'a Function, &'a Body)>,
    /// The node that takes the result, in the caller's module.
    call: Option<NodeId>,
    /// The block that `return` leaves. A function that returns only at its end needs none, nor a variable.
    exit: Option<Label>,
    result: Option<Place<'a>>,
}

impl Frame<'_> {
    pub fn new(module: usize, rest: Range<usize>) -> Self {
        Frame { module, rest, function: None, call: None, exit: None, result: None }
    }
}

/// An open construct of the IR.
pub enum Control<'a> {
    Plain,
    Loop(Label),
    Body(Label),
    /// Each label opens a branch on `entered`, which holds in the lanes that have met their label.
    Switch {
        exit: Label,
        selector: Term<'a>,
        labels: &'a [u32],
        entered: Option<Term<'a>>,
    },
}

impl<'a> Lowering<'a> {
    fn frame(&mut self) -> &mut Frame<'a> {
        self.frames.last_mut().expect("every node is walked within a frame")
    }

    pub(super) fn statement(&mut self, id: NodeId) -> Result<()> {
        let emitter = self.emitter;
        match self.code()[id] {
            Node::Store { target, value } => {
                let terms = self.terms(value);
                self.write(&self.result(target), &terms);
            }
            // A variable that nothing names takes no room, whatever its size.
            Node::Clear(variable) if self.code()[variable].used => {
                let place = self.variable(variable)?;
                self.clear(&place);
            }
            Node::Call(function, ref args) => {
                let Some(definition) = self.linked.calls.definitions[self.module][function.0] else {
                    fail!(None, "function `{}` is called, but no shader defines it", self.code()[function].name);
                };
                let args = args.iter().map(|&arg| self.result(arg)).collect();
                self.call(definition, args, Some(id))?;
            }
            Node::Return(value) => self.leave_function(value),
            Node::Jump(target) => self.frame().rest.start = target.0,
            Node::If(condition) => {
                emitter.begin_if(self.scalar(condition));
                self.controls.push(Control::Plain);
            }
            Node::Else => emitter.builder().begin_else(),
            Node::Loop => self.controls.push(Control::Loop(emitter.builder().begin_loop())),
            Node::LoopBody => self.controls.push(Control::Body(emitter.builder().begin_block())),
            Node::Switch { selector, ref labels } => {
                let selector = self.scalar(selector);
                self.controls.push(Control::Switch {
                    exit: emitter.builder().begin_block(),
                    selector,
                    labels,
                    entered: None,
                });
            }
            Node::Case(label) => self.case(label),
            Node::End => self.end_control(),
            ref jump @ (Node::Break | Node::Continue) => {
                let label = self.controls.iter().rev().find_map(|control| match (control, jump) {
                    (Control::Loop(label) | Control::Switch { exit: label, .. }, Node::Break) => Some(*label),
                    (Control::Body(label), Node::Continue) => Some(*label),
                    _ => None,
                });
                emitter.builder().leave(label.expect("the checker has found a loop or a switch"));
            }
            Node::Discard => {
                let always = emitter.bits(!0).value();
                emitter.builder().discard_if(always);
            }
            Node::EmitVertex => emitter.builder().emit_vertex(),
            Node::EndPrimitive => emitter.builder().end_primitive(),
            _ => {}
        }
        Ok(())
    }

    fn end_control(&mut self) {
        if let Some(Control::Switch { entered: Some(_), .. }) = self.controls.pop() {
            self.emitter.builder().end();
        }
        self.emitter.builder().end();
    }

    fn case(&mut self, label: Option<u32>) {
        let Some(Control::Switch { selector, labels, entered, .. }) = self.controls.last_mut() else { return };
        if entered.is_some() {
            self.emitter.builder().end();
        }
        let matches = match label {
            Some(label) => selector.binary(Op::IEq, label),
            None => labels.iter().fold(self.emitter.bits(!0), |none, &label| none & selector.binary(Op::INe, label)),
        };
        self.emitter.begin_if(*entered.insert(entered.map_or(matches, |before| before | matches)));
    }

    pub(super) fn call(
        &mut self,
        (module, id): (usize, FunctionId),
        args: Vec<Place<'a>>,
        call: Option<NodeId>,
    ) -> Result<()> {
        let (code, caller) = (self.linked.modules[module], std::mem::replace(&mut self.module, module));
        let function = &code[id];
        let body = function.body.as_ref().expect("a definition has a body");
        for ((&variable, parameter), argument) in body.parameters.iter().zip(&function.parameters).zip(args) {
            // A parameter that never changes is just another name for its argument.
            if parameter.direction == Direction::In && !code[variable].written {
                self.locals[module][variable.0] = Some(argument);
                continue;
            }
            let place = self.variable(variable)?;
            if parameter.direction == Direction::Out {
                self.clear(&place);
            } else {
                let terms = self.read(&argument);
                self.write(&place, &terms);
            }
        }
        let mut frame = Frame { function: Some((function, body)), call, ..Frame::new(module, body.code.clone()) };
        if code.nodes[body.code.clone()].iter().rev().skip(1).any(|node| matches!(node, Node::Return(_))) {
            let result = self.allocate(function.result.clone())?;
            self.clear(&result);
            (frame.exit, frame.result) = (Some(self.emitter.builder().begin_block()), Some(result));
            self.controls.push(Control::Plain);
        }
        self.frames.push(frame);
        self.module = caller;
        Ok(())
    }

    fn leave_function(&mut self, value: Option<NodeId>) {
        let value = value.map(|value| self.result(value));
        let Frame { exit: Some(exit), result: Some(result), .. } = self.frame() else {
            return self.frame().result = value;
        };
        let (exit, result) = (*exit, result.clone());
        let terms = value.map(|value| self.read(&value)).unwrap_or_default();
        self.write(&result, &terms);
        self.emitter.builder().leave(exit);
    }

    pub(super) fn end_frame(&mut self) -> Result<()> {
        let Some(Frame { function: Some((function, body)), call, exit, result, .. }) = self.frames.pop() else {
            return Ok(());
        };
        if exit.is_some() {
            self.end_control();
        }
        self.outputs.clear();
        for (&variable, parameter) in body.parameters.iter().zip(&function.parameters) {
            let place = (parameter.direction != Direction::In).then(|| self.variable(variable)).transpose()?;
            let value = place.map(|place| self.snapshot(place));
            self.outputs.push(value);
        }
        let result = result.map(|result| self.snapshot(result));
        if let (Some(call), Some(caller)) = (call, self.frames.last()) {
            self.results[caller.module][call.0] = result;
        }
        Ok(())
    }
}
