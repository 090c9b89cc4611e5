// The box for a reference string. The guest's `replay` makes the faults and prints the table.

import { byId, type Child, make, setText } from "./dom";
import type { Picture } from "./picture";
import type { Session } from "./session";

const MOST_SHOWN = 200_000; // characters
const LETTER_WIDTH = 0.61; // of a monospaced font's size
const LEAST_COLUMNS = 40;
const ONE_LINE_COLUMNS = 130; // a table up to this wide is drawn smaller, and not broken

/** Marks the faults and the pages that they loaded. */
function highlight(line: string): Child[] {
  const pattern = line.startsWith("fault ") ? /(F)/ : line.startsWith("frame ") ? /(\S+\*)/ : null;
  const parts = pattern ? line.split(pattern) : [line];
  return [...parts.map((part, index) => (index % 2 ? make("mark", "", part) : part)), "\n"];
}

export class ReplayBox {
  private readonly references = byId("references", HTMLTextAreaElement);
  private readonly policy = byId("replay-policy", HTMLInputElement);
  private readonly frames = byId("replay-frames", HTMLInputElement);
  private readonly source = byId("replay-source", HTMLSelectElement);
  private readonly table = byId("replay-table", HTMLElement);
  private requests = 0;

  constructor(private readonly session: () => Session) {
    const form = byId("replay-form", HTMLFormElement);
    form.onsubmit = (event) => {
      event.preventDefault();
      void this.replay();
    };
    this.references.onkeydown = (event) => {
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      form.requestSubmit();
    };
    this.source.onchange = () => this.choose(this.source.value);
  }

  show({ policies }: Picture): void {
    const list = byId("replay-policies", HTMLSelectElement);
    if (list.length > 1) return;
    list.append(...policies.map(({ name }) => new Option(name)));
    list.onchange = () => {
      if (list.value) this.policy.value = list.value;
    };
    this.policy.oninput = () => {
      list.value = "";
    };
  }

  /** Chooses a file in the guest as the source of the references, or with "" the box. */
  choose(file: string): void {
    if (![...this.source.options].some((option) => option.value === file))
      this.source.add(new Option(file, file));
    this.source.value = file;
    this.references.hidden = file !== "";
    byId("replay-source-field", HTMLElement).hidden = this.source.length === 1;
  }

  async replay(): Promise<void> {
    const request = ++this.requests;
    this.display("", "Replaying…");

    const { output, errors } = await this.session().run(this.words(ONE_LINE_COLUMNS));
    if (request === this.requests) this.display(output, errors.replace(/^replay: /, ""));
  }

  private words(width: number): string[] {
    const words = [
      "replay",
      `--policy=${this.policy.value.replaceAll(" ", "")}`,
      `--width=${width}`,
    ];
    if (this.frames.value) words.push(`--frames=${this.frames.value}`);
    for (const flag of ["explain", "quiz"])
      if (byId(`replay-${flag}`, HTMLInputElement).checked) words.push(`--${flag}`);
    const file = this.source.value;
    return [...words, ...(file ? [`--trace=./${file}`] : ["--", this.references.value])];
  }

  private display(output: string, message: string): void {
    const lines = output.slice(0, MOST_SHOWN).split("\n");
    if (output.length > MOST_SHOWN) lines.push("", "The rest is too long to show.");
    const widest = Math.max(LEAST_COLUMNS, ...lines.map((line) => line.length));
    this.table.style.setProperty("--ems", `${Math.min(widest, ONE_LINE_COLUMNS) * LETTER_WIDTH}`);
    this.table.replaceChildren(...lines.flatMap(highlight));
    setText("replay-message", message);
  }
}
