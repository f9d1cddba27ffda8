//! Interned names and number spellings.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

/// Three bytes, so that a token's kind fits a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Symbol([u8; 3]);

/// Past this many, all new words are one symbol, and the preprocessor reports a limit.
pub(super) const MOST_SYMBOLS: usize = (1 << 24) - 1;

impl Symbol {
    pub fn index(self) -> usize {
        let [low, middle, high] = self.0;
        u32::from_le_bytes([low, middle, high, 0]) as usize
    }
}

pub(super) struct Symbols<'a> {
    pub arena: &'a Bump,
    by_text: FxHashMap<&'a [u8], Symbol>,
    texts: Vec<&'a str>,
}

impl<'a> Symbols<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Self {
            arena,
            by_text: FxHashMap::with_capacity_and_hasher(256, Default::default()),
            texts: Vec::with_capacity(128),
        }
    }

    pub fn intern(&mut self, text: &[u8]) -> Symbol {
        if let Some(&symbol) = self.by_text.get(text) {
            return symbol;
        }
        let [low, middle, high, ..] = self.texts.len().min(MOST_SYMBOLS).to_le_bytes();
        let symbol = Symbol([low, middle, high]);
        let text: &'a str = match std::str::from_utf8(text) {
            Ok(text) => self.arena.alloc_str(text),
            Err(_) => self.arena.alloc_str(&String::from_utf8_lossy(text)),
        };
        self.texts.push(text);
        self.by_text.insert(text.as_bytes(), symbol);
        symbol
    }

    /// Every word of the source, in code or not.
    pub fn all(&self) -> &[&'a str] {
        &self.texts
    }

    /// The symbol, if the source has had this word.
    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.by_text.get(text.as_bytes()).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &'a str {
        self.texts[symbol.index()]
    }
}

/// A value for each symbol; the default until it is set.
#[derive(Default)]
pub(super) struct SymbolMap<T>(Vec<T>);

impl<T: Default + Clone> SymbolMap<T> {
    pub fn get(&self, symbol: Symbol) -> T {
        self.0.get(symbol.index()).cloned().unwrap_or_default()
    }

    pub fn slot(&mut self, symbol: Symbol) -> &mut T {
        if self.0.len() <= symbol.index() {
            self.0.resize((symbol.index() + 1).next_power_of_two().max(64), T::default());
        }
        &mut self.0[symbol.index()]
    }
}
