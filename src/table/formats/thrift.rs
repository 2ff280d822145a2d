//! Just enough of Thrift's compact protocol to check a Parquet file before its reader, which
//! recurses through the schema and trusts the size that each page declares.

/// How deep the structures of Parquet's own metadata may go.
const MAX_DEPTH: usize = 16;

const STOP: u8 = 0;
const I32: u8 = 5;
const LIST: u8 = 9;
const STRUCT: u8 = 12;

/// The depth to which groups are nested in a file's schema.
pub(super) fn schema_depth(file: &[u8]) -> Option<usize> {
    const SCHEMA: i64 = 2;
    const NUM_CHILDREN: usize = 5;
    let (body, tail) = file.split_last_chunk::<8>()?;
    let length = u32::from_le_bytes(*tail.first_chunk()?) as usize;
    let mut footer = Reader(&body[body.len().checked_sub(length)?..]);
    footer.find(SCHEMA, LIST)?;
    // The schema is a tree in pre-order. Each open group has a count of its remaining children.
    let (mut waiting, mut deepest) = (Vec::new(), 0);
    for _ in 0..footer.list()?.0 {
        let children = footer.integers(0)?[NUM_CHILDREN];
        while waiting.pop_if(|left| *left == 0).is_some() {}
        waiting.last_mut().into_iter().for_each(|left| *left -= 1);
        waiting.extend((children > 0).then_some(children));
        deepest = deepest.max(waiting.len());
    }
    Some(deepest)
}

pub(super) struct StoredPage<'a> {
    /// The decompressed size that its header declares.
    pub size: u64,
    pub compressed: &'a [u8],
}

pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// The next page of a column chunk.
    pub fn page(&mut self) -> Option<StoredPage<'a>> {
        const VERSION_2_HEADER: i64 = 8;
        let mut header = Reader(self.0);
        let [_, _, size, stored_size, ..] = self.integers(0)?;
        let mut page = Reader(self.take(stored_size.try_into().ok()?)?);
        // In version 2, a page starts with its levels, which are not compressed.
        if header.find(VERSION_2_HEADER, STRUCT).is_some() {
            let [.., definitions, repetitions] = header.integers(0)?;
            page.take(definitions.checked_add(repetitions)?.try_into().ok()?)?;
        }
        Some(StoredPage { size: size.try_into().ok()?, compressed: page.0 })
    }

    /// Skips to the value of a field of the current structure.
    fn find(&mut self, wanted_id: i64, wanted_kind: u8) -> Option<()> {
        let (mut id, mut kind) = self.field(0)?;
        while (id, kind) != (wanted_id, wanted_kind) {
            self.skip(kind, 0)?;
            (id, kind) = self.field(id)?;
        }
        Some(())
    }

    pub fn take(&mut self, length: u64) -> Option<&'a [u8]> {
        self.0.split_off(..length.try_into().ok()?)
    }

    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    pub fn varint(&mut self) -> Option<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    fn zigzag(&mut self) -> Option<i64> {
        self.varint().map(|value| (value >> 1) as i64 ^ -((value & 1) as i64))
    }

    /// A field's id, which may be relative to the previous one, and its kind.
    fn field(&mut self, previous: i64) -> Option<(i64, u8)> {
        match self.byte()? {
            STOP => Some((0, STOP)),
            byte if byte >> 4 == 0 => Some((self.zigzag()?, byte)),
            byte => Some((previous.checked_add((byte >> 4).into())?, byte & 15)),
        }
    }

    /// A list's length and the kind of its items.
    fn list(&mut self) -> Option<(u64, u8)> {
        let byte = self.byte()?;
        Some((if byte >> 4 == 15 { self.varint()? } else { (byte >> 4).into() }, byte & 15))
    }

    /// Reads a structure, and keeps its first 32-bit fields by id.
    fn integers(&mut self, depth: usize) -> Option<[i64; 7]> {
        let (mut integers, mut previous) = ([0; 7], 0);
        loop {
            match self.field(previous)? {
                (_, STOP) => return Some(integers),
                (id @ 0..7, I32) => (previous, integers[id as usize]) = (id, self.zigzag()?),
                (id, kind) => previous = self.skip(kind, depth).map(|()| id)?,
            }
        }
    }

    fn skip(&mut self, kind: u8, depth: usize) -> Option<()> {
        match kind {
            _ if depth > MAX_DEPTH => None,
            // A boolean field's value is its kind.
            1 | 2 => Some(()),
            3 => self.take(1).map(drop),
            4..=6 => self.varint().map(drop),
            7 => self.take(8).map(drop),
            8 => self.varint().and_then(|length| self.take(length)).map(drop),
            LIST => match self.list()? {
                (length, 1 | 2) => self.take(length).map(drop),
                (length, item) => (0..length).try_for_each(|_| self.skip(item, depth + 1)),
            },
            STRUCT => self.integers(depth + 1).map(drop),
            _ => None,
        }
    }
}
