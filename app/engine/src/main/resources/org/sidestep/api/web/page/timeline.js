// What the controller noticed and did, the latest first.

import { badge, byId, control, hint, html, show } from "./dom.js";
import { clockTime } from "./format.js";

const SHOWN_EVENTS = 200;

/** @type {Record<string, import("./dom.js").Tone>} */
const EVENT_TONES = {
  "link-down": "bad",
  "switch-down": "bad",
  "problem": "bad",
  "drift": "warn",
  "link-up": "good",
  "switch-up": "good",
};

/** @param {LogEntry[]} events */
export function showEvents(events) {
  const words = control("event-filter").value.toLowerCase().split(/\s+/);
  const matching = events.filter(({ kind, message }) =>
    words.every((word) => `${kind} ${message}`.toLowerCase().includes(word)));
  const rows = matching.slice(-SHOWN_EVENTS).reverse().map(({ time, kind, message }) =>
    html("li", {},
      html("time", { datetime: time, title: new Date(time).toLocaleString() }, clockTime(time)),
      html("span", {}, badge(EVENT_TONES[kind] ?? "plain", kind.replace("-", " ")), " ", message)));
  show(byId("events"), [
    html("ol", {}, ...rows),
    rows.length === 0 ? hint(events.length > 0 ? "No event matches the filter." : "Nothing has happened yet.") : null,
    matching.length > rows.length ? hint("Use the filter to reach older events.") : null,
  ]);
}
