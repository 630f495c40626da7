// Figures as people read them. What is not known says so.

const UNITS = ["b/s", "kb/s", "Mb/s", "Gb/s", "Tb/s"];

/** @param {number | null} bits a second */
export function rate(bits) {
  if (bits === null) {
    return "unknown";
  }
  const rounded = Number(bits.toPrecision(3));
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log10(Math.max(1, rounded)) / 3));
  return `${Number((rounded / 1000 ** power).toPrecision(3))}\u00a0${UNITS[power]}`;
}

/** @param {number | null} share with 1 for all */
export const percent = (share) => (share === null ? "unknown" : `${Math.round(100 * share)}%`);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @type {Map<string, string>} */
let labels = new Map();

/**
 * From now on, text calls these switches what the map calls them. A label that is shared gets the id too.
 * @param {Place[]} nodes
 */
export function useLabels(nodes) {
  const bearers = d3.group(nodes, (/** @type {Place} */ node) => node.label ?? node.id);
  labels = new Map(nodes.map(({ id, label = id }) =>
    [id, label !== id && bearers.get(label).length > 1 ? `${label} (${id})` : label]));
}

/** @param {string} id */
export const labelled = (id) => labels.get(id) ?? id;

/** @param {string[]} ids of switches, isolated so that a right-to-left name cannot reorder the others */
export const arrowed = (ids) => ids.map((id) => `\u2068${labelled(id)}\u2069`).join(" → ");

/** @param {Ends} link its id, and its ends too if they go by other names */
export const linkName = ({ id, source, target }) =>
  ([source, target].every((end) => labelled(end) === end) ? id : `${id} (${labelled(source)} – ${labelled(target)})`);

/** @param {string | number} time */
export const clockTime = (time) => new Date(time).toLocaleTimeString([], { hourCycle: "h23" });

/** @type {(names: string[], most?: number) => string} */
export const listed = (names, most = 8) =>
  names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
