//! OSMesa: drawing into the program's own memory. `include/GL/osmesa.h` is generated from this file.
#![allow(non_snake_case)]

mod buffer;
mod depth;

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::sync::Arc;

use gl::types::{GLboolean, GLenum, GLint, GLsizei};
use parking_lot::Mutex;
use pixel::Format;
use state::framebuffer::{Drawable, Visual};

use self::buffer::{ClientBuffer, Memory, PixelType, Rows};
use self::depth::DepthCopy;
use super::config::MAX_SIZE;
use super::context::{Binding, Context, Handles, WindowSystem};
use super::ffi::{In, Out};
use super::handles::{Table, new_handle};
use super::request::{ContextRequest, report_bad_attribute};
use super::surface::Surface;
use super::{commands, entry_points};
use crate::abi::guard;

type OSMesaContext = usize;
type OSMESAproc = usize;

// Only the header uses the version.
#[allow(dead_code)]
pub const OSMESA_MAJOR_VERSION: c_int = 11;
#[allow(dead_code)]
pub const OSMESA_MINOR_VERSION: c_int = 2;
#[allow(dead_code)]
pub const OSMESA_PATCH_VERSION: c_int = 0;

/// Formats: the order of a pixel's components in memory.
pub const OSMESA_COLOR_INDEX: c_int = 0x1900;
pub const OSMESA_RGBA: c_int = 0x1908;
pub const OSMESA_BGRA: c_int = 0x1;
pub const OSMESA_ARGB: c_int = 0x2;
pub const OSMESA_RGB: c_int = 0x1907;
pub const OSMESA_BGR: c_int = 0x4;
pub const OSMESA_RGB_565: c_int = 0x5;

/// Names for `OSMesaPixelStore` and `OSMesaGetIntegerv`.
pub const OSMESA_ROW_LENGTH: c_int = 0x10;
pub const OSMESA_Y_UP: c_int = 0x11;

/// More names for `OSMesaGetIntegerv`.
pub const OSMESA_WIDTH: c_int = 0x20;
pub const OSMESA_HEIGHT: c_int = 0x21;
pub const OSMESA_FORMAT: c_int = 0x22;
pub const OSMESA_TYPE: c_int = 0x23;
pub const OSMESA_MAX_WIDTH: c_int = 0x24;
pub const OSMESA_MAX_HEIGHT: c_int = 0x25;

/// Attributes and values for `OSMesaCreateContextAttribs`, which also takes `OSMESA_FORMAT`.
pub const OSMESA_DEPTH_BITS: c_int = 0x30;
pub const OSMESA_STENCIL_BITS: c_int = 0x31;
pub const OSMESA_ACCUM_BITS: c_int = 0x32;
pub const OSMESA_PROFILE: c_int = 0x33;
pub const OSMESA_CORE_PROFILE: c_int = 0x34;
pub const OSMESA_COMPAT_PROFILE: c_int = 0x35;
pub const OSMESA_CONTEXT_MAJOR_VERSION: c_int = 0x36;
pub const OSMESA_CONTEXT_MINOR_VERSION: c_int = 0x37;

struct MesaContext {
    context: Arc<Context>,
    format: c_int,
    depth_stencil: Option<Format>,
    accumulation: bool,
    destination: Mutex<Option<Destination>>,
    depth_copy: Arc<DepthCopy>,
}

/// What a context last drew to.
#[derive(Clone)]
struct Destination {
    buffer: Arc<ClientBuffer>,
    surface: Arc<Surface>,
}

static CONTEXTS: Table<OSMesaContext, MesaContext> = Table::new();

fn create(attributes: impl IntoIterator<Item = (c_int, c_int)>, share: OSMesaContext) -> Option<OSMesaContext> {
    let mut format = OSMESA_RGBA;
    let mut depth = 0;
    let mut stencil = 0;
    let mut accumulation = 0;
    let mut request = ContextRequest { core: false, ..ContextRequest::default() };
    for (name, value) in attributes {
        match (name, value) {
            (OSMESA_FORMAT, _) if buffer::is_format(value) => format = value,
            (OSMESA_DEPTH_BITS, 0..) => depth = value,
            (OSMESA_STENCIL_BITS, 0..) => stencil = value,
            (OSMESA_ACCUM_BITS, 0..) => accumulation = value,
            (OSMESA_PROFILE, OSMESA_CORE_PROFILE | OSMESA_COMPAT_PROFILE) => {
                request.core = value == OSMESA_CORE_PROFILE
            }
            (OSMESA_CONTEXT_MAJOR_VERSION, _) => request.version.0 = value,
            (OSMESA_CONTEXT_MINOR_VERSION, _) => request.version.1 = value,
            _ => {
                report_bad_attribute(name, value);
                return None;
            }
        }
    }
    request.indexed = format == OSMESA_COLOR_INDEX;
    // Unlike GLX and EGL, OSMesa honours the profile whatever the version.
    if request.core && !request.has_profiles() {
        request.version = (3, 2);
    }
    let share = if share == 0 { None } else { Some(CONTEXTS.get(share)?) };
    let context = Context::new(WindowSystem::OsMesa, request, share.as_ref().map(|share| &*share.context)).ok()?;
    let depth_stencil = match (depth, stencil) {
        (0, 0) => None,
        (_, 1..) => Some(Format::Z24S8),
        (..=16, _) => Some(Format::Z16),
        _ => Some(Format::Z24X8),
    };
    let accumulation = accumulation > 0 && !request.indexed;
    let handle = new_handle();
    let mesa = MesaContext {
        context,
        format,
        depth_stencil,
        accumulation,
        destination: None.into(),
        depth_copy: Arc::default(),
    };
    CONTEXTS.insert(handle, mesa);
    Some(handle)
}

fn make_current(handle: OSMesaContext, address: *mut c_void, pixel_type: GLenum, size: (c_int, c_int)) -> Option<()> {
    if handle == 0 && address.is_null() {
        Binding::release(WindowSystem::OsMesa);
        return Some(());
    }
    let mesa = CONTEXTS.get(handle)?;
    let pixel_type = PixelType::new(mesa.format, pixel_type)?;
    let length = |length: c_int| u32::try_from(length).ok().filter(|length| (1..=MAX_SIZE).contains(length));
    let memory = Memory::new(address, (length(size.0)?, length(size.1)?))?;
    // This keeps drawing that is still pending out of the new buffer.
    mesa.context.with_state(|gl| gl.finish()).ok()?;

    let old = mesa.destination.lock().clone();
    // A buffer of the same kind and size keeps the surface, and so the depth and stencil values.
    let fits = |old: &&Destination| old.buffer.pixel_type == pixel_type && old.buffer.memory().size == memory.size;
    let destination = match old.as_ref().filter(fits) {
        Some(old) => {
            if old.buffer.move_to(memory) {
                old.surface.buffers().reload_front();
            }
            old.clone()
        }
        None => {
            let rows = old.as_ref().map_or_else(Rows::default, |old| old.buffer.rows());
            let buffer = Arc::new(ClientBuffer::new(pixel_type, memory, rows, mesa.depth_copy.clone()));
            let visual = Visual {
                indexed: mesa.context.request.indexed,
                depth_stencil: mesa.depth_stencil,
                accumulation: mesa.accumulation,
                ..Visual::new(pixel_type.storage)
            };
            Destination { surface: Surface::shown_on(buffer.clone(), visual, memory.size).into(), buffer }
        }
    };
    // The colour buffer waits for the first drawing, by which time the program has said how its rows lie.
    destination.surface.buffers().depth_stencil().ok()?;
    let surface = Some(destination.surface.clone());
    let handles = Handles { context: handle, ..Handles::default() };
    let context = mesa.context.clone();
    Binding { system: WindowSystem::OsMesa, handles, context, draw: surface.clone(), read: surface }
        .make_current()
        .ok()?;
    *mesa.destination.lock() = Some(destination);
    Some(())
}

fn current_destination() -> Option<Destination> {
    let mesa = CONTEXTS.get(Binding::current_handles(WindowSystem::OsMesa).context)?;
    mesa.destination.lock().clone()
}

/// Runs a body behind the panic guard. Failure gives zero.
fn enter<T: Default>(body: impl FnOnce() -> Option<T>) -> T {
    guard(body).flatten().unwrap_or_default()
}

/// Creates a compatibility context with 24 bits of depth and 8 of stencil. Returns NULL on failure.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaCreateContext(format: GLenum, sharelist: OSMesaContext) -> OSMesaContext {
    OSMesaCreateContextExt(format, 24, 8, 0, sharelist)
}

/// Creates a compatibility context with the nearest buffer sizes on offer. Returns NULL on failure.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaCreateContextExt(
    format: GLenum,
    depthBits: GLint,
    stencilBits: GLint,
    accumBits: GLint,
    sharelist: OSMesaContext,
) -> OSMesaContext {
    let names = [OSMESA_FORMAT, OSMESA_DEPTH_BITS, OSMESA_STENCIL_BITS, OSMESA_ACCUM_BITS];
    enter(|| create(names.into_iter().zip([format as c_int, depthBits, stencilBits, accumBits]), sharelist))
}

/// Creates a context from pairs of attribute and value that end with 0. Returns NULL on failure.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaCreateContextAttribs(attribList: In<c_int>, sharelist: OSMesaContext) -> OSMesaContext {
    enter(|| create(attribList.pairs(0), sharelist))
}

/// Destroys a context, releasing it first if it is current to this thread. Its buffer is not touched.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaDestroyContext(ctx: OSMesaContext) {
    enter(|| {
        let mesa = CONTEXTS.remove(ctx)?;
        mesa.context.is_current_here().then(|| Binding::release(WindowSystem::OsMesa))
    });
}

/// Makes `ctx` current and has it draw to `buffer`, which is up to date after `glFinish` or `glFlush`.
/// `type_` is `GL_UNSIGNED_BYTE`, `GL_UNSIGNED_SHORT` or `GL_FLOAT`; `OSMESA_RGB_565` takes
/// `GL_UNSIGNED_SHORT_5_6_5`, and `OSMESA_COLOR_INDEX` bytes. A NULL context and buffer release the current context.
/// The context may still be current to other threads, but only one at a time may use it.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaMakeCurrent(
    ctx: OSMesaContext,
    buffer: *mut c_void,
    type_: GLenum,
    width: GLsizei,
    height: GLsizei,
) -> GLboolean {
    enter(|| make_current(ctx, buffer, type_, (width, height)).map(|()| 1))
}

/// Returns this thread's context, or NULL.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaGetCurrentContext() -> OSMesaContext {
    enter(|| Some(Binding::current_handles(WindowSystem::OsMesa).context))
}

/// Sets how rows lie in the current context's buffer: `OSMESA_ROW_LENGTH` pixels apart (0 for the width), and
/// bottom row first unless `OSMESA_Y_UP` is 0.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaPixelStore(pname: GLint, value: GLint) {
    enter(|| {
        let Destination { buffer, surface } = current_destination()?;
        let before = buffer.rows();
        buffer.set_rows(match pname {
            OSMESA_ROW_LENGTH => Rows { length: value.try_into().ok()?, ..before },
            OSMESA_Y_UP => Rows { top_first: value == 0, ..before },
            _ => return None,
        });
        // Programs set these after drawing too, and expect the next `glFinish` to lay the picture out anew.
        if buffer.rows() != before {
            surface.buffers().mark_front_unshown();
        }
        Some(())
    });
}

/// Returns a property of the current context's buffer, or a limit.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaGetIntegerv(pname: GLint, value: Out<GLint>) {
    enter(|| {
        let property =
            |get: fn(&ClientBuffer) -> u32| current_destination().map_or(0, |destination| get(&destination.buffer));
        value.set(match pname {
            OSMESA_MAX_WIDTH | OSMESA_MAX_HEIGHT => MAX_SIZE,
            OSMESA_WIDTH => property(|buffer| buffer.memory().size.0),
            OSMESA_HEIGHT => property(|buffer| buffer.memory().size.1),
            OSMESA_FORMAT => property(|buffer| buffer.pixel_type.format as u32),
            OSMESA_TYPE => property(|buffer| buffer.pixel_type.gl_type),
            OSMESA_ROW_LENGTH => property(|buffer| buffer.rows().length),
            OSMESA_Y_UP => property(|buffer| (!buffer.rows().top_first).into()),
            _ => return None,
        } as GLint);
        Some(())
    });
}

/// Returns a copy of the depth buffer, bottom row first, that lasts until the next such call for the context.
/// `glFinish` and `glFlush` bring it up to date, for as long as the context's buffer keeps its size.
/// A value of 4 bytes has the depth in its low 24 bits and any stencil above. Returns false if there is no buffer.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaGetDepthBuffer(
    c: OSMesaContext,
    width: Out<GLint>,
    height: Out<GLint>,
    bytesPerValue: Out<GLint>,
    buffer: Out<*mut c_void>,
) -> GLboolean {
    [width, height, bytesPerValue].iter().for_each(|result| result.set(0));
    buffer.set(std::ptr::null_mut());
    enter(|| {
        let mesa = CONTEXTS.get(c)?;
        if mesa.context.is_current_here() {
            Binding::flush_current();
        }
        let destination = mesa.destination.lock().clone()?;
        let image = destination.surface.buffers().depth_stencil().ok()??.snapshot();
        buffer.set(mesa.depth_copy.hand_out(&image).ok()?.cast());
        width.set(image.width() as GLint);
        height.set(image.height() as GLint);
        bytesPerValue.set(image.format().bytes() as GLint);
        Some(1)
    })
}

/// Returns the buffer that the context was last made current with, up to date if the context is current here.
/// Returns false if there is none.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaGetColorBuffer(
    c: OSMesaContext,
    width: Out<GLint>,
    height: Out<GLint>,
    format: Out<GLint>,
    buffer: Out<*mut c_void>,
) -> GLboolean {
    [width, height, format].iter().for_each(|result| result.set(0));
    buffer.set(std::ptr::null_mut());
    enter(|| {
        let mesa = CONTEXTS.get(c)?;
        let memory = mesa.destination.lock().as_ref()?.buffer.memory();
        if let Some(binding) = Binding::current(WindowSystem::OsMesa).filter(|binding| binding.handles.context == c) {
            binding.finish();
        }
        buffer.set(memory.start.as_ptr().cast());
        width.set(memory.size.0 as GLint);
        height.set(memory.size.1 as GLint);
        format.set(mesa.format);
        Some(1)
    })
}

/// Returns the address of any GL, GLX, EGL or OSMesa function, or NULL. It needs no context.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaGetProcAddress(funcName: In<c_char>) -> OSMESAproc {
    enter(|| entry_points::find(funcName.text()?))
}

/// Sets whether the current context clamps fragment colours to [0, 1] even for a `GL_FLOAT` buffer.
#[unsafe(no_mangle)]
pub extern "C" fn OSMesaColorClamp(enable: GLboolean) {
    commands::glClampColor(gl::CLAMP_FRAGMENT_COLOR, if enable != 0 { gl::TRUE.into() } else { gl::FIXED_ONLY });
}

/// Selects a post-processing filter by name. ferrogl has none, and unknown names are ignored.
#[unsafe(no_mangle)]
#[allow(unused_variables)]
pub extern "C" fn OSMesaPostprocess(osmesa: OSMesaContext, filter: In<c_char>, enable_value: c_uint) {}
