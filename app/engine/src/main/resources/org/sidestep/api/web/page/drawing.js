// A scene as SVG, in pixels, so that strokes and names keep their size at any zoom.

import { svg } from "./dom.js";
import { arrowed, percent, rate } from "./format.js";
import { levelClass, mark } from "./symbols.js";

const PARALLEL_GAP = 26;
const LANES = { primary: 6, backup: 12, detour: 18, partial: 18 };
const LETTER_WIDTH = 6.6;
const LONGEST_NAME = 22;

/** @typedef {(id: string) => Point} Locator */

/** @type {(a: Point, b: Point) => number} */
const span = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);

/**
 * The point so many pixels along the way from a to b, and so many to the right of it.
 * @type {(a: Point, b: Point, along: number, aside?: number) => Point}
 */
function toward(a, b, along, aside = 0) {
  const [dx, dy] = [(b[0] - a[0]) / (span(a, b) || 1), (b[1] - a[1]) / (span(a, b) || 1)];
  return [a[0] + dx * along - dy * aside, a[1] + dy * along + dx * aside];
}

/** @param {Point[]} points */
const through = (points) => `M${points.map((point) => point.map((value) => value.toFixed(1))).join("L")}`;

/** @type {(from: Point, tip: Point, size: number) => string} */
const arrowhead = (from, tip, size) =>
  `${through([tip, toward(tip, from, size, 0.6 * size), toward(tip, from, size, -0.6 * size)])}z`;

/**
 * Each link's middle. Parallel links bend apart there.
 * @param {MapLink[]} links
 * @param {Locator} at
 */
function middles(links, at) {
  /** @type {Map<string, Point>} */
  const found = new Map();
  /** @type {Map<string, MapLink[]>} */
  const bundles = d3.group(links, (/** @type {Ends} */ link) => JSON.stringify([link.source, link.target].sort()));
  for (const bundle of bundles.values()) {
    const [a, b] = [at(bundle[0].source), at(bundle[0].target)];
    bundle.forEach(({ id }, i) => {
      found.set(id, toward(a, b, span(a, b) / 2, PARALLEL_GAP * (i - (bundle.length - 1) / 2)));
    });
  }
  return found;
}

/** @param {Scene} scene */
const marked = (scene) =>
  scene.links.filter((link) => link.down || !link.protected || scene.detouring.includes(link.id));

/**
 * The squares of a fine grid that a box touches.
 * @type {(centre: number[], halfWidth: number, halfHeight: number) => string[]}
 */
const cellsUnder = ([x, y], across, down) => d3.cross(
  d3.range(Math.floor((x - across) / 4), (x + across) / 4),
  d3.range(Math.floor((y - down) / 4), (y + down) / 4)).map(String);

/**
 * How far a switch typically is from the nearest other.
 * @param {Point[]} points
 * @returns {number}
 */
function spacing(points) {
  const sample = points.filter((_, i) => i % Math.ceil(points.length / 50) === 0);
  return d3.median(sample.map((a) => d3.min(points.filter((b) => b !== a).map((b) => span(a, b))))) ?? Infinity;
}

/**
 * @param {Scene} scene
 * @param {Locator} at
 * @returns {SVGElement[]}
 */
export function drawScene(scene, at) {
  const middle = middles(scene.links, at);
  /** @type {Locator} */
  const mid = (id) => middle.get(id) ?? [0, 0];
  const room = spacing(scene.nodes.map((node) => at(node.id)));
  const dense = room < 45;
  const named = room > 60 && scene.nodes.every((node) => (node.label ?? node.id).length <= 3);
  const radius = named ? 15 : Math.max(3, Math.min(7, room / 7));
  const onPath = new Set(scene.overlays.flatMap((way) => way.links));
  const links = scene.links.map((link) => {
    const faded = onPath.size > 0 && !onPath.has(link.id);
    const selected = link.id === scene.selected;
    return drawLink(link, [at(link.source), at(link.target)], mid(link.id), { dense, faded, selected });
  });
  const marks = marked(scene).map((link) => {
    const kind = link.down ? "down" : link.protected ? "detouring" : "unprotected";
    const size = dense && kind === "unprotected" ? 0.7 : 1;
    return svg("g", { "data-link": link.id, transform: `translate(${mid(link.id)})scale(${size})` }, mark(kind));
  });
  return [
    svg("g", { class: dense ? "dense" : null }, ...links),
    svg("g", { class: "ways" }, ...scene.overlays.map((way) => drawWay(way, at, middle, radius, dense ? 0.6 : 1))),
    svg("g", {}, ...scene.nodes.map((node) => drawNode(node, at(node.id), radius, named))),
    svg("g", { class: "labels" }, ...drawLabels(scene, at, mid, named ? null : radius)),
    svg("g", {}, ...marks),
  ];
}

/**
 * Each half shows the traffic that leaves its own end.
 * @param {MapLink} link
 * @param {[Point, Point]} ends
 * @param {Point} middle
 * @param {{dense: boolean, faded: boolean, selected: boolean}} manner
 */
function drawLink(link, ends, middle, { dense, faded, selected }) {
  const halves = link.fills.flatMap(({ utilization }, i) => {
    const look = link.down ? "cut" : levelClass(utilization);
    const pointed = !link.down && (utilization ?? 0) >= (dense ? 0.5 : 0.05);
    const head = pointed ? Math.min(12, span(ends[i], middle) / 2) : 0;
    const tip = toward(middle, ends[i], head ? 1 : 0);
    return [
      svg("path", { class: `half ${look}`, d: through([ends[i], toward(middle, ends[i], head)]) }),
      svg("path", { class: `head ${look}`, d: head ? arrowhead(ends[i], tip, head) : "" }),
    ];
  });
  const names = [link.source, link.target];
  const lines = link.down ? ["failed"] : link.fills.map((fill, i) =>
    `${arrowed([names[i], names[1 - i]])}: ${rate(fill.rate)}, utilisation ${percent(fill.utilization)}`);
  const classes = ["link", link.down && "down", faded && "faded", selected && "selected"].filter(Boolean);
  return svg("g", { class: classes.join(" "), "data-link": link.id },
    svg("title", {}, [link.id, ...lines].join("\n")),
    svg("path", { class: "reach", d: through([ends[0], middle, ends[1]]) }),
    ...halves);
}

/**
 * A path keeps to the right of its links, so one that turns back shows both ways.
 * @param {Overlay} way
 * @param {Locator} at
 * @param {Map<string, Point>} middle
 * @param {number} radius of a switch
 * @param {number} scale of the distance from the links
 */
function drawWay(way, at, middle, radius, scale) {
  const lane = LANES[way.role] * scale + 2;
  const hops = way.links.flatMap((id, i) => {
    const [a, m, b] = [at(way.nodes[i]), middle.get(id), at(way.nodes[i + 1])];
    if (!m || [...a, ...b].some(Number.isNaN)) {
      return [];
    }
    const inset = Math.min(radius + lane / 2, span(a, b) / 4);
    return [[toward(a, m, inset, lane), toward(m, toward(a, b, 1e6), 0, lane), toward(b, m, inset, -lane)]];
  });
  return svg("g", { class: `way ${way.role}` },
    svg("path", { class: `stroke ${way.role}`, d: hops.map(through).join("") }),
    svg("path", { class: "tips", d: hops.map(([, m, b]) => arrowhead(m, toward(b, m, -3), 9 * scale)).join("") }));
}

/**
 * @param {Scene["nodes"][0]} node
 * @param {Point} at
 * @param {number} radius
 * @param {boolean} named whether its name goes inside
 */
function drawNode(node, at, radius, named) {
  const names = [...new Set([node.id, node.label ?? node.id]), ...(node.absent ? ["not connected"] : [])];
  return svg("g", { class: node.absent ? "node absent" : "node", "data-node": node.id, transform: `translate(${at})` },
    svg("title", {}, names.join("\n")),
    svg("circle", { r: radius }),
    named ? svg("text", {}, node.label ?? node.id) : null);
}

/**
 * As many figures and names as fit, the most telling first.
 * @param {Scene} scene
 * @param {Locator} at
 * @param {Locator} mid
 * @param {number | null} radius of a switch, or null if switches bear their names
 */
function drawLabels(scene, at, mid, radius) {
  const onPath = new Set(scene.overlays.flatMap((way) => way.links));
  const passed = new Set(scene.overlays.flatMap((way) => way.nodes));
  const figures = scene.links.filter((link) => !link.down).flatMap((link) => link.fills.flatMap((fill, i) => {
    const [end, middle, rank] = [at(i ? link.target : link.source), mid(link.id), fill.utilization ?? 0];
    const point = toward(end, middle, 0.58 * span(end, middle));
    const fits = span(end, middle) > (rank < 0.8 ? 50 : 22);
    return fits && rank >= 0.05 && (onPath.size === 0 || onPath.has(link.id))
      ? [{ text: percent(rank), point, rank, look: "figure" }] : [];
  }));
  const names = radius === null ? [] : scene.nodes.map(({ id, label }) => {
    const letters = [...(label ?? id)];
    // Datapath ids differ at the end.
    const short = id.startsWith("of:") && !label ? id.replace(/^of:0+(?=.)/, "of:…") : letters.join("");
    const text = letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME).join("")}…` : short;
    return { text, point: [at(id)[0], at(id)[1] - radius - 8], rank: passed.has(id) ? 99 : 0.79, look: "name" };
  });
  const crowded = scene.nodes.length > 60;
  const taken = new Set(marked(scene).flatMap((link) => cellsUnder(mid(link.id), 6, 6)));
  return [...figures, ...names].sort((a, b) => b.rank - a.rank).flatMap(({ text, point: [x, y], look }) => {
    const gap = crowded && look === "name" ? 10 : 0;
    const cells = cellsUnder([x, y], LETTER_WIDTH * text.length / 2 + gap, 5 + gap);
    if (cells.some((cell) => taken.has(cell))) {
      return [];
    }
    cells.forEach((cell) => taken.add(cell));
    const width = LETTER_WIDTH * text.length + 11;
    return [svg("g", { transform: `translate(${x.toFixed(1)},${y.toFixed(1)})` },
      look === "figure" ? svg("rect", { x: -width / 2, y: -7.5, width, height: 15, rx: 7.5 }) : null,
      svg("text", { class: look }, text))];
  });
}
