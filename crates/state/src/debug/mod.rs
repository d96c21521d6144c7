//! The error flag, and the message log of `KHR_debug`.

mod stderr;

use std::collections::VecDeque;

use crate::{ErrorCode, limits};
pub use stderr::{print, print_counts, prints};

/// Source, kind and severity are the `GL_DEBUG_*` values.
#[derive(Clone)]
pub struct Message {
    pub source: u32,
    pub kind: u32,
    pub id: u32,
    pub severity: u32,
    pub text: Vec<u8>,
}

/// One call of `glDebugMessageControl`, for one id at most. `None` matches everything.
#[derive(Clone, Copy)]
pub struct Rule {
    pub source: Option<u32>,
    pub kind: Option<u32>,
    pub id: Option<u32>,
    pub severity: Option<u32>,
    pub enabled: bool,
}

impl Rule {
    /// Whether the rule applies to every message that has these fields, in the order of [`Self::fields`].
    fn covers(&self, fields: [Option<u32>; 4]) -> bool {
        self.fields().into_iter().zip(fields).all(|(own, other)| own.is_none() || own == other)
    }

    fn fields(&self) -> [Option<u32>; 4] {
        [self.source, self.kind, self.id, self.severity]
    }
}

/// What a program may want to hear of, though it is no error.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Warning {
    Portability = gl::DEBUG_TYPE_PORTABILITY,
    UndefinedBehavior = gl::DEBUG_TYPE_UNDEFINED_BEHAVIOR,
    Performance = gl::DEBUG_TYPE_PERFORMANCE,
    Other = gl::DEBUG_TYPE_OTHER,
}

#[derive(Default)]
pub struct DebugState {
    /// The first error since the last `glGetError`.
    pub error: Option<ErrorCode>,
    pub output: bool,
    /// Messages always arrive on the calling thread before the command returns, whatever this says.
    pub synchronous: bool,
    /// The addresses of the program's callback and of its parameter.
    pub callback: usize,
    pub user_param: usize,
    /// Messages that the dispatcher hands to the callback when the command is done with the context.
    pub undelivered: Vec<Message>,
    pub log: VecDeque<Message>,
    /// Hears of every error, with the call and the rule that it broke, whatever the program has asked for.
    pub on_error: Option<fn(ErrorCode, &str)>,
    /// The last rule that matches a message decides.
    rules: Vec<Rule>,
    /// Each open group's message, and the rules from before it.
    groups: Vec<(Message, Vec<Rule>)>,
}

impl DebugState {
    pub fn new(debug_context: bool) -> Self {
        Self { output: debug_context, ..Self::default() }
    }

    /// Whether a message would reach anyone. Ask before working out an expensive one.
    pub fn is_listening(&self) -> bool {
        self.output || prints()
    }

    /// Sets the error flag, unless it is set, and reports the error.
    pub fn raise(&mut self, code: ErrorCode, describe: impl FnOnce() -> String) {
        self.error.get_or_insert(code);
        if self.is_listening() || self.on_error.is_some() {
            let description = describe();
            if let Some(on_error) = self.on_error {
                on_error(code, &description);
            }
            let text = format!("{} in {description}", gl::Name(code as u32));
            self.report(gl::DEBUG_TYPE_ERROR, code as u32, gl::DEBUG_SEVERITY_HIGH, text);
        }
    }

    pub fn warn(&mut self, warning: Warning, text: std::fmt::Arguments) {
        if self.is_listening() {
            self.report(warning as u32, 0, gl::DEBUG_SEVERITY_MEDIUM, text.to_string());
        }
    }

    /// Passes on an info log: an error if compiling or linking failed, and otherwise its warnings.
    pub fn compiler_log(&mut self, log: &str, failed: bool) {
        if prints() && !log.is_empty() {
            print(format_args!("{}", log.trim_end()));
        }
        if self.output && !log.is_empty() {
            self.insert(Message {
                source: gl::DEBUG_SOURCE_SHADER_COMPILER,
                kind: if failed { gl::DEBUG_TYPE_ERROR } else { gl::DEBUG_TYPE_PORTABILITY },
                id: 0,
                severity: if failed { gl::DEBUG_SEVERITY_HIGH } else { gl::DEBUG_SEVERITY_LOW },
                text: log.trim_end().into(),
            });
        }
    }

    fn report(&mut self, kind: u32, id: u32, severity: u32, text: String) {
        if prints() {
            print(format_args!("{text}"));
        }
        self.insert(Message { source: gl::DEBUG_SOURCE_API, kind, id, severity, text: text.into_bytes() });
    }

    pub fn insert(&mut self, mut message: Message) {
        let fields = [message.source, message.kind, message.id, message.severity].map(Some);
        let rule = self.rules.iter().rfind(|rule| rule.covers(fields));
        // OpenGL 4.6, section 20.1: all messages are enabled at first, except those of low severity.
        let is_enabled = rule.map_or(message.severity != gl::DEBUG_SEVERITY_LOW, |rule| rule.enabled);
        if !self.output || !is_enabled {
            return;
        }
        message.text.truncate(limits::DEBUG_MESSAGE_LENGTH - 1);
        if self.callback != 0 {
            self.undelivered.push(message);
        } else if self.log.len() < limits::DEBUG_LOGGED_MESSAGES {
            self.log.push_back(message);
        }
    }

    pub fn control(&mut self, rule: Rule) {
        // Rules that the new one overrides wholly go, so that the list stays short.
        self.rules.retain(|old| !rule.covers(old.fields()));
        self.rules.push(rule);
    }

    /// Counts the default group.
    pub fn group_depth(&self) -> usize {
        self.groups.len() + 1
    }

    pub fn push_group(&mut self, source: u32, id: u32, text: Vec<u8>) {
        let severity = gl::DEBUG_SEVERITY_NOTIFICATION;
        let message = Message { source, kind: gl::DEBUG_TYPE_PUSH_GROUP, id, severity, text };
        self.groups.push((message.clone(), self.rules.clone()));
        self.insert(message);
    }

    pub fn pop_group(&mut self) {
        if let Some((message, rules)) = self.groups.pop() {
            self.rules = rules;
            self.insert(Message { kind: gl::DEBUG_TYPE_POP_GROUP, ..message });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EVERYTHING: Rule = Rule { source: None, kind: None, id: None, severity: None, enabled: false };

    #[test]
    fn the_first_error_sticks_and_every_error_is_logged() {
        let mut debug = DebugState::new(true);
        debug.raise(ErrorCode::InvalidEnum, String::new);
        debug.raise(ErrorCode::InvalidValue, String::new);
        assert_eq!((debug.error, debug.log.len()), (Some(ErrorCode::InvalidEnum), 2));
    }

    #[test]
    fn a_later_rule_wins_until_its_group_is_popped() {
        let mut debug = DebugState::new(true);
        debug.control(EVERYTHING);
        debug.push_group(gl::DEBUG_SOURCE_APPLICATION, 1, Vec::new());
        debug.control(Rule { kind: Some(gl::DEBUG_TYPE_ERROR), enabled: true, ..EVERYTHING });
        debug.raise(ErrorCode::InvalidEnum, String::new);
        debug.pop_group();
        debug.raise(ErrorCode::InvalidEnum, String::new);
        assert_eq!(debug.log.len(), 1);
    }
}
