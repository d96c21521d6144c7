//! Choosing and describing visuals and FBConfigs.

use std::ffi::c_int;
use std::ptr::null_mut;

use x11rb::protocol::xproto::VisualClass;

use super::display::{GlxConfig, GlxDisplay, Screen};
use super::names::*;
use super::{Error, Result};
use crate::watch;
use crate::winsys::config::{Caveat, ConfigRequest, Criterion, DONT_CARE, MAX_SIZE, criteria};
use crate::winsys::ffi::{In, Out, malloc_copy};
use crate::winsys::x11::{Display, VisualInfo};

const COLOR_SIZES: [c_int; 4] = [GLX_RED_SIZE, GLX_GREEN_SIZE, GLX_BLUE_SIZE, GLX_ALPHA_SIZE];
const ACCUM_SIZES: [c_int; 4] = [GLX_ACCUM_RED_SIZE, GLX_ACCUM_GREEN_SIZE, GLX_ACCUM_BLUE_SIZE, GLX_ACCUM_ALPHA_SIZE];

/// Table 3.4 of GLX 1.4.
const CRITERIA: &[Criterion] = criteria![
    (GLX_FBCONFIG_ID, Exact, DONT_CARE),
    (GLX_BUFFER_SIZE, AtLeast, 0),
    (GLX_LEVEL, Exact, 0),
    (GLX_DOUBLEBUFFER, Exact, DONT_CARE),
    (GLX_STEREO, Exact, 0),
    (GLX_AUX_BUFFERS, AtLeast, 0),
    (GLX_RED_SIZE, AtLeast, 0),
    (GLX_GREEN_SIZE, AtLeast, 0),
    (GLX_BLUE_SIZE, AtLeast, 0),
    (GLX_ALPHA_SIZE, AtLeast, 0),
    (GLX_DEPTH_SIZE, AtLeast, 0),
    (GLX_STENCIL_SIZE, AtLeast, 0),
    (GLX_ACCUM_RED_SIZE, AtLeast, 0),
    (GLX_ACCUM_GREEN_SIZE, AtLeast, 0),
    (GLX_ACCUM_BLUE_SIZE, AtLeast, 0),
    (GLX_ACCUM_ALPHA_SIZE, AtLeast, 0),
    (GLX_SAMPLE_BUFFERS, AtLeast, 0),
    (GLX_SAMPLES, AtLeast, 0),
    (GLX_RENDER_TYPE, Mask, GLX_RGBA_BIT),
    (GLX_DRAWABLE_TYPE, Mask, GLX_WINDOW_BIT),
    (GLX_X_RENDERABLE, Exact, DONT_CARE),
    (GLX_X_VISUAL_TYPE, Exact, DONT_CARE),
    (GLX_CONFIG_CAVEAT, Exact, DONT_CARE),
    (GLX_TRANSPARENT_TYPE, Exact, GLX_NONE),
    (GLX_TRANSPARENT_INDEX_VALUE, Ignored, 0),
    (GLX_TRANSPARENT_RED_VALUE, Ignored, 0),
    (GLX_TRANSPARENT_GREEN_VALUE, Ignored, 0),
    (GLX_TRANSPARENT_BLUE_VALUE, Ignored, 0),
    (GLX_TRANSPARENT_ALPHA_VALUE, Ignored, 0),
    (GLX_MAX_PBUFFER_WIDTH, Ignored, 0),
    (GLX_MAX_PBUFFER_HEIGHT, Ignored, 0),
    (GLX_MAX_PBUFFER_PIXELS, Ignored, 0),
    (GLX_VISUAL_ID, Ignored, 0),
    (GLX_SCREEN, Ignored, 0),
    (GLX_USE_GL, Ignored, 0),
    (GLX_RGBA, Ignored, 0),
    (GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, AtLeast, 0),
];

fn attribute(glx: &GlxConfig, name: c_int) -> Option<c_int> {
    let visual = &glx.config.visual;
    Some(match name {
        GLX_FBCONFIG_ID => glx.config.id,
        GLX_VISUAL_ID => glx.visual_id() as c_int,
        GLX_SCREEN => glx.screen as c_int,
        GLX_USE_GL => 1,
        GLX_X_RENDERABLE => glx.config.native.is_some().into(),
        GLX_RGBA => (!visual.indexed).into(),
        GLX_RENDER_TYPE if visual.indexed => GLX_COLOR_INDEX_BIT,
        GLX_RENDER_TYPE => GLX_RGBA_BIT,
        GLX_DRAWABLE_TYPE if glx.config.native.is_none() => GLX_PBUFFER_BIT,
        GLX_DRAWABLE_TYPE => GLX_WINDOW_BIT | GLX_PIXMAP_BIT | GLX_PBUFFER_BIT,
        GLX_BUFFER_SIZE => glx.config.buffer_bits(),
        GLX_DOUBLEBUFFER => visual.double_buffered.into(),
        GLX_AUX_BUFFERS => visual.aux_buffers.into(),
        GLX_RED_SIZE..=GLX_ALPHA_SIZE => visual.color_bits()[(name - GLX_RED_SIZE) as usize].into(),
        GLX_DEPTH_SIZE => visual.depth_bits().into(),
        GLX_STENCIL_SIZE => visual.stencil_bits().into(),
        GLX_ACCUM_RED_SIZE..=GLX_ACCUM_ALPHA_SIZE => visual.accumulation_bits().into(),
        GLX_SAMPLE_BUFFERS => (visual.samples > 0).into(),
        GLX_SAMPLES => visual.samples as c_int,
        GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB => visual.color.descriptor().srgb.into(),
        GLX_X_VISUAL_TYPE => match glx.config.native.map(|native| native.class) {
            Some(VisualClass::TRUE_COLOR) => GLX_TRUE_COLOR,
            Some(VisualClass::DIRECT_COLOR) => GLX_DIRECT_COLOR,
            Some(VisualClass::PSEUDO_COLOR) => GLX_PSEUDO_COLOR,
            Some(VisualClass::STATIC_COLOR) => GLX_STATIC_COLOR,
            Some(VisualClass::GRAY_SCALE) => GLX_GRAY_SCALE,
            Some(_) => GLX_STATIC_GRAY,
            None => GLX_NONE,
        },
        GLX_CONFIG_CAVEAT => match glx.config.caveat() {
            Caveat::None => GLX_NONE,
            Caveat::Slow => GLX_SLOW_CONFIG,
            Caveat::NonConformant => GLX_NON_CONFORMANT_CONFIG,
        },
        GLX_TRANSPARENT_TYPE => GLX_NONE,
        GLX_LEVEL | GLX_STEREO | GLX_TRANSPARENT_INDEX_VALUE..=GLX_TRANSPARENT_ALPHA_VALUE => 0,
        GLX_OPTIMAL_PBUFFER_WIDTH_SGIX | GLX_OPTIMAL_PBUFFER_HEIGHT_SGIX => 0,
        GLX_MAX_PBUFFER_WIDTH | GLX_MAX_PBUFFER_HEIGHT => MAX_SIZE as c_int,
        GLX_MAX_PBUFFER_PIXELS => (MAX_SIZE * MAX_SIZE) as c_int,
        _ => return None,
    })
}

/// The configs that meet a request, in the order of section 3.3.3 of GLX 1.4.
fn choose(screen: &Screen, request: &ConfigRequest) -> Vec<GlxConfig> {
    // A request for an identifier makes all other attributes void.
    let id = request.get(GLX_FBCONFIG_ID);
    let matches = |glx: &GlxConfig| match id {
        DONT_CARE => request.accepts(|name| attribute(glx, name)),
        _ => glx.config.id == id,
    };
    let mut configs: Vec<_> = screen.configs().filter(matches).collect();
    if configs.is_empty() {
        request.report_refusal(&screen.configs().collect::<Vec<_>>(), attribute);
    }
    // A key that is negated puts larger values first.
    configs.sort_by_cached_key(|glx| {
        let visual = &glx.config.visual;
        let depth = i32::from(visual.depth_bits());
        // No depth buffer comes first if none was asked for. Otherwise the deepest does.
        let unwanted_depth = request.get(GLX_DEPTH_SIZE) <= 0 && depth > 0;
        [
            glx.config.caveat() as i32,
            -request.requested_bits(COLOR_SIZES, visual.color_bits()),
            glx.config.buffer_bits(),
            visual.double_buffered.into(),
            visual.aux_buffers.into(),
            visual.samples as i32,
            unwanted_depth.into(),
            -depth,
            visual.stencil_bits().into(),
            -request.requested_bits(ACCUM_SIZES, [visual.accumulation_bits(); 4]),
            attribute(glx, GLX_X_VISUAL_TYPE).unwrap_or(0),
        ]
    });
    configs
}

fn handles(configs: impl IntoIterator<Item = GlxConfig>, count: Out<c_int>) -> *mut usize {
    let handles: Vec<_> = configs.into_iter().map(|config| config.handle()).collect();
    let copy = malloc_copy(&handles);
    count.set(if copy.is_null() { 0 } else { handles.len() as c_int });
    copy
}

pub(super) fn get_fb_configs(display: Display, screen: c_int, count: Out<c_int>) -> Result<*mut usize> {
    count.set(0);
    Ok(handles(GlxDisplay::of(display)?.screen(screen).into_iter().flat_map(Screen::configs), count))
}

pub(super) fn choose_fb_config(
    display: Display,
    screen: c_int,
    list: In<c_int>,
    count: Out<c_int>,
) -> Result<*mut usize> {
    if list.get().is_none() {
        return get_fb_configs(display, screen, count);
    }
    count.set(0);
    let glx = GlxDisplay::of(display)?;
    let mut request = ConfigRequest::new(CRITERIA);
    for (name, value) in list.pairs(0) {
        // Attributes of extensions that we lack can be met when they ask for nothing.
        if request.set(name, value).is_none() && !matches!(value, 0 | DONT_CARE) {
            report_unknown(name);
            return Ok(null_mut());
        }
    }
    Ok(glx.screen(screen).map_or(null_mut(), |screen| handles(choose(screen, &request), count)))
}

fn report_unknown(name: c_int) {
    watch::refused(format_args!("no config: the program asked for the attribute {name:#x}, which ferrogl lacks"));
}

/// The request in a list of `glXChooseVisual`, which has other defaults than `glXChooseFBConfig`.
fn visual_request(list: In<c_int>) -> Option<ConfigRequest> {
    let mut request = ConfigRequest::new(CRITERIA);
    request.set(GLX_RENDER_TYPE, GLX_COLOR_INDEX_BIT)?;
    request.set(GLX_DOUBLEBUFFER, 0)?;
    // SAFETY: the loop ends at the terminator.
    let mut elements = unsafe { list.elements() };
    while let Some(name) = elements.next().filter(|name| *name != 0) {
        // Here the boolean attributes have no value.
        let known = match name {
            GLX_RGBA => request.set(GLX_RENDER_TYPE, GLX_RGBA_BIT),
            GLX_USE_GL | GLX_DOUBLEBUFFER | GLX_STEREO => request.set(name, 1),
            _ => request.set(name, elements.next()?),
        };
        if known.is_none() {
            report_unknown(name);
            return None;
        }
    }
    // The buffer size counts only for colour indices.
    if request.get(GLX_RENDER_TYPE) == GLX_RGBA_BIT {
        request.set(GLX_BUFFER_SIZE, DONT_CARE)?;
    }
    Some(request)
}

fn visual_of(display: Display, glx: &GlxDisplay, config: &GlxConfig) -> *mut VisualInfo {
    glx.screens[config.screen].dedicate_visual(config);
    config.config.native.map_or(null_mut(), |native| display.visual_info(config.screen, native.id))
}

pub(super) fn choose_visual(display: Display, screen: c_int, list: In<c_int>) -> Result<*mut VisualInfo> {
    let glx = GlxDisplay::of(display)?;
    let best = || choose(glx.screen(screen)?, &visual_request(list)?).first().copied();
    Ok(best().map_or(null_mut(), |config| visual_of(display, &glx, &config)))
}

pub(super) fn get_visual_from_fb_config(display: Display, config: usize) -> Result<*mut VisualInfo> {
    let glx = GlxDisplay::of(display)?;
    Ok(glx.config(config).map_or(null_mut(), |config| visual_of(display, &glx, &config)))
}

/// The config that a visual stands for.
pub(super) fn config_of_visual(glx: &GlxDisplay, info: In<VisualInfo>) -> Result<GlxConfig> {
    let info = info.get().ok_or(Error::Value(0))?;
    glx.screen(info.screen).and_then(|screen| screen.config_of_visual(info.id)).ok_or(Error::Value(info.id as c_int))
}

pub(super) fn get_fb_config_from_visual_sgix(display: Display, info: In<VisualInfo>) -> Result<usize> {
    Ok(config_of_visual(&*GlxDisplay::of(display)?, info).map_or(0, |config| config.handle()))
}

fn report(config: &GlxConfig, name: c_int, value: Out<c_int>) -> c_int {
    let Some(found) = attribute(config, name) else { return GLX_BAD_ATTRIBUTE };
    value.set(found);
    0
}

pub(super) fn get_config(display: Display, info: In<VisualInfo>, name: c_int, value: Out<c_int>) -> Result<c_int> {
    let Ok(glx) = GlxDisplay::of(display) else { return Ok(GLX_NO_EXTENSION) };
    Ok(match config_of_visual(&glx, info) {
        Ok(config) => report(&config, name, value),
        Err(_) if info.get().is_some_and(|info| glx.screen(info.screen).is_none()) => GLX_BAD_SCREEN,
        Err(_) if name == GLX_USE_GL => {
            value.set(0);
            0
        }
        Err(_) => GLX_BAD_VISUAL,
    })
}

pub(super) fn get_fb_config_attrib(display: Display, config: usize, name: c_int, value: Out<c_int>) -> Result<c_int> {
    let Ok(glx) = GlxDisplay::of(display) else { return Ok(GLX_NO_EXTENSION) };
    Ok(glx.config(config).map_or(GLX_BAD_VISUAL, |config| report(&config, name, value)))
}
