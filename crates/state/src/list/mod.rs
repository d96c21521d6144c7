//! Display lists.

mod optimize;

use crate::debug::Warning;
use crate::feedback::RenderMode;
use crate::vertex::{DrawCall, ImmediateCall};
use crate::{Context, GlError, Result, ensure, limits};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

/// A list that calls itself twice would take 2^64 calls to finish. Once this many have met the nesting limit, the
/// lists that are running call no more.
const RUNAWAY_CALLS: usize = 4096;

/// A recorded command. It reports its own errors.
pub trait Replay: Send + Sync {
    fn replay(&self, ctx: &mut Context);

    /// Whether it does nothing in `GL_RENDER`, as with `glLoadName`.
    fn is_for_reports(&self) -> bool;
}

#[derive(Clone)]
pub enum ListEntry {
    /// Any command that is not about vertices.
    Command(Arc<dyn Replay>),
    Immediate(ImmediateCall),
    /// Whole primitives: from vertex arrays, or made of immediate-mode calls when the list was closed.
    Draw(CompiledDraw),
    /// An error that was found at compile time, but belongs to each execution.
    Error(GlError),
}

/// A compiled draw.
pub struct CompiledDraw {
    call: DrawCall,
    /// How often it has been drawn, until `shared` is made.
    runs: AtomicU32,
    /// See [`CompiledDraw::shared`].
    shared: OnceLock<Option<DrawCall>>,
}

impl Clone for CompiledDraw {
    fn clone(&self) -> Self {
        Self { call: self.call.clone(), runs: AtomicU32::new(0), shared: self.shared.clone() }
    }
}

impl From<DrawCall> for ListEntry {
    fn from(call: DrawCall) -> ListEntry {
        ListEntry::Draw(CompiledDraw { call, runs: AtomicU32::new(0), shared: OnceLock::new() })
    }
}

impl CompiledDraw {
    /// Looking for repeated vertices costs about as much as drawing them this many times.
    const WORTH_SHARING: u32 = 3;

    /// The same draw with each vertex in it once, when that has proved worth making.
    fn shared(&self) -> Option<&DrawCall> {
        if self.shared.get().is_none() && self.runs.fetch_add(1, Ordering::Relaxed) < Self::WORTH_SHARING {
            return None;
        }
        let share = || Some(DrawCall { mesh: Arc::new(self.call.mesh.sharing_vertices()?), ..self.call.clone() });
        self.shared.get_or_init(share).as_ref()
    }
}

#[derive(Default)]
pub struct List {
    entries: Vec<ListEntry>,
    /// What runs in `GL_RENDER` instead, if the list has names between its shapes. Without them the shapes merge.
    rendered: Option<Vec<ListEntry>>,
}

impl List {
    fn new(entries: Vec<ListEntry>) -> Result<Self> {
        let rendered = optimize::without_reports(&entries)?.map(optimize::merge_geometry).transpose()?;
        Ok(Self { entries: optimize::merge_geometry(entries)?, rendered })
    }

    fn entries(&self, mode: RenderMode) -> &[ListEntry] {
        self.rendered.as_deref().filter(|_| mode == RenderMode::Render).unwrap_or(&self.entries)
    }
}

/// A list between `glNewList` and `glEndList`.
pub struct Compilation {
    pub name: u32,
    /// The mode is `GL_COMPILE_AND_EXECUTE`.
    pub executes: bool,
    /// `None` once memory has run out: `glEndList` reports that, and the name keeps its old list.
    entries: Option<Vec<ListEntry>>,
}

#[derive(Default)]
pub struct ListState {
    pub base: u32,
    pub compilation: Option<Compilation>,
    /// How many lists are being executed.
    depth: usize,
    /// How many calls have met the nesting limit since the program's own `glCallList`.
    refused: usize,
}

impl ListState {
    /// Adds to the list that is being compiled, if any. Returns whether the command is also to run now.
    #[inline]
    pub fn record(&mut self, entry: impl FnOnce() -> ListEntry) -> bool {
        let Some(compilation) = &mut self.compilation else { return true };
        compilation.entries.take_if(|entries| entries.try_reserve(1).is_err());
        if let Some(entries) = &mut compilation.entries {
            entries.push(entry());
        }
        compilation.executes
    }
}

impl Context {
    pub fn new_list(&mut self, name: u32, executes: bool) -> Result<()> {
        ensure!(self.lists.compilation.is_none(), InvalidOperation, "a display list is already being compiled");
        self.lists.compilation = Some(Compilation { name, executes, entries: Some(Vec::new()) });
        self.update_direct_attributes();
        Ok(())
    }

    pub fn end_list(&mut self) -> Result<()> {
        let Some(Compilation { name, entries, .. }) = self.lists.compilation.take() else {
            crate::bail!(InvalidOperation, "no display list is being compiled")
        };
        self.update_direct_attributes();
        let list = Arc::new(List::new(entries.ok_or(pixel::OutOfMemory)?)?);
        self.shared.lists.lock().insert(name, list);
        Ok(())
    }

    /// Does nothing if there is no such list, or if lists are already nested to the limit.
    pub fn call_list(&mut self, name: u32) {
        let list = self.shared.lists.lock().get(name).cloned();
        let Some(list) = list.filter(|_| self.may_nest()) else { return };
        self.lists.depth += 1;
        for entry in list.entries(self.render_mode.mode) {
            if let Err(error) = self.run_entry(entry) {
                self.debug.raise(error.code(), || format!("display list {name}: {}", error.message()));
            }
        }
        self.lists.depth -= 1;
    }

    fn may_nest(&mut self) -> bool {
        let lists = &mut self.lists;
        if lists.depth == 0 {
            lists.refused = 0;
        } else if lists.depth == limits::LIST_NESTING {
            lists.refused += 1;
            if lists.refused == RUNAWAY_CALLS {
                self.debug.warn(Warning::Other, format_args!("display lists call themselves without end"));
            }
        }
        lists.depth < limits::LIST_NESTING && lists.refused < RUNAWAY_CALLS
    }

    /// Validates and draws compiled geometry, or what `shared` gives if no shader can tell them apart.
    pub fn run_draw<'a>(&mut self, call: &'a DrawCall, shared: impl FnOnce() -> Option<&'a DrawCall>) -> Result<()> {
        self.check_outside_begin_end()?;
        self.flush_vertices();
        for runs in call.mesh.runs.chunk_by(|a, b| a.topology == b.topology) {
            self.prepare_draw(runs[0].topology)?;
        }
        self.submit(if self.reads_vertex_numbers() { call } else { shared().unwrap_or(call) })
    }

    fn run_entry(&mut self, entry: &ListEntry) -> Result<()> {
        match entry {
            ListEntry::Command(command) => command.replay(self),
            ListEntry::Immediate(call) => self.run_immediate(*call)?,
            ListEntry::Draw(draw) => self.run_draw(&draw.call, || draw.shared())?,
            ListEntry::Error(error) => return Err(error.clone()),
        }
        Ok(())
    }
}
