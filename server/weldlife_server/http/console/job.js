// One job: its progress, and its results worst first.

import { call } from "./api.js";
import { download, el, failure, fill, loading } from "./dom.js";
import { count, time } from "./format.js";
import { JobResults, KINDS } from "./job_results.js";
import { csvOf, reportOf, resultsTable, tallyOf } from "./job_views.js";
import { isFinished, progressOf, stateOf } from "./jobs.js";
import { inParts, live } from "./live.js";

export function jobPage(signal, id) {
  const results = new JobResults(id);
  const problem = el("div");
  const view = {};

  const button = (words, isEnabled, act) => {
    async function onclick() {
      fill(problem);
      try {
        await act();
      } catch (error) {
        fill(problem, failure(error));
      }
    }
    return el("button", { disabled: !isEnabled, onclick }, words);
  };

  const cancel = () =>
    confirm("Cancel this job? It keeps the answers that it has, and cannot go on.") && call("JobService/CancelJob", { id }, signal);

  function draw({ job, gathered }) {
    const { ranked, isComplete } = results;
    const canDownload = isComplete && isFinished(job);
    const tally = tallyOf(ranked).map(([kind, cases]) =>
      el("div", { class: `tally ${kind}` }, el("span", {}, KINDS[kind]), el("b", {}, count(cases))));
    return [
      el("p", { class: "subject" }, el("b", {}, job.request_id), el("small", {}, `${job.id}. Submitted ${time(job.created_unix_s)}`,
        isFinished(job) && `, finished ${time(job.finished_unix_s)}`, ".")),
      el("div", { class: "actions" },
        el("b", { id: "job-state" }, stateOf(job)), progressOf(job),
        !isFinished(job) && button("Cancel", true, cancel),
        button("Download CSV", canDownload, () => download(`job-${job.id}.csv`, "text/csv", csvOf(ranked))),
        button("Download report", canDownload, async () => download(`job-${job.id}.html`, "text/html", await reportOf(job, ranked)))),
      problem,
      !isComplete && gathered > 0 && el("p", { class: "cautions" },
        `These are only the first ${count(gathered)} of ${count(job.cases)} cases, and the worst may be yet to come. `,
        `Failing so far, of all that are answered: ${count(job.failing_cases)}.`),
      gathered
        ? [el("div", { class: "headline" }, tally), inParts(ranked.slice(), view, resultsTable)]
        : loading(job.state === "JOB_STATE_QUEUED" ? "No worker has taken it yet." : "Its first case has no answer yet."),
    ];
  }

  const pause_ms = ({ job, hasMore }) => (hasMore ? 0 : results.isComplete && isFinished(job) ? undefined : 500);
  return live({ load: () => results.advance(signal), draw, pause_ms, signal });
}
