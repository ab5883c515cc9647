import { type Issue, messageOf, SavefileError } from "../issues/error.js";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a directory",
  ENOTDIR: "a part of its path is not a directory",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EROFS: "the file system is read-only",
  ENAMETOOLONG: "its name is too long",
  EMFILE: "the process has too many files open",
  ENFILE: "the system has too many files open",
  EBUSY: "it is in use",
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function hasCode(error: unknown, codes: readonly string[]): boolean {
  return codes.includes(errorCode(error) ?? "");
}

/** The system ran out of something, which says nothing about the file. */
export function isShortage(error: unknown): boolean {
  return hasCode(error, ["EMFILE", "ENFILE", "ENOMEM"]);
}

/** The system's error as ours, with the original as its `cause`. */
export function ioError(action: string, file: string, cause: unknown): SavefileError {
  if (cause instanceof SavefileError) return inFile(file, cause);
  const code = errorCode(cause) ?? "";
  const reason = REASONS[code] ? `${REASONS[code]} (${code})` : messageOf(cause);
  return new SavefileError([{ code: "io", message: `cannot ${action}: ${reason}`, file }], { cause });
}

export function withIoErrors<T>(action: string, file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw ioError(action, file, error);
  }
}

export function inFile(file: string, error: SavefileError): SavefileError {
  return new SavefileError(
    error.issues.map((issue): Issue => ({ file, ...issue })),
    { cause: error.cause },
  );
}
