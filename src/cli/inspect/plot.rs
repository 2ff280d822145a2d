//! A front as a scatter plot in text.

use crate::{
    cli::front_table::FrontTable,
    units::{DISTANCE, DURATION},
};

const COLUMNS: usize = 56;
const ROWS: usize = 12;

/// Duration against distance, with the extremes of each on its axis.
pub(super) fn of(front: &FrontTable) -> String {
    let [x, y] = [DISTANCE, DURATION].map(|criterion| {
        let costs = || front.arcs.iter().map(|arc| arc[criterion]);
        [costs().min(), costs().max()].map(Option::unwrap_or_default)
    });
    let mut grid = [[' '; COLUMNS]; ROWS];
    for arc in front.arcs {
        grid[cell(arc[DURATION], y, ROWS)][cell(arc[DISTANCE], x, COLUMNS)] = '●';
    }
    let [left, right] = x.map(|ticks| front.units.text(DISTANCE, ticks.into()));
    let [low, high] = y.map(|ticks| front.units.text(DURATION, ticks.into()));
    let [x_name, y_name] =
        [DISTANCE, DURATION].map(|k| front.units.cost_column(&front.criteria[k]));
    let margin = high.len().max(y_name.len());
    let mut lines = vec![format!("{y_name:>margin$}")];
    lines.extend(grid.iter().enumerate().rev().map(|(row, cells)| {
        let (label, axis) = match row {
            0 => (low.as_str(), '┤'),
            _ if row == ROWS - 1 => (high.as_str(), '┤'),
            _ => ("", '│'),
        };
        format!("{label:>margin$} {axis}{}", String::from_iter(cells).trim_end())
    }));
    let between = COLUMNS.saturating_sub(left.len() + right.len());
    lines.push(format!("{:margin$} └┬{}┬", "", "─".repeat(COLUMNS - 2)));
    lines.push(format!("{:margin$}  {left}{x_name:^between$}{right}", ""));
    lines.join("\n")
}

fn cell(value: u32, [min, max]: [u32; 2], cells: usize) -> usize {
    let share = f64::from(value - min) / f64::from((max - min).max(1));
    (share * (cells - 1) as f64).round() as usize
}
