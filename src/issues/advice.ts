// A message that says how to mend something names a flag to a keeper, and an option to a program.
let isForProgram = false;

export type Advice = string | readonly [withFlags: string, withOptions: string];

export function advise(withFlags: string, withOptions: string): string {
  return isForProgram ? withOptions : withFlags;
}

export function spellAdvice(advice: Advice): string {
  return typeof advice === "string" ? advice : advise(...advice);
}

export function dialectOption(name: string): string {
  return advise(`--dialect ${name}`, `dialect: "${name}"`);
}

export function encodingOption(name: string): string {
  return advise(`--encoding ${name}`, `codec: getCodec("${name}")`);
}

/** `work` must be synchronous. */
export function namingOptions<T>(work: () => T): T {
  const outer = isForProgram;
  isForProgram = true;
  try {
    return work();
  } finally {
    isForProgram = outer;
  }
}
