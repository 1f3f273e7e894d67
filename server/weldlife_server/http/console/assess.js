// Assesses one detail under a dropped file or a pasted spectrum.

import { call } from "./api.js";
import { DetailForm } from "./detail_form.js";
import { el, empty, failure, fill, loading } from "./dom.js";
import { Fields } from "./fields.js";
import { live } from "./live.js";
import { LoadingForm } from "./loading_form.js";
import { readingView } from "./reading_view.js";
import { reportView, requestView, resultView } from "./result_view.js";
import { RuleForm } from "./rule_form.js";

const TYPING_PAUSE_MS = 400;
const OF_THE_CASE = {
  required_life_years: { title: "Required life (years)", type: "number" },
  stress_concentration_factor: { title: "Stress concentration", type: "number" },
};

export function assessPage(signal) {
  const load = () => Promise.all([
    call("AssessmentService/GetCatalogue", { with_sketches: true }, signal),
    call("FileService/GetFileLimits", {}, signal),
  ]);
  return live({ load, draw: ([catalogue, limits]) => new Assessment(catalogue, limits, signal).element, pause_ms: () => undefined, signal });
}

/** Starts work that ends the work before it, so that a late answer is never shown. */
function latestOnly(pageSignal) {
  let current = new AbortController();
  pageSignal.addEventListener("abort", () => current.abort());
  return () => {
    current.abort();
    return (current = new AbortController()).signal;
  };
}

// Answers have every field written out. The request is clearer without those that say nothing.
const withoutBlanks = (value) =>
  JSON.parse(JSON.stringify(value, (_, item) => (item === "" || item?.length === 0 ? undefined : item)));

class Assessment {
  #case = new Fields("", { properties: OF_THE_CASE });
  #result = el("section", { id: "result" });
  #reading = el("section", { id: "reading" });
  #rest = el("section");
  #detail;
  #rule;
  #loading;
  #newAssessment;
  #newReading;
  #typing;

  constructor(catalogue, limits, signal) {
    [this.#newAssessment, this.#newReading] = [latestOnly(signal), latestOnly(signal)];
    this.#detail = new DetailForm(catalogue);
    this.#rule = new RuleForm(catalogue);
    this.#loading = new LoadingForm(limits, (error) => this.#dataChanged(error));
    const onsubmit = (event) => {
      event.preventDefault();
      this.#assess();
    };
    this.form = el("form", { onsubmit, oninput: () => this.#withdraw(), novalidate: true },
      el("h2", {}, "Detail"), this.#detail.element,
      el("h2", {}, "Loading"), this.#loading.element,
      el("h2", {}, "Life"), this.#loading.timing.element, this.#case.element, this.#rule.element,
      el("p", { class: "actions submit" }, el("button", { class: "primary" }, "Assess")));
    this.element = el("div", { class: "assess" }, this.form, el("div", {}, this.#result, this.#reading, this.#rest));
    // A file that missed the box would take the browser away from the page.
    const hasFiles = (event) => event.dataTransfer.types.includes("Files");
    addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault(), { signal });
    addEventListener("drop", (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      this.#loading.take([...event.dataTransfer.files]);
    }, { signal });
    fill(this.#result, empty("Nothing is assessed yet.", "Choose a detail, give its loading, and press Assess. A field left empty is not given."));
  }

  /** A verdict must not stand beside a form that no longer gives it. */
  #withdraw() {
    this.#newAssessment();
    for (const control of this.form.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
    fill(this.#result, empty("Not assessed as it stands.", "Press Assess when the form is complete."));
    fill(this.#rest);
  }

  #dataChanged(error) {
    this.#withdraw();
    if (error) return fill(this.#result, failure(error));
    const signal = this.#newReading();
    clearTimeout(this.#typing);
    this.#loading.show({ reading: this.#loading.isEmpty ? "" : "Reading…" });
    fill(this.#reading, !this.#loading.isEmpty && loading("Reading…"));
    if (!this.#loading.isEmpty) this.#typing = setTimeout(() => this.#read(signal).catch(() => {}), TYPING_PAUSE_MS);
    return undefined;
  }

  async #read(signal) {
    try {
      const answer = await this.#loading.read(signal);
      signal.throwIfAborted();
      fill(this.#reading, readingView(answer));
      this.#loading.show(answer);
      return answer;
    } catch (error) {
      if (!signal.aborted && !this.#loading.isEmpty) {
        fill(this.#reading, el("h2", {}, "What was read"), failure(error));
        this.#loading.show({ error });
      }
      throw error;
    }
  }

  async #assess() {
    this.#withdraw();
    const signal = this.#newAssessment();
    fill(this.#result, loading("Assessing…"));
    try {
      const [id, detail, fields] = [this.#loading.name, this.#detail.value(), { ...this.#case.value(), ...this.#rule.value() }];
      clearTimeout(this.#typing);
      const answer = await this.#read(this.#newReading());
      signal.throwIfAborted();
      if (answer.error) throw new Error(answer.error.message);
      const request = { id, damage: { detail, ...fields, loading: withoutBlanks(answer.loading) } };
      fill(this.#rest, requestView(request));
      fill(this.#result, resultView(await call("AssessmentService/Assess", request, signal)));
      this.#rest.prepend(...reportView(request, signal));
      this.#result.querySelector("h2").focus({ preventScroll: true });
    } catch (error) {
      if (signal.aborted) return;
      fill(this.#result, el("h2", {}, "Not assessed"), failure(error));
      this.#mark(error);
    }
    // With the form beside it the result is at the top; on a narrow screen it is below the form.
    if (this.#result.offsetLeft > this.form.offsetLeft) scrollTo(0, 0);
    else this.#result.scrollIntoView();
  }

  /** The server's message starts with the path of the field at fault. */
  #mark(error) {
    const name = /^(?:[\w.]+\.)?(\w+)[:[]/.exec(error.message)?.[1];
    const control = error.field?.control ?? [...this.form.elements].find((each) => name && each.name === name);
    if (!control) return;
    control.setAttribute("aria-invalid", "true");
    control.closest("details")?.setAttribute("open", "");
    control.focus();
  }
}
