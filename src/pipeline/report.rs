//! `report.html`, for a dataset that is being published or has been.

use std::path::{Path, PathBuf};

use super::{
    rebuild::rebuild_graph,
    recompute::{lost_arcs, recompute_paths, warn_of_lost_arcs},
};
use crate::{
    Dataset, Error, ErrorKind, Progress, Result,
    dataset::{Folder, layout::REPORT},
    network::RoutingGraph,
    progress::stop_if_asked,
    report::{self, FrontStatistics, Roads},
};

/// Where the report gets its roads.
#[derive(Clone, Copy)]
pub(super) enum RoadSource<'a> {
    /// The graph that the run has just searched.
    Graph(&'a RoutingGraph),
    /// These files or, if there are none, the files that the manifest names.
    Files(&'a [PathBuf]),
}

/// Writes the report of the dataset in `dir`, and returns its path.
pub(crate) fn report(dir: &Path, network: &[PathBuf], progress: &dyn Progress) -> Result<PathBuf> {
    // Open first, because locking would create a missing folder.
    Dataset::open(dir)?;
    let folder = Folder::lock(dir, progress)?;
    let dataset = Dataset::open_and_warn(dir, progress)?;
    folder.write_report(&page(&dataset, RoadSource::Files(network), progress)?)?;
    Ok(dir.join(REPORT))
}

/// Writes the report of a published dataset, unless it has one.
pub(super) fn add_if_missing(
    folder: &Folder,
    network: &[PathBuf],
    progress: &dyn Progress,
) -> Result<()> {
    if folder.dir().join(REPORT).exists() {
        return Ok(());
    }
    let dataset = Dataset::open(folder.dir())?;
    folder.write_report(&page(&dataset, RoadSource::Files(network), progress)?)
}

/// Renders the page. If the roads are unavailable, it leaves them out and warns.
pub(super) fn page(
    dataset: &Dataset,
    source: RoadSource,
    progress: &dyn Progress,
) -> Result<String> {
    progress.note("Writing the report");
    let statistics = FrontStatistics::of(dataset)?;
    let pairs = report::choose_pairs(dataset, &statistics)?;
    stop_if_asked(progress)?;
    let render_with_roads = |graph: &RoutingGraph, has_other_rules| {
        if graph.edge_count() > 0 && graph.edge_shape(0).is_none() {
            return Err(Error::input(
                "the graph's coordinates are missing; put their file beside it",
            ));
        }
        let wanted = pairs.iter().copied().collect();
        let paths = recompute_paths(dataset, graph, has_other_rules, wanted, progress)?;
        warn_of_lost_arcs(dataset, lost_arcs(&paths), progress);
        report::render(dataset, &statistics, &pairs, Some(Roads { graph, paths }))
    };
    let page = match source {
        _ if !report::has_map(dataset) => {
            return report::render(dataset, &statistics, &pairs, None);
        }
        RoadSource::Graph(graph) => render_with_roads(graph, false),
        RoadSource::Files(paths) => rebuild_graph(dataset, paths)
            .and_then(|new| render_with_roads(&new.graph, new.has_other_rules)),
    };
    page.or_else(|error| {
        if error.kind() == ErrorKind::Interrupted {
            return Err(error);
        }
        progress.warn(&format!("the report leaves out the roads and the paths: {error}"));
        report::render(dataset, &statistics, &pairs, None)
    })
}
