//! Statements: stores, branches, loops, and calls, which are all inlined.

use std::ops::Range;

use ir::{Label, Op};

use super::Lowering;
use super::place::Place;
use crate::link::Definition;
use crate::log::{Result, fail};
use crate::module::{Body, Direction, Function, Node, NodeId, VariableId};
use crate::term::Term;

/// The body of an inlined call, or a global initializer, while it is being walked.
pub struct Frame<'a> {
    pub module: usize,
    /// The nodes that are still to come.
    pub rest: Range<usize>,
    /// `None` for an initializer.
    function: Option<(&'a Function, &'a Body)>,
    /// The node that takes the result, in the caller's module. `main` has none.
    call: Option<NodeId>,
    /// The block that `return` leaves. A function that returns only at its end needs none.
    exit: Option<Label>,
    /// With an exit, the variable that each `return` writes. Without, the value of the one `return`.
    result: Option<Place<'a>>,
}

impl Frame<'_> {
    pub fn new(module: usize, rest: Range<usize>) -> Self {
        Frame { module, rest, function: None, call: None, exit: None, result: None }
    }
}

/// An open construct of the IR.
pub enum Control<'a> {
    /// A branch or an inlined function, which neither `break` nor `continue` leaves.
    Plain,
    /// What `break` leaves.
    Loop(Label),
    /// What `continue` leaves.
    LoopBody(Label),
    /// A `switch` is a block for `break` to leave, with one branch for each label. Falling through is the same as
    /// having met an earlier label, so each branch is on `entered`.
    Switch {
        exit: Label,
        selector: Term<'a>,
        labels: &'a [u32],
        /// Whether any label so far has matched. `None` before the first.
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
            Node::LoopBody => self.controls.push(Control::LoopBody(emitter.builder().begin_block())),
            Node::Switch { selector, ref labels } => {
                let selector = self.scalar(selector);
                let exit = emitter.builder().begin_block();
                self.controls.push(Control::Switch { exit, selector, labels, entered: None });
            }
            Node::Case(label) => self.case(label),
            Node::End => self.end_control(),
            ref jump @ (Node::Break | Node::Continue) => {
                let label = self.controls.iter().rev().find_map(|control| match (control, jump) {
                    (Control::Loop(label) | Control::Switch { exit: label, .. }, Node::Break) => Some(*label),
                    (Control::LoopBody(label), Node::Continue) => Some(*label),
                    _ => None,
                });
                emitter.builder().leave(label.expect("the checker has found a loop or a switch"));
            }
            Node::Discard => {
                let always = emitter.bits(u32::MAX).value();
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
            // The branch of the last label.
            self.emitter.builder().end();
        }
        self.emitter.builder().end();
    }

    /// Ends the branch of the label before, and begins that of this one. `None` is the default.
    fn case(&mut self, label: Option<u32>) {
        let Some(Control::Switch { selector, labels, entered, .. }) = self.controls.last_mut() else { return };
        if entered.is_some() {
            self.emitter.builder().end();
        }
        let always = self.emitter.bits(u32::MAX);
        let matches = match label {
            Some(label) => selector.binary(Op::IEq, label),
            None => labels.iter().fold(always, |none_so_far, &label| none_so_far & selector.binary(Op::INe, label)),
        };
        let runs = entered.map_or(matches, |before| before | matches);
        *entered = Some(runs);
        self.emitter.begin_if(runs);
    }

    /// Passes the arguments of a call, and pushes its frame. `call` is the node that takes the result.
    pub(super) fn call(&mut self, definition: Definition, args: Vec<Place<'a>>, call: Option<NodeId>) -> Result<()> {
        // The parameters are variables of the callee's module.
        let caller = std::mem::replace(&mut self.module, definition.module);
        let code = self.code();
        let function = &code[definition.function];
        let body = function.body.as_ref().expect("a definition has a body");
        for ((&variable, parameter), argument) in body.parameters.iter().zip(&function.parameters).zip(args) {
            self.pass(argument, variable, parameter.direction)?;
        }
        let mut frame = Frame { function: Some((function, body)), call, ..Frame::new(self.module, body.code.clone()) };
        let mut before_the_last = code.nodes[body.code.clone()].iter().rev().skip(1);
        if before_the_last.any(|node| matches!(node, Node::Return(_))) {
            let result = self.allocate(function.result.clone())?;
            self.clear(&result);
            frame.result = Some(result);
            frame.exit = Some(self.emitter.builder().begin_block());
            self.controls.push(Control::Plain);
        }
        self.frames.push(frame);
        self.module = caller;
        Ok(())
    }

    fn pass(&mut self, argument: Place<'a>, parameter: VariableId, direction: Direction) -> Result<()> {
        // A parameter that never changes is just another name for its argument.
        if direction == Direction::In && !self.code()[parameter].written {
            self.locals[self.module][parameter.0] = Some(argument);
            return Ok(());
        }
        let place = self.variable(parameter)?;
        if direction == Direction::Out {
            self.clear(&place);
        } else {
            let terms = self.read(&argument);
            self.write(&place, &terms);
        }
        Ok(())
    }

    /// `return`.
    fn leave_function(&mut self, value: Option<NodeId>) {
        let value = value.map(|value| self.result(value));
        let frame = self.frame();
        let Some((exit, result)) = frame.exit.zip(frame.result.clone()) else {
            frame.result = value;
            return;
        };
        let terms = value.map(|value| self.read(&value)).unwrap_or_default();
        self.write(&result, &terms);
        self.emitter.builder().leave(exit);
    }

    /// Hands the result and the output parameters to the caller, as values that the next call will not change.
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
        if let Some(call) = call
            && let Some(caller) = self.frames.last()
        {
            self.results[caller.module][call.0] = result;
        }
        Ok(())
    }
}
