// Shows the page that the address names.

import { assessPage } from "./assess.js";
import { el, empty, fill, visible } from "./dom.js";
import { jobPage } from "./job.js";
import { jobsPage } from "./jobs.js";
import { monitorPage } from "./monitor.js";
import { monitorsPage } from "./monitors.js";

const main = document.querySelector("main");
const nowhere = () => empty("There is no such page.", "Choose one above.");
let leaving = new AbortController();

/** Return the tab, the title, the page and its argument. */
function route(hash) {
  const [, section = "monitors", encoded] = /^#\/([^/]+)(?:\/(.+))?$/.exec(hash) ?? [];
  let name;
  try {
    name = encoded && decodeURIComponent(encoded);
  } catch {
    return ["", "Not found", nowhere];
  }
  if (section === "monitors") return name ? [section, name, monitorPage, name] : [section, "Monitors", monitorsPage];
  if (section === "jobs") return name ? [section, "Job", jobPage, name] : [section, "Jobs", jobsPage];
  if (section === "older-jobs") return ["jobs", "Older jobs", jobsPage, name];
  return section === "assess" ? [section, "Assess a detail", assessPage] : ["", "Not found", nowhere];
}

function show() {
  leaving.abort();
  leaving = new AbortController();
  const [tab, title, page, argument] = route(location.hash);
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#/${tab}` ? "page" : null;
  document.title = `${visible(title)} – Weldlife`;
  fill(main, el("h1", { tabindex: -1 }, title), page(leaving.signal, argument));
}

addEventListener("hashchange", () => {
  show();
  scrollTo(0, 0);
  main.querySelector("h1").focus({ preventScroll: true });
});
show();
