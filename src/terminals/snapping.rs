//! Puts terminals on the network, and refuses or drops those that it has no place for.

use rayon::prelude::*;

use super::{Dropped, Selection};
use crate::{
    Error, Progress, Result,
    config::{OnUnusable, TerminalsConfig},
    network::Network,
    text::{counted, excerpt, listing},
};

/// Fills in the placements of a selection that has none yet.
pub(super) fn snap_all(
    mut selection: Selection,
    settings: &TerminalsConfig,
    network: &Network,
    progress: &dyn Progress,
) -> Result<Selection> {
    let candidates = std::mem::take(&mut selection.terminals);
    let outcomes: Vec<_> = (candidates.par_iter())
        .map(|terminal| network.snap(terminal.location(), settings.snap_radius_m))
        .collect();
    let mut lost_depot = None;
    for (terminal, outcome) in candidates.into_iter().zip(outcomes) {
        match outcome {
            Ok(placement) => {
                selection.terminals.push(terminal);
                selection.snapped.push(placement);
            }
            Err(unusable) => {
                lost_depot = lost_depot.or(terminal.is_depot.then_some(selection.dropped.len()));
                selection.dropped.push(Dropped { id: terminal.id, reason: unusable.to_string() });
            }
        }
    }
    let dropped = &selection.dropped;
    match (settings.on_unusable, lost_depot) {
        _ if dropped.is_empty() => {}
        (OnUnusable::Error, _) => return Err(unusable(dropped)),
        (OnUnusable::Drop, Some(depot)) => return Err(unusable_depot(&dropped[depot])),
        (OnUnusable::Drop, None) => {
            let count = counted(dropped.len(), "terminal");
            let lines = listing(dropped.iter().map(describe));
            progress.warn(&format!("dropped {count} with no place on the network:{lines}"));
        }
    }
    Ok(selection)
}

fn describe(Dropped { id, reason }: &Dropped) -> String {
    format!("{}: {reason}", excerpt(id))
}

/// Names them all: a run that fails leaves no manifest to look the rest up in.
fn unusable(dropped: &[Dropped]) -> Error {
    let count = counted(dropped.len(), "terminal");
    let lines: String = dropped.iter().map(|one| format!("\n  {}", describe(one))).collect();
    Error::input(format!(
        "the network has no place for {count}:{lines}\nCorrect the list, use a map that covers \
         it, raise terminals.snap_radius_m, or set terminals.on_unusable = \"drop\"."
    ))
}

fn unusable_depot(depot: &Dropped) -> Error {
    Error::input(format!(
        "a depot has no place on the network and cannot be dropped:\n  {}\nCorrect it, raise \
         terminals.snap_radius_m, or name another in terminals.depots.",
        describe(depot)
    ))
}
