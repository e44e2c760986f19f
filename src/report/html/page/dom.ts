export type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number | undefined>;

/** Strings become text nodes. The page never parses markup, so nothing from a scanned project can become any. */
export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function show(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

export function button(attributes: Attributes, onClick: () => void, ...children: Child[]): HTMLButtonElement {
  const element = html("button", { type: "button", ...attributes }, ...children);
  element.addEventListener("click", onClick);
  return element;
}

export function labelled(label: string, control: HTMLElement): HTMLLabelElement {
  return html("label", {}, html("span", {}, label), control);
}

/** A heading and its list, or nothing if the list is empty. */
export function listSection(heading: string, items: Child[]): Child {
  if (items.length === 0) return undefined;
  return html("section", {}, html("h3", {}, heading), html("ul", {}, ...items.map((item) => html("li", {}, item))));
}

/** Shows what stands between pairs of a delimiter as code. */
export function withCode(text: string, delimiter: "'" | "`"): Child[] {
  const parts = text.split(new RegExp(`(?<!\\w)${delimiter}([^${delimiter}]+)${delimiter}`));
  return parts.map((part, index) => (index % 2 === 1 ? html("code", {}, part) : part));
}

function filled<Target extends Element>(element: Target, attributes: Attributes, children: Child[]): Target {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, String(value));
  }
  show(element, ...children);
  return element;
}
