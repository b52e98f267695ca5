import { plain } from "../../story/words.ts";
import { DATA_ID } from "../data.ts";

export type Child = Node | string | undefined;

/** Strings become text nodes, so nothing that a program says is ever read as markup. */
export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  classes: string,
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (classes !== "") element.className = classes;
  for (const child of children)
    if (child !== undefined) element.append(typeof child === "string" ? plain(child) : child);
  return element;
}

export function svg(tag: string, classes: string, attributes: Readonly<Record<string, string | number>>): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries({ class: classes, ...attributes })) element.setAttribute(name, `${value}`);
  return element;
}

export function button(classes: string, text: string, act: () => void, label?: string): HTMLButtonElement {
  const element = html("button", classes, text);
  if (label !== undefined) Object.assign(element, { title: label, ariaLabel: label });
  element.addEventListener("click", act);
  return element;
}

/** A titled section whose body can take the focus, so that keys scroll it. */
export function pane(classes: string, title: HTMLElement, body: HTMLElement): HTMLElement {
  body.tabIndex = 0;
  return html("section", `pane ${classes}`, title, body);
}

/** The JSON that `pageHtml` put in the page. */
export function pageData<Data>(): Data {
  return JSON.parse(document.getElementById(DATA_ID)?.textContent ?? "");
}

export function addStyle(text: string): void {
  document.head.appendChild(html("style", "")).textContent = text;
}

/** Sets lengths, given in pixels. */
export function placed<Element extends HTMLElement>(element: Element, box: Readonly<Record<string, number>>): Element {
  for (const [name, pixels] of Object.entries(box)) element.style.setProperty(name, `${pixels}px`);
  return element;
}

/** Hues that stay clear of the red and amber of errors and faults. */
const HUES = [255, 310, 160, 215, 340, 130, 285, 190];

/** Gives the element the colour of the lane with this index. */
export function tinted<Tinted extends HTMLElement | SVGElement>(element: Tinted, lane: number): Tinted {
  element.classList.add("tinted");
  element.style.setProperty("--hue", String(HUES[Math.max(lane, 0) % HUES.length]));
  return element;
}

/** Scrolls only `pane`, and only if the child is not well inside it. `covered` is the height of a sticky heading. */
export function reveal(pane: HTMLElement, child: HTMLElement, margin: number, covered = 0): void {
  const { top, bottom } = pane.getBoundingClientRect();
  const inner = child.getBoundingClientRect();
  if (inner.top >= top + covered + margin && inner.bottom <= bottom - margin) return;
  pane.scrollTop += inner.top - top - covered - Math.max(0, (bottom - top - covered - inner.height) / 2);
}
