//! The context: a struct of small state groups.

use crate::framebuffer::Drawable;
use crate::{Dirty, ShareGroup, buffer, debug, list};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Profile {
    Core,
    #[default]
    Compatibility,
}

/// What a context is made with. Every context is OpenGL 3.3, which includes all earlier versions.
#[derive(Clone, Copy, Debug, Default)]
pub struct ContextConfig {
    /// A forward-compatible context has the core profile.
    pub profile: Profile,
    pub forward_compatible: bool,
    pub debug: bool,
    pub robust: bool,
    /// The reset notification strategy is `GL_LOSE_CONTEXT_ON_RESET`.
    pub notifies_reset: bool,
    pub color_index: bool,
}

/// Puts back one group of state that an attribute stack saved.
pub type Restore = Box<dyn FnOnce(&mut Context) + Send>;

pub struct Context {
    pub config: ContextConfig,
    pub shared: Arc<ShareGroup>,
    pub dirty: Dirty,
    /// A fault of ours has left the state in doubt, so commands no longer run.
    pub lost: bool,
    pub debug: debug::DebugState,
    pub lists: list::ListState,
    pub buffers: buffer::Bindings,
    /// The unit that `glActiveTexture` selected.
    pub active_texture: usize,
    pub attribute_stack: Vec<Vec<Restore>>,
    pub client_attribute_stack: Vec<Vec<Restore>>,
    pub draw_drawable: Option<Arc<dyn Drawable>>,
    pub read_drawable: Option<Arc<dyn Drawable>>,
}

impl Context {
    pub fn new(config: ContextConfig, share_with: Option<&Arc<ShareGroup>>) -> Self {
        Self {
            config,
            shared: share_with.cloned().unwrap_or_default(),
            dirty: Dirty::all(),
            lost: false,
            debug: debug::DebugState::new(config.debug),
            lists: Default::default(),
            buffers: Default::default(),
            active_texture: 0,
            attribute_stack: Vec::new(),
            client_attribute_stack: Vec::new(),
            draw_drawable: None,
            read_drawable: None,
        }
    }

    pub fn is_core(&self) -> bool {
        self.config.profile == Profile::Core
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
        self.flush();
        (self.draw_drawable, self.read_drawable) = (draw, read);
        self.dirty = Dirty::all();
    }
}
