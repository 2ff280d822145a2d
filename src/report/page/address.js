// The chosen pair in the page's URL, as `#from=ID&to=ID`.

import { terminals } from "./dataset.js";
import { byId } from "./dom.js";

/** The indexes of the URL's pair, if it names one. An unknown id gives a notice instead. */
export function pairInAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const ids = [fields.get("from"), fields.get("to")];
  const pair = ids.map((id) => terminals.findIndex((terminal) => terminal.id === id));
  const unknown = ids.find((id, end) => id !== null && pair[end] < 0);
  byId("address-notice").hidden = unknown === undefined;
  byId("unknown-id").textContent = unknown ?? "";
  return pair.includes(-1) ? undefined : pair;
}

/** Without a pair, it clears the URL's pair. It adds nothing to the browser's history. */
export function putInAddress(pair) {
  const address = new URL(location.href);
  const [from, to] = pair?.map((index) => terminals[index].id) ?? [];
  address.hash = pair ? new URLSearchParams({ from, to }) : "";
  history.replaceState(null, "", address);
  byId("address-notice").hidden = true;
}
