import type { PageData } from "../data.js";
import { html, listSection } from "./dom.js";
import type { View } from "./view.js";

export function noticesView({ notices }: PageData): View {
  const element = html(
    "article",
    { class: "detail", tabindex: 0, "aria-label": "Notices" },
    html("h2", {}, "What the scan skipped or could not read"),
    notices.length === 0 && html("p", {}, "Nothing."),
    ...notices.map(({ heading, items }) => listSection(heading, items)),
  );
  const count = notices.reduce((sum, group) => sum + group.count, 0);
  return { id: "notices", title: "Notices", count, element, open: () => element.scrollTo(0, 0) };
}
