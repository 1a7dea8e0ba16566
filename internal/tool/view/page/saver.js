import * as api from "./api.js";
import { element, sentence } from "./dom.js";

// The Save button, and the warning on leaving with edits unsaved.
export class Saver {
  #last = null; // the draft last sent, and why it was refused if it was

  constructor(editor, path, onChange) {
    Object.assign(this, { editor, path });
    element("save").addEventListener("click", async () => {
      // A field that is being typed in reports its value when it loses the focus.
      element("save").focus();
      const { draft } = editor;
      const refusal = await api.save(draft).then(() => null, (error) => error.message);
      if (!refusal) editor.saved = draft;
      this.#last = { draft, refusal };
      onChange();
    });
    addEventListener("beforeunload", (event) => {
      if (editor.draft !== editor.saved) event.preventDefault();
    });
  }

  show() {
    const outcome = this.#last?.draft === this.editor.draft ? this.#last : null;
    const text = outcome?.refusal ? sentence(`not saved: ${outcome.refusal}`) : `${outcome ? "Saved as" : "as"} ${this.path}`;
    if (element("saved").textContent !== text) element("saved").textContent = text;
    element("saved").classList.toggle("failed", Boolean(outcome?.refusal));
  }
}
