//! A priority queue for small whole numbers.

/// Items by a whole number, the least first, and of those the newest: Dial's bucket queue. No item
/// may be added below the last one taken.
pub(super) struct Buckets<T> {
    buckets: Vec<Vec<T>>,
    least: usize,
}

impl<T> Buckets<T> {
    pub fn with(key: u32, item: T) -> Self {
        let mut queue = Self { buckets: Vec::new(), least: 0 };
        queue.push(key, item);
        queue
    }

    #[inline]
    pub fn push(&mut self, key: u32, item: T) {
        let key = key as usize;
        debug_assert!(key >= self.least);
        if key >= self.buckets.len() {
            self.buckets.resize_with(key + 1, Vec::new);
        }
        self.buckets[key].push(item);
    }

    /// The key of the next item.
    #[inline]
    pub fn least_key(&mut self) -> Option<u32> {
        while self.buckets.get(self.least)?.is_empty() {
            self.buckets[self.least] = Vec::new();
            self.least += 1;
        }
        Some(self.least as u32)
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(u32, T)> {
        let key = self.least_key()?;
        Some((key, self.buckets[key as usize].pop()?))
    }
}
