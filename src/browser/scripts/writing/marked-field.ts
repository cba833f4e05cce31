import { element } from "./page.js";
import type { Checkable, Range } from "./surface.js";

const COPIED_STYLES = ["font", "letter-spacing", "padding", "direction", "unicode-bidi", "tab-size"];

/** A text area cannot hold marks, so they are drawn in a clear copy of its text that lies over it. */
export class MarkedField implements Checkable {
  private readonly copy = element("div", { className: "field-marks", ariaHidden: "true" });

  /** `markup` matches what in the field is not prose. */
  constructor(
    private readonly area: HTMLTextAreaElement,
    private readonly markup?: RegExp,
  ) {
    area.after(this.copy);
    area.addEventListener("input", () => this.markMistakes([]));
    area.addEventListener("scroll", () => this.align());
    new ResizeObserver(() => this.align()).observe(area);
  }

  prose(): ReturnType<Checkable["prose"]> {
    const { value } = this.area;
    return [
      { from: 0, text: this.markup ? value.replace(this.markup, ({ length }) => " ".repeat(length)) : value },
    ];
  }

  focus(): void {
    this.area.focus();
  }

  markMistakes(ranges: Range[]): void {
    const { value } = this.area;
    this.copy.replaceChildren();
    let done = 0;
    for (const { from, to } of ranges) {
      const mark = element("span", { className: "mistake", textContent: value.slice(from, to) });
      mark.dataset.from = String(from);
      this.copy.append(value.slice(done, from), mark);
      done = to;
    }
    if (done > 0) this.copy.append(`${value.slice(done)}\n`);
    this.align();
  }

  /** The mark that a click has hit, and where in the text it begins. */
  markAt({ clientX: x, clientY: y, target }: MouseEvent): { mark: Element; at: number } | undefined {
    if (target !== this.area) return undefined;
    const isHit = ({ left, right, top, bottom }: DOMRect): boolean =>
      left <= x && x <= right && top <= y && y <= bottom;
    const mark = [...this.copy.querySelectorAll("span")].find((each) =>
      [...each.getClientRects()].some(isHit),
    );
    return mark && { mark, at: Number(mark.dataset.from) };
  }

  reveal(): void {
    this.area.scrollIntoView({ block: "center" });
  }

  replace(ranges: Range[], text: string): void {
    for (const { from, to } of [...ranges].reverse()) this.area.setRangeText(text, from, to);
    if (ranges.length > 0) this.area.dispatchEvent(new Event("input", { bubbles: true }));
  }

  private align(): void {
    const { area, copy } = this;
    copy.hidden = !copy.hasChildNodes();
    if (copy.hidden) return;
    const styles = getComputedStyle(area);
    for (const name of COPIED_STYLES) copy.style.setProperty(name, styles.getPropertyValue(name));
    Object.assign(copy.style, {
      left: `${area.offsetLeft + area.clientLeft}px`,
      top: `${area.offsetTop + area.clientTop}px`,
      width: `${area.getBoundingClientRect().width - (area.offsetWidth - area.clientWidth)}px`,
      height: `${area.clientHeight}px`,
    });
    copy.scrollTop = area.scrollTop;
  }
}
