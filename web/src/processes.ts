// The table of processes. A bar is the working set, and its filled part is what is in frames.

import type { Colours } from "./colours";
import { byId, count, make, setText } from "./dom";
import type { History } from "./history";
import type { Picture, Process } from "./picture";

class Row {
  private readonly swatch = make("i", "swatch");
  private readonly name = make("span", "");
  private readonly resident = make("i", "resident");
  private readonly wanted = make("i", "wanted");
  private readonly texts = ["state", "number", "number", "number"].map((kind) => make("td", kind));
  readonly element = make("tr", "", make("th", "", this.swatch, this.name), ...this.texts);

  constructor() {
    this.texts[0]?.after(make("td", "", make("div", "bar", this.resident, this.wanted)));
  }

  show(process: Process, colour: string, fullBar: number, faultRate: number): void {
    this.element.dataset.pid = `${process.pid}`;
    this.element.className = process.state;
    this.element.style.setProperty("--colour", colour);
    this.name.textContent = `${process.pid} ${process.name}`;
    this.resident.style.width = `${(100 * process.resident) / fullBar}%`;
    this.wanted.style.width = `${(100 * process.working_set) / fullBar}%`;
    const texts = [process.state, ...[process.resident, process.working_set, faultRate].map(count)];
    this.texts.forEach((cell, index) => {
      cell.textContent = texts[index] ?? "";
    });
  }
}

export class ProcessTable {
  private readonly body = byId("processes", HTMLTableSectionElement);
  private readonly rows: Row[] = [];
  private pointed: number | undefined; // a pid

  constructor(
    private readonly colours: Colours,
    private readonly highlight: (pid: number | undefined) => void,
  ) {
    const box = byId("process-box", HTMLElement);
    this.body.onpointerover = ({ target }) => this.point((target as Element).closest("tr"));
    this.body.onpointerleave = box.onblur = () => this.point(null);
    box.onkeydown = (event) => this.press(event);
  }

  show({ processes, counters }: Picture, history: History): void {
    const fullBar = Math.max(
      counters.frames / 5,
      ...processes.map((process) => Math.max(process.resident, process.working_set)),
    );
    processes.forEach((process, index) => {
      this.rows[index] ??= new Row();
      const row = this.rows[index];
      if (!row.element.isConnected) this.body.append(row.element);
      row.show(process, this.colours.of(process.pid), fullBar, history.faultRate(process.pid));
    });
    for (const row of this.rows.splice(processes.length)) row.element.remove();
    if (this.pointed !== undefined) this.point(this.pointedRow());

    const fits = counters.demand <= counters.frames;
    setText(
      "demand",
      `demand ${count(counters.demand)} ${fits ? "≤" : ">"} ${count(counters.frames)} frames`,
    );
    byId("demand", HTMLElement).classList.toggle("too-much", !fits);
  }

  private pointedRow(): Element | null {
    return this.body.querySelector(`[data-pid="${this.pointed}"]`);
  }

  private point(row: Element | null): void {
    const pid = row instanceof HTMLElement ? Number(row.dataset.pid) : undefined;
    for (const { element } of this.rows) element.classList.toggle("pointed", element === row);
    if (pid !== this.pointed) this.highlight(pid);
    this.pointed = pid;
  }

  private press(event: KeyboardEvent): void {
    if (event.key === "Escape") this.point(null);
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    const row = this.pointedRow();
    const next = event.key === "ArrowDown" ? row?.nextElementSibling : row?.previousElementSibling;
    this.point(next ?? row ?? this.body.firstElementChild);
    this.pointedRow()?.scrollIntoView({ block: "nearest" });
  }
}
