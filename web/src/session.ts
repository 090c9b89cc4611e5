// One boot as the page knows it: the machine, its load, its latest picture and its recent past.

import { plural } from "./dom";
import { History } from "./history";
import { Load } from "./load";
import { Machine, type Onlooker } from "./machine";
import type { CommandOptions, Result } from "./monitor";
import type { Picture } from "./picture";

export interface Listener extends Onlooker {
  /** Something for the visitor to read, which does not stop the machine. */
  noticed(text: string): void;
}

const MARKED_OPTIONS: Record<string, (value: string) => string> = {
  "load-control": (value) => `control ${value}`,
  daemon: (value) => `daemon ${value}`,
  policy: (value) => value,
};

export class Session {
  readonly machine: Machine;
  readonly load: Load;
  readonly history = new History();
  picture: Picture | undefined;
  isPaused = false;
  isOver = false;
  private markedJobs = 0;

  constructor(
    commandLine: string,
    private readonly listener: Listener,
  ) {
    this.machine = new Machine(commandLine, {
      ...listener,
      pictured: (picture) => this.takePicture(picture),
      stopped: (heading, detail) => {
        this.isOver = true;
        listener.stopped(heading, detail);
      },
    });
    this.load = new Load(this.machine, (text) => this.notice(text));
  }

  run(words: string[], options?: CommandOptions): Promise<Result> {
    this.setPaused(false);
    return this.machine.run(words, options);
  }

  type(text: string): void {
    this.setPaused(false);
    this.machine.type(text);
  }

  async set(name: string, value: string): Promise<void> {
    this.notice((await this.run(["set", `${name}=${value}`])).errors.replaceAll("set: ", ""));
  }

  setJobs(size: number): void {
    this.setPaused(false);
    if (this.picture && !this.isOver) this.load.resize(size, this.picture.counters.frames);
  }

  setPaused(paused: boolean): void {
    this.isPaused = paused;
    this.machine.setPaused(paused);
  }

  end(): void {
    this.isOver = true;
    this.machine.destroy();
  }

  private notice(text: string): void {
    if (!this.isOver) this.listener.noticed(text);
  }

  private takePicture(picture: Picture): void {
    if (this.load.size !== this.markedJobs) this.history.mark(plural(this.load.size, "job"));
    this.markedJobs = this.load.size;
    for (const [name, label] of Object.entries(MARKED_OPTIONS)) {
      const value = picture.options[name] ?? "";
      if (this.picture && value !== this.picture.options[name]) this.history.mark(label(value));
    }
    this.picture = picture;
    this.history.add(picture, this.load.work);
    this.listener.pictured(picture);
  }
}
