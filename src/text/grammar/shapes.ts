import { ANONYMOUS, createClassShape, parseStructHeader, StructShape } from "../../values/struct.js";
import { detach } from "../spelling/strings.js";

/** Lets a restore have structs built in their declared shape at once, where a header matches it exactly. */
export type PreferShape = (shape: StructShape) => StructShape;

/** The struct layouts of one file. Both readers get theirs here, so the work is done once per header. */
export class Shapes {
  private readonly byHeader = new Map<string, StructShape>();
  private ofClass: StructShape | undefined;

  constructor(private readonly prefer?: PreferShape) {}

  /** Undefined if the text is no header. Each anonymous header is a type of its own. */
  forHeader(header: string): StructShape | undefined {
    const known = this.byHeader.get(header);
    if (known) return known;
    const parsed = parseStructHeader(detach(header));
    if (!parsed || parsed.isAnonymous) return parsed;
    const shape = this.prefer?.(parsed) ?? parsed;
    this.byHeader.set(header, shape);
    return shape;
  }

  forClass(): StructShape {
    this.ofClass ??= createClassShape();
    return this.ofClass;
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
