//! The state table. Each topic declares its rows once, and they serve `glGet*`, `glEnable`, `glIsEnabled` and both
//! attribute stacks.

pub mod enable;
pub mod get;
pub mod stack;

use crate::api::{self, prelude::*};
use once_cell::sync::Lazy;
use rustc_hash::FxHashMap;

/// Every topic's rows.
static TOPICS: &[&[Row]] = &[
    api::buffer::binding::ROWS,
    api::context::ROWS,
    api::depth_stencil::ROWS,
    api::feedback::ROWS,
    api::fixed::fog::ROWS,
    api::fixed::lighting::ROWS,
    api::fixed::matrix::ROWS,
    api::fixed::texture_env::ROWS,
    api::fixed::texture_gen::ROWS,
    api::framebuffer::clear::ROWS,
    api::framebuffer::query::ROWS,
    api::framebuffer::select::ROWS,
    api::list::ROWS,
    api::output::ROWS,
    api::pixel::convolution::ROWS,
    api::pixel::modes::ROWS,
    api::pixel::statistics::ROWS,
    api::pixel::table::ROWS,
    api::primitive::ROWS,
    api::program::assembly::ROWS,
    api::program::limits::ROWS,
    api::query::ROWS,
    api::strings::ROWS,
    api::sync::ROWS,
    api::texture::object::ROWS,
    api::vertex::array::ROWS,
    api::vertex::conventional::ROWS,
    api::vertex::evaluator::ROWS,
    api::vertex::generic::ROWS,
    api::vertex::immediate::ROWS,
    api::viewport::ROWS,
    api::debug::ROWS,
    stack::ROWS,
];

pub struct Row {
    /// The `pname`, capability or attribute bit.
    pub key: GLenum,
    /// Only compatibility contexts have it.
    pub legacy: bool,
    pub kind: Kind,
}

pub enum Kind {
    Value(fn(&mut Context) -> Result<Value>),
    /// A value for `glGet*i_v`, with the number of indices.
    Indexed(usize, fn(&mut Context, usize) -> Result<Value>),
    Switch(Switch),
    /// What `glPushAttrib` saves for the bit. Several rows may share a bit.
    Group(fn(&mut Context) -> Saved),
    /// What `glPushClientAttrib` saves for the bit.
    ClientGroup(fn(&mut Context) -> Saved),
}

/// Puts saved state back.
pub type Saved = state::Restore;

/// A capability of `glEnable`.
pub struct Switch {
    pub scope: Scope,
    pub dirty: Dirty,
    pub place: fn(&mut Context, usize) -> &mut bool,
}

/// How many flags a capability stands for, and what picks one.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Single,
    /// A single flag that `GL_ENABLE_BIT` does not save.
    Unsaved,
    /// This many consecutive enum values, as from `GL_LIGHT0`.
    Range(usize),
    /// One for each fixed-function texture unit.
    TextureUnit,
    /// One for each draw buffer.
    DrawBuffer,
}

/// Declares a topic's rows as `pub static ROWS`; list that in `TOPICS`. A row that starts with `legacy` is missing
/// from the core profile. Each expression sees the context under the name given first, and may use `?`.
///
/// ```ignore
/// rows! { |c|
///     value(DEPTH_FUNC, c.depth.func);                          // anything that converts into a `Value`
///     legacy value(FOG_COLOR, Value::normalized(c.fog.color));
///     indexed(COLOR_WRITEMASK, 8, |i| c.blend.masks[i]);
///     switch(DEPTH_TEST, DEPTH_STENCIL, c.depth.test);          // the capability, its dirty bits, its flag
///     legacy switches(LIGHT0, Range(8), MODES, |i| c.lighting.lights[i].enabled);
///     group(FOG_BIT, MODES | CONSTANTS, c.fog);                 // the bit, dirty bits, and places to clone
///     client_group(CLIENT_PIXEL_STORE_BIT, TEXTURES, c.pack, c.unpack);
///     custom_group(TEXTURE_BIT, save_textures);                 // fn(&mut Context) -> Saved; custom_client_group too
/// }
/// ```
macro_rules! rows {
    (|$c:ident| $($($word:ident)+ ($key:ident, $($arguments:tt)+);)*) => {
        #[allow(unused_variables)]
        pub static ROWS: &[Row] = &[$(rows!(@row $c false $($word)+ ($key, $($arguments)+))),*];
    };
    (@row $c:ident $legacy:ident legacy $kind:ident $arguments:tt) => {
        rows!(@row $c true $kind $arguments)
    };
    (@row $c:ident $legacy:ident $kind:ident ($key:ident, $($arguments:tt)+)) => {{
        use $crate::api::table::Kind;
        Row { key: gl::$key, legacy: $legacy, kind: rows!(@$kind $c $($arguments)+) }
    }};
    (@value $c:ident $value:expr) => {
        Kind::Value(|$c| Ok(Value::from($value)))
    };
    (@indexed $c:ident $count:expr, |$index:pat_param| $value:expr) => {
        Kind::Indexed($count, |$c, $index| Ok(Value::from($value)))
    };
    (@switch $c:ident $($dirty:ident)|+, $place:expr) => {
        rows!(@switches $c Single, $($dirty)|+, |_| $place)
    };
    (@switches $c:ident $scope:ident $(($count:expr))?, $($dirty:ident)|+, |$index:pat_param| $place:expr) => {
        Kind::Switch($crate::api::table::Switch {
            scope: $crate::api::table::Scope::$scope $(($count))?,
            dirty: rows!(@dirty $($dirty)+),
            place: |$c, $index| &mut $place,
        })
    };
    (@group $c:ident $($arguments:tt)+) => { Kind::Group(rows!(@save $c $($arguments)+)) };
    (@client_group $c:ident $($arguments:tt)+) => { Kind::ClientGroup(rows!(@save $c $($arguments)+)) };
    (@custom_group $c:ident $save:expr) => { Kind::Group($save) };
    (@custom_client_group $c:ident $save:expr) => { Kind::ClientGroup($save) };
    (@save $c:ident $($dirty:ident)|+, $($place:expr),+) => {
        |$c| {
            let saved = ($(Clone::clone(&$place),)+);
            Box::new(move |$c: &mut Context| {
                ($($place,)+) = saved;
                $c.dirty |= rows!(@dirty $($dirty)+);
            })
        }
    };
    (@dirty $($dirty:ident)+) => { Dirty::NONE $(.union(Dirty::$dirty))+ };
}
pub(crate) use rows;

fn all_rows() -> impl Iterator<Item = &'static Row> {
    TOPICS.iter().copied().flatten()
}

/// Finds a value or a switch, or with `indexed` an indexed value, if the context's profile has it.
fn find(ctx: &Context, key: GLenum, indexed: bool) -> Option<&'static Row> {
    static INDEX: Lazy<FxHashMap<(GLenum, bool), &Row>> = Lazy::new(|| all_rows().flat_map(index_entries).collect());
    INDEX.get(&(key, indexed)).copied().filter(|row| !(row.legacy && ctx.is_core()))
}

fn index_entries(row: &Row) -> impl Iterator<Item = ((GLenum, bool), &Row)> {
    let count = match row.kind {
        Kind::Switch(Switch { scope: Scope::Range(count), .. }) => count as GLenum,
        Kind::Group(_) | Kind::ClientGroup(_) => 0,
        _ => 1,
    };
    (0..count).map(move |offset| ((row.key + offset, matches!(row.kind, Kind::Indexed(..))), row))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_state_is_declared_twice() {
        let mut seen = std::collections::HashSet::new();
        for (key, _) in all_rows().flat_map(index_entries) {
            assert!(seen.insert(key), "{} has two rows", gl::Name(key.0));
        }
    }
}
