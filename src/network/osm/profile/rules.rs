//! Chooses among the variants of a key for different vehicles, directions and conditions.
//!
//! A key is `name[:mode][:forward|:backward][:conditional]`. A more specific mode overrides a more
//! general one. For the same mode, a key with a direction overrides a key without one. For the
//! same direction, a conditional key overrides an unconditional key.

use super::{
    conditional::{self, Condition, Holds},
    skipped::SkippedTags,
    vehicle::Vehicle,
};
use crate::network::osm::decode::Tags;

/// One value of a tag.
#[derive(Debug, Clone, Copy)]
pub struct Rule<'a, T> {
    /// 0 for the most general mode.
    pub specificity: usize,
    direction: Option<usize>,
    pub is_conditional: bool,
    pub condition: Condition,
    pub text: &'a str,
    /// `None` if the text cannot be read.
    pub value: Option<T>,
}

impl<'a, T> Rule<'a, T> {
    /// 0 is forward and 1 is backward.
    pub fn is_for(&self, direction: usize) -> bool {
        self.direction.is_none_or(|own| own == direction)
    }

    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Rule<'a, U> {
        let Self { specificity, direction, is_conditional, condition, text, value } = self;
        Rule { specificity, direction, is_conditional, condition, text, value: value.map(convert) }
    }
}

/// What the rules say for one direction.
pub struct Outcome<T> {
    /// The value for through traffic. It is `None` if no rule changes the default.
    pub value: Option<T>,
    /// The most permissive value that destination traffic gets at some time.
    pub exception: Option<T>,
}

impl Vehicle {
    /// The rules from the most general to the most specific. `specificity` gets a key without its
    /// direction and condition, and returns `None` for a key that is about something else.
    pub(super) fn rules<'a, T>(
        &self,
        tags: Tags<'a>,
        skipped: &mut SkippedTags,
        specificity: impl Fn(&str) -> Option<usize>,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Vec<Rule<'a, T>> {
        let mut rules = Vec::new();
        for &(key, text) in tags.0 {
            let (name, suffix) = split_suffix(key, &[":conditional", ":destination", ":delivery"]);
            let (name, direction) = split_suffix(name, &[":forward", ":backward"]);
            let Some(specificity) = specificity(name) else { continue };
            let values = match suffix {
                None => vec![(text.trim_ascii(), Condition::NONE)],
                Some(0) => {
                    let parts = conditional::split(text).into_iter();
                    parts.map(|(value, condition)| (value, self.condition(condition))).collect()
                }
                Some(_) => vec![(text.trim_ascii(), Condition::DESTINATION)],
            };
            let is_known = |(_, condition): &(_, Condition)| {
                !matches!(condition.holds, Holds::Unknown | Holds::AtUnknownTimes)
            };
            skipped.conditional_tags +=
                usize::from(values.is_empty() || !values.iter().all(is_known));
            for (text, condition) in values {
                let (value, is_conditional) = (skipped.read(key, text, &parse), suffix.is_some());
                rules.push(Rule { specificity, direction, is_conditional, condition, text, value });
            }
        }
        rules.sort_by_key(|rule| (rule.specificity, rule.direction.is_some(), rule.is_conditional));
        rules
    }

    /// The specificity of the key `name` or `name:mode`, if the mode includes this vehicle.
    pub(super) fn specificity(&self, key: &str, name: &str) -> Option<usize> {
        match key.strip_prefix(name)? {
            "" => Some(0),
            mode => self.mode_specificity(mode.strip_prefix(':')?),
        }
    }

    pub(super) fn mode_specificity(&self, mode: &str) -> Option<usize> {
        self.modes.iter().rev().position(|&own| own == mode).map(|index| index + 1)
    }
}

/// If the key ends with one of `suffixes`, removes that suffix and also returns its index.
#[inline]
fn split_suffix<'a>(key: &'a str, suffixes: &[&str]) -> (&'a str, Option<usize>) {
    let split = |(index, suffix)| Some((key.strip_suffix(suffix)?, Some(index)));
    suffixes.iter().copied().enumerate().find_map(split).unwrap_or((key, None))
}

/// Applies the rules in order. A greater value must be more permissive.
///
/// A rule that holds during only a part of the vehicle's hours can restrict through traffic, but
/// cannot permit it.
pub fn resolve<'a, T: PartialOrd + Copy>(
    rules: impl IntoIterator<Item = Rule<'a, T>>,
    direction: usize,
    default: T,
) -> Outcome<T> {
    let (mut value, mut exception, mut exception_specificity) = (None, None, 0);
    for rule in rules.into_iter().filter(|rule| rule.is_for(direction)) {
        let Some(own) = rule.value else { continue };
        let Condition { holds, is_for_destination } = rule.condition;
        if holds == Holds::Always && !is_for_destination {
            value = Some(own);
            exception = exception
                .filter(|_| rule.is_conditional && rule.specificity == exception_specificity);
        } else if holds >= Holds::AtUnknownTimes {
            let is_stricter = own < value.unwrap_or(default);
            if is_stricter && holds == Holds::Sometimes && !is_for_destination {
                value = Some(own);
            }
            exception = exception.filter(|&best| best > own).or(Some(own));
            exception_specificity = rule.specificity;
        }
    }
    Outcome { value, exception }
}
