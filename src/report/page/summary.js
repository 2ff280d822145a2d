// The description of the run: the heading, warnings, settings and attribution.

import { pairsWithChoice } from "./charts.js";
import { DURATION, data, hasMap } from "./dataset.js";
import { byId, html } from "./dom.js";
import { capitalised, costText, counted, number, percent } from "./format.js";

const LICENCE = "https://www.openstreetmap.org/copyright";

export function showHeading() {
  const { counts, settings } = data;
  const files = settings.network.path.join(", ");
  const criteria = new Intl.ListFormat("en-GB").format(data.criteria.map(({ name }) => name));
  const day = new Date(data.startedAt).toLocaleDateString("en-GB", {
    dateStyle: "long",
    timeZone: "UTC",
  });
  const vehicle = data.metric && settings.vehicle.profile;
  byId("title").textContent =
    `Pareto-optimal paths between ${counted(counts.terminals, "terminal")}`;
  byId("subtitle").textContent = [files, vehicle, criteria, day.replaceAll(" ", "\u00a0")]
    .filter(Boolean)
    .join(" · ");
  document.title = `${files} · ${counted(counts.terminals, "terminal")} · wayfront`;
  const [widest] = data.widest;
  const saved = widest ? widest.shortest[DURATION] - widest.fastest[DURATION] : 0;
  const figures = [
    [number(counts.arcs), ["arcs", ...reductions()].join(" ")],
    [number(counts.pairs_with_arcs), "pairs with arcs"],
    [percent(pairsWithChoice / counts.pairs_with_arcs), "have a choice"],
    [costText(DURATION, saved), "largest time saving"],
  ];
  showFigures(byId("figures"), figures);
}

/** Each figure is a value and its name. */
export function showFigures(list, figures) {
  const figure = ([value, name]) =>
    html("div", {}, html("dt", { class: "muted" }, name), html("dd", {}, value));
  list.append(...figures.map(figure));
}

export function showNotices() {
  const omissions = [
    !hasMap &&
      "There is no map, because the graph has no coordinates. Set network.coordinates to draw one.",
    hasMap &&
      !data.roads &&
      "The roads and the paths are left out, because the dataset’s network could not be used. Run wayfront report with --network to add them.",
    data.arcsWithoutPath > 0 &&
      `The road rules have been corrected since this dataset was built, and give no path for ${number(data.arcsWithoutPath)} of these arcs. Build the dataset again with wayfront run.`,
    data.allRoads === false &&
      "The map is too large for this page, so it leaves out distant or minor roads. Every path is complete.",
  ];
  const warnings = data.warnings.map((warning) => `Warning: ${warning}`);
  for (const notice of [...warnings, ...omissions.filter(Boolean)]) {
    const [first, ...rest] = notice.split("\n");
    const parts = rest.length > 0 ? [html("summary", {}, first), rest.join("\n")] : [first];
    byId("notices").append(html(rest.length > 0 ? "details" : "p", { class: "notice" }, ...parts));
  }
}

function settingText(value) {
  if (value === null || typeof value !== "object") return `${value ?? ""}`;
  const items = Array.isArray(value)
    ? value
    : Object.entries(value).map((entry) => entry.join(" = "));
  return items.join(", ");
}

/** Why the fronts are not exact. */
function reductions() {
  const { neighbours, max_arcs, epsilon } = data.settings.search;
  return [
    neighbours && `with ${counted(neighbours, "neighbour")}`,
    (max_arcs ?? epsilon ?? null) !== null && "after thinning",
  ].filter(Boolean);
}

function resultSummary() {
  const { counts, network } = data;
  return {
    depots: number(counts.depots),
    customers: number(counts.terminals - counts.depots),
    "pairs lost to time windows": number(counts.pairs_lost_to_windows),
    "pairs without a path": number(counts.pairs_unreachable),
    fronts: reductions().join(", ") || "exact",
    "edges of the network": number(network.edges),
    roads: network.road_length_km && `${number(network.road_length_km)} km`,
    "with a mapped limit": data.metric ? percent(network.mapped_speed_share) : "",
  };
}

export function showSettings() {
  const { network, vehicle, travel_time, terminals, time_windows, search, output } = data.settings;
  const groups = {
    result: resultSummary(),
    network,
    vehicle: data.metric ? vehicle : {},
    travel_time: data.metric ? { ...travel_time, model: travel_time.model ?? "speed-limit" } : {},
    terminals: terminals.path ? { ...terminals, layout: null } : terminals,
    time_windows,
    search: { ...search, criteria: data.criteria.map(({ name }) => name) },
    output: { paths: output.paths },
  };
  for (const [name, group] of Object.entries(groups)) {
    const rows = Object.entries(group)
      .map(([key, value]) => [key, settingText(value)])
      .filter(([, text]) => text !== "")
      .map(([key, text]) =>
        html("tr", {}, html("th", { scope: "row" }, key), html("td", {}, text)),
      );
    if (rows.length === 0) continue;
    byId("settings").append(
      html("div", {}, html("h3", {}, capitalised(name)), html("table", {}, ...rows)),
    );
  }
}

export function showCredits() {
  const { attribution } = data.network;
  byId("footer").append(`Made with wayfront ${data.version}, job ${data.job}. `);
  if (!attribution) return;
  byId("footer").append(`Map data ${attribution}`);
  byId("credit").append(html("a", { href: LICENCE }, "© OpenStreetMap contributors"));
}
