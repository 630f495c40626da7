// What the operator can pick: a link, a pair of hosts or an LSP. Each fills the side panel and marks the map.

import { badge, hint, html, pickButton, table } from "./dom.js";
import { arrowed, listed, percent, rate } from "./format.js";
import { loadChart } from "./history.js";
import { describeImpact } from "./impact.js";
import { lspBadge } from "./lsps.js";
import { get } from "./rest.js";
import { activeDetours, describeDetour } from "./summary.js";
import { strokeSwatch } from "./symbols.js";

/**
 * @typedef {object} Pick
 * @property {() => Promise<any>} [ask] fetches what the view needs beyond the live state
 * @property {(live: Live, answer: any, failure: string) => View} view the answer is null until there is one
 * @typedef {{panel: Child[], overlays?: Overlay[], preview?: Impact}} View
 */

const WHATIF_SECONDS = 30;
const ROLE_NAMES = { primary: "Primary", backup: "Backup", detour: "Detour", partial: "Partial path" };

/** @param {string} failure */
const pending = (failure) => (failure ? html("p", {}, badge("warn", "not available"), ` ${failure}`) : hint("Asking…"));

/** @type {(way: Overlay, ...more: Child[]) => HTMLElement} */
const wayEntry = (way, ...more) =>
  html("div", { class: "entry" }, strokeSwatch(`stroke ${way.role}`),
    html("div", {}, html("b", {}, ROLE_NAMES[way.role]), " ", way.note ?? null, ...more,
      html("p", {}, arrowed(way.nodes))));

/** @param {LiveLink} link */
function directions(link) {
  const loads = [link.load, link.reverseLoad];
  const heads = [[link.source, link.target], [link.target, link.source]];
  return table(["", "#", "#"], [
    ["", ...heads.map((ends, i) => html("b", {}, strokeSwatch(`series${i}`), arrowed(ends)))],
    ["Carried", ...loads.map((load) => rate(load?.carried ?? null))],
    ["Capacity", rate(link.capacity), rate(link.reverseCapacity)],
    ["Drops", ...loads.map((load) => (typeof load?.drops === "number" ? `${load.drops}/s` : "unknown"))],
    ["Detoured", ...loads.map((load) => percent(load?.detouredShare ?? null))],
    ["Reserved", ...[link.reserved, link.reverseReserved].map((held) => rate(held.primary + held.backup))],
  ]);
}

/**
 * @param {string} id
 * @param {boolean} onMap whether the map shows the preview
 * @returns {Pick}
 */
export const pickLink = (id, onMap) => ({
  ask: () => get("whatif", { fail: id }, WHATIF_SECONDS),
  view(live, /** @type {WhatIf | null} */ answer, failure) {
    const link = live.links.find((candidate) => candidate.id === id);
    if (!link) {
      return { panel: [hint(`The link ${id} is gone.`)] };
    }
    const state = link.protected ? badge("good", "protected") : badge("warn", "unprotected");
    const panel = [
      html("h3", {}, `Link ${id} `, link.state === "up" ? state : badge("bad", "failed"),
        " ", link.avoided ? badge("warn", link.avoided) : null),
      link.cause ? html("p", {}, link.cause) : null,
      loadChart(link),
      html("div", { class: "headless" }, directions(link)),
      html("div", {}, ...activeDetours(live).filter((detour) => detour.link === id).map(describeDetour)),
    ];
    if (link.state === "down") {
      return { panel };
    }
    const impact = answer?.failures[0];
    const toggle = html("button", { type: "button", "data-preview": String(!onMap), "aria-pressed": String(onMap) },
      "Show on the map");
    const unmeasured = answer?.unmeasured ?? [];
    return {
      panel: [
        ...panel,
        html("h3", {}, "If it fails ", toggle),
        unmeasured.length === 0 ? null
          : html("p", { class: "notice warn" }, `Traffic from ${listed(unmeasured)} is not measured, and is left out.`),
        ...(impact ? describeImpact(impact, 3) : [pending(failure)]),
      ],
      preview: onMap ? impact : undefined,
    };
  },
});

/**
 * @param {string} from a MAC address
 * @param {string} to another
 * @param {string | null} without the link whose backup is drawn, if not the first
 * @returns {Pick}
 */
export const pickPair = (from, to, without) => ({
  ask: () => get("page/paths", { from, to }),
  view(_live, /** @type {PairPaths | null} */ paths, failure) {
    if (!paths) {
      return { panel: [pending(failure)] };
    } else if (!paths.primary.arrives) {
      return { panel: [html("p", {}, badge("bad", "unreachable"), " No way joins these hosts.")] };
    }
    const drawn = paths.backups.find((way) => way.without === without) ?? paths.backups[0];
    /** @type {Overlay} */
    const primary = { ...paths.primary, role: "primary" };
    /** @type {Overlay[]} */
    const detours = paths.detours.map((way) => ({ ...way, role: "detour", note: "for some flows" }));
    const backups = paths.backups.map((way) => wayEntry({ ...way, role: "backup" },
      "if ", way === drawn ? html("b", {}, way.without) : pickButton("without", way.without), " fails ",
      way.arrives ? null : badge("bad", "dropped"), way === drawn ? badge("plain", "on the map") : null));
    return {
      panel: [wayEntry(primary), ...detours.map((way) => wayEntry(way)), ...backups],
      overlays: drawn ? [primary, { ...drawn, role: "backup" }, ...detours] : [primary],
    };
  },
});

/**
 * @param {string} name
 * @returns {Pick}
 */
export const pickLsp = (name) => ({
  view(live) {
    const lsp = live.lsps.find((candidate) => candidate.name === name);
    if (!lsp) {
      return { panel: [hint(`There is no LSP called ${name}.`)] };
    }
    const overlays = lsp.directions.flatMap((leg, i) => {
      const note = lsp.twoWay ? ["there", "back"][i] : undefined;
      /** @type {(role: Overlay["role"], ways: (Way | null)[]) => Overlay[]} */
      const as = (role, ways) => ways.flatMap((way) => (way ? [{ ...way, role, note }] : []));
      return [...as("primary", [leg.primary]), ...as("backup", [leg.backup]), ...as("partial", leg.partialPaths)];
    });
    const reserves = lsp.bandwidth === null ? "Best effort" : `Reserves ${rate(lsp.bandwidth)}`;
    return {
      overlays,
      panel: [
        html("h3", {}, `LSP ${name} `, lspBadge(lsp)),
        html("p", {}, `${reserves} for ${arrowed([lsp.from, lsp.to])}.`),
        ...[lsp.cause, ...lsp.warnings].map((text) => (text ? html("p", { class: "notice warn" }, text) : null)),
        ...overlays.map((way) => wayEntry(way)),
      ],
    };
  },
});
