//! Decodes one PBF block with `osmpbf`, within the size limits.

use std::io;

use osmpbf::RelMemberType;

use super::{
    Element, Kind, Kinds, Location, Member, Node, Relation, Tags, Way, blob,
    fields::{Value, damaged, for_each_field},
};

/// The most strings in a block, and the most nodes, members or tags of an element.
/// OpenStreetMap itself allows 2,000 nodes per way and 32,000 members per relation.
const MAX_ITEMS: usize = 1 << 20;
/// The most elements in a block, not counting dense nodes. Most writers store 8,000.
const MAX_ELEMENTS: usize = 1 << 22;

/// Visits the elements of the wanted kinds, and returns the kinds that the block holds.
pub fn decode(bytes: &[u8], wanted: Kinds, mut visit: impl FnMut(Element)) -> io::Result<Kinds> {
    let kinds = check(bytes)?;
    if !kinds.overlaps(wanted) {
        return Ok(kinds);
    }
    let block = blob::to_osmpbf(bytes)?.to_primitiveblock().map_err(damaged)?;
    // Old editors cut long values in the middle of a character. `osmpbf`'s own `tags()` would
    // drop such a tag and all that follow it.
    let strings = block.raw_stringtable().iter();
    let strings = strings.map(|bytes| bytes.utf8_chunks().next().map_or("", |part| part.valid()));
    let mut buffers = Buffers { strings: strings.collect(), ..Buffers::default() };
    for group in block.groups() {
        if wanted.contains(Kind::Node) {
            for node in group.nodes() {
                let (id, location) = (node.id(), location(node.nano_lon(), node.nano_lat()));
                buffers.read_tags(node.raw_tags())?;
                visit(Element::Node(Node { id, location, tags: Tags(&buffers.tags) }));
            }
            for_each_declared(group.dense_nodes(), |node| {
                let (id, location) = (node.id(), location(node.nano_lon(), node.nano_lat()));
                buffers
                    .read_tags(node.raw_tags().map(|(key, value)| (key as u32, value as u32)))?;
                visit(Element::Node(Node { id, location, tags: Tags(&buffers.tags) }));
                Ok(())
            })?;
        }
        if wanted.contains(Kind::Way) {
            group.ways().try_for_each(|way| buffers.way(&way, &mut visit))?;
        }
        if wanted.contains(Kind::Relation) {
            group.relations().try_for_each(|relation| buffers.relation(&relation, &mut visit))?;
        }
    }
    Ok(kinds)
}

/// Finds the kinds in a block without decoding its elements, and refuses a block on which `osmpbf`
/// would panic or use gigabytes. The field numbers are those of the format's `osmformat.proto`.
fn check(block: &[u8]) -> io::Result<Kinds> {
    let (mut kinds, mut strings, mut elements) = (Kinds::default(), 0, 0);
    for_each_field(block, |number, value| match (number, value) {
        (1, Value::Bytes(table)) => for_each_field(table, |_, _| {
            strings += 1;
            check_count(strings, MAX_ITEMS)
        }),
        (2, Value::Bytes(group)) => {
            elements += 1;
            check_count(elements, MAX_ELEMENTS)?;
            for_each_field(group, |number, value| {
                match (number, value) {
                    (1 | 2, _) => kinds = kinds.with(Kind::Node),
                    (3, _) => kinds = kinds.with(Kind::Way),
                    (4, Value::Bytes(relation)) => {
                        kinds = kinds.with(Kind::Relation);
                        check_member_types(relation)?;
                    }
                    _ => {}
                }
                elements += 1;
                check_count(elements, MAX_ELEMENTS)
            })
        }
        _ => Ok(()),
    })?;
    Ok(kinds)
}

fn check_member_types(relation: &[u8]) -> io::Result<()> {
    let unknown = || Err(damaged("a relation has a member of an unknown type"));
    for_each_field(relation, |number, value| match (number, value) {
        (10, Value::Varint(3..)) => unknown(),
        (10, Value::Bytes(types)) if types.iter().any(|&kind| kind > 2) => unknown(),
        _ => Ok(()),
    })
}

fn check_count(count: usize, limit: usize) -> io::Result<()> {
    match count <= limit {
        true => Ok(()),
        false => Err(damaged(format_args!("a list exceeds the limit of {limit} items"))),
    }
}

/// Fails if `items` ends before its declared length. PBF stores items in parallel lists: `osmpbf`
/// declares the length of the first list, but stops without an error at the end of the shortest.
fn for_each_declared<T>(
    mut items: impl ExactSizeIterator<Item = T>,
    mut visit: impl FnMut(T) -> io::Result<()>,
) -> io::Result<()> {
    for _ in 0..items.len() {
        visit(items.next().ok_or_else(|| damaged("a list is truncated"))?)?;
    }
    Ok(())
}

fn location(nano_lon: i64, nano_lat: i64) -> Location {
    Location::new(nano_lon / 100, nano_lat / 100)
}

/// A block's strings, and the lists of the current element.
#[derive(Default)]
struct Buffers<'a> {
    strings: Vec<&'a str>,
    tags: Vec<(&'a str, &'a str)>,
    nodes: Vec<i64>,
    locations: Vec<Location>,
}

impl<'a> Buffers<'a> {
    fn way(&mut self, way: &osmpbf::Way, visit: &mut impl FnMut(Element)) -> io::Result<()> {
        self.read_tags(way.raw_tags())?;
        check_count(way.refs().len(), MAX_ITEMS)?;
        self.nodes.clear();
        self.nodes.extend(way.refs());
        self.locations.clear();
        let locations = way.node_locations().take(self.nodes.len());
        self.locations.extend(locations.map(|at| location(at.nano_lon(), at.nano_lat())));
        let Self { nodes, locations, tags, .. } = self;
        visit(Element::Way(Way { id: way.id(), nodes, locations, tags: Tags(tags) }));
        Ok(())
    }

    fn relation(
        &mut self,
        relation: &osmpbf::Relation,
        visit: &mut impl FnMut(Element),
    ) -> io::Result<()> {
        self.read_tags(relation.raw_tags())?;
        check_count(relation.members().len(), MAX_ITEMS)?;
        let mut members = Vec::new();
        for_each_declared(relation.members(), |member| {
            let kind = match member.member_type {
                RelMemberType::Node => Kind::Node,
                RelMemberType::Way => Kind::Way,
                RelMemberType::Relation => Kind::Relation,
            };
            let role = self.string(member.role_sid as u32)?;
            members.push(Member { kind, id: member.member_id, role });
            Ok(())
        })?;
        let (id, tags) = (relation.id(), Tags(&self.tags));
        visit(Element::Relation(Relation { id, members: &members, tags }));
        Ok(())
    }

    fn read_tags(&mut self, tags: impl ExactSizeIterator<Item = (u32, u32)>) -> io::Result<()> {
        self.tags.clear();
        check_count(tags.len(), MAX_ITEMS)?;
        for_each_declared(tags, |(key, value)| {
            self.tags.push((self.string(key)?, self.string(value)?));
            Ok(())
        })
    }

    fn string(&self, index: u32) -> io::Result<&'a str> {
        let string = self.strings.get(index as usize).copied();
        string.ok_or_else(|| damaged("a string is missing from its table"))
    }
}
