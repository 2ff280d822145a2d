//! Reads routes in the formats that people and solvers write.

use std::path::Path;

use serde_json::Value;

use super::numbering::Numbering;
use crate::{
    Dataset, Error, Progress, Result,
    text::{self, counted, excerpt},
};

const MAX_MIB: u64 = 64;
const FORMATS: &str = "give JSON such as [[\"depot\",\"a\",\"b\",\"depot\"]], or a solution of \
                       the vroom or vrplib export";

/// One vehicle's stops by index. It starts and ends at a depot, unless it has no stops.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Route {
    pub number: usize,
    pub stops: Vec<usize>,
}

impl Route {
    /// A depot that is named twice in a row is one stop.
    pub fn new(dataset: &Dataset, number: usize, mut stops: Vec<usize>) -> Result<Self> {
        let terminals = dataset.terminals();
        let error_at = |stop: usize, problem: &str| {
            let id = excerpt(&terminals[stop].id);
            Err(Error::input(format!("route {number}: \"{id}\" {problem}")))
        };
        stops.dedup_by(|a, b| a == b && terminals[*a].is_depot);
        if let Some(&[stop, _]) = stops.array_windows().find(|[a, b]| a == b) {
            return error_at(stop, "appears twice in a row; name it once");
        }
        let mut ends = stops.first().into_iter().chain(stops.last());
        match ends.find(|&&stop| !terminals[stop].is_depot) {
            Some(&stop) => error_at(stop, "is not a depot; start and end each route at one"),
            None => Ok(Self { number, stops }),
        }
    }

    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.stops.array_windows().map(|&[from, to]| (from, to))
    }
}

/// Reads lists of ids, a VROOM solution or a VRPLIB solution, whichever the file holds.
pub(crate) fn read_routes(
    path: &Path,
    dataset: &Dataset,
    progress: &dyn Progress,
) -> Result<Vec<Route>> {
    let bytes = text::read_at_most(path, MAX_MIB)?;
    parse_routes(&text::decode(&bytes).0, dataset, progress).map_err(|e| e.context(path.display()))
}

pub(crate) fn parse_routes(
    text: &str,
    dataset: &Dataset,
    progress: &dyn Progress,
) -> Result<Vec<Route>> {
    let reader = Reader { dataset, numbering: Numbering::new(dataset.terminals()) };
    // DOS ends a file with Ctrl-Z.
    let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}'));
    let routes =
        if text.starts_with(['[', '{']) { reader.json(text) } else { reader.vrplib(text) }?;
    warn_about_visits(&routes, dataset, progress);
    Ok(routes)
}

fn warn_about_visits(routes: &[Route], dataset: &Dataset, progress: &dyn Progress) {
    let mut visits = vec![0; dataset.terminals().len()];
    routes.iter().flat_map(|route| &route.stops).for_each(|&stop| visits[stop] += 1);
    for (counts, verb) in [(0..1, "leave out"), (2..usize::MAX, "repeat")] {
        let customers = dataset.terminals().iter().zip(&visits);
        let affected = customers.filter(|(stop, count)| !stop.is_depot && counts.contains(count));
        let ids: Vec<_> = affected.map(|(stop, _)| stop.id.as_str()).collect();
        if !ids.is_empty() {
            progress.warn(&format!("the routes {verb} {}", customers_named(&ids)));
        }
    }
}

/// `7 customers: a, b, c, d, e, …`
pub(crate) fn customers_named(ids: &[&str]) -> String {
    const SHOWN: usize = 5;
    let shown = ids.iter().take(SHOWN).map(|id| excerpt(id));
    let shown: Vec<_> = shown.chain((ids.len() > SHOWN).then(|| "…".to_owned())).collect();
    format!("{}: {}", counted(ids.len(), "customer"), shown.join(", "))
}

struct Reader<'a> {
    dataset: &'a Dataset,
    numbering: Numbering,
}

impl Reader<'_> {
    fn json(&self, text: &str) -> Result<Vec<Route>> {
        let root: Value = serde_json::from_str(text).map_err(|cause| {
            Error::input(format!("it is not valid JSON: {cause}; {FORMATS}")).with_source(cause)
        })?;
        if let Some(error) = root["error"].as_str() {
            return Err(Error::input(format!("VROOM found no solution: {}", excerpt(error))));
        }
        let Some(routes) = root.as_array().or(root["routes"].as_array()) else {
            return Err(no_routes());
        };
        let route = |(route, number): (&Value, usize)| {
            let stops = match (route.as_array(), route["steps"].as_array()) {
                (Some(ids), _) => ids.iter().map(|id| self.terminal_with_id(id)).collect(),
                (_, Some(steps)) => self.vroom_stops(steps, &route["vehicle"]),
                _ => Err(Error::input(format!("it is not a list of stops; {FORMATS}"))),
            };
            let stops = stops.map_err(|error| error.context(format_args!("route {number}")))?;
            Route::new(self.dataset, number, stops)
        };
        routes.iter().zip(1..).map(route).collect()
    }

    fn terminal_with_id(&self, id: &Value) -> Result<usize> {
        match id {
            Value::String(id) => self.dataset.index_of(id).or_else(|unknown| {
                // The reader of terminal lists also trims spaces around ids.
                self.dataset.index_of(id.trim()).map_err(|_| Error::input(unknown))
            }),
            Value::Number(id) => self.dataset.index_of(&id.to_string()).map_err(Error::input),
            _ => Err(Error::input(format!("{} is not an id", excerpt(&id.to_string())))),
        }
    }

    fn vroom_stops(&self, steps: &[Value], vehicle: &Value) -> Result<Vec<usize>> {
        let is_index = |number: &f64| *number >= 0.0 && number.fract() == 0.0;
        let number = |value: &Value| value.as_f64().filter(is_index).map(|number| number as usize);
        let stop = |step: &Value| {
            let from_numbering = match step["type"].as_str() {
                Some("start" | "end") => number(vehicle).map(|v| self.numbering.depot_of(v)),
                _ => number(&step["id"]).or(number(&step["job"])),
            };
            let index = number(&step["location_index"]).or(from_numbering);
            index.filter(|&index| self.matches(step, index)).ok_or_else(|| {
                Error::input(format!(
                    "the step {} does not belong to this dataset; solve the file that `wayfront \
                     export --format vroom` writes for it, or give the routes as lists of ids",
                    excerpt(&step.to_string())
                ))
            })
        };
        steps.iter().filter(|step| step["type"] != "break").map(stop).collect()
    }

    /// VROOM repeats a job's description and location. They reveal a solution of another problem.
    fn matches(&self, step: &Value, index: usize) -> bool {
        let Some(terminal) = self.dataset.terminals().get(index) else { return false };
        let description = step["description"].as_str().filter(|text| !text.is_empty());
        let location = step["location"][0].as_f64().zip(step["location"][1].as_f64());
        let is_near = |((lon, lat), point): ((f64, f64), geo::Point)| {
            (lon - point.x()).abs().max((lat - point.y()).abs()) < 1e-5
        };
        description.is_none_or(|id| id == terminal.id)
            && location.zip(terminal.point).is_none_or(is_near)
    }

    /// Lines such as `Route #1: 4 2 7`. Other lines, such as the cost, are ignored.
    fn vrplib(&self, text: &str) -> Result<Vec<Route>> {
        let nodes = self.numbering.depots_first();
        let text = text.replace("\r\n", "\n").to_lowercase();
        let mut routes = Vec::new();
        for (line, line_number) in text.split(['\n', '\r']).zip(1..) {
            let Some(rest) = line.trim().strip_prefix("route") else { continue };
            // A key such as `Routes: 12`.
            if !rest.starts_with(char::is_alphabetic) {
                let route = self.vrplib_route(rest, &nodes);
                routes.push(
                    route.map_err(|error| error.context(format_args!("line {line_number}")))?,
                );
            }
        }
        if routes.is_empty() && text.contains('[') {
            return Err(Error::input(
                "its JSON does not start the file; remove the text around it",
            ));
        } else if routes.is_empty() {
            return Err(no_routes());
        }
        routes.retain(|route| route.stops.len() > 1);
        Ok(routes)
    }

    fn vrplib_route(&self, line: &str, nodes: &[usize]) -> Result<Route> {
        let parts = line.split_once(':').and_then(|(vehicle, stops)| {
            Some((vehicle.trim().trim_start_matches('#').trim().parse().ok()?, stops))
        });
        let (vehicle, stops) =
            parts.ok_or_else(|| Error::input("write a route as `Route #1: 4 2 7`"))?;
        if vehicle == 0 && self.numbering.depots.len() > 1 {
            return Err(Error::input("count routes from 1, as the number gives a route's depot"));
        }
        let stop = |word: &str| {
            word.parse().ok().and_then(|node: usize| nodes.get(node).copied()).ok_or_else(|| {
                let (word, last) = (excerpt(word), nodes.len() - 1);
                Error::input(format!(
                    "\"{word}\" is not a node; a solution counts them from 0 to {last}, depots \
                     first, with spaces between"
                ))
            })
        };
        let mut stops = stops.split_whitespace().map(stop).collect::<Result<Vec<_>>>()?;
        let is_depot = |stop: &&usize| self.dataset.terminals()[**stop].is_depot;
        let depot = stops.first().filter(is_depot).copied();
        let depot = depot.unwrap_or(self.numbering.depot_of(vehicle));
        if stops.last().filter(is_depot).is_none() {
            stops.push(depot);
        }
        stops.insert(0, depot);
        Route::new(self.dataset, vehicle, stops)
    }
}

fn no_routes() -> Error {
    Error::input(format!("it holds no routes; {FORMATS}"))
}
