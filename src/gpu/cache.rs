//! A map with a bound, which forgets what was used least recently and what has long been idle.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// What to give back.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Release {
    /// What has been idle for too long, now that this many more rounds have passed.
    Idle(u32),
    /// All that can be made again.
    All,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub entries: usize,
    /// The newest entry stays even if it alone is larger.
    pub bytes: u64,
    pub idle_rounds: u32,
    /// So many of the most recently used entries stay however long they are idle.
    pub kept: usize,
}

struct Entry<V> {
    value: V,
    bytes: u64,
    last_use: u64,
    idle_rounds: u32,
}

pub(super) struct Cache<K, V> {
    entries: FxHashMap<K, Entry<V>>,
    bounds: Bounds,
    uses: u64,
}

impl<K: Hash + Eq, V> Cache<K, V> {
    pub fn new(bounds: Bounds) -> Self {
        Self { entries: FxHashMap::default(), bounds, uses: 0 }
    }

    pub fn get(&mut self, key: &K) -> Option<&V> {
        let entry = self.entries.get_mut(key)?;
        self.uses += 1;
        (entry.last_use, entry.idle_rounds) = (self.uses, 0);
        Some(&entry.value)
    }

    pub fn insert(&mut self, key: K, value: V, bytes: u64) {
        self.entries.remove(&key);
        while (self.entries.len() >= self.bounds.entries || self.bytes() + bytes > self.bounds.bytes)
            && let Some(oldest) = self.entries.values().map(|entry| entry.last_use).min()
        {
            self.entries.retain(|_, entry| entry.last_use != oldest);
        }
        self.uses += 1;
        self.entries.insert(key, Entry { value, bytes, last_use: self.uses, idle_rounds: 0 });
    }

    pub fn release(&mut self, release: Release) {
        let Release::Idle(rounds) = release else { return self.entries = FxHashMap::default() };
        self.entries.values_mut().for_each(|entry| entry.idle_rounds = entry.idle_rounds.saturating_add(rounds));
        let is_stale = |entry: &Entry<V>| entry.idle_rounds > self.bounds.idle_rounds;
        if self.entries.len() > self.bounds.kept && self.entries.values().any(is_stale) {
            let mut uses: Vec<u64> = self.entries.values().map(|entry| entry.last_use).collect();
            let newest_unkept = *uses.select_nth_unstable(self.entries.len() - self.bounds.kept - 1).1;
            self.entries.retain(|_, entry| entry.last_use > newest_unkept || !is_stale(entry));
        }
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = &V> {
        self.entries.values().map(|entry| &entry.value)
    }

    pub fn bytes(&self) -> u64 {
        self.entries.values().map(|entry| entry.bytes).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keys(cache: &Cache<u32, u32>) -> Vec<u32> {
        let mut keys: Vec<u32> = cache.values().copied().collect();
        keys.sort_unstable();
        keys
    }

    #[test]
    fn the_least_recently_used_go_first_by_count_size_and_age() {
        let mut cache = Cache::new(Bounds { entries: 3, bytes: 10, idle_rounds: 4, kept: 1 });
        (0..3).for_each(|key| cache.insert(key, key, 2));
        cache.get(&0);
        cache.insert(3, 3, 2);
        assert_eq!(keys(&cache), [0, 2, 3]);
        cache.insert(4, 4, 7);
        assert_eq!(keys(&cache), [3, 4]);
        cache.release(Release::Idle(4));
        assert_eq!(keys(&cache), [3, 4]);
        cache.get(&3);
        cache.release(Release::Idle(100));
        assert_eq!(keys(&cache), [3]);
        cache.release(Release::All);
        assert_eq!(cache.bytes(), 0);
    }
}
