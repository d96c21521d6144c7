//! Choosing and describing EGL configs.

use super::display::Session;
use super::names::*;
use super::{Error, Result, attributes};
use crate::winsys::config::{Caveat, Config, ConfigRequest, Criterion, DONT_CARE, MAX_SIZE, criteria};
use crate::winsys::ffi::{In, Out};

/// Table 3.4 of EGL 1.5.
const CRITERIA: &[Criterion] = criteria![
    (EGL_CONFIG_ID, Exact, DONT_CARE),
    (EGL_BUFFER_SIZE, AtLeast, 0),
    (EGL_RED_SIZE, AtLeast, 0),
    (EGL_GREEN_SIZE, AtLeast, 0),
    (EGL_BLUE_SIZE, AtLeast, 0),
    (EGL_LUMINANCE_SIZE, AtLeast, 0),
    (EGL_ALPHA_SIZE, AtLeast, 0),
    (EGL_ALPHA_MASK_SIZE, AtLeast, 0),
    (EGL_BIND_TO_TEXTURE_RGB, Exact, DONT_CARE),
    (EGL_BIND_TO_TEXTURE_RGBA, Exact, DONT_CARE),
    (EGL_COLOR_BUFFER_TYPE, Exact, EGL_RGB_BUFFER),
    (EGL_CONFIG_CAVEAT, Exact, DONT_CARE),
    (EGL_CONFORMANT, Mask, 0),
    (EGL_DEPTH_SIZE, AtLeast, 0),
    (EGL_LEVEL, Exact, 0),
    (EGL_MATCH_NATIVE_PIXMAP, Ignored, 0),
    (EGL_MAX_SWAP_INTERVAL, Exact, DONT_CARE),
    (EGL_MIN_SWAP_INTERVAL, Exact, DONT_CARE),
    (EGL_NATIVE_RENDERABLE, Exact, DONT_CARE),
    (EGL_NATIVE_VISUAL_TYPE, Exact, DONT_CARE),
    (EGL_RENDERABLE_TYPE, Mask, 0),
    (EGL_SAMPLE_BUFFERS, AtLeast, 0),
    (EGL_SAMPLES, AtLeast, 0),
    (EGL_STENCIL_SIZE, AtLeast, 0),
    (EGL_SURFACE_TYPE, Mask, EGL_WINDOW_BIT),
    (EGL_TRANSPARENT_TYPE, Exact, EGL_NONE),
    (EGL_TRANSPARENT_RED_VALUE, Ignored, 0),
    (EGL_TRANSPARENT_GREEN_VALUE, Ignored, 0),
    (EGL_TRANSPARENT_BLUE_VALUE, Ignored, 0),
    (EGL_MAX_PBUFFER_WIDTH, Ignored, 0),
    (EGL_MAX_PBUFFER_HEIGHT, Ignored, 0),
    (EGL_MAX_PBUFFER_PIXELS, Ignored, 0),
    (EGL_NATIVE_VISUAL_ID, Ignored, 0),
];

fn attribute(config: &Config, name: i32) -> Option<i32> {
    let visual = &config.visual;
    Some(match name {
        EGL_CONFIG_ID => config.id,
        EGL_BUFFER_SIZE => config.buffer_bits(),
        EGL_RED_SIZE => visual.color_bits()[0].into(),
        EGL_GREEN_SIZE => visual.color_bits()[1].into(),
        EGL_BLUE_SIZE => visual.color_bits()[2].into(),
        EGL_ALPHA_SIZE => visual.color_bits()[3].into(),
        EGL_DEPTH_SIZE => visual.depth_bits().into(),
        EGL_STENCIL_SIZE => visual.stencil_bits().into(),
        EGL_SAMPLE_BUFFERS => (visual.samples > 0).into(),
        EGL_SAMPLES => visual.samples as i32,
        EGL_COLOR_BUFFER_TYPE => EGL_RGB_BUFFER,
        EGL_CONFIG_CAVEAT => match config.caveat() {
            Caveat::None => EGL_NONE,
            Caveat::Slow => EGL_SLOW_CONFIG,
            Caveat::NonConformant => EGL_NON_CONFORMANT_CONFIG,
        },
        EGL_TRANSPARENT_TYPE => EGL_NONE,
        EGL_CONFORMANT if config.caveat() == Caveat::NonConformant => 0,
        EGL_CONFORMANT | EGL_RENDERABLE_TYPE => EGL_OPENGL_BIT,
        EGL_SURFACE_TYPE if config.native.is_some() => {
            EGL_PBUFFER_BIT | EGL_WINDOW_BIT | EGL_PIXMAP_BIT | EGL_SWAP_BEHAVIOR_PRESERVED_BIT
        }
        EGL_SURFACE_TYPE => EGL_PBUFFER_BIT | EGL_SWAP_BEHAVIOR_PRESERVED_BIT,
        EGL_NATIVE_RENDERABLE => config.native.is_some().into(),
        EGL_NATIVE_VISUAL_ID => config.native.map_or(0, |native| native.id as i32),
        EGL_NATIVE_VISUAL_TYPE => config.native.map_or(EGL_NONE, |native| u8::from(native.class).into()),
        EGL_MAX_PBUFFER_WIDTH | EGL_MAX_PBUFFER_HEIGHT => MAX_SIZE as i32,
        EGL_MAX_PBUFFER_PIXELS => (MAX_SIZE * MAX_SIZE) as i32,
        EGL_MAX_SWAP_INTERVAL => 1,
        EGL_MIN_SWAP_INTERVAL | EGL_LEVEL | EGL_LUMINANCE_SIZE | EGL_ALPHA_MASK_SIZE => 0,
        EGL_BIND_TO_TEXTURE_RGB | EGL_BIND_TO_TEXTURE_RGBA => 0,
        EGL_TRANSPARENT_RED_VALUE | EGL_TRANSPARENT_GREEN_VALUE | EGL_TRANSPARENT_BLUE_VALUE => 0,
        _ => return None,
    })
}

fn is_valid(name: i32, value: i32) -> bool {
    match name {
        EGL_LEVEL | EGL_MATCH_NATIVE_PIXMAP => value != DONT_CARE,
        _ if value == DONT_CARE => true,
        EGL_BIND_TO_TEXTURE_RGB | EGL_BIND_TO_TEXTURE_RGBA | EGL_NATIVE_RENDERABLE => matches!(value, 0 | 1),
        EGL_COLOR_BUFFER_TYPE => matches!(value, EGL_RGB_BUFFER | EGL_LUMINANCE_BUFFER),
        EGL_CONFIG_CAVEAT => matches!(value, EGL_NONE | EGL_SLOW_CONFIG | EGL_NON_CONFORMANT_CONFIG),
        EGL_TRANSPARENT_TYPE => matches!(value, EGL_NONE | EGL_TRANSPARENT_RGB),
        _ => value >= 0,
    }
}

/// Returns as many configs as there is room for, or only their number if there is no array.
fn list(configs: &[Config], handles: Out<usize>, room: i32, count: Out<i32>) -> Result<()> {
    if count.is_null() {
        return Err(Error(EGL_BAD_PARAMETER));
    }
    let room = if handles.is_null() { usize::MAX } else { room.max(0) as usize };
    let listed: Vec<_> = configs.iter().take(room).map(|config| config.id as usize).collect();
    handles.set_all(&listed);
    count.set(listed.len() as i32);
    Ok(())
}

pub(super) fn get_configs(display: usize, handles: Out<usize>, room: i32, count: Out<i32>) -> Result<()> {
    list(&Session::of(display)?.configs, handles, room, count)
}

pub(super) fn choose_config(
    display: usize,
    wanted: In<i32>,
    handles: Out<usize>,
    room: i32,
    count: Out<i32>,
) -> Result<()> {
    let session = Session::of(display)?;
    let mut request = ConfigRequest::new(CRITERIA);
    for (name, value) in attributes(wanted) {
        // Desktop programs ask for OpenGL ES here, by name or by default, and get a config from any driver that has
        // both.
        let any_api = name == EGL_RENDERABLE_TYPE && value != DONT_CARE;
        let value = if any_api { value & !(EGL_OPENGL_ES_BIT | EGL_OPENGL_ES2_BIT) } else { value };
        request.set(name, value).filter(|()| is_valid(name, value)).ok_or(Error(EGL_BAD_ATTRIBUTE))?;
    }
    let mut configs = session.configs.clone();
    // EGL 1.5, section 3.4.1.1: a request for an identifier makes all other attributes void.
    match request.get(EGL_CONFIG_ID) {
        DONT_CARE => configs.retain(|config| request.accepts(|name| attribute(config, name))),
        id => configs.retain(|config| config.id == id),
    }
    if configs.is_empty() {
        request.report_refusal(&session.configs, attribute);
    }
    // The order of section 3.4.1.2. The sort is stable, which leaves the identifier as the last key.
    configs.sort_by_key(|config| {
        let visual = &config.visual;
        let color =
            request.requested_bits([EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE], visual.color_bits());
        (config.caveat(), -color, config.buffer_bits(), visual.samples, visual.depth_bits(), visual.stencil_bits())
    });
    list(&configs, handles, room, count)
}

pub(super) fn get_config_attrib(display: usize, config: usize, name: i32, value: Out<i32>) -> Result<()> {
    let found = attribute(&Session::of(display)?.config(config)?, name).ok_or(Error(EGL_BAD_ATTRIBUTE))?;
    super::answer(value, found)
}
