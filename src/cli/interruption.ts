// Puts off Ctrl-C and its kin while a run writes, so that it stops between two files.

/** The exit statuses, as a shell gives them. */
const STATUSES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
type Signal = keyof typeof STATUSES;
const SIGNALS = Object.keys(STATUSES) as Signal[];

export function signalOf(status: number): Signal | undefined {
  return SIGNALS.find((signal) => STATUSES[signal] === status);
}

/** Thrown once all has been said and cleared up. */
export class Interrupted {
  constructor(readonly status: number) {}
}

export class SignalWatch {
  /** Set by the first signal that `poll` has seen. */
  interruption: Interrupted | undefined;

  private readonly listener = (signal: Signal): void => {
    this.interruption ??= new Interrupted(STATUSES[signal]);
  };

  constructor() {
    for (const signal of SIGNALS) process.on(signal, this.listener);
  }

  /** Node delivers signals once in each round of its event loop, and only the second wait is sure to span a round. */
  async poll(): Promise<Interrupted | undefined> {
    await new Promise(setImmediate);
    await new Promise(setImmediate);
    return this.interruption;
  }

  close(): void {
    for (const signal of SIGNALS) process.off(signal, this.listener);
  }
}
