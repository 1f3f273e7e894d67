// An assessment's verdict, its report, and the request that gave them.

import { call, urlOf } from "./api.js";
import { download, el, failure, fill, loading } from "./dom.js";
import { spectrumPlot } from "./spectrum_plot.js";
import { basisOf, damageFigures, verdictPanel } from "./verdict.js";

const LONGEST_SHOWN = 300;

export const resultView = (response) => [
  el("h2", { tabindex: -1 }, "Result"),
  el("p", { class: "subject" }, `${response.id}: ${basisOf(response)}`),
  verdictPanel(response, damageFigures(response)),
  spectrumPlot(response.damage, ""),
];

export function reportView(request, signal) {
  const holder = el("div", {}, loading("Writing the report…"));
  call("ReportService/RenderReport", { requests: [request] }, signal).then(
    ({ html }) => fill(holder,
      el("p", { class: "actions" }, el("button", { onclick: () => download("report.html", "text/html", html) }, "Download report")),
      el("details", {}, el("summary", {}, "Show it here, with every step and plot"), framed(html))),
    (error) => fill(holder, failure(error)));
  return [el("h2", {}, "Report"), holder];
}

function framed(html) {
  const frame = el("iframe", { title: "Calculation report", src: "console/frame.html", sandbox: "allow-scripts" });
  frame.addEventListener("load", () => frame.contentWindow.postMessage(html, "*"), { once: true });
  return frame;
}

/** With each list of numbers on one line. */
const jsonOf = (request, replacer) =>
  JSON.stringify(request, replacer, 2).replace(/\[\n[-+\d.e,\s]*\]/g, (list) => list.replace(/\s+/g, "").replaceAll(",", ", "));

export function requestView(request) {
  let isCut = false;
  const shown = jsonOf(request, (name, value) => {
    const isLong = name.endsWith("_packed") && value.length > LONGEST_SHOWN;
    isCut ||= isLong;
    return isLong ? `${value.slice(0, 40)}…` : value;
  });
  const said = el("span", { role: "status" });
  const copy = () => Promise.resolve().then(() => navigator.clipboard.writeText(jsonOf(request))).then(
    () => fill(said, "Copied."),
    () => fill(said, "The browser does not allow copying. Download it instead."));
  return [
    el("h2", {}, "The request"),
    el("p", {}, "POST it as application/json to ", el("code", {}, urlOf("AssessmentService/Assess")), ".",
      isCut && " The packed samples are cut short here, and whole in the copy and the download."),
    el("p", { class: "actions" },
      el("button", { onclick: copy }, "Copy JSON"),
      el("button", { onclick: () => download("request.json", "application/json", jsonOf(request)) }, "Download JSON"), said),
    el("pre", { id: "request", tabindex: 0 }, shown),
  ];
}
