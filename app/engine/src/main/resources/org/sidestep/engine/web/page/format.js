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

/** @param {string[]} names isolated, so that one in a right-to-left script cannot reorder the others */
export const arrowed = (names) => names.map((name) => `\u2068${name}\u2069`).join(" → ");

/** @param {string | number} time */
export const clockTime = (time) => new Date(time).toLocaleTimeString([], { hourCycle: "h23" });

/** @type {(names: string[], most?: number) => string} */
export const listed = (names, most = 8) =>
  names.slice(0, most).join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
