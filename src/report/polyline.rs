//! Encodes lists of integers as compact text, which `page/polyline.js` decodes.
//!
//! This is the number format of encoded polylines: five bits per character, lowest first, with
//! the sign in the lowest bit. Its alphabet starts at `?`, so it holds no `<` and no quote.

use serde::Serialize;

#[derive(Debug, Default, Serialize)]
pub(super) struct EncodedNumbers(String);

impl EncodedNumbers {
    pub fn push(&mut self, number: i64) {
        const MORE: u8 = 0b10_0000;
        let mut bits = ((number << 1) ^ (number >> 63)) as u64;
        while bits >= u64::from(MORE) {
            self.0.push((b'?' + MORE + (bits % u64::from(MORE)) as u8).into());
            bits /= u64::from(MORE);
        }
        self.0.push((b'?' + bits as u8).into());
    }

    /// Adds `number - last`, and sets `last` to `number`.
    pub fn push_delta(&mut self, last: &mut i64, number: impl Into<i64>) {
        let number = number.into();
        self.push(number - std::mem::replace(last, number));
    }

    /// Adds a front's paths. Paths of adjacent ranks mostly differ in one section. So each path is
    /// stored as the lengths of the prefix and the suffix that it shares with the previous path,
    /// followed by the length and the roads of the section between them.
    pub fn push_paths(&mut self, paths: &[Vec<u32>]) {
        let (mut before, mut last) = (&[][..], 0);
        for path in paths {
            let head = path.iter().zip(before).take_while(|(a, b)| a == b).count();
            let ends = path[head..].iter().rev().zip(before[head..].iter().rev());
            let tail = ends.take_while(|(a, b)| a == b).count();
            let between = &path[head..path.len() - tail];
            [head, tail, between.len()].into_iter().for_each(|count| self.push(count as i64));
            between.iter().for_each(|&road| self.push_delta(&mut last, road));
            before = path;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_those_of_an_encoded_polyline() {
        let mut encoded = EncodedNumbers::default();
        [3_850_000, -12_020_000, 0].into_iter().for_each(|number| encoded.push(number));
        assert_eq!(encoded.0, "_p~iF~ps|U?");
    }

    #[test]
    fn a_path_stores_only_its_difference_from_the_previous_one() {
        let (mut encoded, mut expected) = (EncodedNumbers::default(), EncodedNumbers::default());
        encoded.push_paths(&[vec![1, 2, 3, 4], vec![1, 9, 4], vec![1, 9, 9, 4]]);
        let numbers = [&[0, 0, 4, 1, 1, 1, 1][..], &[1, 1, 1, 5], &[2, 1, 1, 0]].concat();
        numbers.into_iter().for_each(|number| expected.push(number));
        assert_eq!(encoded.0, expected.0);
    }
}
