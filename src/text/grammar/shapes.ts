import { ANONYMOUS, parseStructHeader, StructShape } from "../../values/struct.js";
import { detach } from "../spelling/strings.js";

/** The struct layouts of one file. Both readers get theirs here, so the work is done once per header. */
export class Shapes {
  private readonly byHeader = new Map<string, StructShape>();

  /** Undefined if the text is no header. Each anonymous header is a type of its own. */
  forHeader(header: string): StructShape | undefined {
    const known = this.byHeader.get(header);
    if (known) return known;
    const shape = parseStructHeader(detach(header));
    if (shape && !shape.isAnonymous) this.byHeader.set(header, shape);
    return shape;
  }
}

/** The header of a struct that was typed by name, with no `#struct` line. A driver finds it by that name. */
export function impliedHeader(alias: string): string {
  const name = alias.replace(/#.*/, "");
  return `${name} ${name === ANONYMOUS ? ANONYMOUS : `${name}.c`} #0`;
}

export function headerWithMembers({ name, program, programNumber }: StructShape, members: readonly string[]): string {
  return new StructShape(name, program ?? `${name}.c`, members, programNumber).header;
}
