// The live page: asks the controller once a second, and shows the answers and the operator's pick.

import { badge, byId, control, html, onPick, show } from "./dom.js";
import { clockTime, labelled, linkName, useLabels } from "./format.js";
import { remember } from "./history.js";
import { withLoads } from "./impact.js";
import { setUpLsps, showLsps } from "./lsps.js";
import { NetworkMap } from "./map.js";
import { pickLink, pickLsp, pickPair } from "./picks.js";
import { get, reason } from "./rest.js";
import { activeDetours, headline, overview, tiles } from "./summary.js";
import { showEvents } from "./timeline.js";

const PERIOD_MS = 1000;

/** A pick's own questions cost the controller more, so they are put less often. */
const PICK_PERIOD_MS = 2000;

const map = new NetworkMap(byId("map"), true);

/** @type {Live | null} */
let live = null;
let answeredAt = 0;

/** @type {{pick: import("./picks.js").Pick | null, lsp: string | null, answer: unknown, failure: string}} */
let picked = { pick: null, lsp: null, answer: null, failure: "" };

/** @param {number} ms */
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * @param {Live} state
 * @returns {Scene}
 */
function sceneOf(state) {
  const away = new Set(state.status.switches.filter((node) => !node.connected).map((node) => node.id));
  const nodes = new Map(state.nodes.map((node) => [node.id, { ...node, absent: away.has(node.id) }]));
  // The links of a switch that has gone are still listed, as failed.
  for (const id of state.links.flatMap((link) => [link.source, link.target])) {
    nodes.set(id, nodes.get(id) ?? { ...map.scene.nodes.find((node) => node.id === id), id, absent: true });
  }
  /** @param {Load | null} load */
  const fill = (load) => ({ rate: load?.carried ?? null, utilization: load?.utilization ?? null });
  return {
    nodes: [...nodes.values()].sort((a, b) => d3.ascending(a.id, b.id)),
    links: state.links.map((link) =>
      ({ ...link, down: link.state === "down", fills: [fill(link.load), fill(link.reverseLoad)] })),
    overlays: [],
    detouring: activeDetours(state).map((detour) => detour.link),
    selected: control("link").value || null,
  };
}

/**
 * @param {string} id of a select element, which keeps its choice
 * @param {string[][]} choices values and texts
 */
function offer(id, choices) {
  const select = control(id);
  const chosen = select.value;
  show(select, [["", "–"], ...choices].map(([value, text]) => html("option", { value }, text)));
  if (select.value !== chosen) {
    select.value = chosen;
  }
}

/** @param {Live} state */
function offerChoices({ links, status }) {
  const order = new Intl.Collator(undefined, { numeric: true });
  const hosts = status.hosts.map((host) => [host.mac, `${labelled(host.node)} · ${host.addresses[0] ?? host.mac}`])
    .sort((a, b) => order.compare(a[1], b[1]));
  offer("link", links.map((link) => [link.id, linkName(link)]).sort((a, b) => order.compare(a[0], b[0])));
  offer("from", hosts);
  offer("to", hosts);
  show(byId("addresses"), status.hosts.flatMap((host) =>
    host.addresses.map((value) => html("option", { value }, `at ${labelled(host.node)}`))));
}

function render() {
  if (!live) {
    return;
  }
  const view = picked.pick?.view(live, picked.answer, picked.failure) ?? { panel: overview(live) };
  const scene = { ...sceneOf(live), overlays: view.overlays ?? [] };
  if (view.preview) {
    const down = [...view.preview.down, ...scene.links.filter((link) => link.down).map((link) => link.id)];
    Object.assign(scene, { links: withLoads(live.links, view.preview.loads, down), detouring: [] });
  }
  map.show(scene);
  show(byId("caption"), view.preview ? [badge("warn", `Preview, not live: ${view.preview.failure} fails`)] : []);
  show(byId("tiles"), tiles(live));
  show(byId("problems"), live.status.problems.map((text) => html("p", { class: "notice warn" }, text)));
  show(byId("details"), view.panel);
  showLsps(live.lsps, picked.lsp);
  showEvents(live.events);
}

/**
 * Makes a pick, and puts its question again and again for as long as it stands.
 * @param {import("./picks.js").Pick | null} pick
 * @param {{link?: string, from?: string, to?: string, lsp?: string}} names what the controls should show
 * @param {unknown} [answer] what is known already
 */
async function choose(pick, { link = "", from = "", to = "", lsp }, answer = null) {
  const mine = { pick, lsp: lsp ?? null, answer, failure: "" };
  picked = mine;
  Object.entries({ link, from, to }).forEach(([id, value]) => (control(id).value = value));
  render();
  while (pick?.ask && picked === mine) {
    const start = Date.now();
    if (!document.hidden) {
      await pick.ask().then(
        (fresh) => Object.assign(mine, { answer: fresh, failure: "" }),
        (error) => Object.assign(mine, { answer: null, failure: reason(error) }));
      render();
    }
    await pause(Math.max(PICK_PERIOD_MS, 4 * (Date.now() - start)));
  }
}

/** @type {(link: string, onMap?: boolean, answer?: unknown) => Promise<void>} */
const chooseLink = (link, onMap = false, answer = null) =>
  choose(link ? pickLink(link, onMap) : null, { link }, answer);

/** @type {(from: string, to: string, without?: string | null, answer?: unknown) => Promise<void>} */
const choosePair = (from, to, without = null, answer = null) =>
  choose(from && to ? pickPair(from, to, without) : null, { from, to }, answer);

/** @param {string} node the first pick is the source, and the second the destination */
function chooseSwitch(node) {
  const mac = live?.status.hosts.find((host) => host.node === node)?.mac;
  /** @param {string} text */
  const saying = (text) => ({ view: () => ({ panel: [html("p", {}, text)] }) });
  if (!mac) {
    choose(saying(`No host is known at ${labelled(node)}. A host is learned when it first sends.`), {});
  } else if (control("from").value && !control("to").value) {
    choosePair(control("from").value, mac);
  } else {
    choose(saying(`From ${labelled(node)}. Now pick the switch at the other end.`), { from: mac });
  }
}

async function refresh() {
  const start = Date.now();
  try {
    const [status, nodes, { links }, { detours }, { lsps }, { events }] = await Promise.all([
      get("status"), get("page/nodes"), get("links"), get("detours"), get("lsps"), get("events", { limit: "1000" }),
    ]);
    if (start < answeredAt) {
      return;
    }
    live = { status, nodes, links, detours, lsps, events };
    answeredAt = start;
  } catch (error) {
    const shown = live ? `What follows is from ${clockTime(answeredAt)}.` : "";
    document.body.classList.add("stale");
    show(byId("state"), [badge("bad", "no answer")]);
    show(byId("outage"), [html("p", { class: "notice bad" }, `Not live: ${reason(error)}. ${shown} Trying again…`)]);
    return;
  }
  document.body.classList.remove("stale");
  show(byId("outage"), []);
  show(byId("state"), headline(live.status));
  useLabels(live.nodes);
  remember(live.links);
  offerChoices(live);
  render();
}

/** With many LSPs or on a slow machine it asks less often, so that both sides are idle most of the time. */
async function follow() {
  const start = Date.now();
  try {
    await (document.hidden ? null : refresh());
  } finally {
    const effort = Math.max(Date.now() - start, live?.lsps.length ?? 0);
    setTimeout(follow, Math.max(PERIOD_MS, Math.min(3 * PERIOD_MS, 2 * effort)));
  }
}

onPick("link", (id) => chooseLink(id));
onPick("preview", (onMap) => chooseLink(control("link").value, onMap === "true", picked.answer));
onPick("node", chooseSwitch);
onPick("without", (link) => choosePair(control("from").value, control("to").value, link, picked.answer));
onPick("lsp", (lsp) => {
  choose(pickLsp(lsp), { lsp });
  byId("map").scrollIntoView({ block: "nearest" });
});
byId("link").addEventListener("change", () => chooseLink(control("link").value));
for (const id of ["from", "to"]) {
  byId(id).addEventListener("change", () => choosePair(control("from").value, control("to").value));
}
byId("clear").addEventListener("click", () => choose(null, {}));
document.addEventListener("keydown", ({ key }) => key === "Escape" && choose(null, {}));
byId("event-filter").addEventListener("input", render);
setUpLsps(render, async (added) => {
  await refresh();
  choose(added ? pickLsp(added) : null, added ? { lsp: added } : {});
});
follow();
