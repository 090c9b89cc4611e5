// The box for a reference string. The guest's `replay` makes the faults and prints the table.

import { byId, type Child, make, setText } from "./dom";
import type { Picture } from "./picture";
import type { Session } from "./session";

const MOST_SHOWN = 100_000; // characters
const LETTER_WIDTH = 0.61; // of a monospaced font's size
const LEAST_COLUMNS = 40;
const SMALLEST_LETTERS = 0.8; // rem; a table that would need smaller ones is broken into parts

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

    const { output, errors } = await this.session().run(this.words());
    if (request === this.requests) this.display(output, errors.replace(/^replay: /, ""));
  }

  /** Draws the table again, as the box has a new width. */
  refit(): void {
    if (this.table.clientWidth > 0 && this.requests > 0) void this.replay();
  }

  private columns(): number {
    const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
    const letter = rem * SMALLEST_LETTERS * LETTER_WIDTH;
    return Math.max(LEAST_COLUMNS, Math.floor(this.table.clientWidth / letter));
  }

  private words(): string[] {
    const words = [
      "replay",
      `--policy=${this.policy.value.replaceAll(" ", "")}`,
      `--width=${this.columns()}`,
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
    const widest = lines.reduce((most, line) => Math.max(most, line.length), LEAST_COLUMNS);
    this.table.style.setProperty("--ems", `${widest * LETTER_WIDTH}`);
    this.table.replaceChildren(...lines.flatMap(highlight));
    setText("replay-message", message);
  }
}
