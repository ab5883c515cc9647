// The order of writes. Those of one file land in call order, and queued single saves collapse into the newest.
import { MOST_AT_ONCE, runBlocking, runInBackground, type Steps } from "../write/steps.js";

/** A write must rename only while `isWanted()`, and call `landed()` once it has. */
export interface Turn {
  isWanted(): boolean;
  landed(): void;
}

/** It may be run a second time, blocking, while its first run waits for the disk. */
export type Write = (turn: Turn) => Steps;

class Job {
  /** A blocking write has taken its place, and settles it. */
  isOvertaken = false;
  hasLanded = false;
  /** In how many of its files' lanes another job is ahead of it. */
  blockers = 0;
  /** Set when it starts. It resolves when the job has cleared up, which may be after it was settled. */
  finished: Promise<void> | undefined;
  settle!: (error?: unknown) => void;
  readonly promise = new Promise<void>((resolve, reject) => {
    this.settle = (error) => (error ? reject(error) : resolve());
  });

  /** A commit is never dropped for a later write, since its files must change together. */
  constructor(
    readonly files: readonly string[],
    public write: Write,
    readonly isCommit: boolean,
  ) {}

  get isPending(): boolean {
    return !this.isOvertaken && !this.hasLanded;
  }

  /** How many files it may have open. */
  get load(): number {
    return Math.min(this.files.length, MOST_AT_ONCE);
  }
}

const queues = new Map<string, WriteQueue>();

export class WriteQueue {
  /** For each file that a failed commit has yet to replace, the steps that finish the commit. They run before any other write. */
  readonly owed = new Map<string, () => Steps>();
  /** Both sets keep the order of arrival. */
  private readonly jobs = new Set<Job>();
  private readonly ready = new Set<Job>();
  /** The jobs of each file, oldest first. */
  private readonly lanes = new Map<string, Job[]>();
  private load = 0;

  /** All the stores that this process opens on a directory share one queue. */
  static of(root: string): WriteQueue {
    if (!queues.has(root)) queues.set(root, new WriteQueue());
    return queues.get(root) as WriteQueue;
  }

  /** The files that a write is on its way to. */
  get files(): string[] {
    return [...new Set([...this.lanes.keys(), ...this.owed.keys()])].filter((file) => this.has(file));
  }

  has(file: string): boolean {
    return this.owed.has(file) || this.pendingFor(file).length > 0;
  }

  add(file: string, write: Write): Promise<void> {
    const last = this.lanes.get(file)?.at(-1);
    if (!last?.isPending || last.finished || last.isCommit) return this.enqueue(new Job([file], write, false));
    last.write = write;
    return last.promise;
  }

  addCommit(files: readonly string[], write: Write): Promise<void> {
    return this.enqueue(new Job(files, write, true));
  }

  /** Writes now. The single saves that are under way for the file are older, so they share this write's outcome. */
  overtake(file: string, write: Write): void {
    const commit = this.pendingFor(file).findLast((job) => job.isCommit);
    if (commit) this.force(commit);
    let overtaken: Job[] = [];
    const landed = (): void => {
      overtaken = this.pendingFor(file);
      for (const job of overtaken) job.isOvertaken = true;
    };
    try {
      runBlocking(this.perform([file], write, { isWanted: () => true, landed }));
    } catch (error) {
      for (const job of overtaken) job.settle(error);
      throw error;
    }
    for (const job of overtaken) job.settle();
  }

  /** Writes now, after the earlier writes of these files. */
  commitNow(files: readonly string[], write: Write): void {
    const error = this.force(new Job(files, write, true), true);
    if (error) throw error;
  }

  /** Makes the newest write of the file land now, if it has not yet. */
  finishNow(file: string): void {
    const job = this.pendingFor(file).at(-1);
    if (!job) this.payDebts([file]);
    else if (!job.isCommit) this.overtake(file, job.write);
    else {
      const error = this.force(job);
      if (error) throw error;
    }
  }

  /** Resolves when all that was added so far is over, however it went. */
  async drain(): Promise<void> {
    const jobs = [...this.jobs];
    await Promise.allSettled(jobs.map((job) => job.promise));
    await Promise.all(jobs.map((job) => job.finished));
  }

  /** Resolves when the writes of these files that were overtaken have cleared their temporary files away. */
  async cleared(files: readonly string[]): Promise<void> {
    const jobs = files.map((file) => this.lanes.get(file)?.[0]);
    await Promise.all(jobs.map((job) => job?.isOvertaken && job.finished));
  }

  private pendingFor(file: string): Job[] {
    return this.lanes.get(file)?.filter((job) => job.isPending) ?? [];
  }

  private payDebts(files: readonly string[]): void {
    for (const file of this.owed.size > 0 ? files : []) {
      const rest = this.owed.get(file);
      if (rest) runBlocking(rest());
    }
  }

  private *perform(files: readonly string[], write: Write, turn: Turn): Steps {
    this.payDebts(files);
    yield* write(turn);
  }

  /** Runs a job now, after every job that it waits for. Gives its error. */
  private force(last: Job, isUnqueued = false): unknown {
    const queued = [...this.jobs];
    const files = new Set(last.files);
    const due = [last];
    for (const job of queued.slice(0, isUnqueued ? undefined : queued.indexOf(last)).reverse()) {
      if (!job.isPending || !job.files.some((file) => files.has(file))) continue;
      due.push(job);
      for (const file of job.files) files.add(file);
    }
    let error: unknown;
    for (const job of due.reverse()) {
      job.isOvertaken = true;
      error = undefined;
      try {
        runBlocking(this.perform(job.files, job.write, { isWanted: () => true, landed() {} }));
      } catch (failure) {
        error = failure;
      }
      if (job !== last || !isUnqueued) job.settle(error);
    }
    return error;
  }

  private enqueue(job: Job): Promise<void> {
    this.jobs.add(job);
    for (const file of job.files) {
      const lane = this.lanes.get(file);
      if (lane) job.blockers++;
      if (lane) lane.push(job);
      else this.lanes.set(file, [job]);
    }
    if (job.blockers === 0) this.ready.add(job);
    this.startMore();
    return job.promise;
  }

  private startMore(): void {
    for (const job of this.ready) {
      if (this.load + job.load > MOST_AT_ONCE) return;
      this.ready.delete(job);
      this.load += job.load;
      job.finished = this.run(job);
    }
  }

  private async run(job: Job): Promise<void> {
    const landed = (): void => {
      job.hasLanded = true;
    };
    const turn = { isWanted: () => !job.isOvertaken, landed };
    const running = job.isOvertaken ? undefined : runInBackground(this.perform(job.files, job.write, turn));
    job.settle(await running?.catch((failure) => failure));
    job.hasLanded = true;
    this.jobs.delete(job);
    this.load -= job.load;
    for (const file of job.files) {
      const lane = this.lanes.get(file) as Job[];
      lane.shift();
      if (!lane[0]) this.lanes.delete(file);
      else if (--lane[0].blockers === 0) this.ready.add(lane[0]);
    }
    this.startMore();
  }
}
