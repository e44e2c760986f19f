/** One tab of the page. */
export interface View {
  /** The first part of the address's fragment, as in `#locks/12`. */
  id: string;
  title: string;
  count: number;
  element: HTMLElement;
  /** Shows one item, or with none the view's first sight. */
  open(item: number | undefined): void;
}

export function addressOf(view: string, item?: number): string {
  return item === undefined ? `#${view}` : `#${view}/${item + 1}`;
}
