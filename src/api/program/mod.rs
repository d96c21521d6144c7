//! Shaders, programs and their uniforms, and ARB assembly programs.

pub mod assembly;
pub mod block;
pub mod handle;
pub mod interface;
pub mod limits;
pub mod object;
pub mod shader;
mod types;
pub mod uniform;

use crate::api::prelude::*;
use once_cell::sync::Lazy;
use state::program::Executable;
use std::borrow::Cow;
use std::sync::Arc;

/// What the last link gave, which must have succeeded.
pub fn linked(ctx: &Context, program: GLuint) -> Result<Arc<Executable>> {
    ctx.shared.programs.lock().executable(program)
}

/// What the last link of a program gave. One that is not linked has nothing active.
pub struct LastLink(Option<Arc<Executable>>);

pub fn last_link(ctx: &Context, program: GLuint) -> Result<LastLink> {
    Ok(LastLink(ctx.shared.programs.lock().program(program)?.executable.clone()))
}

impl std::ops::Deref for LastLink {
    type Target = glsl::Program;

    fn deref(&self) -> &glsl::Program {
        static NOTHING: Lazy<glsl::Program> = Lazy::new(glsl::Program::default);
        self.0.as_ref().map_or(&NOTHING, |executable| &executable.program)
    }
}

/// The item with an index that the program has given. `count` is the name of the query for their number.
fn nth<'a, T>(items: &'a [T], index: usize, count: &str) -> Result<&'a T> {
    items.get(index).ok_or_else(|| error!(InvalidValue, "the index must be below {count}"))
}

/// The name of a variable. Bytes outside the language's character set match nothing, whatever they become.
unsafe fn name<'a>(pointer: *const GLchar) -> Result<Cow<'a, str>> {
    // SAFETY: the program passes a string that ends in a NUL.
    Ok(String::from_utf8_lossy(unsafe { client::string(pointer, -1, "name")? }))
}

/// The length that the API reports for a string: with its NUL, unless it is empty.
fn reported_length(text: impl AsRef<[u8]>) -> usize {
    let length = text.as_ref().len();
    length + usize::from(length > 0)
}

/// The name that the API reports for a uniform: that of its first element, for an array.
fn active_name(resource: &glsl::Resource) -> Cow<'_, str> {
    if resource.length.is_some() { format!("{}[0]", resource.name).into() } else { resource.name.as_str().into() }
}

/// Where `glGetActive*` writes about a variable.
struct Description {
    capacity: usize,
    length: *mut GLsizei,
    size: *mut GLint,
    ty: *mut GLenum,
    name: *mut GLchar,
}

impl Description {
    /// Each pointer must be null or valid, that of the name for `capacity` bytes.
    unsafe fn put(self, name: &str, resource: &glsl::Resource) {
        // SAFETY: the caller's promise.
        unsafe {
            client::put_string(name.as_bytes(), self.capacity, self.length, self.name);
            client::put(self.size, resource.length.unwrap_or(1) as GLint);
            client::put(self.ty, types::name_of(&resource.ty));
        }
    }
}
