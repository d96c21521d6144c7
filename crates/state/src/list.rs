//! Display lists.

/// The commands of one list.
#[derive(Default)]
pub struct List;

#[derive(Default)]
pub struct ListState {
    pub base: u32,
}
