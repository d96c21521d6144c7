//! Messages on stderr. A program that makes a mistake makes it in every frame, so repeats are folded.

use std::collections::BTreeMap;
use std::fmt::Arguments;
use std::io::Write;
use std::sync::OnceLock;

use parking_lot::Mutex;

/// So many messages that differ only in their numbers are printed in full.
const MAX_VARIANTS: usize = 10;
/// Beyond so many kinds of message, new ones are printed each time, so that memory stays bounded.
const MAX_KINDS: usize = 1000;

static HISTORY: Mutex<History> = Mutex::new(History(BTreeMap::new()));

/// Whether `FERROGL_DEBUG` asks for errors and warnings on stderr.
pub fn prints() -> bool {
    static PRINTS: OnceLock<bool> = OnceLock::new();
    *PRINTS.get_or_init(|| match std::env::var_os("FERROGL_DEBUG") {
        Some(value) if value == "1" => true,
        Some(value) if value != "0" && !value.is_empty() => {
            print(format_args!("FERROGL_DEBUG must be 0 or 1, not {value:?}; using 0"));
            false
        }
        _ => false,
    })
}

/// Writes a message, unless it is a repeat. Repeats are counted, and the count is given at 10, 100, 1000 and so on.
pub fn print(message: Arguments) {
    let message = message.to_string();
    let line = HISTORY.lock().add(message);
    line.into_iter().for_each(write);
}

/// Gives the counts that have grown since they were last given. Call when the process ends.
pub fn print_counts() {
    // In a forked child, a thread that is gone may hold the lock.
    let lines = HISTORY.try_lock().map(|mut history| history.final_counts());
    lines.into_iter().flatten().for_each(write);
}

/// A closed stderr is the host's business, and no reason to panic.
fn write(line: String) {
    _ = std::io::stderr().write_all(format!("ferrogl: {line}\n").as_bytes());
}

/// The kinds of message so far, by [`kind_of`].
struct History(BTreeMap<String, Kind>);

#[derive(Default)]
struct Kind {
    /// The messages that have been printed in full.
    variants: Vec<String>,
    count: u64,
    /// Whether a message has been left out since the count was last given.
    has_folded: bool,
}

/// A message without its numbers: `glLineWidth(width = -1.5)` gives `glLineWidth(width = )`.
fn kind_of(message: &str) -> String {
    let is_number = |word: &str| word.trim_start_matches('-').starts_with(|letter: char| letter.is_ascii_digit());
    let is_separator = |letter: char| " ,()".contains(letter);
    let without_number = |piece| {
        let word = str::trim_end_matches(piece, is_separator);
        if is_number(word) { &piece[word.len()..] } else { piece }
    };
    message.split_inclusive(is_separator).map(without_number).collect()
}

impl History {
    /// Returns the line to print for this message, if any.
    fn add(&mut self, message: String) -> Option<String> {
        let key = kind_of(&message);
        if self.0.len() >= MAX_KINDS && !self.0.contains_key(&key) {
            return Some(message);
        }
        let kind = self.0.entry(key).or_default();
        kind.count += 1;
        if kind.variants.len() < MAX_VARIANTS && !kind.variants.contains(&message) {
            kind.variants.push(message.clone());
            return Some(message);
        }
        kind.has_folded = true;
        let is_power_of_ten = kind.count == 10u64.pow(kind.count.ilog10());
        is_power_of_ten.then(|| kind.give_count("so far"))
    }

    fn final_counts(&mut self) -> Vec<String> {
        self.0.values_mut().filter(|kind| kind.has_folded).map(|kind| kind.give_count("in all")).collect()
    }
}

impl Kind {
    fn give_count(&mut self, when: &str) -> String {
        self.has_folded = false;
        let first_line = self.variants[0].lines().next().unwrap_or_default();
        let likeness = if self.variants.len() > 1 { ", with various numbers" } else { "" };
        format!("repeated {} times {when}{likeness}: {first_line}", self.count)
    }
}
