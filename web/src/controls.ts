// The switches above the picture. They show what the kernel says, so `set` moves them too.

import { byId, onClick, plural, setText } from "./dom";
import { MOST_JOBS } from "./load";
import type { Picture } from "./picture";
import type { Session } from "./session";

export const FITTING_JOBS = 4;
const SWITCHES = ["load-control", "daemon"];

/** A few words for the state of memory, with the style to show it in. */
function verdict({ counters, processes }: Picture, session: Session): [string, string] {
  const now = session.history.points.at(-1);
  const suspended = processes.filter((process) => process.state === "suspended").length;
  if (suspended > 0) return [`${suspended} suspended`, "controlled"];
  if (session.history.lastingDemand() <= counters.frames) return ["Working sets fit", ""];
  const waitsForSwap = now && now.swapIns > 0 && now.busy < 0.5;
  return waitsForSwap ? ["Thrashing", "thrashing"] : ["Working sets do not fit", ""];
}

export class Controls {
  private readonly policy = byId("policy", HTMLSelectElement);
  private shownPolicy = "";
  /** What each switch was before it was off. Load control has more values than "on". */
  private readonly before = new Map<string, string>();

  constructor(private readonly session: () => Session) {
    const jobs = () => session().load.size;
    onClick("load", () => session().setJobs(jobs() > 0 ? 0 : FITTING_JOBS));
    onClick("fewer", () => session().setJobs(jobs() - 1));
    onClick("more", () => session().setJobs(jobs() + 1));
    onClick("pause", () => session().setPaused(!session().isPaused));
    for (const name of SWITCHES)
      onClick(name, () => {
        const isOff = session().picture?.options[name] === "off";
        void session().set(name, isOff ? (this.before.get(name) ?? "on") : "off");
      });
    this.policy.onchange = async () => {
      await session().set("policy", this.policy.value);
      this.shownPolicy = ""; // the kernel may have refused
    };
  }

  show(picture: Picture): void {
    const session = this.session();
    const jobs = session.load.size;
    setText("load", jobs > 0 ? "Stop load" : "Start load");
    setText("jobs", plural(jobs, "job"));
    byId("fewer", HTMLElement).ariaDisabled = `${jobs === 0}`;
    byId("more", HTMLElement).ariaDisabled = `${jobs === MOST_JOBS}`;
    this.showSwitches(picture);
    this.showPolicy(picture);

    const [word, style] = verdict(picture, session);
    setText("verdict", word);
    byId("verdict", HTMLElement).className = style;
    setText("pause", session.isPaused ? "Resume" : "Pause");
    setText("clock", `${(picture.counters.elapsed_ns / 1e9).toFixed(1)} s`);
  }

  private showSwitches({ options }: Picture): void {
    for (const name of SWITCHES) {
      const value = options[name] ?? "off";
      if (value !== "off") this.before.set(name, value);
      byId(name, HTMLElement).setAttribute("aria-checked", `${value !== "off"}`);
    }
    const controller = this.before.get("load-control") ?? "on";
    setText("load-control", controller === "on" ? "Load control" : `Load control: ${controller}`);
  }

  private showPolicy({ options, policies }: Picture): void {
    const name = options.policy?.split(":")[0] ?? "";
    if (this.policy.length === 0)
      for (const each of policies) if (!each.needs_future) this.policy.add(new Option(each.name));
    if (name !== this.shownPolicy) this.policy.value = this.shownPolicy = name;
  }
}
