//! The objects that contexts can share.

use crate::Names;
use crate::buffer::SharedBuffer;
use crate::list::List;
use parking_lot::Mutex;
use std::sync::Arc;

/// Hold a table's lock only to look names up or change them.
#[derive(Default)]
pub struct ShareGroup {
    pub buffers: Mutex<Names<SharedBuffer>>,
    pub lists: Mutex<Names<Arc<List>>>,
    /// A fence finishes all earlier work when it is made, so a sync object has no state.
    pub syncs: Mutex<Names<()>>,
}
