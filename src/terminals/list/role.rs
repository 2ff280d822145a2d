//! The roles of a list's columns, and the headers that name them.

use std::collections::BTreeMap;

use crate::{config::COLUMN_ROLES, table::Header};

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

/// How surely a header names a role, the surest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Match {
    Own,
    Usual,
    /// The word has other meanings, so the values must fit too.
    Vague,
}

impl Role {
    pub const ALL: [Self; COLUMN_ROLES.len()] = {
        use Role::*;
        [Id, Lat, Lon, Node, IsDepot, Earliest, Latest, Service, Demand]
    };

    pub fn key(self) -> &'static str {
        COLUMN_ROLES[self as usize]
    }

    pub fn matches(self, header: &Header) -> Option<Match> {
        let (usual, vague) = self.aliases();
        let own = self.key().replace('_', "");
        let tiers = [(own.as_str(), Match::Own), (usual, Match::Usual), (vague, Match::Vague)];
        tiers.into_iter().find(|(aliases, _)| header.is_any_of(aliases)).map(|(_, tier)| tier)
    }

    /// The usual headers and the vague ones, in lower case and without separators.
    fn aliases(self) -> (&'static str, &'static str) {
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
                "longitude lng long longitud longitudine längengrad laengengrad gpslon gpslng \
                 gpslong gpslongitude geolon geolng stoplon londeg londd decimallongitude \
                 latlon latlng latlong",
                "x xcoord xcoordinate coordx pointx länge laenge easting wkt geometry geom",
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

/// Whether there are headers for a node, or for both coordinates.
pub(super) fn names_position(headers: &[Header], named: &BTreeMap<String, String>) -> bool {
    let has = |role: Role| {
        headers.iter().any(|header| match named.get(role.key()) {
            Some(name) => !name.is_empty() && header.is_called(name),
            None => role.matches(header).is_some(),
        })
    };
    has(Role::Node) || (has(Role::Lat) && has(Role::Lon))
}
