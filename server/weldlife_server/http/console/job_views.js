// A job's answers as a table, as CSV, and as a report.

import { el, facts, table } from "./dom.js";
import { beside, count, number, time } from "./format.js";
import { KINDS, MOST_IN_FULL } from "./job_results.js";
import { stateOf } from "./jobs.js";
import { badge, damageFigures, noticeList, verdictPanel } from "./verdict.js";

const COLUMNS = [["Case", "name"], ["Verdict"], ["Utilisation", "n"], ["Critical notices and errors", "wide"]];
const CSV_COLUMNS = {
  number: (each) => each.number,
  id: (each) => each.id,
  verdict: (each) => KINDS[each.kind].toUpperCase(),
  utilisation: (each) => each.utilisation,
  critical_notices: (each) => each.critical.map(({ code, message }) => `[${code}] ${message}`).join(" "),
  cautions: (each) => each.cautions.join(" "),
  error: (each) => each.error,
  basis: (each) => each.basis,
  damage: (each) => each.damage,
  permissible_life_years: (each) => each.permissible_life_years,
  life_caveat: (each) => each.life_caveat,
  input_sha256: (each) => each.input_sha256,
};
// Where the separator is a semicolon, a spreadsheet starts a cell after each, quoted or not.
const FORMULA = /(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g;
const MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
const NUMBER_OR_DATE = new RegExp(`^(true|false|(?=.*\\d)(?:[\\d\\s.,:/%$€£()+e-]|[ap]m|${MONTH}(?![a-z]))+)$`, "i");
const UNHARMED_NUMBER = /^[1-9]\d{0,10}$/;

const nameOf = (each) => each.id || `Case ${each.number}`;

export const tallyOf = (ranked) =>
  Object.keys(KINDS).map((kind) => [kind, ranked.filter((each) => each.kind === kind).length]).filter(([, cases]) => cases);

export const resultsTable = (summaries) =>
  table("Results", COLUMNS, summaries.map((each) => [
    [nameOf(each), el("small", {}, each.basis)],
    each.error === undefined ? badge(each.verdict, each.critical.length) : el("span", { class: `badge ${each.kind}` }, KINDS[each.kind]),
    beside(each.utilisation),
    each.error ?? (each.critical.length > 0 && noticeList(each.critical)),
  ]));

/** An apostrophe keeps text from being run as a formula, or taken for a number or a date. */
export function csvCell(value) {
  if (typeof value === "number") return String(value);
  if (!value) return "";
  const isMistakable = value.length < 40 && NUMBER_OR_DATE.test(value) && !UNHARMED_NUMBER.test(value);
  const text = value.replace(FORMULA, "$1'");
  return `"${(isMistakable && text === value ? `'${text}` : text).replaceAll('"', '""')}"`;
}

export function csvOf(ranked) {
  const rows = ranked.map((each) => Object.values(CSV_COLUMNS).map((read) => csvCell(read(each))));
  return `\ufeff${[Object.keys(CSV_COLUMNS), ...rows].map((row) => `${row.join(",")}\r\n`).join("")}`;
}

function inFull(summary) {
  const { response } = summary;
  const steps = response.steps.map((step) => [
    [step.name, step.is_default && " (a default)", el("small", {}, step.clause)],
    [step.formula, el("small", {}, step.numbers)],
    `${number(step.value, 5)} ${step.unit}`.trim(),
  ]);
  const panel = el("section", {},
    el("h2", {}, nameOf(summary)),
    el("p", { class: "subject" }, summary.basis),
    verdictPanel(response, damageFigures(response)),
    table("Steps", [["Step"], ["Formula"], ["Value", "n"]], steps),
    el("small", {}, `Weldlife ${response.provenance?.engine_version}. SHA-256 of the input: ${summary.input_sha256}`));
  for (const notes of panel.querySelectorAll("details")) notes.open = true;
  return panel;
}

/** One page with no script and nothing to fetch. */
export async function reportOf(job, ranked) {
  const style = await fetch("console/style.css").then((reply) => reply.text());
  const title = job.request_id || `Job ${job.id}`;
  const body = el("main", {},
    el("h1", {}, title),
    el("p", { class: "subject" }, `The results of a job, worst first, with the calculations of up to ${MOST_IN_FULL}. `
      + "A job does not keep its inputs: each case is identified by their hash."),
    facts([
      ["Job", job.id], ["State", stateOf(job)], ["Finished", time(job.finished_unix_s)], ["Cases", count(job.cases)],
      ...tallyOf(ranked).map(([kind, cases]) => [KINDS[kind], count(cases)]),
    ]),
    resultsTable(ranked),
    ranked.filter((each) => each.response && each.error === undefined).map(inFull));
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">`
    + `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`;
  return `<!doctype html><html lang="en">${head}${el("title", {}, title).outerHTML}<style>${style}</style>${body.outerHTML}</html>`;
}
