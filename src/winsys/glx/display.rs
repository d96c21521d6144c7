//! The GLX state of one X display: its screens' configs, and its drawables.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use parking_lot::Mutex;
use pixel::Format;
use state::framebuffer::window::{MAX_AUX_BUFFERS, Visual};
use x11rb::connection::RequestConnection;
use x11rb::protocol::xproto::VisualClass;
use x11rb::x11_utils::ExtensionInformation;

use super::drawable::GlxDrawable;
use super::{Error, Result, Xid, context};
use crate::winsys::config::{Config, visuals, visuals_565};
use crate::winsys::handles::Table;
use crate::winsys::x11::{Connection, Display, NativeVisual};

pub struct GlxDisplay {
    pub connection: Arc<Connection>,
    pub screens: Vec<Screen>,
    pub drawables: Table<Xid, GlxDrawable>,
    codes: OnceCell<ExtensionInformation>,
}

/// A `GLXFBConfig` has the config's identifier in so many low bits, and its screen above them.
const ID_BITS: u32 = 16;

static DISPLAYS: Table<usize, GlxDisplay> = Table::new();

impl GlxDisplay {
    pub fn of(display: Display) -> Result<Arc<Self>> {
        if let Some(glx) = DISPLAYS.get(display.address()) {
            return Ok(glx);
        }
        let connection = Connection::of(display).ok_or(Error::NoDisplay)?;
        connection.notify_on_close(|display| {
            context::display_closes(display);
            DISPLAYS.remove(display.address());
        });
        let screens = connection.screens().iter().enumerate().map(|(number, all)| Screen::new(number, all)).collect();
        let glx = Self { connection, screens, drawables: Table::new(), codes: OnceCell::new() };
        Ok(DISPLAYS.insert(display.address(), glx))
    }

    pub fn all() -> impl Iterator<Item = Arc<Self>> {
        DISPLAYS.entries().into_iter().map(|(_, glx)| glx)
    }

    /// The server's numbers for GLX, so that errors get their names; failing that, the last ones that it could
    /// give out.
    pub fn codes(&self) -> ExtensionInformation {
        *self.codes.get_or_init(|| {
            let servers = self.connection.request(|xcb| Ok(xcb.extension_information("GLX")?)).flatten();
            servers.unwrap_or(ExtensionInformation { major_opcode: 255, first_event: 111, first_error: 242 })
        })
    }

    pub fn screen(&self, number: i32) -> Option<&Screen> {
        self.screens.get(usize::try_from(number).ok()?)
    }

    /// The config behind a `GLXFBConfig`.
    pub fn config(&self, handle: usize) -> Result<GlxConfig> {
        let screen = self.screens.get(handle >> ID_BITS).ok_or(Error::GlxConfig)?;
        let id = handle % (1 << ID_BITS);
        screen.configs.get(id.wrapping_sub(1)).copied().ok_or(Error::GlxConfig)
    }
}

/// A config with the screen that it belongs to.
#[derive(Clone, Copy)]
pub struct GlxConfig {
    pub screen: usize,
    pub config: Config,
}

impl GlxConfig {
    /// 0 for a config that has no X visual.
    pub fn visual_id(&self) -> u32 {
        self.config.native.map_or(0, |native| native.id)
    }

    /// The `GLXFBConfig`. It holds for any connection to the same server.
    pub fn handle(&self) -> usize {
        self.screen << ID_BITS | self.config.id as usize
    }
}

pub struct Screen {
    number: usize,
    configs: Vec<GlxConfig>,
    /// Each X visual with the position of the config that it stands for. On a server with fewer visuals than we
    /// have configs, that is the last one whose visual the program was given.
    visuals: Mutex<Vec<(NativeVisual, usize)>>,
}

impl Screen {
    fn new(number: usize, natives: &[NativeVisual]) -> Self {
        // Visuals of one class and depth are interchangeable: deal each kind's visuals out among its configs.
        let mut kinds: Vec<Vec<NativeVisual>> = Vec::new();
        for native in natives {
            match kinds.iter_mut().find(|kind| (kind[0].class, kind[0].depth) == (native.class, native.depth)) {
                Some(kind) => kind.push(*native),
                None => kinds.push(vec![*native]),
            }
        }
        let mut pairs = Vec::new();
        let mut stand_for = Vec::new();
        for (rank, kind) in kinds.iter().enumerate() {
            let offered = offered_on(&kind[0], rank == 0);
            let positions = pairs.len()..pairs.len() + offered.len();
            // Whichever list is shorter is gone through again.
            stand_for.extend(kind.iter().copied().zip(positions.cycle()));
            pairs.extend(offered.into_iter().zip(kind.iter().copied().cycle()));
        }
        let mut pairs: Vec<_> = pairs.into_iter().map(|(visual, native)| (visual, Some(native))).collect();
        // A config must be as deep as its visual, so on most screens the 5-6-5 ones have none, and serve only pbuffers.
        let shallow = natives.iter().copied().rfind(|native| native.is_opaque_color() && native.depth == 16);
        pairs.extend(visuals_565().flat_map(both_bufferings).map(|visual| (visual, shallow)));
        let configs = Config::list(pairs).into_iter().map(|config| GlxConfig { screen: number, config });
        Self { number, configs: configs.collect(), visuals: stand_for.into() }
    }

    pub fn configs(&self) -> impl Iterator<Item = GlxConfig> {
        self.configs.iter().copied()
    }

    pub fn config_of_visual(&self, id: Xid) -> Option<GlxConfig> {
        let (native, position) = *self.visuals.lock().iter().find(|(native, _)| Xid::from(native.id) == id)?;
        let config = Config { native: Some(native), ..self.configs[position].config };
        Some(GlxConfig { screen: self.number, config })
    }

    /// Has the config's visual stand for that config from now on.
    pub fn dedicate_visual(&self, config: &GlxConfig) {
        let Some(own) = config.config.native else { return };
        if let Some((_, position)) = self.visuals.lock().iter_mut().find(|(native, _)| native.id == own.id) {
            *position = config.config.id as usize - 1;
        }
    }
}

fn both_bufferings(visual: Visual) -> [Visual; 2] {
    [visual, Visual { double_buffered: false, ..visual }]
}

/// What we offer on a kind of X visual, fullest first. Only the root window's kind and plain true colour get every
/// combination.
fn offered_on(native: &NativeVisual, is_root: bool) -> Vec<Visual> {
    let single_sample = |visual: &Visual| visual.samples == 0;
    if native.is_indexed() {
        let indexed = visuals(&[Format::R8]).filter(single_sample).map(|visual| Visual { indexed: true, ..visual });
        return indexed.flat_map(both_bufferings).collect();
    }
    if native.has_alpha() || !(is_root || native.class == VisualClass::TRUE_COLOR) {
        return visuals(&[Format::BGRA8]).filter(single_sample).flat_map(both_bufferings).collect();
    }
    let linear = || visuals(&[Format::BGRA8, Format::BGRX8]);
    let legacy = linear().map(|visual| Visual { accumulation: true, aux_buffers: MAX_AUX_BUFFERS, ..visual });
    legacy.chain(linear()).chain(visuals(&[Format::SBGRA8, Format::SBGRX8])).flat_map(both_bufferings).collect()
}
