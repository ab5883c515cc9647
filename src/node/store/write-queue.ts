// The order of writes. Those of one file land in call order, and queued ones collapse into the newest.
import { runBlocking, runInBackground, type Steps } from "../write/steps.js";

/** A write must rename only while `isWanted()`, and call `landed()` once it has. */
export interface Turn {
  isWanted(): boolean;
  landed(): void;
}

export type Write = (turn: Turn) => Steps;

interface Job {
  write: Write;
  promise: Promise<void>;
  settle(error?: unknown): void;
  /** A later write has landed, and settles this one too. */
  isOvertaken: boolean;
  hasLanded: boolean;
}

// Node runs four system calls at a time. A few more keep it busy, and leave the MUD its descriptors.
const MOST_AT_ONCE = 16;

function createJob(write: Write): Job {
  let settle: Job["settle"] = () => {};
  const promise = new Promise<void>((resolve, reject) => {
    settle = (error) => (error ? reject(error) : resolve());
  });
  return { write, promise, settle, isOvertaken: false, hasLanded: false };
}

export class WriteQueue {
  /** Both by file. A Map keeps the order of arrival. */
  private readonly waiting = new Map<string, Job>();
  private readonly running = new Map<string, { job: Job; finished: Promise<void> }>();

  /** The files that a write is on its way to. */
  get files(): string[] {
    return [...this.waiting.keys(), ...this.running.keys()].filter((file) => this.has(file));
  }

  has(file: string): boolean {
    return this.newest(file) !== undefined;
  }

  add(file: string, write: Write): Promise<void> {
    const job = this.waiting.get(file) ?? createJob(write);
    job.write = write;
    this.waiting.set(file, job);
    this.startMore();
    return job.promise;
  }

  /** Writes now. Whatever is under way for the file is older, so it is dropped and shares this write's outcome. */
  overtake(file: string, write: Write): void {
    const overtaken: Job[] = [];
    const landed = (): void => {
      for (const job of [this.running.get(file)?.job, this.waiting.get(file)]) {
        if (!job) continue;
        job.isOvertaken = true;
        overtaken.push(job);
      }
      this.waiting.delete(file);
    };
    try {
      runBlocking(write({ isWanted: () => true, landed }));
    } catch (error) {
      for (const job of overtaken) job.settle(error);
      throw error;
    }
    for (const job of overtaken) job.settle();
  }

  /** Makes the newest write of the file land now, if it has not yet. */
  finishNow(file: string): void {
    const job = this.newest(file);
    if (job) this.overtake(file, job.write);
  }

  /** Resolves when all that was added so far is over, however it went. */
  async drain(): Promise<void> {
    const waiting = Array.from(this.waiting.values(), (job) => job.promise);
    await Promise.allSettled(waiting);
    await Promise.all(Array.from(this.running.values(), ({ finished }) => finished));
  }

  /** Resolves when the writes of these files that were overtaken have cleared their temporary files away. */
  async cleared(files: readonly string[]): Promise<void> {
    const running = files.map((file) => this.running.get(file));
    await Promise.all(running.map((write) => write?.job.isOvertaken && write.finished));
  }

  private newest(file: string): Job | undefined {
    const job = this.waiting.get(file) ?? this.running.get(file)?.job;
    return job?.isOvertaken || job?.hasLanded ? undefined : job;
  }

  private startMore(): void {
    if (this.running.size >= MOST_AT_ONCE) return;
    for (const [file, job] of this.waiting) {
      if (this.running.has(file)) continue;
      this.waiting.delete(file);
      this.running.set(file, { job, finished: this.run(file, job) });
      if (this.running.size >= MOST_AT_ONCE) return;
    }
  }

  private async run(file: string, job: Job): Promise<void> {
    const landed = (): void => {
      job.hasLanded = true;
    };
    const error = await runInBackground(job.write({ isWanted: () => !job.isOvertaken, landed })).catch(
      (failure) => failure,
    );
    job.settle(error);
    this.running.delete(file);
    this.startMore();
  }
}
