// The table of LSPs, and the form that adds one.

import { badge, byId, control, hint, html, onPick, pickButton, show, table } from "./dom.js";
import { arrowed, rate } from "./format.js";
import { reason, send } from "./rest.js";

const PAGE_ROWS = 25;

/** The worst first. */
const LSP_STATES = ["down", "degraded", "unprotected", "protected"];

/** @type {import("./dom.js").Tone[]} */
const LSP_TONES = ["bad", "warn", "warn", "good"];

const byName = new Intl.Collator(undefined, { numeric: true });
let firstRow = 0;

/** @param {Lsp} lsp */
export const lspBadge = (lsp) => badge(LSP_TONES[LSP_STATES.indexOf(lsp.state)] ?? "plain", lsp.state);

/** @param {Lsp} lsp */
const lspRow = (lsp) => [
  pickButton("lsp", lsp.name),
  html("span", { title: lsp.cause }, lspBadge(lsp), lsp.warnings.length > 0 ? badge("warn", "warning") : null),
  `${lsp.from} ${lsp.twoWay ? "↔" : "→"} ${lsp.to}`,
  lsp.bandwidth === null ? "best effort" : rate(lsp.bandwidth),
  lsp.directions.map((leg) => rate(leg.rate) + (leg.dropped ? ` of ${rate(leg.offered)}` : "")).join(", "),
  arrowed(lsp.directions[0]?.primary?.nodes ?? []) || "none",
  html("button", { type: "button", "data-remove": lsp.name, "aria-label": `Remove ${lsp.name}` }, "Remove"),
];

/**
 * @param {Lsp[]} lsps
 * @param {string | null} picked
 */
export function showLsps(lsps, picked) {
  const words = control("lsp-filter").value.toLowerCase().split(/\s+/);
  const matching = lsps
    .filter((lsp) => {
      const text = [lsp.name, lsp.state, lsp.from, lsp.to, ...lsp.directions[0]?.primary?.links ?? []].join(" ");
      return words.every((word) => text.toLowerCase().includes(word));
    })
    .sort((a, b) => LSP_STATES.indexOf(a.state) - LSP_STATES.indexOf(b.state) || byName.compare(a.name, b.name));
  firstRow = Math.max(0, Math.min(firstRow, PAGE_ROWS * Math.floor((matching.length - 1) / PAGE_ROWS)));
  const page = matching.slice(firstRow, firstRow + PAGE_ROWS);
  const headings = ["Name", "State", "Traffic", "#Reserved", "#Carried", "Primary path", "#"];
  show(byId("lsps"), [page.length > 0
    ? table(headings, page.map(lspRow), page.findIndex((lsp) => lsp.name === picked))
    : hint(lsps.length > 0 ? "No LSP matches the filter." : "There are no LSPs.")]);
  show(byId("lsp-pages"), matching.length <= PAGE_ROWS ? [] : [
    `${firstRow + 1}–${firstRow + page.length} of ${matching.length.toLocaleString("en")}`,
    html("button", { type: "button", "data-turn": -1, disabled: firstRow === 0 }, "Previous"),
    html("button", { type: "button", "data-turn": 1, disabled: firstRow + PAGE_ROWS >= matching.length }, "Next"),
  ]);
}

/**
 * Makes a change and tells how it went.
 * @param {Promise<{warnings?: string[]}>} request
 * @param {string} done
 */
async function announce(request, done) {
  const outcome = byId("lsp-outcome");
  show(outcome, [html("p", { class: "notice" }, "Waiting for the switches…")]);
  try {
    const warnings = (await request).warnings ?? [];
    show(outcome, [
      html("p", { class: "notice good" }, done),
      ...warnings.map((text) => html("p", { class: "notice warn" }, `Warning: ${text}`)),
    ]);
    return true;
  } catch (error) {
    show(outcome, [html("p", { class: "notice bad" }, reason(error))]);
    return false;
  }
}

/**
 * @param {() => void} redraw
 * @param {(added: string | null) => void} changed
 */
export function setUpLsps(redraw, changed) {
  const form = /** @type {HTMLFormElement} */ (byId("lsp-form"));
  const matchBandwidth = () => (control("lsp-bandwidth").disabled = control("lsp-best-effort").checked);
  /** @param {boolean} open */
  const toggle = (open) => {
    form.hidden = !open;
    byId("lsp-open").setAttribute("aria-expanded", String(open));
    matchBandwidth();
    byId(open ? "lsp-name" : "lsp-open").focus();
  };
  byId("lsp-open").addEventListener("click", () => toggle(form.hidden));
  byId("lsp-best-effort").addEventListener("change", matchBandwidth);
  byId("lsp-filter").addEventListener("input", () => {
    firstRow = 0;
    redraw();
  });
  onPick("turn", (step) => {
    firstRow += Number(step) * PAGE_ROWS;
    redraw();
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const entries = [...new FormData(form)].map(([member, value]) => [member, String(value).trim()]);
    const spec = Object.fromEntries(entries.filter(([, value]) => value));
    control("lsp-add").disabled = true;
    const added = await announce(send("POST", "lsps", spec), `Added ${spec.name}.`);
    control("lsp-add").disabled = false;
    if (added) {
      form.reset();
      toggle(false);
      changed(spec.name.normalize());
    }
  });
  onPick("remove", async (name) => {
    if (confirm(`Remove the LSP ${name}? Its traffic will lose its reservation.`)) {
      await announce(send("DELETE", `lsps/${encodeURIComponent(name)}`), `Removed ${name}.`);
      changed(null);
    }
  });
}
