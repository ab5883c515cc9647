// A quick look at source, to choose the few programs of a mudlib that are worth loading. It may be wrong either way.

export interface Skim {
  includes: { name: string; isSystem: boolean }[];
  /** Those that are written as one string. */
  inherits: string[];
  /** The macros that it inherits, and those that it defines with a string at their end. */
  inheritedMacros: string[];
  defines: [macro: string, last: string][];
  /** What it clones, each a string without its quotes, or a macro. */
  clones: string[];
  /** The words of lines that look like declarations of variables. */
  declared: string[];
  /** Strings that look like paths. */
  paths: string[];
  /** It has `save_object` or `restore_object`. */
  persists: boolean;
  /** It calls a function of its own, or an inherited one, that is named for saving or restoring. */
  mayPersist: boolean;
}

const INCLUDE = /#[ \t]*include[ \t]*([<"])([^>"\n]{1,200})[>"]/g;
const INHERIT = /\binherit[ \t(]*"([^"\n]{1,200})"[ \t)]*;/g;
const INHERIT_MACRO = /\binherit[ \t]+(\w{1,99})[ \t]*;/g;
const CLONE = /\b(?:clone_object|new)[ \t]*\([ \t]*"?([\w./-]{1,200})"?[ \t]*[,)]/g;
const DEFINE = /#[ \t]*define[ \t]+(\w{1,99})[ \t][^"\n]{0,99}"([\w./-]{1,200})"[ \t)]*(?:\/[*/]|\r?$)/gm;
const DECLARATION =
  /(?:^[ \t]{0,2}|; ?)(?:(?:private|public|protected) +){0,2}(?:int|status|float|string|mapping|mixed|object|closure|function|struct|class)\b([^;(){}=]{1,2000})[;=]/gm;
const PATH = /"\/?([\w-]{1,99}\/[\w./-]{1,200})"/g;

/** A slice would keep the whole text of its file in memory. */
const detached = (slice: string): string => ` ${slice}`.slice(1);

export function skim(text: string): Skim {
  const captures = (pattern: RegExp): string[] => Array.from(text.matchAll(pattern), ([, first = ""]) => first);
  return {
    includes: Array.from(text.matchAll(INCLUDE), ([, opener, name = ""]) => ({
      name: detached(name),
      isSystem: opener === "<",
    })),
    inherits: captures(INHERIT).map(detached),
    inheritedMacros: captures(INHERIT_MACRO).map(detached),
    defines: Array.from(text.matchAll(DEFINE), ([, macro = "", last = ""]) => [detached(macro), detached(last)]),
    clones: [...new Set(captures(CLONE))].map(detached),
    declared: [...new Set(captures(DECLARATION).join().match(/\w+/g))].map(detached),
    paths: [...new Set(captures(PATH))].map(detached),
    persists: /(?:save|restore)_object\b/.test(text),
    mayPersist: /[^>\w](?:\w{1,20}_)?(?:[Ss]ave|[Rr]estore)\w{0,20} ?\(/.test(text),
  };
}

export function withoutComments(text: string): string {
  return text.replace(/("(?:[^"\\\n]|\\.)*"?)|\/\*.*?(?:\*\/|$)|\/\/[^\n]*/gs, (_, string = " ") => string);
}
