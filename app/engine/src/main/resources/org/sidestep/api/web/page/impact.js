// What a failure would do, for the live page's preview and for reports.

import { badge, html, table } from "./dom.js";
import { arrowed, counted, listed, percent, rate } from "./format.js";

/**
 * The links with predicted loads in place of any others.
 * @param {(Ends & {protected: boolean})[]} links
 * @param {ArcLoad[]} loads
 * @param {string[]} down
 * @returns {MapLink[]}
 */
export function withLoads(links, loads, down) {
  const byArc = new Map(loads.map((load) => [JSON.stringify([load.link, load.from]), load]));
  /** @type {(id: string, from: string) => Fill} */
  const fill = (id, from) => {
    const found = byArc.get(JSON.stringify([id, from]));
    return { rate: found?.load ?? null, utilization: found?.utilization ?? null };
  };
  return links.map((link) => ({
    ...link,
    down: down.includes(link.id),
    fills: [fill(link.id, link.source), fill(link.id, link.target)],
  }));
}

/** @param {Impact} impact */
export function verdict(impact) {
  if (impact.lostCount + impact.lostLsps.length > 0) {
    return badge("bad", "loses traffic");
  } else if (impact.overloadedCount > 0) {
    return badge("warn", "overloads");
  }
  const unknown = impact.loads.some(({ load, utilization }) => load > 0 && utilization === null);
  return unknown ? badge("plain", "capacity unknown") : badge("good", "fits");
}

/**
 * @param {ArcLoad[]} loads
 * @param {number} most
 */
export function fullest(loads, most) {
  const rows = loads.filter(({ load }) => load > 0)
    .sort((a, b) => (b.utilization ?? -1) - (a.utilization ?? -1) || b.load - a.load)
    .slice(0, most)
    .map((load) => [arrowed([load.from, load.to]), rate(load.load), percent(load.utilization)]);
  return rows.length > 0 ? table(["Fullest", "#Offered", "#Of capacity"], rows) : null;
}

/**
 * @param {Impact} impact
 * @param {number} most rows of a table
 * @returns {Child[]}
 */
export function describeImpact(impact, most) {
  const { rerouted, lostCount, lostLsps, movedLsps } = impact;
  const facts = [
    rerouted > 0 && `${counted(rerouted, "demand")} rerouted, at up to ${impact.maxStretch.toFixed(1)} times the cost.`,
    lostCount > 0 && `${counted(lostCount, "demand")} lost, ${rate(impact.lostRate)} in all.`,
    movedLsps.length > 0 && `LSPs on their backup: ${listed(movedLsps)}.`,
    lostLsps.length > 0 && `LSPs lost: ${listed(lostLsps)}.`,
  ].filter(Boolean);
  const losses = impact.lost.slice(0, most).map((loss) =>
    [arrowed([loss.source, loss.target]), loss.cutOff ? "no way is left" : "no backup", rate(loss.rate)]);
  return [
    html("p", {}, verdict(impact), " ", facts.join(" ") || (impact.failure ? "No known traffic is moved." : "")),
    losses.length > 0 ? table(["Lost", "Why", "#Rate"], losses) : null,
    fullest(impact.loads, most),
  ];
}
