// All jobs, newest first.

import { call } from "./api.js";
import { el, empty, table } from "./dom.js";
import { count, time } from "./format.js";
import { live } from "./live.js";

const PAGE_SIZE = 100;
const STATES = { JOB_STATE_QUEUED: "Queued", JOB_STATE_RUNNING: "Running", JOB_STATE_DONE: "Done", JOB_STATE_CANCELLED: "Cancelled" };
const COLUMNS = [["Job", "name"], ["State"], ["Answered"], ["Failing", "n"], ["Refused", "n"], ["Submitted", "when"]];

export const stateOf = (job) => STATES[job.state] ?? job.state;

export const isFinished = (job) => job.finished_unix_s !== undefined;

export const progressOf = ({ answered_cases, cases }) =>
  el("span", { class: "progress" },
    el("progress", { max: cases, value: answered_cases, "aria-label": "Cases answered" }),
    `${count(answered_cases)} of ${count(cases)}`);

const row = (job) => [
  [el("a", { href: `#/jobs/${encodeURIComponent(job.id)}` }, job.request_id || job.id), job.request_id && el("small", {}, job.id)],
  stateOf(job),
  progressOf(job),
  el("span", { class: Number(job.failing_cases) > 0 && "bad" }, count(job.failing_cases)),
  el("span", { class: Number(job.error_cases) > 0 && "doubts" }, count(job.error_cases)),
  time(job.created_unix_s),
];

export function jobsPage(signal, page_token = "") {
  function draw({ jobs, next_page_token }) {
    if (!jobs.length && !page_token) {
      return empty("You have no jobs.", "Submit one with ", el("code", {}, "weldlife jobs submit"), ", and it appears here.");
    }
    return [
      el("p", { class: "subject" }, "The newest is first. Open a job to see which of its passes are in doubt."),
      table("Jobs", COLUMNS, jobs.map(row)),
      el("p", { class: "actions" },
        page_token && el("a", { href: "#/jobs" }, "Newest jobs"),
        next_page_token && el("a", { href: `#/older-jobs/${encodeURIComponent(next_page_token)}` }, "Older jobs")),
    ];
  }
  const load = () => call("JobService/ListJobs", { page_size: PAGE_SIZE, page_token }, signal);
  return live({ load, draw, pause_ms: ({ jobs }) => (jobs.every(isFinished) ? 4000 : 1000), signal });
}
