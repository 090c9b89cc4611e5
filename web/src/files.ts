// The visitor's own programs and traces. `cat` writes each into the guest's file store.

import { button, byId, count, make, setText } from "./dom";
import type { Session } from "./session";
import { showTab } from "./tabs";

const MOST_MIB = 16;
const MOST_NAME_LENGTH = 60;
const ELF = [0x7f, 0x45, 0x4c, 0x46];
const GZIP = [0x1f, 0x8b];

export interface FileActions {
  /** False if the shell is not at its prompt. */
  run(command: string): boolean;
  replay(name: string): void;
}

function startsWith(bytes: Uint8Array, magic: number[]): boolean {
  return magic.every((byte, index) => bytes[index] === byte);
}

/** A name that can be typed at the prompt with no quotes, and that the shell takes as one word. */
function guestName(name: string): string {
  return name.replace(/[^\w.+-]|^[.-]/gu, "_").slice(-MOST_NAME_LENGTH) || "_";
}

/** Stops at the limit, since a small compressed file can unpack to any size. */
async function readWithinLimit(stream: ReadableStream<Uint8Array>): Promise<Uint8Array> {
  const bytes = new Uint8Array(MOST_MIB << 20);
  const reader = stream.getReader();
  for (let size = 0; ; ) {
    const { value } = await reader.read();
    if (!value) return bytes.slice(0, size);
    if (size + value.length > bytes.length) {
      void reader.cancel();
      throw new Error(`it is too large. A file may have ${MOST_MIB} MiB, once it is unpacked.`);
    }
    bytes.set(value, size);
    size += value.length;
  }
}

async function unpack(file: File): Promise<[string, Uint8Array]> {
  if (!startsWith(new Uint8Array(await file.slice(0, GZIP.length).arrayBuffer()), GZIP))
    return [file.name, await readWithinLimit(file.stream())];
  const stream = file.stream().pipeThrough(new DecompressionStream("gzip"));
  return [file.name.replace(/\.gz$/, ""), await readWithinLimit(stream)];
}

export class Files {
  private readonly kept = new Map<string, { bytes: Uint8Array; row: HTMLElement }>();
  private queue = Promise.resolve();

  constructor(
    private readonly session: () => Session,
    private readonly actions: FileActions,
  ) {
    const chooser = byId("chooser", HTMLInputElement);
    byId("choose", HTMLElement).onclick = () => chooser.click();
    chooser.onchange = () => {
      this.take([...(chooser.files ?? [])]);
      chooser.value = "";
    };
    document.ondragover = (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      showTab("files");
    };
    document.ondrop = (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      this.take([...event.dataTransfer.files]);
    };
  }

  /** Gives a machine that has just booted the files that the last one had. */
  restore(): Promise<void> {
    for (const [name, { bytes }] of this.kept) this.enqueue(name, () => this.store(name, bytes));
    return this.queue;
  }

  private take(files: File[]): void {
    showTab("files");
    setText("files-message", "");
    for (const file of files)
      this.enqueue(file.name, async () => {
        const [name, bytes] = await unpack(file);
        await this.store(guestName(name), bytes);
      });
  }

  private enqueue(name: string, task: () => Promise<void>): void {
    this.queue = this.queue.then(async () => {
      setText("files-progress", `Copying ${name}…`);
      await task().catch((error: Error) => {
        byId("files-message", HTMLElement).append(`${name} was not added: ${error.message}\n`);
      });
      setText("files-progress", "");
    });
  }

  private async store(name: string, bytes: Uint8Array): Promise<void> {
    const session = this.session();
    await session.run(["rm", `./${name}`]); // a program that is running keeps its old file
    const { errors } = await session.run(["sh", "-c", `cat > ./${name}`], { input: bytes });
    if (errors && session.isOver) throw new Error("the machine is not running. Restart it first.");
    this.kept.get(name)?.row.remove();
    this.kept.delete(name);
    if (errors) {
      await session.run(["rm", `./${name}`]);
      throw new Error(errors.trim());
    }
    const row = this.row(name, bytes);
    this.kept.set(name, { bytes, row });
    byId("file-list", HTMLElement).append(row);
  }

  private run(name: string): void {
    const busy = "The terminal is not at its prompt. End what runs there with Ctrl-C, or restart.";
    setText("files-message", this.actions.run(`time ./${name}`) ? "" : busy);
  }

  private row(name: string, bytes: Uint8Array): HTMLElement {
    const action = startsWith(bytes, ELF)
      ? button("Run", () => this.run(name))
      : button("Replay", () => this.actions.replay(name));
    const size = make("span", "quiet", `${count(Math.ceil(bytes.length / 1024))} KiB`);
    return make("li", "", make("code", "", name), size, action);
  }
}
