//! OpenStreetMap XML, as the API, Overpass and editors write it: in any order, with any ids.

use std::{
    borrow::Cow,
    io::{self, BufReader, Read},
    ops::Range,
};

use quick_xml::{
    Reader, XmlVersion,
    errors::SyntaxError,
    events::{BytesStart, Event, attributes::Attribute},
    name::QName,
};

use super::{Element, HISTORY, Kind, Kinds, Location, Member, Node, Relation, Tags, Way};
use crate::text::excerpt;

/// Maps have three levels of nesting, or four with Overpass's geometry.
const MAX_DEPTH: usize = 16;
/// The limit for one node, way or relation with its children. The largest relations take 2 MB.
const MAX_OBJECT_BYTES: u64 = 16 << 20;

pub enum XmlError {
    File(io::Error),
    /// What is wrong, and after how many bytes.
    At(u64, String),
}

/// Visits the elements of the wanted kinds that are not deleted.
pub fn scan(
    content: impl Read,
    wanted: Kinds,
    mut visit: impl FnMut(Element),
) -> Result<(), XmlError> {
    let mut reader = Reader::from_reader(BufReader::with_capacity(1 << 16, content).take(0));
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document { wanted, ..Document::default() };
    let mut buffer = Vec::new();
    loop {
        if document.depth <= 1 {
            reader.get_mut().set_limit(MAX_OBJECT_BYTES);
        }
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let outcome = match event {
            _ if reader.get_ref().limit() == 0 => Err(format!(
                "an element is longer than the limit of {MAX_OBJECT_BYTES} bytes; check the file"
            )),
            Ok(Event::Start(start)) => document.open(&start),
            Ok(Event::End(_)) => document.close(&mut visit),
            Ok(Event::Text(text)) if document.in_remark => check_remark(&text.into_inner()),
            Ok(Event::Eof) if document.is_complete => return Ok(()),
            Ok(Event::Eof) => return Err(XmlError::File(io::ErrorKind::UnexpectedEof.into())),
            Ok(_) => Ok(()),
            Err(quick_xml::Error::Io(cause)) => {
                return Err(XmlError::File(io::Error::new(cause.kind(), cause)));
            }
            Err(quick_xml::Error::Syntax(cause)) if cause != SyntaxError::InvalidBangMarkup => {
                return Err(XmlError::File(io::ErrorKind::UnexpectedEof.into()));
            }
            Err(cause) => Err(ill_formed(cause)),
        };
        outcome.map_err(|cause| XmlError::At(reader.buffer_position(), cause))?;
    }
}

/// Overpass reports a timeout at the end of a well-formed but incomplete answer.
fn check_remark(text: &str) -> Result<(), String> {
    if !text.contains("runtime error") {
        return Ok(());
    }
    let remark = excerpt(text.trim());
    Err(format!("Overpass stopped before the map was complete ({remark}); ask for a smaller area"))
}

fn ill_formed(cause: impl ToString) -> String {
    format!(
        "the XML is not well formed ({}); save or download it again",
        excerpt(&cause.to_string())
    )
}

#[derive(Default)]
struct Document {
    wanted: Kinds,
    depth: usize,
    in_remark: bool,
    is_complete: bool,
    /// The last object's kind, id and version, to detect a history file.
    last: Option<(Kind, i64, Option<i64>)>,
    /// The object that is being read, if its kind is wanted.
    object: Option<(Kind, i64, Location)>,
    children: Children,
}

/// What an object holds. Keys, values and roles are ranges of `text`.
#[derive(Default)]
struct Children {
    text: String,
    tags: Vec<[Range<usize>; 2]>,
    members: Vec<(Kind, i64, Range<usize>)>,
    nodes: Vec<i64>,
    locations: Vec<Location>,
}

impl Document {
    fn open(&mut self, start: &BytesStart) -> Result<(), String> {
        self.depth += 1;
        match (self.depth, start.name().0) {
            (1, "osm") => self.is_complete = false,
            (1, "osmChange") => {
                return Err("it is a change file, not a map; apply it to an extract with \
                            `osmium apply-changes`"
                    .to_owned());
            }
            (1, root) => {
                let root = excerpt(root);
                return Err(format!(
                    "its root is <{root}>, not <osm>; give an OpenStreetMap extract"
                ));
            }
            (2, "remark") => self.in_remark = true,
            (2, name) => {
                if let Some(kind) = kind(name) {
                    self.open_object(kind, start)?;
                }
            }
            (3, _) if self.object.is_some() => self.children.add(start)?,
            (..=MAX_DEPTH, _) => {}
            _ => {
                return Err(format!(
                    "the nesting of elements exceeds the limit of {MAX_DEPTH}; check the file"
                ));
            }
        }
        Ok(())
    }

    fn open_object(&mut self, kind: Kind, start: &BytesStart) -> Result<(), String> {
        if !self.wanted.contains(kind) {
            return Ok(());
        }
        let [id, version, visible, action, lon, lat] =
            attributes(start, ["id", "version", "visible", "action", "lon", "lat"])?;
        let (id, version) = (whole_number("id", id)?, version.and_then(|text| text.parse().ok()));
        if let Some((last_kind, last_id, Some(last_version))) = self.last
            && (last_kind, last_id) == (kind, id)
            && version.is_some_and(|version| version != last_version)
        {
            return Err(HISTORY.to_owned());
        }
        self.last = Some((kind, id, version));
        if visible != Some("false") && action != Some("delete") {
            self.object = Some((kind, id, location(lon, lat)?));
        }
        Ok(())
    }

    fn close(&mut self, visit: &mut impl FnMut(Element)) -> Result<(), String> {
        self.depth = self.depth.checked_sub(1).ok_or_else(|| ill_formed("unmatched end tag"))?;
        self.is_complete = self.depth == 0;
        self.in_remark = false;
        if self.depth == 1
            && let Some((kind, id, location)) = self.object.take()
        {
            self.children.emit(kind, id, location, visit);
        }
        Ok(())
    }
}

impl Children {
    fn add(&mut self, start: &BytesStart) -> Result<(), String> {
        match start.name().0 {
            "tag" => {
                let [key, value] = attributes(start, ["k", "v"])?;
                let tag = [self.store(key)?, self.store(value)?];
                self.tags.push(tag);
            }
            "nd" => {
                let [id, lon, lat] = attributes(start, ["ref", "lon", "lat"])?;
                self.nodes.push(whole_number("ref", id)?);
                self.locations.push(location(lon, lat)?);
            }
            "member" => {
                let [name, id, role] = attributes(start, ["type", "ref", "role"])?;
                let kind = name.and_then(kind).ok_or_else(|| ill_formed("a member has no type"))?;
                let member = (kind, whole_number("ref", id)?, self.store(role)?);
                self.members.push(member);
            }
            _ => {}
        }
        Ok(())
    }

    fn store(&mut self, raw: Option<&str>) -> Result<Range<usize>, String> {
        let attribute = Attribute { key: QName(""), value: raw.unwrap_or_default().into() };
        let start = self.text.len();
        self.text += &attribute.normalized_value(XmlVersion::Implicit1_0).map_err(ill_formed)?;
        Ok(start..self.text.len())
    }

    fn emit(&mut self, kind: Kind, id: i64, location: Location, visit: &mut impl FnMut(Element)) {
        let text = |range: Range<usize>| &self.text[range];
        let tags: Vec<_> =
            self.tags.drain(..).map(|[key, value]| (text(key), text(value))).collect();
        let member = |(kind, id, role)| Member { kind, id, role: text(role) };
        let members: Vec<_> = self.members.drain(..).map(member).collect();
        let (tags, nodes, locations) = (Tags(&tags), &self.nodes, &self.locations);
        visit(match kind {
            Kind::Node => Element::Node(Node { id, location, tags }),
            Kind::Way => Element::Way(Way { id, nodes, locations, tags }),
            Kind::Relation => Element::Relation(Relation { id, members: &members, tags }),
        });
        self.text.clear();
        self.nodes.clear();
        self.locations.clear();
    }
}

fn kind(name: &str) -> Option<Kind> {
    match name {
        "node" => Some(Kind::Node),
        "way" => Some(Kind::Way),
        "relation" => Some(Kind::Relation),
        _ => None,
    }
}

/// The named attributes' values, with their XML entities not yet decoded.
fn attributes<'a, const N: usize>(
    start: &'a BytesStart,
    names: [&str; N],
) -> Result<[Option<&'a str>; N], String> {
    let mut values = [None; N];
    for attribute in start.attributes().with_checks(false) {
        let attribute = attribute.map_err(ill_formed)?;
        if let Some(index) = names.iter().position(|&name| name == attribute.key.0)
            && let Cow::Borrowed(value) = attribute.value
        {
            values[index] = Some(value);
        }
    }
    Ok(values)
}

fn whole_number(name: &str, text: Option<&str>) -> Result<i64, String> {
    let text = text.unwrap_or_default();
    let wrong = |_| format!("{name}=\"{}\" is not a whole number; correct it", excerpt(text));
    text.trim().parse().map_err(wrong)
}

fn location(lon: Option<&str>, lat: Option<&str>) -> Result<Location, String> {
    let (Some(lon), Some(lat)) = (lon, lat) else { return Ok(Location::UNKNOWN) };
    let units = |text: &str| {
        let degrees = text.trim().parse::<f64>().ok().filter(|degrees| degrees.is_finite())?;
        Some((degrees * 1e7).round() as i64)
    };
    let location = units(lon).zip(units(lat)).map(|(lon, lat)| Location::new(lon, lat));
    location.filter(|location| location.is_known()).ok_or_else(|| {
        let (lat, lon) = (excerpt(lat), excerpt(lon));
        format!("lat=\"{lat}\" lon=\"{lon}\" is not a place on Earth in degrees; correct it")
    })
}
