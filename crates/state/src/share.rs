//! The objects that contexts can share.

use crate::buffer::SharedBuffer;
use crate::framebuffer::{Framebuffer, Renderbuffer};
use crate::list::List;
use crate::texture::{SharedSampler, SharedTexture};
use crate::{Names, Shared, program};
use parking_lot::Mutex;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

/// Hold a table's lock only to look names up or change them.
#[derive(Default)]
pub struct ShareGroup {
    pub buffers: Mutex<Names<SharedBuffer>>,
    pub lists: Mutex<Names<Arc<List>>>,
    pub programs: Mutex<program::Objects>,
    pub assemblies: Mutex<Names<Shared<program::Assembly>>>,
    pub textures: Mutex<Names<SharedTexture>>,
    pub samplers: Mutex<Names<SharedSampler>>,
    pub renderbuffers: Mutex<Names<Shared<Renderbuffer>>>,
    /// Shared, as `EXT_framebuffer_object` has it.
    pub framebuffers: Mutex<Names<Shared<Framebuffer>>>,
    /// Counts changes to the objects of those four kinds, so that each context can tell when its caches are stale.
    pub(crate) image_changes: AtomicU64,
    /// A fence finishes all earlier work when it is made, so a sync object has no state.
    pub syncs: Mutex<Names<raster::Progress>>,
}
