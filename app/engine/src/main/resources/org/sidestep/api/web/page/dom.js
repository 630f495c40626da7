// Building the page from values. A string only ever becomes text.

/** @typedef {Record<string, string | number | boolean | null>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes those that are null or false are left out
 * @param {Child[]} children
 */
function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== false) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  for (const child of children) {
    element.append(...(child === null ? [] : [child]));
  }
  return element;
}

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => HTMLElement} */
export const html = (tag, attributes = {}, ...children) => furnish(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes?: Attributes, ...children: Child[]) => SVGElement} */
export const svg = (tag, attributes = {}, ...children) =>
  furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id of a form control */
export const control = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * Gives an element these children by changing those that it has, so that focus, scrolling and
 * selected text outlast each refresh. Listeners therefore belong on an ancestor: see `onPick`.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function show(parent, children) {
  const wanted = children.flatMap((child) => {
    return child === null ? [] : [typeof child === "string" ? new Text(child) : child];
  });
  const present = [...parent.childNodes];
  wanted.forEach((node, i) => (present[i] ? morph(present[i], node) : parent.append(node)));
  present.slice(wanted.length).forEach((node) => node.remove());
}

/**
 * @param {ChildNode} present
 * @param {Node} wanted
 */
function morph(present, wanted) {
  if (present.isEqualNode(wanted)) {
    return;
  }
  if (present instanceof Element && wanted instanceof Element && present.tagName === wanted.tagName) {
    present.getAttributeNames().filter((name) => !wanted.hasAttribute(name))
      .forEach((name) => present.removeAttribute(name));
    for (const { name, value } of wanted.attributes) {
      if (present.getAttribute(name) !== value) {
        present.setAttribute(name, value);
      }
    }
    show(present, [...wanted.childNodes]);
  } else {
    present.replaceWith(wanted);
  }
}

/**
 * Handles clicks on every element, present or future, that has the attribute data-KIND.
 * @param {string} kind
 * @param {(value: string) => void} handle
 */
export function onPick(kind, handle) {
  document.addEventListener("click", ({ target }) => {
    const picked = target instanceof Element && target.closest(`[data-${kind}]`);
    if (picked) {
      handle(picked.getAttribute(`data-${kind}`) ?? "");
    }
  });
}

/** @type {(kind: string, value: string, text?: string) => HTMLElement} */
export const pickButton = (kind, value, text = value) =>
  html("button", { type: "button", class: "name", [`data-${kind}`]: value }, text);

/**
 * @param {string[]} headings one that begins with # is of numbers
 * @param {Child[][]} rows
 * @param {number} [chosen] the row to mark
 */
export function table(headings, rows, chosen) {
  /** @param {number} column */
  const align = (column) => (headings[column].startsWith("#") ? "number" : null);
  const head = headings.map((text, i) => html("th", { scope: "col", class: align(i) }, text.replace(/^#/, "")));
  const body = rows.map((cells, row) =>
    html("tr", { "aria-current": row === chosen && "true" },
      ...cells.map((cell, i) => html("td", { class: align(i) }, cell))));
  return html("table", {}, html("thead", {}, html("tr", {}, ...head)), html("tbody", {}, ...body));
}

/** @typedef {"good" | "warn" | "bad" | "plain"} Tone each has a sign as well as a colour */

/** @type {(tone: Tone, text: string) => HTMLElement} */
export const badge = (tone, text) => html("span", { class: `badge ${tone}` }, text);

/** @type {(title: string, figure: string, tone: Tone, remark: string) => HTMLElement} */
export const tile = (title, figure, tone, remark) =>
  html("div", { class: "tile" }, html("h2", {}, title), html("strong", {}, figure), badge(tone, remark));

/** @param {string} text */
export const hint = (text) => html("p", { class: "hint" }, text);
