//! The roles of a list's columns, and the headers that name them.

use std::collections::BTreeMap;

use super::vocabulary::{
    Phrase,
    Term::{self, *},
};
use crate::{
    config::COLUMN_ROLES,
    table::{Header, values::number},
};

/// What a column is for, in the order of [`COLUMN_ROLES`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Id,
    Lat,
    Lon,
    Node,
    IsDepot,
    Earliest,
    Latest,
    Service,
    Demand,
}

/// How a header names a role, the most certain first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Match {
    /// It is the role's key.
    Own,
    Usual,
    /// The name has other meanings, so the values must fit too.
    Vague,
    /// Its words satisfy the rule with this index, and the values must fit too.
    Words(usize),
    /// A vague name whose values suggest one of its other meanings.
    Unlikely,
}

/// Words that any header may have.
pub(super) const QUALIFIERS: [Term; 5] = [Customer, Order, Delivery, Site, Filler];
const OF_TIMES: &[Term] = &[Window, Time, UnitOfTime, Service];
const OF_DURATIONS: &[Term] = &[Service, Load, Time, Duration, UnitOfTime];
/// `Nombre` is a name in Spanish, but a number in French.
const OF_GOODS: &[Term] = &[Demand, Load, Weight, Count, Volume, Amount, Number, Name];

/// A role, the terms that a header needs for it, and the other terms that it may have. A header
/// with any further word, such as `Max weight`, does not match. The earlier rule is preferred.
const RULES: &[(Role, &[Term], &[Term])] = &[
    (Role::Id, &[Id, Customer], &[]),
    (Role::Id, &[Number, Customer], &[]),
    (Role::Id, &[Id], &[Number]),
    (Role::Id, &[Number], &[]),
    (Role::Id, &[Customer], &[]),
    (Role::Id, &[Order], &[]),
    (Role::Lat, &[Latitude], &[Unknown]),
    (Role::Lat, &[Y], &[Coordinates]),
    (Role::Lon, &[Longitude], &[Unknown]),
    (Role::Lon, &[X], &[Coordinates]),
    (Role::IsDepot, &[Depot], &[]),
    (Role::Earliest, &[Start, Window], OF_TIMES),
    (Role::Earliest, &[Start], OF_TIMES),
    (Role::Latest, &[End, Window], OF_TIMES),
    (Role::Latest, &[End], OF_TIMES),
    (Role::Service, &[Service], OF_DURATIONS),
    (Role::Service, &[Duration], OF_DURATIONS),
    (Role::Service, &[Time, Load], OF_DURATIONS),
    (Role::Service, &[Time, Site], OF_DURATIONS),
    (Role::Service, &[Time, Customer], OF_DURATIONS),
    (Role::Service, &[UnitOfTime, Site], OF_DURATIONS),
    (Role::Demand, &[Demand, Weight], OF_GOODS),
    (Role::Demand, &[Demand], OF_GOODS),
    (Role::Demand, &[Weight], OF_GOODS),
    (Role::Demand, &[Load], OF_GOODS),
    (Role::Demand, &[Count], OF_GOODS),
    (Role::Demand, &[Volume], OF_GOODS),
];

/// Whether a header has all the `needed` terms, and otherwise only qualifiers and `allowed` ones.
/// If [`Unknown`] is allowed, any word is.
pub(super) fn satisfies(header: &Phrase, needed: &[Term], allowed: &[Term]) -> bool {
    needed.iter().all(|&term| header.has_any(&[term]))
        && (allowed.contains(&Unknown) || header.has_only(&[needed, allowed, &QUALIFIERS].concat()))
}

/// Whether a header may be that of a column with both coordinates.
pub(super) fn names_point(header: &Phrase) -> bool {
    satisfies(header, &[Latitude, Longitude], &[Unknown])
        || satisfies(header, &[Coordinates], &[X, Y])
}

/// Whether a header may be that of a column with both ends of a window.
pub(super) fn names_range(header: &Phrase) -> bool {
    let rules: [&[Term]; 5] = [&[Window], &[Time], &[Delivery], &[Start], &[Start, End]];
    let allowed = [OF_TIMES, &[Start]].concat();
    rules.iter().any(|needed| satisfies(header, needed, &allowed))
}

impl Role {
    pub const ALL: [Self; COLUMN_ROLES.len()] = [
        Self::Id,
        Self::Lat,
        Self::Lon,
        Self::Node,
        Self::IsDepot,
        Self::Earliest,
        Self::Latest,
        Self::Service,
        Self::Demand,
    ];

    pub fn key(self) -> &'static str {
        COLUMN_ROLES[self as usize]
    }

    /// The first rule that a header's words satisfy.
    pub fn match_by_words(self, header: &Phrase) -> Option<Match> {
        let applies =
            |&(role, needed, allowed): &_| role == self && satisfies(header, needed, allowed);
        RULES.iter().position(applies).map(Match::Words)
    }

    /// The standard name that the entire header is.
    pub fn match_by_name(self, header: &Header) -> Option<Match> {
        let (usual, vague) = self.standard_names();
        let own = self.key().replace('_', "");
        let tiers = [(own.as_str(), Match::Own), (usual, Match::Usual), (vague, Match::Vague)];
        tiers
            .into_iter()
            .find(|(standard_names, _)| header.is_any_of(standard_names))
            .map(|(_, tier)| tier)
    }

    /// The usual names and the vague ones. They take precedence over [`RULES`], where new headers
    /// belong: a name added here could change how an existing list is read.
    fn standard_names(self) -> (&'static str, &'static str) {
        match self {
            Self::Id => (
                "terminalid customerid customerno customernr customernumber customercode custid \
                 custno clientid stopid siteid storeid shopid locationid pointid jobid \
                 identifier kundennr kundennummer",
                "orderid orderno ordernumber code ref reference no nr number",
            ),
            Self::Lat => (
                "latitude latitud latitudine breitengrad gpslat gpslatitude geolat stoplat \
                 latdeg latdd decimallatitude latlon latlng latlong",
                "y ycoord ycoordinate coordy pointy breite northing wkt geometry geom",
            ),
            Self::Lon => (
                "longitude lng long longitud longitudine langengrad laengengrad gpslon gpslng \
                 gpslong gpslongitude geolon geolng stoplon londeg londd decimallongitude \
                 latlon latlng latlong",
                "x xcoord xcoordinate coordx pointx lange laenge easting wkt geometry geom",
            ),
            Self::Node => ("nodeid osmnode osmnodeid vertex vertexid", ""),
            Self::IsDepot => ("depotflag", "depot type kind role stoptype locationtype"),
            Self::Earliest => (
                "earliesttime earlieststart earliestarrival earliestdelivery ready readytime \
                 openfrom opentime opensat openingtime twstart twopen twearly twfrom twbegin \
                 twmin timewindowstart timewindowfrom timewindowopen windowstart windowfrom \
                 windowopen starttime timefrom fromtime timestart deliveryfrom availablefrom \
                 notbefore",
                "open opens opening start from begin early von ab",
            ),
            Self::Latest => (
                "latesttime lateststart latestarrival latestdelivery due duedate duetime opento \
                 openuntil opentill closetime closesat closingtime twend twclose twlate twto \
                 twmax timewindowend timewindowto timewindowclose windowend windowto \
                 windowclose endtime timeto totime timeend deliveryto deliveryuntil \
                 availableto availableuntil notafter deadline",
                "close closes closing end to until till late bis",
            ),
            Self::Service => (
                "servicetime serviceduration svctime stoptime stopduration dwelltime \
                 unloadtime unloadingtime handlingtime visitduration servicezeit",
                "duration dwell",
            ),
            Self::Demand => ("demands neededamount bedarf", "quantity qty amount load menge"),
        }
    }
}

/// Whether a row is the header of a list: it names a node or both coordinates.
pub(super) fn is_header(row: &[Header], named: &BTreeMap<String, String>) -> bool {
    let has = |role: Role| {
        let name = named.get(role.key());
        row.iter().any(|header| match name.map(String::as_str) {
            Some("") => false,
            name => {
                name.is_some_and(|name| header.is_called(name))
                    || role.match_by_name(header).is_some()
            }
        })
    };
    if has(Role::Node) || (has(Role::Lat) && has(Role::Lon)) {
        return true;
    }
    // Titles have such words too, as in `Location,Milan` or `Depot latitude,45.46`.
    let is_value = |header: &Header| number::is_number(&header.text) || header.text.ends_with(':');
    let skipped = usize::from(row.len() <= 2);
    // A line that is split at the wrong separator has several headers in one cell.
    let single = row.iter().filter(|header| !header.text.contains([';', '\t', '|']));
    let phrases: Vec<_> = single.map(|header| Phrase::new(&header.text)).collect();
    let find = |role: Role| phrases.iter().position(|phrase| role.match_by_words(phrase).is_some());
    !row.iter().any(is_value)
        && (find(Role::Lat).zip(find(Role::Lon)).is_some_and(|(lat, lon)| lat != lon)
            || phrases.iter().skip(skipped).any(names_point))
}
