// The network at a glance: the tiles, and what the side panel shows while nothing is picked.

import { badge, hint, html, pickButton, table, tile } from "./dom.js";
import { arrowed, counted, labelled, listed, percent, rate } from "./format.js";

/** @type {Record<string, import("./dom.js").Tone>} */
const STATE_TONES = { converged: "good", degraded: "bad", stalled: "bad" };

/** @param {Live} live */
export const activeDetours = (live) => live.detours.filter((detour) => detour.detouredSlices > 0);

/**
 * Both directions of every working link that have been measured, the fullest first.
 * @param {Live} live
 */
function busiest(live) {
  return live.links.filter((link) => link.state === "up")
    .flatMap((link) => [
      ...(link.load ? [{ id: link.id, ends: [link.source, link.target], ...link.load }] : []),
      ...(link.reverseLoad ? [{ id: link.id, ends: [link.target, link.source], ...link.reverseLoad }] : []),
    ])
    .sort((a, b) => (b.utilization ?? -1) - (a.utilization ?? -1) || b.carried - a.carried);
}

/** @param {Status} status */
export const headline = (status) => [
  html("span", { class: "hint" }, `${status.scheme} · ${status.protect} protection · detours ${status.detourMode}`),
  badge(STATE_TONES[status.state] ?? "warn", status.state),
];

/** @type {(count: number, tone: import("./dom.js").Tone, what: string, otherwise: string) => [typeof tone, string]} */
const unless = (count, tone, what, otherwise) => (count > 0 ? [tone, `${count} ${what}`] : ["good", otherwise]);

/** @param {Live} live */
export function tiles(live) {
  const { switches, links, routes, lsps } = live.status;
  // A switch that is gone is known only by its failed links.
  const ends = live.links.flatMap((link) => [link.source, link.target]);
  const known = new Set([...switches.map((node) => node.id), ...ends]).size;
  const away = known - switches.filter((node) => node.connected).length;
  const pairs = routes.protected + routes.unprotected + routes.unreachable;
  const lspCount = d3.sum(Object.values(lsps));
  const ailing = ["down", "degraded", "unprotected"].find((state) => lsps[state] > 0) ?? "down";
  const [top] = busiest(live);
  const peak = top?.utilization ?? null;
  const detours = activeDetours(live);
  /** @type {(count: number, remark: ReturnType<unless>) => ReturnType<unless>} */
  const ifAny = (count, remark) => (count > 0 ? remark : ["plain", "none yet"]);
  return [
    tile("Switches", String(known), ...ifAny(known, unless(away, "bad", "not connected", "all connected"))),
    tile("Links", String(links.up + links.down),
      ...ifAny(links.up + links.down, unless(links.down, "bad", "failed", "all working"))),
    // Rounded down, so that 100% means all.
    tile("Routes protected", pairs > 0 ? `${Math.floor(100 * routes.protected / pairs)}%` : "–",
      ...ifAny(pairs, routes.unreachable > 0
        ? ["bad", `${routes.unreachable} unreachable`]
        : unless(routes.unprotected, "warn", "with no backup", `all ${pairs.toLocaleString("en")}`))),
    tile("Fullest link", percent(peak), (peak ?? 0) >= 0.8 ? "warn" : "plain",
      peak === null ? `no ${top ? "capacity" : "load"} is known` : peak < 0.005 ? "all idle" : arrowed(top.ends)),
    tile("Detours", String(detours.length), "plain",
      detours.length > 0 ? `from ${detours.map((detour) => detour.link).join(", ")}` : "none"),
    tile("LSPs", lspCount.toLocaleString("en"),
      ...ifAny(lspCount, unless(lsps[ailing], ailing === "down" ? "bad" : "warn", ailing, "all protected"))),
  ];
}

/** @param {Detour} detour */
export const describeDetour = (detour) =>
  html("p", {}, pickButton("link", detour.link), ` from ${labelled(detour.node)}: `,
    detour.rate === null ? "some traffic" : rate(detour.rate), " is detoured. ",
    html("span", { class: "hint" }, `Last decision: ${detour.reason}. It may load ${listed(detour.via)}.`));

/**
 * @param {Live} live
 * @returns {Child[]}
 */
export function overview(live) {
  if (live.status.switches.length === 0) {
    return [hint("No switch has connected yet.")];
  }
  const failed = live.links.filter((link) => link.state === "down");
  const flapping = live.links.filter((link) => link.avoided === "flapping");
  const rows = busiest(live).slice(0, 8).map((way) =>
    [pickButton("link", way.id, arrowed(way.ends)), rate(way.carried), percent(way.utilization)]);
  const detours = activeDetours(live);
  return [
    hint("Pick a link for its load and a preview of its failure, or two switches for the paths between their hosts."),
    failed.length > 0 ? html("h3", {}, counted(failed.length, "failed link")) : null,
    ...failed.map((link) => html("p", {}, pickButton("link", link.id), `: ${link.cause}`)),
    flapping.length + live.status.drains.length > 0 ? html("h3", {}, "Avoided") : null,
    ...live.status.drains.map((name) => html("p", {}, `${name}: drained`)),
    ...flapping.map((link) => html("p", {}, pickButton("link", link.id), ": flapping")),
    detours.length > 0 ? html("h3", {}, "Detours") : null,
    ...detours.map(describeDetour),
    rows.length > 0 ? table(["Fullest", "#Carried", "#Of capacity"], rows) : hint("No load has been measured yet."),
  ];
}
