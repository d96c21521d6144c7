//! Object names, and the handle through which contexts share an object.

use crate::Result;
use parking_lot::{RwLock, RwLockReadGuard, RwLockWriteGuard};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// One namespace. A name is free, reserved by `glGen*`, or has an object; 0 is never handed out.
pub struct Names<T> {
    entries: FxHashMap<u32, Entry<T>>,
    /// Where the search for free names starts. Deleted names are not reused until it wraps round.
    next: u32,
}

struct Entry<T> {
    object: Option<T>,
    label: Vec<u8>,
}

impl<T> Default for Entry<T> {
    fn default() -> Self {
        Self { object: None, label: Vec::new() }
    }
}

impl<T> Default for Names<T> {
    fn default() -> Self {
        Self { entries: FxHashMap::default(), next: 1 }
    }
}

impl<T> Names<T> {
    /// Reserves `count` consecutive names and returns the first.
    pub fn reserve(&mut self, count: usize) -> Result<u32> {
        self.entries.try_reserve(count)?;
        let count = u32::try_from(count).map_err(|_| pixel::OutOfMemory)?;
        let first = self.free_run(self.next, count).or_else(|| self.free_run(1, count)).ok_or(pixel::OutOfMemory)?;
        self.entries.extend((first..first + count).map(|name| (name, Entry::default())));
        self.next = first + count;
        Ok(first)
    }

    fn free_run(&self, mut first: u32, count: u32) -> Option<u32> {
        while let Some(taken) = (first..first.checked_add(count)?).find(|name| self.entries.contains_key(name)) {
            first = taken + 1;
        }
        Some(first)
    }

    /// Fills `names` with newly reserved names, as `glGen*` does.
    pub fn generate(&mut self, names: &mut [u32]) -> Result<()> {
        let first = self.reserve(names.len())?;
        names.iter_mut().zip(first..).for_each(|(slot, name)| *slot = name);
        Ok(())
    }

    /// Whether the name is reserved or has an object.
    pub fn is_taken(&self, name: u32) -> bool {
        self.entries.contains_key(&name)
    }

    pub fn get(&self, name: u32) -> Option<&T> {
        self.entries.get(&name)?.object.as_ref()
    }

    pub fn get_mut(&mut self, name: u32) -> Option<&mut T> {
        self.entries.get_mut(&name)?.object.as_mut()
    }

    /// The name's object, made now if it has none, as on the first `glBind*`.
    pub fn get_or_create(&mut self, name: u32, create: impl FnOnce() -> T) -> &mut T {
        self.entries.entry(name).or_default().object.get_or_insert_with(create)
    }

    /// Gives a name an object, and returns the one that it had.
    pub fn insert(&mut self, name: u32, object: T) -> Option<T> {
        self.entries.entry(name).or_default().object.replace(object)
    }

    /// Frees a name, and returns its object.
    pub fn remove(&mut self, name: u32) -> Option<T> {
        self.entries.remove(&name)?.object
    }

    /// Frees every name in a range, however long the range is.
    pub fn remove_range(&mut self, names: std::ops::RangeInclusive<u32>) {
        if names.size_hint().0 > self.entries.len() {
            self.entries.retain(|name, _| !names.contains(name));
        } else {
            names.for_each(|name| drop(self.entries.remove(&name)));
        }
    }

    /// The debug label of a name that has an object.
    pub fn label(&mut self, name: u32) -> Option<&mut Vec<u8>> {
        self.entries.get_mut(&name).filter(|entry| entry.object.is_some()).map(|entry| &mut entry.label)
    }
}

/// An object of a share group. It lives until its name is deleted and nothing is bound to it.
pub struct Shared<T>(Arc<(u32, RwLock<T>)>);

impl<T> Shared<T> {
    pub fn new(name: u32, object: T) -> Self {
        Self(Arc::new((name, RwLock::new(object))))
    }

    pub fn name(&self) -> u32 {
        self.0.0
    }

    /// The name that `glGet*` reports for a binding point.
    pub fn name_of(binding: &Option<Self>) -> u32 {
        binding.as_ref().map_or(0, Self::name)
    }

    /// One thread may hold several read guards of one object, as when two bindings refer to it.
    pub fn read(&self) -> RwLockReadGuard<'_, T> {
        self.0.1.read_recursive()
    }

    pub fn write(&self) -> RwLockWriteGuard<'_, T> {
        self.0.1.write()
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Handles are equal when they refer to the same object.
impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reserved_run_avoids_names_that_the_program_chose() {
        let mut names = Names::default();
        names.insert(3, ());
        assert_eq!(names.reserve(3).unwrap(), 4);
        assert!(names.is_taken(6) && names.get(6).is_none());
    }

    #[test]
    fn the_search_wraps_round_at_the_last_name() {
        let mut names = Names::<()> { next: u32::MAX - 1, ..Names::default() };
        assert_eq!(names.reserve(5).unwrap(), 1);
    }

    #[test]
    fn a_huge_range_is_removed_without_visiting_each_name() {
        let mut names = Names::default();
        names.insert(1, ());
        names.insert(7, ());
        names.remove_range(2..=u32::MAX);
        assert!(names.is_taken(1) && !names.is_taken(7));
    }
}
