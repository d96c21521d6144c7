//! Saving the shaders that a program compiles, and the logs that it gets.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use state::{Context, Result};

use super::report;
use super::settings::settings;

/// Runs `compile`, which is `glCompileShader` of the shader `name`.
pub fn compiling(ctx: &mut Context, name: u32, compile: impl FnOnce(&mut Context) -> Result<()>) -> Result<()> {
    let Some(folder) = folder() else { return compile(ctx) };
    let (stage, source) = ctx.shared.programs.lock().shader(name).map(|it| (it.stage, it.source.clone()))?;
    // These are the endings that glslangValidator and editors know.
    let ending = match stage {
        ir::Stage::Vertex => "vert",
        ir::Stage::Geometry => "geom",
        ir::Stage::Fragment => "frag",
    };
    // The source is saved first, so that it is there even if the compiler never returns.
    let entry = Entry::new(folder, "shader", name);
    entry.write(ending, source.as_deref().map_or(&[], |source| source.text()));
    let result = compile(ctx);
    if let Ok(shader) = ctx.shared.programs.lock().shader(name) {
        entry.finish(if shader.module.is_some() { "compiled" } else { "did not compile" }, &shader.log);
    }
    result
}

/// Call when `glLinkProgram` has run.
pub fn linked(ctx: &Context, name: u32) {
    let Some(folder) = folder() else { return };
    if let Ok(program) = ctx.shared.programs.lock().program(name) {
        let outcome = if program.executable.is_some() { "linked" } else { "did not link" };
        let outcome = format!("{outcome} from the shaders {:?}", program.shaders());
        Entry::new(folder, "program", name).finish(&outcome, &program.log);
    }
}

/// Call when `glProgramStringARB` has run.
pub fn assembled(source: &[u8], result: &Result<()>) {
    let Some(folder) = folder() else { return };
    let entry = Entry::create(folder, "assembly");
    entry.write("arb", source);
    match result {
        Ok(()) => entry.finish("compiled", ""),
        Err(error) => entry.finish("did not compile", &format!("{}\n", error.message())),
    }
}

fn folder() -> Option<&'static Path> {
    settings()?.dump_shaders.as_deref()
}

/// The files of one compilation or link, such as `0007-shader3.frag` and `0007-shader3.log`.
struct Entry {
    log_path: PathBuf,
    log: File,
}

impl Entry {
    fn new(folder: &Path, kind: &str, name: u32) -> Self {
        Self::create(folder, &format!("{kind}{name}"))
    }

    /// Takes the next number whose log does not exist, so that the processes of a script keep each other's files.
    fn create(folder: &Path, object: &str) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        loop {
            let number = COUNT.fetch_add(1, Ordering::Relaxed) + 1;
            let log_path = folder.join(format!("{number:04}-{object}.log"));
            match File::create_new(&log_path) {
                Ok(log) => return Self { log_path, log },
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => cannot_write(&log_path, error),
            }
        }
    }

    fn write(&self, ending: &str, contents: &[u8]) {
        let path = self.log_path.with_extension(ending);
        std::fs::write(&path, contents).unwrap_or_else(|error| cannot_write(&path, error));
    }

    fn finish(mut self, outcome: &str, log: &str) {
        write!(self.log, "{outcome}\n{log}").unwrap_or_else(|error| cannot_write(&self.log_path, error));
    }
}

fn cannot_write(path: &Path, error: std::io::Error) -> ! {
    report::give_up(format_args!("cannot write {}: {error}", path.display()))
}
