// Takes a dropped file or pasted text. Either goes to the server's readers as bytes.

import { call } from "./api.js";
import { el, fill } from "./dom.js";
import { FieldError, Fields } from "./fields.js";
import { count, mebibytes } from "./format.js";

const text = (description) => ({ type: "string", description });
const TIMING = {
  duration_s: { title: "Time of one pass (s)", type: "number", unset: "as the data say" },
  repeats: { title: "Passes", type: "number" },
};
const READING = {
  channel: text("The column, by name or number"),
  unit: text("Such as MPa or microstrain"),
  modulus_mpa: { type: "number", description: "Turns strain into stress" },
  scale: { type: "number", description: "Multiplies the values" },
  stress_is: { enum: ["range", "amplitude"], description: "Of a spectrum" },
  cycles_column: text("A name, a number, or none"),
  time_column: text("A name, a number, or none"),
  time_format: text("Such as ms or dmy"),
  gaps: { enum: ["refuse", "split", "bridge"], description: "Missing samples" },
  missing_value: { type: "numbers", description: "Marks of gaps, with spaces" },
  residue: { enum: ["half", "closed", "discarded"], description: "Unclosed ranges" },
  gate_mpa: { type: "number", description: "Leaves smaller cycles out" },
  decimal: { enum: ["point", "comma"] },
  header_row: { type: "integer", description: "From 1; 0 for none" },
  sheet: text("Of a workbook"),
  member: text("The file in an archive"),
  encoding: text(),
  format: text(),
};

function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.lastIndexOf(",") + 1));
    reader.onerror = () => reject(new Error("The file cannot be opened. If it has changed, choose it again."));
    reader.readAsDataURL(blob);
  });
}

const inPlainWords = ({ message }) => message.replace(/^(content: |options\.)/, "");

export class LoadingForm {
  timing = new Fields("", { properties: TIMING });
  #reading = new Fields("", { properties: READING });
  #chosen = el("div", { class: "chosen" });
  #pasted = el("textarea", { id: "pasted", rows: 5, spellcheck: "false", placeholder: "range_mpa, cycles\n80, 2e5\n45, 3e6" });
  #pasting = el("div", { class: "field" }, el("label", { for: "pasted" }, "Or paste a spectrum or a history, with its headings"), this.#pasted);
  #outcome = el("p", { role: "status" });
  #channels = el("datalist", { id: "channels" });
  #options = el("details", {}, el("summary", {}, "How to read it"), this.#reading.element);
  #file;
  #last = {};
  #limits;
  #onchange;

  /** `onchange` is called when other data have been given. */
  constructor(limits, onchange) {
    [this.#limits, this.#onchange] = [limits, onchange];
    const picker = el("input", { type: "file", id: "file", class: "unseen", onchange: () => {
      if (picker.files.length) this.take([...picker.files]);
      picker.value = "";
    } });
    this.#pasted.addEventListener("input", () => onchange());
    this.#reading.element.addEventListener("change", () => onchange());
    this.timing.element.addEventListener("change", () => onchange());
    this.#reading.byName.get("channel").control.setAttribute("list", "channels");
    this.element = el("div", {},
      el("div", { class: "drop" }, picker,
        el("label", { for: "file" }, "Drop a data file here, or ", el("u", {}, "choose one")),
        el("small", {}, `At most ${mebibytes(limits.max_file_bytes)}, ${mebibytes(limits.max_unpacked_bytes)} unpacked, `
          + `and ${count(limits.max_file_samples)} samples.`),
        this.#chosen),
      this.#pasting, this.#outcome, this.#options, this.#channels);
  }

  get isEmpty() {
    return !this.#file && !this.#pasted.value.trim();
  }

  get name() {
    return this.#file?.name ?? "pasted";
  }

  take(files) {
    if (files.length > 1) return this.#onchange(new Error(`That is ${files.length} files. Drop one at a time; nothing was changed.`));
    // A scale or a unit that was right for the last file must not apply to this one unseen.
    this.#options.open ||= [...this.#reading.byName.values()].some(({ control }) => control.value);
    [this.#file] = files;
    const remove = el("button", { type: "button", onclick: () => this.take([]) }, "Remove");
    fill(this.#chosen, this.#file && [el("b", {}, this.#file.name), remove]);
    this.#pasting.hidden = Boolean(this.#file);
    return this.#onchange();
  }

  /** Say in brief, beside the data, how their reading went. */
  show({ reading, error, columns = [] }) {
    fill(this.#outcome, error?.message ?? reading).className = `outcome ${error ? "problem" : ""}`;
    fill(this.#channels, columns.filter(({ name }) => name).map(({ name }) => el("option", { value: name })));
    this.#options.open ||= Boolean(error);
  }

  /** Return the ReadFileResponse for the form as it stands. */
  async read(signal) {
    if (this.isEmpty) throw new FieldError({ name: "loading", control: this.#pasted }, "drop a file, or paste a spectrum");
    const options = { ...this.#reading.value(), ...this.timing.value() };
    const [source, key] = [this.#file ?? this.#pasted.value, JSON.stringify(options)];
    if (this.#last.source === source && this.#last.key === key) return this.#last.answer;
    const [name, blob] = [this.name, this.#file ?? new Blob([source])];
    if (blob.size > Number(this.#limits.max_file_bytes)) {
      throw new Error(`${name} has ${count(blob.size)} bytes, above the limit max_file_bytes = ${this.#limits.max_file_bytes}. `
        + "Pack it as zip or gzip, or use weldlife check, which reads a file of any length.");
    }
    if (!blob.size) throw new Error(`${name} is empty, or is a folder.`);
    const answer = await call("FileService/ReadFile", { name, content: await base64Of(blob), options }, signal).catch((error) => {
      throw new Error(inPlainWords(error));
    });
    if (answer.error) answer.error.message = inPlainWords(answer.error);
    this.#last = { source, key, answer };
    return answer;
  }
}
