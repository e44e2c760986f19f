import { formatNumber } from "../../words.js";
import type { PageData } from "../data.js";
import { html, show } from "./dom.js";
import { findingsView } from "./findings-view.js";
import { locksView } from "./locks-view.js";
import { noticesView } from "./notices-view.js";
import "./style.css";
import { addressOf } from "./view.js";

const data = JSON.parse(document.getElementById("data")!.textContent!) as PageData;
const views = [findingsView(data), locksView(data), noticesView(data)];
const tabs = views.map(({ id, title, count }) =>
  html("a", { href: addressOf(id) }, `${title} `, html("span", { class: "count" }, formatNumber(count))),
);
const main = html("main");

/** The address holds the selection, so that a finding can be linked to and the back button works. */
function followAddress(): void {
  const [id, number] = location.hash.slice(1).split("/");
  const view = views.find((each) => each.id === id) ?? views[0];
  tabs.forEach((tab, index) => tab.setAttribute("aria-current", views[index] === view ? "page" : "false"));
  if (!main.contains(view.element)) show(main, view.element);
  view.open(number ? Number(number) - 1 : undefined);
}

document.title = `${data.project} · lockscope`;
const header = html(
  "header",
  {},
  html("h1", {}, "lockscope ", html("span", {}, data.project)),
  html("nav", { "aria-label": "Views" }, ...tabs),
  html("p", {}, data.facts.join(" ")),
);
document.body.append(header, main);
addEventListener("hashchange", followAddress);
followAddress();
