//! Counts the tags that were not applied, for the manifest.

use std::{cmp::Reverse, collections::BTreeMap};

use crate::{
    network::summary::{Skipped, TagCount},
    text::excerpt,
};

const MAX_LISTED_TAGS: usize = 10;

#[derive(Debug, Default, PartialEq)]
pub struct SkippedTags {
    unreadable: BTreeMap<String, usize>,
    pub conditional_tags: usize,
    pub conditional_restrictions: usize,
    pub malformed_restrictions: usize,
}

impl SkippedTags {
    /// Parses a tag's value, and counts the tag as unreadable if that fails.
    pub(super) fn read<T>(
        &mut self,
        key: &str,
        value: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        let parsed = parse(value);
        if parsed.is_none() {
            *self.unreadable.entry(excerpt(&format!("{key}={value}"))).or_default() += 1;
        }
        parsed
    }

    pub fn append(&mut self, other: Self) {
        for (tag, count) in other.unreadable {
            *self.unreadable.entry(tag).or_default() += count;
        }
        self.conditional_tags += other.conditional_tags;
        self.conditional_restrictions += other.conditional_restrictions;
        self.malformed_restrictions += other.malformed_restrictions;
    }

    pub fn summary(self) -> Skipped {
        let unreadable_values = self.unreadable.values().sum();
        let counts = self.unreadable.into_iter().map(|(tag, count)| TagCount { tag, count });
        let mut commonest_unreadable: Vec<_> = counts.collect();
        commonest_unreadable.sort_by_key(|entry| Reverse(entry.count));
        commonest_unreadable.truncate(MAX_LISTED_TAGS);
        Skipped {
            unreadable_values,
            commonest_unreadable,
            conditional_tags: self.conditional_tags,
            conditional_restrictions: self.conditional_restrictions,
            malformed_restrictions: self.malformed_restrictions,
        }
    }
}
