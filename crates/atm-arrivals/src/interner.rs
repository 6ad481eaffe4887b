//! Numbers for distinct values.

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// Gives each distinct value a number, from zero.
#[derive(Debug)]
pub(crate) struct Interner<T> {
    values: Vec<Rc<T>>,
    numbers: FxHashMap<Rc<T>, u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Eq + Hash> Interner<T> {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(Rc::new(value)).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() as u32 - 1
        })
    }

    #[inline]
    pub fn get(&self, number: u32) -> &T {
        &self.values[number as usize]
    }

    /// A value that stays at hand while others are added.
    pub fn shared(&self, number: u32) -> Rc<T> {
        self.values[number as usize].clone()
    }
}
