//! The context: a struct of small state groups.
//!
//! Draws cache what they make of the [`Tracked`] groups, and of the objects that are bound. Those change only through
//! `set!` and the context's methods, which mark them dirty. No draw caches the rest, so commands write it freely.

use crate::framebuffer::Drawable;
use crate::{
    Dirty, ShareGroup, Tracked, buffer, debug, feedback, fixed, list, output, primitive, query, raster_position, set,
    vertex,
};
use gl::{AbsentEnums, Gate, Profile};
use std::sync::Arc;

/// What a context is made with.
#[derive(Clone, Copy, Debug)]
pub struct ContextConfig {
    /// A forward-compatible context has the core profile.
    pub profile: Profile,
    pub forward_compatible: bool,
    /// Debug output starts enabled.
    pub debug: bool,
    /// Only reported: every context has robust access.
    pub robust: bool,
    /// The reset notification strategy is `GL_LOSE_CONTEXT_ON_RESET`.
    pub notifies_reset: bool,
    /// The context is in colour-index mode, and not RGBA mode.
    pub color_index: bool,
    /// `GL_CLAMP` samples as `GL_CLAMP_TO_EDGE` does, as it did on the drivers that many old games were written for.
    pub clamp_to_edge: bool,
    /// The versions and extensions that shaders may use, and how strictly they are checked.
    pub compiler: glsl::Options,
}

impl Default for ContextConfig {
    fn default() -> Self {
        Self {
            profile: Profile::compatibility(),
            forward_compatible: false,
            debug: false,
            robust: false,
            notifies_reset: false,
            color_index: false,
            clamp_to_edge: false,
            compiler: glsl::Options { profile: Profile::compatibility(), strict: false },
        }
    }
}

/// Puts back one group of state that an attribute stack saved.
pub type Restore = Box<dyn FnOnce(&mut Context) + Send>;

pub struct Context {
    pub config: ContextConfig,
    absent_enums: AbsentEnums,
    pub shared: Arc<ShareGroup>,
    /// What has changed since draws last brought their cached descriptions up to date.
    pub(crate) dirty: Dirty,
    /// A fault of ours has left the state in doubt, so commands no longer run.
    pub lost: bool,
    pub debug: debug::DebugState,
    pub lists: list::ListState,
    pub buffers: buffer::Bindings,
    /// The current value of each vertex attribute and material property.
    pub current: vertex::Current,
    pub immediate: vertex::Immediate,
    pub arrays: vertex::array::Arrays,
    pub evaluators: vertex::evaluator::Evaluators,
    pub matrices: fixed::matrix::Matrices,
    pub transform: Tracked<fixed::matrix::Transform>,
    pub lighting: Tracked<fixed::lighting::Lighting>,
    pub texturing: Tracked<fixed::texture_unit::Texturing>,
    pub fog: Tracked<fixed::fog::Fog>,
    pub viewport: Tracked<primitive::Viewport>,
    pub point: Tracked<primitive::Point>,
    pub line: Tracked<primitive::Line>,
    pub polygon: Tracked<primitive::Polygon>,
    pub polygon_stipple: Tracked<primitive::PolygonStipple>,
    pub multisample: Tracked<primitive::Multisample>,
    pub switches: Tracked<primitive::Switches>,
    pub hints: primitive::Hints,
    pub scissor: Tracked<output::Scissor>,
    pub depth: Tracked<output::Depth>,
    pub stencil: Tracked<output::Stencil>,
    pub color: Tracked<output::Color>,
    pub raster_position: raster_position::RasterPosition,
    pub render_mode: feedback::RenderModeState,
    pub queries: query::Queries,
    /// `None` while it is not active.
    pub transform_feedback: Option<crate::transform_feedback::TransformFeedback>,
    pub programs: crate::program::ProgramState,
    pub pixel: crate::pixel::PixelState,
    pub textures: crate::texture::TextureState,
    pub framebuffers: crate::framebuffer::FramebufferState,
    /// The unit that `glActiveTexture` selected.
    pub active_texture: usize,
    /// For each `glPushAttrib`, what puts back the groups that it saved.
    pub attribute_stack: Vec<Vec<Restore>>,
    pub client_attribute_stack: Vec<Vec<Restore>>,
    /// The default framebuffer, which the window system gives.
    pub draw_drawable: Option<Arc<dyn Drawable>>,
    pub read_drawable: Option<Arc<dyn Drawable>>,
    has_had_drawable: bool,
    pub(crate) drawing: crate::draw::Drawing,
}

impl Context {
    pub fn new(config: ContextConfig, share_with: Option<&Arc<ShareGroup>>) -> Self {
        Self {
            config,
            absent_enums: AbsentEnums::of(&config.profile),
            shared: share_with.cloned().unwrap_or_default(),
            dirty: Dirty::all(),
            lost: false,
            debug: debug::DebugState::new(config.debug),
            lists: Default::default(),
            buffers: Default::default(),
            current: Default::default(),
            immediate: Default::default(),
            arrays: Default::default(),
            evaluators: Default::default(),
            matrices: Default::default(),
            transform: Tracked::new(Default::default()),
            lighting: Tracked::new(Default::default()),
            texturing: Tracked::new(Default::default()),
            fog: Tracked::new(Default::default()),
            viewport: Tracked::new(Default::default()),
            point: Tracked::new(primitive::Point::new(&config.profile)),
            line: Tracked::new(Default::default()),
            polygon: Tracked::new(Default::default()),
            polygon_stipple: Tracked::new([u32::MAX; 32]),
            multisample: Tracked::new(Default::default()),
            switches: Tracked::new(Default::default()),
            hints: Default::default(),
            scissor: Tracked::new(Default::default()),
            depth: Tracked::new(Default::default()),
            stencil: Tracked::new(Default::default()),
            color: Tracked::new(output::Color::new(&config.profile)),
            raster_position: Default::default(),
            render_mode: Default::default(),
            queries: Default::default(),
            transform_feedback: None,
            programs: Default::default(),
            pixel: Default::default(),
            textures: crate::texture::TextureState::new(&config.profile),
            framebuffers: Default::default(),
            active_texture: 0,
            attribute_stack: Vec::new(),
            client_attribute_stack: Vec::new(),
            draw_drawable: None,
            read_drawable: None,
            has_had_drawable: false,
            drawing: Default::default(),
        }
    }

    /// Whether the context's API, version or extensions provide a feature.
    #[inline(always)]
    pub fn has(&self, gate: &Gate) -> bool {
        self.config.profile.has(gate)
    }

    /// Whether the context has an enum, for any use. [`AbsentEnums`] says which values this cannot judge.
    #[inline(always)]
    pub fn has_enum(&self, value: u32) -> bool {
        !self.absent_enums.contains(value)
    }

    /// Refuses an enum that the context lacks. The dispatcher does this for every parameter of type `GLenum`.
    #[inline(always)]
    pub fn check_enum(&self, value: u32, argument: &str) -> crate::Result<u32> {
        if self.has_enum(value) { Ok(value) } else { Err(self.absent_enum(value, argument)) }
    }

    #[cold]
    fn absent_enum(&self, value: u32, argument: &str) -> crate::GlError {
        crate::error!(InvalidEnum, "{} is not a valid {argument} in {}", gl::Name(value), self.config.profile)
    }

    /// Checks that a name can be bound. Only the core profile insists that it came from `glGen*`.
    #[inline]
    pub fn check_bindable<T>(&self, names: &crate::Names<T>, name: u32, generator: &str) -> crate::Result<()> {
        let known = self.has(&Gate::OUTSIDE_CORE) || names.is_taken(name);
        crate::ensure!(known, InvalidOperation, "{name} is not a name from {generator}");
        Ok(())
    }

    /// The active texture unit, for state that only the fixed-function units have.
    pub fn fixed_texture_unit(&self) -> crate::Result<usize> {
        let unit = self.active_texture;
        crate::ensure!(
            unit < crate::limits::TEXTURE_UNITS,
            InvalidOperation,
            "texture unit {unit} is for shaders only"
        );
        Ok(unit)
    }

    /// Makes these the default framebuffer. The first drawable ever bound sets the viewport and the scissor box.
    pub fn bind_drawables(&mut self, draw: Option<Arc<dyn Drawable>>, read: Option<Arc<dyn Drawable>>) {
        self.release_targets();
        if let Some(drawable) = draw.as_ref().filter(|_| !self.has_had_drawable) {
            let (width, height) = drawable.buffers().size();
            let whole = raster::Rect { x: 0, y: 0, width: width as i32, height: height as i32 };
            set!(self.viewport.rect = whole);
            set!(self.scissor.rect = whole);
            self.has_had_drawable = true;
        }
        self.draw_drawable = draw;
        self.read_drawable = read;
        self.dirty = Dirty::all();
    }
}
