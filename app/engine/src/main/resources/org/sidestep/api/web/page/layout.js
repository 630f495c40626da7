// Where the switches go: at their coordinates if they have any, else as far apart as they are in hops.

/** How many springs the layout may use, which bounds its time. */
const SPRINGS = 20000;
const HOP = 60;
const TICKS = 150;

/** @typedef {{x: number, y: number}} Body */

/**
 * The same network always gives the same places, at no particular scale.
 * @param {Place[]} nodes
 * @param {Ends[]} links
 * @returns {Map<string, Point>}
 */
export function layOut(nodes, links) {
  const index = new Map(nodes.map((node, i) => [node.id, i]));
  /** @type {number[][]} */
  const neighbours = nodes.map(() => []);
  const pairs = links.map((link) => [index.get(link.source) ?? 0, index.get(link.target) ?? 0]);
  for (const [a, b] of pairs) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const anchors = nodes.map(({ lon, lat }) => (lon === undefined || lat === undefined ? null : [lon, lat]));
  const located = new Set(anchors.filter(Boolean).map(String)).size;
  const bodies = located > 2 && located > nodes.length / 2 ? onTheGlobe(anchors, pairs) : byHops(neighbours, pairs);
  return new Map(nodes.map((node, i) => [node.id, [bodies[i].x, bodies[i].y]]));
}

/**
 * Switches in one city are pushed apart, and those with no coordinates stay near their neighbours.
 * @param {(number[] | null)[]} anchors
 * @param {number[][]} pairs
 * @returns {Body[]}
 */
function onTheGlobe(anchors, pairs) {
  const points = { type: "MultiPoint", coordinates: anchors.filter(Boolean) };
  const side = 2 * HOP * Math.sqrt(anchors.length);
  const project = d3.geoEquirectangular().rotate([-d3.geoCentroid(points)[0] || 0, 0]).fitSize([side, side], points);
  const homes = anchors.map((anchor) => (anchor ? project(anchor) : [side / 2, side / 2]));
  const bodies = homes.map(([x, y]) => ({ x, y }));
  /** @type {(body: Body, i: number) => number} */
  const pull = (_body, i) => (anchors[i] ? 0.5 : 0);
  const loose = pairs.filter((pair) => pair.some((i) => !anchors[i])).map(([source, target]) => ({ source, target }));
  d3.forceSimulation(bodies).stop()
    .force("x", d3.forceX((/** @type {Body} */ body) => body.x).strength(pull))
    .force("y", d3.forceY((/** @type {Body} */ body) => body.y).strength(pull))
    .force("links", d3.forceLink(loose).distance(HOP / 2))
    .force("room", d3.forceCollide(HOP / 3))
    .tick(TICKS);
  return bodies;
}

/**
 * @param {number[][]} neighbours
 * @param {number[][]} pairs
 * @returns {Body[]}
 */
function byHops(neighbours, pairs) {
  const count = neighbours.length;
  const springs = pairs.map(([source, target]) => ({ source, target, hops: 1 }));
  /** @type {number[][]} */
  const fromPivots = [];
  let nearest = neighbours.map(() => Infinity);
  while (fromPivots.length < Math.min(count, SPRINGS / count)) {
    const source = d3.maxIndex(nearest);
    const distances = hopsFrom(source, neighbours);
    fromPivots.push(distances);
    nearest = nearest.map((least, i) => Math.min(least, distances[i]));
    distances.forEach((hops, target) => springs.push(...(hops > 1 ? [{ source, target, hops }] : [])));
  }
  /** @type {(pivot: number, i: number) => number} */
  const far = (pivot, i) => HOP * (fromPivots[pivot]?.[i] ?? 0);
  const bodies = neighbours.map((_, i) => ({
    x: (far(0, i) - far(1, i)) / 2 + Math.cos(i),
    y: (far(2, i) - far(3, i)) / 2 + Math.sin(i),
  }));
  /** @typedef {{hops: number}} Spring */
  const simulation = d3.forceSimulation(bodies).stop().alphaDecay(3 / TICKS)
    .force("springs", d3.forceLink(springs)
      .distance((/** @type {Spring} */ { hops }) => HOP * hops)
      .strength((/** @type {Spring} */ { hops }) => 1 / hops ** 2))
    .force("room", d3.forceCollide(HOP / 3))
    .tick(TICKS);
  if (count * pairs.length < 5 * SPRINGS) {
    simulation.force("clearance", () => keepOffLinks(bodies, pairs)).tick(TICKS / 2);
  }
  return laidFlat(bodies);
}

/**
 * Parts each link from the switches that it passes too closely, which would look like its ends.
 * @param {Body[]} bodies
 * @param {number[][]} pairs
 */
function keepOffLinks(bodies, pairs) {
  for (const pair of pairs) {
    const [a, b] = [bodies[pair[0]], bodies[pair[1]]];
    const length = Math.hypot(b.x - a.x, b.y - a.y);
    const [dx, dy] = [(b.x - a.x) / length, (b.y - a.y) / length];
    for (const body of bodies) {
      const along = (body.x - a.x) * dx + (body.y - a.y) * dy;
      const aside = (body.y - a.y) * dx - (body.x - a.x) * dy;
      if (body !== a && body !== b && along > 0 && along < length && Math.abs(aside) < HOP / 3) {
        const push = (Math.sign(aside) * HOP / 3 - aside) / 4;
        Object.assign(body, { x: body.x - dy * push, y: body.y + dx * push });
        [a, b].forEach((end) => Object.assign(end, { x: end.x + dy * push / 2, y: end.y - dx * push / 2 }));
      }
    }
  }
}

/**
 * A switch that cannot be reached counts as just beyond the farthest.
 * @param {number} source
 * @param {number[][]} neighbours
 */
function hopsFrom(source, neighbours) {
  const hops = new Map([[source, 0]]);
  for (const [node, distance] of hops) {
    neighbours[node].filter((next) => !hops.has(next)).forEach((next) => hops.set(next, distance + 1));
  }
  const beyond = Math.max(...hops.values()) + 2;
  return neighbours.map((_, i) => hops.get(i) ?? beyond);
}

/**
 * Turns the longest axis to the horizontal, as screens are wide.
 * @param {Body[]} bodies
 */
function laidFlat(bodies) {
  const [x0, y0] = [d3.mean(bodies.map(({ x }) => x)), d3.mean(bodies.map(({ y }) => y))];
  const angle = Math.atan2(
    d3.sum(bodies.map(({ x, y }) => 2 * (x - x0) * (y - y0))),
    d3.sum(bodies.map(({ x, y }) => (x - x0) ** 2 - (y - y0) ** 2))) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return bodies.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}
