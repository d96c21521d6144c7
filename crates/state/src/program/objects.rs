//! Shader and program objects. They share one namespace, and each lives on after deletion while something holds it.

use std::sync::Arc;

use glsl::{LinkOptions, Module};
use ir::Stage;

use super::Executable;
use crate::{Context, Dirty, Names, Result, bail, ensure};

pub struct Shader {
    pub stage: Stage,
    pub source: Option<Arc<glsl::SourceText>>,
    /// Present if the last compilation succeeded.
    pub module: Option<Arc<Module>>,
    pub log: String,
}

impl Shader {
    pub fn new(stage: Stage) -> Shader {
        Shader { stage, source: None, module: None, log: String::new() }
    }
}

#[derive(Default)]
pub struct Program {
    /// The names of the attached shaders.
    shaders: Vec<u32>,
    /// For the next link.
    pub options: LinkOptions,
    /// Present if the last link succeeded.
    pub executable: Option<Arc<Executable>>,
    pub validated: bool,
    pub log: String,
}

impl Program {
    pub fn shaders(&self) -> &[u32] {
        &self.shaders
    }
}

pub enum Object {
    Shader(Shader),
    Program(Program),
}

struct Entry {
    object: Object,
    /// The programs that a shader is attached to, or the contexts that use a program.
    holders: usize,
    /// It goes once it has no holders.
    deleted: bool,
}

#[derive(Default)]
pub struct Objects(Names<Entry>);

impl Objects {
    pub fn create(&mut self, object: Object) -> Result<u32> {
        let name = self.0.reserve(1)?;
        self.0.insert(name, Entry { object, holders: 0, deleted: false });
        Ok(name)
    }

    fn entry(&mut self, name: u32) -> Result<&mut Entry> {
        self.0.get_mut(name).ok_or_else(|| crate::error!(InvalidValue, "{name} is neither a shader nor a program"))
    }

    pub fn object(&mut self, name: u32) -> Result<&mut Object> {
        Ok(&mut self.entry(name)?.object)
    }

    /// `None` if the name has no object.
    pub fn is_program(&self, name: u32) -> Option<bool> {
        self.0.get(name).map(|entry| matches!(entry.object, Object::Program(_)))
    }

    pub fn is_deleted(&self, name: u32) -> bool {
        self.0.get(name).is_some_and(|entry| entry.deleted)
    }

    pub fn shader(&mut self, name: u32) -> Result<&mut Shader> {
        let Object::Shader(shader) = self.object(name)? else {
            bail!(InvalidOperation, "{name} is a program, not a shader")
        };
        Ok(shader)
    }

    pub fn program(&mut self, name: u32) -> Result<&mut Program> {
        let Object::Program(program) = self.object(name)? else {
            bail!(InvalidOperation, "{name} is a shader, not a program")
        };
        Ok(program)
    }

    pub fn executable(&mut self, name: u32) -> Result<Arc<Executable>> {
        let Some(executable) = &self.program(name)?.executable else {
            bail!(InvalidOperation, "program {name} is not linked")
        };
        Ok(executable.clone())
    }

    pub fn label(&mut self, name: u32, of_program: bool) -> Option<&mut Vec<u8>> {
        if self.is_program(name)? == of_program { self.0.label(name) } else { None }
    }

    pub fn attach(&mut self, program: u32, shader: u32) -> Result<()> {
        let attached = self.program(program)?.shaders.contains(&shader);
        self.shader(shader)?;
        ensure!(!attached, InvalidOperation, "shader {shader} is already attached");
        self.program(program)?.shaders.push(shader);
        self.entry(shader).map(|entry| entry.holders += 1)
    }

    pub fn detach(&mut self, program: u32, shader: u32) -> Result<()> {
        let position = self.program(program)?.shaders.iter().position(|&attached| attached == shader);
        self.shader(shader)?;
        let Some(position) = position else { bail!(InvalidOperation, "shader {shader} is not attached") };
        self.program(program)?.shaders.remove(position);
        self.release(shader);
        Ok(())
    }

    pub fn delete(&mut self, name: u32) -> Result<()> {
        self.entry(name)?.deleted = true;
        self.collect(name);
        Ok(())
    }

    pub(super) fn acquire(&mut self, program: u32) -> Result<Arc<Executable>> {
        let executable = self.executable(program)?;
        self.entry(program)?.holders += 1;
        Ok(executable)
    }

    pub(super) fn release(&mut self, name: u32) {
        if let Some(entry) = self.0.get_mut(name) {
            entry.holders -= 1;
        }
        self.collect(name);
    }

    /// Removes an object if it is deleted and nothing holds it. A program then lets go of its shaders.
    fn collect(&mut self, name: u32) {
        if self.0.get(name).is_some_and(|entry| entry.deleted && entry.holders == 0)
            && let Some(Entry { object: Object::Program(program), .. }) = self.0.remove(name)
        {
            program.shaders.into_iter().for_each(|shader| self.release(shader));
        }
    }
}

/// The compiler runs with the table unlocked, so that the contexts of a share group can compile at once.
impl Context {
    pub fn compile_shader(&mut self, name: u32) -> Result<()> {
        let mut objects = self.shared.programs.lock();
        let shader = objects.shader(name)?;
        let stage = shader.stage;
        let source = shader.source.clone();
        drop(objects);
        let outcome = match source {
            Some(source) => glsl::compile(&source, stage, &self.config.compiler),
            None => glsl::Outcome::failure("0:1(1): error: the shader has no source\n".into()),
        };
        self.debug.compiler_log(&outcome.log, outcome.result.is_none());
        // Another context may have deleted it meanwhile.
        if let Ok(shader) = self.shared.programs.lock().shader(name) {
            shader.module = outcome.result.map(Arc::new);
            shader.log = outcome.log;
        }
        ensure!(!outcome.out_of_memory, OutOfMemory, "there is not enough memory to compile the shader");
        Ok(())
    }

    pub fn link_program(&mut self, name: u32) -> Result<()> {
        let mut objects = self.shared.programs.lock();
        let program = objects.program(name)?;
        let shaders = program.shaders.clone();
        let options = program.options.clone();
        let is_recording = self.transform_feedback.is_some() && self.program_in_use() == name;
        ensure!(!is_recording, InvalidOperation, "active transform feedback is using the program");
        let module = |shader: u32| objects.shader(shader).ok().and_then(|shader| shader.module.clone()).ok_or(shader);
        let modules: std::result::Result<Vec<_>, _> = shaders.into_iter().map(module).collect();
        drop(objects);

        let outcome = match modules {
            Ok(modules) => {
                glsl::link(&modules.iter().map(Arc::as_ref).collect::<Vec<_>>(), &options, &self.config.compiler)
            }
            Err(shader) => {
                glsl::Outcome::failure(format!("error: shader {shader} has not been compiled successfully\n"))
            }
        };
        self.debug.compiler_log(&outcome.log, outcome.result.is_none());
        let executable = outcome.result.map(|program| Arc::new(Executable::new(program)));
        // A new link replaces the code in use only if it succeeds (section 2.11.2 of OpenGL 3.3).
        if let Some(executable) = &executable
            && let Some(in_use) = self.programs.in_use.as_mut().filter(|in_use| in_use.name == name)
        {
            in_use.executable = executable.clone();
            self.dirty |= Dirty::PROGRAM;
        }
        if let Ok(program) = self.shared.programs.lock().program(name) {
            program.executable = executable;
            program.validated = false;
            program.log = outcome.log;
        }
        ensure!(!outcome.out_of_memory, OutOfMemory, "there is not enough memory to link the program");
        Ok(())
    }
}
