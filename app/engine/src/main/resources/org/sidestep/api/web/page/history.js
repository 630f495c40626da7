// The loads that this page has seen, and their chart.

import { svg } from "./dom.js";
import { rate } from "./format.js";

const KEPT_SECONDS = 180;

/** Samples further apart than this are not joined: the page was hidden, or got no answer. */
const GAP_SECONDS = 5;

/** @type {Map<string, Sample[]>} */
let samples = new Map();

/** @param {LiveLink[]} links */
export function remember(links) {
  const time = Date.now() / 1000;
  samples = new Map(links.map((link) => [link.id, [
    ...(samples.get(link.id) ?? []).filter((sample) => sample.time > time - KEPT_SECONDS),
    { time, rates: [link.load?.carried ?? null, link.reverseLoad?.carried ?? null] },
  ]]));
}

/** @param {LiveLink} link */
export function loadChart(link) {
  const seen = (samples.get(link.id) ?? []).flatMap((sample, i, all) => {
    const afterGap = i > 0 && sample.time - all[i - 1].time > GAP_SECONDS;
    return afterGap ? [{ time: sample.time, rates: [null, null] }, sample] : [sample];
  });
  const now = Date.now() / 1000;
  const seconds = Math.min(KEPT_SECONDS, 30 * Math.ceil((now - (seen[0]?.time ?? now)) / 30) || 30);
  const top = d3.max([1000, link.capacity, link.reverseCapacity, ...seen.flatMap((sample) => sample.rates)]);
  const x = d3.scaleLinear([now - seconds, now], [62, 336]).clamp(true);
  const y = d3.scaleLinear([0, top], [74, 8]);
  const lines = [0, 1].map((i) => svg("path", {
    class: `series${i}`,
    d: d3.line()
      .defined((/** @type {Sample} */ sample) => sample.rates[i] !== null)
      .x((/** @type {Sample} */ sample) => x(sample.time))
      .y((/** @type {Sample} */ sample) => y(sample.rates[i]))(seen),
  }));
  return svg("svg", { class: "chart", viewBox: "0 0 340 92", role: "img", "aria-label": "Recent load" },
    ...[0, top / 2, top].flatMap((value) => [
      svg("path", { class: "grid", d: `M62,${y(value)}H336` }),
      svg("text", { x: 57, y: y(value) + 3, "text-anchor": "end" }, rate(value)),
    ]),
    svg("text", { x: 62, y: 89 }, `${seconds} s ago`),
    svg("text", { x: 336, y: 89, "text-anchor": "end" }, "now"),
    ...lines);
}
