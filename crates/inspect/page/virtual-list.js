// A list that has elements only for the rows in view.
import { element } from "./dom.js";

/** Browsers cannot scroll much further, so a taller list scrolls in proportion. */
const TALLEST = 8_000_000;

export class VirtualList {
  #count = 0;
  /** @type {(index: number) => HTMLElement} */
  #draw = () => element("div", "");
  #rows = element("div", "rows");
  #extent = element("div", "extent", this.#rows);

  /** A list of up to `wrapsUpTo` rows is drawn whole, so that its long rows can wrap.
   * @param {HTMLElement} box @param {number} rowHeight */
  constructor(box, rowHeight, wrapsUpTo = 0) {
    this.box = box;
    this.rowHeight = rowHeight;
    this.wrapsUpTo = wrapsUpTo;
    box.style.setProperty("--row", `${rowHeight}px`);
    box.append(this.#extent);
    box.addEventListener("scroll", () => this.#wraps || this.#paint());
    new ResizeObserver(() => this.#wraps || this.#paint()).observe(box);
  }

  get #wraps() {
    return this.#count <= this.wrapsUpTo;
  }

  /** How many pixels of rows pass for each one scrolled. */
  get #gearing() {
    const [total, view] = [this.#count * this.rowHeight, this.box.clientHeight];
    return total > TALLEST ? (total - view) / (TALLEST - view) : 1;
  }

  /** `reveal` is a row to bring into view.
   * @param {number} count @param {(index: number) => HTMLElement} draw @param {Maybe<number>} reveal */
  show(count, draw, reveal = null) {
    this.#count = count;
    this.#draw = draw;
    this.box.classList.toggle("wraps", this.#wraps);
    this.#extent.style.height = this.#wraps ? "" : `${Math.min(TALLEST, count * this.rowHeight)}px`;
    if (reveal !== null) {
      const [top, view] = [reveal * this.rowHeight, this.box.clientHeight];
      const offset = top - this.box.scrollTop * this.#gearing;
      if (offset < 0 || offset > view - this.rowHeight) this.box.scrollTop = (top - view * 0.6) / this.#gearing;
    }
    this.#paint();
  }

  #paint() {
    const { scrollTop, clientHeight } = this.box;
    const top = this.#wraps ? 0 : scrollTop * this.#gearing;
    const first = Math.max(0, Math.floor(top / this.rowHeight));
    const end = this.#wraps ? this.#count : Math.min(this.#count, first + Math.ceil(clientHeight / this.rowHeight) + 1);
    const rows = [];
    for (let index = first; index < end; index++) rows.push(this.#draw(index));
    this.#rows.style.top = `${scrollTop - top + first * this.rowHeight}px`;
    this.#rows.replaceChildren(...rows);
  }
}
