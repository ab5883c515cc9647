// The settings and programs of the mudlibs that have a file open, for as long as their files stay as they are.

import path from "node:path";
import { PROJECT_FILE, projectRootOf } from "../node/mudlib/project.js";
import { type MudlibFlags, MudlibSettings } from "../node/mudlib/settings.js";
import { SHAPES_FILE } from "../node/mudlib/shapes.js";
import { type Outcome, outcomeOf } from "./outcome.js";
import { Stamps } from "./stamps.js";

export class Mudlibs {
  private readonly known = new Map<string, { settings: Outcome<MudlibSettings>; stamps: Stamps }>();

  /** The same object, until something that it rests on has changed. */
  settingsFor(savefile: string | undefined, flags: MudlibFlags, workingDirectory?: string): Outcome<MudlibSettings> {
    const root = flags.root ?? (savefile && projectRootOf(savefile));
    const key = JSON.stringify([root, flags, workingDirectory]);
    const known = this.known.get(key);
    if (known) return known.settings;
    const stamps = new Stamps();
    for (const name of root ? [PROJECT_FILE, SHAPES_FILE] : []) stamps.note(path.resolve(root as string, name));
    const settings = outcomeOf(() => new MudlibSettings(flags, root, { onLook: stamps.note, workingDirectory }));
    this.known.set(key, { settings, stamps });
    return settings;
  }

  /** Forgets those that are not in use, and those whose files have changed. */
  keepOnly(inUse: ReadonlySet<Outcome<MudlibSettings>>): void {
    for (const [key, { settings, stamps }] of this.known)
      if (!inUse.has(settings) || stamps.areStale) this.known.delete(key);
  }
}
