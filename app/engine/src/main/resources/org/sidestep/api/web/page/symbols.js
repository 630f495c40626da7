// The map's signs and their legend. Each differs from the others in shape or width as well as in colour.

import { html, svg } from "./dom.js";

/** Each class of utilisation, by the share at which it begins. */
const LEVELS = [0, 0.05, 0.5, 0.8, 0.98];

const MARKS = {
  down: ["M-9,0a9,9 0 1 0 18,0a9,9 0 1 0 -18,0", "M-3.5,-3.5l7,7m0,-7l-7,7"],
  unprotected: ["M0,-10l10,17h-20z", "M0,-3.5v3.5m0,3.5v0.1"],
  detouring: ["M0,-11l11,11l-11,11l-11,-11z", "M-3.5,3.5v-4.5h7m-2.5,-2.5l2.5,2.5l-2.5,2.5"],
};

/** @param {number | null} utilization */
export const levelClass = (utilization) =>
  (utilization === null ? "unknown" : `level${d3.bisectRight(LEVELS, utilization) - 1}`);

/** @param {keyof MARKS} kind */
export const mark = (kind) => svg("g", { class: `mark ${kind}` }, ...MARKS[kind].map((d) => svg("path", { d })));

/** @param {SVGElement} sign centred on the origin */
const swatch = (sign) => svg("svg", { class: "swatch", viewBox: "-15 -11 30 22", "aria-hidden": "true" }, sign);

/** @param {string} classes */
export const strokeSwatch = (classes) => swatch(svg("path", { class: classes, d: "M-14,0h28" }));

/** @param {boolean} live whether detours can appear */
export function legend(live) {
  /** @type {(sign: SVGElement, text: string) => HTMLElement} */
  const entry = (sign, text) => html("li", {}, sign, text);
  const names = ["under 5%", "5–50%", "50–80%", "80–98%", "full"];
  return html("ul", { class: "legend", "aria-label": "Legend" },
    ...names.map((text, level) => entry(strokeSwatch(`half level${level}`), text)),
    entry(strokeSwatch("half unknown"), "unknown"),
    entry(swatch(mark("down")), "failed"),
    entry(swatch(mark("unprotected")), "unprotected"),
    live ? entry(swatch(mark("detouring")), "detouring") : null);
}
