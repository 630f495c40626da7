// The map of the live page and of reports: a scene that can be zoomed, moved and rearranged.

import { html, show, svg } from "./dom.js";
import { drawScene } from "./drawing.js";
import { layOut } from "./layout.js";
import { legend } from "./symbols.js";

const MARGIN = 44;
const ZOOM_STEP = 1.5;

/** How much more one axis may be stretched than the other, to fill the frame. */
const STRETCH = 1.6;

/** @type {Record<string, Point>} */
const ARROW_KEYS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

export class NetworkMap {
  /**
   * @param {HTMLElement} frame
   * @param {boolean} live
   */
  constructor(frame, live) {
    this.canvas = svg("svg", {
      class: "canvas",
      tabindex: 0,
      role: "img",
      "aria-label": "Map of the network. Arrow keys move it, plus and minus zoom, and 0 fits it.",
    });
    /** @type {Scene} */
    this.scene = { nodes: [], links: [], overlays: [], detouring: [], selected: null };
    /** @type {Map<string, Point>} */
    this.places = new Map();
    this.wiring = "";
    this.scales = [d3.scaleLinear(), d3.scaleLinear()];
    this.waiting = false;
    this.zoom = d3.zoom().scaleExtent([0.5, 40]).clickDistance(4).on("zoom", () => this.drawSoon())
      // Until the map has the focus, the wheel scrolls the page.
      .filter((/** @type {MouseEvent} */ { type, button, ctrlKey }) =>
        (type === "wheel" ? ctrlKey || document.activeElement === this.canvas : !button));
    this.selection = d3.select(this.canvas).call(this.dragging()).call(this.zoom);

    const buttons = [["+", "+", "Zoom in"], ["-", "−", "Zoom out"], ["0", "Fit", "Fit the map"]];
    frame.append(this.canvas, legend(live), html("div", { class: "zoom" }, ...buttons.map(([key, text, label]) => {
      const button = html("button", { type: "button", "aria-label": label }, text);
      button.addEventListener("click", () => this.press(key));
      return button;
    })));
    this.canvas.addEventListener("pointerdown", () => this.canvas.focus({ preventScroll: true }));
    this.canvas.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.press(event.key)) {
        event.preventDefault();
      }
    });
    new ResizeObserver(() => this.fit()).observe(frame);
  }

  /**
   * Switches keep their places for as long as the wiring is the same, whichever links work.
   * @param {Scene} scene
   */
  show(scene) {
    const wiring = JSON.stringify([
      scene.nodes.map((node) => [node.id, node.lon, node.lat]),
      scene.links.map((link) => [link.source, link.target]),
    ]);
    this.scene = scene;
    if (wiring !== this.wiring) {
      this.wiring = wiring;
      this.places = layOut(scene.nodes, scene.links);
      this.fit();
    }
    this.draw();
  }

  fit() {
    const { width, height } = this.canvas.getBoundingClientRect();
    const ranges = [0, 1].map((axis) => d3.extent([...this.places.values()].map((place) => place[axis])));
    const factors = [width, height].map((side, axis) =>
      Math.max(1, side - 2 * MARGIN) / (ranges[axis][1] - ranges[axis][0] || 1));
    this.scales = [width, height].map((side, axis) => {
      const centre = d3.mean(ranges[axis]);
      const factor = Math.min(factors[axis], STRETCH * factors[1 - axis]);
      return d3.scaleLinear([centre, centre + 1], [side / 2, side / 2 + factor]);
    });
    this.drawSoon();
  }

  /**
   * @param {string} id
   * @returns {Point} not a number for a switch that is not on the map
   */
  locate(id) {
    const place = this.places.get(id);
    return place
      ? d3.zoomTransform(this.canvas).apply(place.map((value, axis) => this.scales[axis](value)))
      : [NaN, NaN];
  }

  draw() {
    show(this.canvas, drawScene(this.scene, (id) => this.locate(id)));
  }

  drawSoon() {
    if (!this.waiting) {
      this.waiting = true;
      requestAnimationFrame(() => {
        this.waiting = false;
        this.draw();
      });
    }
  }

  /**
   * @param {string} key
   * @returns {boolean} whether the key means anything
   */
  press(key) {
    if (key in ARROW_KEYS) {
      const { k } = d3.zoomTransform(this.canvas);
      this.zoom.translateBy(this.selection, ARROW_KEYS[key][0] / k, ARROW_KEYS[key][1] / k);
    } else if (["+", "=", "-"].includes(key)) {
      this.zoom.scaleBy(this.selection, key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    } else if (key === "0") {
      this.zoom.transform(this.selection, d3.zoomIdentity);
    } else {
      return false;
    }
    return true;
  }

  dragging() {
    /** @typedef {{sourceEvent: {target: Element}, subject: {id: string}, x: number, y: number}} DragEvent */
    return d3.drag().container(this.canvas).clickDistance(4)
      .subject((/** @type {DragEvent} */ { sourceEvent }) => {
        const id = sourceEvent.target.closest("[data-node]")?.getAttribute("data-node");
        return id ? { id, x: this.locate(id)[0], y: this.locate(id)[1] } : null;
      })
      .on("drag", (/** @type {DragEvent} */ { subject, x, y }) => {
        const [across, down] = d3.zoomTransform(this.canvas).invert([x, y]);
        this.places.set(subject.id, [this.scales[0].invert(across), this.scales[1].invert(down)]);
        this.drawSoon();
      });
  }
}
