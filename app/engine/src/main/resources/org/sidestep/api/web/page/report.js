// A what-if report: the map in any of the examined states, the worst failures, and the schemes side by side.

import { badge, byId, hint, html, onPick, pickButton, show, table, tile } from "./dom.js";
import { arrowed, counted, labelled, linkName, percent, rate, useLabels } from "./format.js";
import { describeImpact, fullest, verdict, withLoads } from "./impact.js";
import { NetworkMap } from "./map.js";

const LISTED_LOADS = 10;

/** @type {Report} */
const report = JSON.parse(byId("data").textContent ?? "");
const { result, topology, schemes } = report;
const states = [result.normal, ...result.failures];
const reportMap = new NetworkMap(byId("map"), false);

/** @param {string | null} failure as the command line names it */
function failureName(failure) {
  const link = topology.links.find(({ id }) => id === failure);
  const node = topology.nodes.find(({ id }) => `node:${id}` === failure);
  return link ? linkName(link) : node ? `switch ${labelled(node.id)}` : failure ?? "no failure";
}

/**
 * @param {string} caption
 * @param {ArcLoad[]} loads
 * @param {string[]} down
 * @param {Child[]} details
 */
function display(caption, loads, down, details) {
  const links = withLoads(topology.links, loads, down);
  reportMap.show({ nodes: topology.nodes, links, overlays: [], detouring: [], selected: null });
  show(byId("details"), [html("h3", {}, caption), ...details]);
}

/** @param {number} chosen the state on the map, if any */
function showFailures(chosen) {
  const rows = states.map((impact, i) => [
    pickButton("state", String(i), failureName(impact.failure)),
    verdict(impact),
    percent(impact.peakUtilization),
    impact.peak ? arrowed([impact.peak.from, impact.peak.to]) : "",
    String(impact.overloadedCount),
    String(impact.rerouted),
    impact.lostCount > 0 ? rate(impact.lostRate) : "none",
  ]);
  const headings = ["Failure", "Outcome", "#Peak", "At", "#Overloaded", "#Demands rerouted", "#Lost"];
  show(byId("failures"), [
    table(headings, rows, chosen),
    report.examined > result.failures.length
      ? hint(`The worst ${result.failures.length} of ${report.examined}, by loss and by peak.`) : null,
  ]);
}

/** @param {number} chosen the scheme on the map, if any */
function showSchemes(chosen) {
  const rows = schemes.flatMap(({ name, figures }, i) => (figures ? [[
    html("span", {}, pickButton("scheme", String(i), name), " ", i === 0 ? badge("plain", "this report") : null),
    percent(figures.normalPeak),
    percent(figures.worstPeak),
    failureName(figures.worstFailure),
    String(figures.overloading),
    String(figures.losing),
    figures.maxStretch.toFixed(2),
  ]] : []));
  const headings =
    ["Scheme", "#Normal peak", "#Worst peak", "When", "#Failures that overload", "#That lose traffic", "#Most stretch"];
  show(byId("schemes"), [
    table(headings, rows, chosen < 0 ? -1 : schemes.slice(0, chosen).filter((scheme) => scheme.figures).length),
    ...schemes.map(({ name, note }) => (note ? hint(`${name}: ${note}.`) : null)),
  ]);
}

/** @param {number} i */
function showState(i) {
  const impact = states[i];
  display(impact.failure ? `If ${failureName(impact.failure)} fails` : "With no failure", impact.loads, impact.down,
    describeImpact(impact, LISTED_LOADS));
  showFailures(i);
  showSchemes(-1);
}

/** @param {number} i */
function showScheme(i) {
  const loads = schemes[i].figures?.worstLoads ?? [];
  display(`The worst loads under ${schemes[i].name}`, loads, [], [
    hint("Each direction at its fullest, in whichever state that is."),
    fullest(loads, LISTED_LOADS),
  ]);
  showFailures(-1);
  showSchemes(i);
}

function showSummary() {
  const limit = result.maxUtilization ?? 1;
  /** @type {(title: string, peak: number | null) => HTMLElement} */
  const peakTile = (title, peak) => {
    if (peak !== null && peak > limit + 1e-9) {
      return tile(title, percent(peak), "bad", `above ${percent(limit)}`);
    }
    return result.unknownCapacity.length > 0
      ? tile(title, percent(peak), "warn", `${counted(result.unknownCapacity.length, "link")} of unknown capacity`)
      : tile(title, percent(peak), "good", `within ${percent(limit)}`);
  };
  const losing = schemes[0].figures?.losing ?? 0;
  const bridges = topology.links.filter((link) => !link.protected).length;
  const moment = result.moment === "failover" ? "before the controller reacts" : "after re-planning";
  document.title = `What if: ${report.title}`;
  show(byId("title"), [report.title]);
  show(byId("state"), [hint(`${schemes[0].name} · ${result.protect} protection · ${moment}`)]);
  show(byId("problems"), report.warnings.map((text) => html("p", { class: "notice warn" }, text)));
  show(byId("tiles"), [
    tile("Switches", String(topology.nodes.length), "plain", counted(topology.links.length, "link")),
    tile("Traffic", rate(result.traffic), "plain",
      counted(result.demands, "demand") + (result.growth === 1 ? "" : `, grown ${result.growth}×`)),
    peakTile("Normal peak", result.normal.peakUtilization),
    peakTile("Worst peak", result.peakUtilization),
    tile("Failures examined", String(report.examined), losing > 0 ? "bad" : "good", `${losing || "none"} with a loss`),
    tile("Unprotected links", String(bridges), bridges > 0 ? "warn" : "good", bridges > 0 ? "no way round" : "none"),
  ]);
}

for (const [kind, handle] of Object.entries({ state: showState, scheme: showScheme })) {
  onPick(kind, (i) => {
    handle(Number(i));
    byId("map").scrollIntoView({ block: "nearest" });
  });
}
onPick("link", (id) => {
  const i = states.findIndex((impact) => impact.failure === id);
  if (i >= 0) {
    showState(i);
  }
});
useLabels(topology.nodes);
showSummary();
showState(Math.min(1, states.length - 1));
