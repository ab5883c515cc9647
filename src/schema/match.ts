import type { StructType } from "./struct-type.js";

/** How the members of a header line up with a declaration. Worked out once per header. */
export interface MemberMatch {
  /** The member names in the header. If it has none, these are the declared names by position, and then numbers. */
  names: readonly string[];
  /** For each declared member, its position in the header, or -1 if the header lacks it. */
  sources: readonly number[];
  /** The positions in the header that match no declared member. */
  vanished: readonly number[];
}

export function matchMembers(struct: StructType, listed: readonly string[] | undefined, count: number): MemberMatch {
  const { members } = struct;
  const names = listed ?? Array.from({ length: count }, (_, position) => members[position]?.name ?? `${position}`);
  const unclaimed = new Map(names.map((name, position) => [name, position]));
  const claim = (name: string | undefined): number => {
    const position = unclaimed.get(name as string) ?? -1;
    unclaimed.delete(name as string);
    return position;
  };
  // Current names are matched first, so that a former name never takes another member's value.
  const byPresentName = members.map((member) => claim(member.name));
  const sources = members.map(({ type }, index) => {
    const position = byPresentName[index] as number;
    return position >= 0 ? position : claim(type.spec.formerNames?.find((name) => unclaimed.has(name)));
  });
  return { names, sources, vanished: [...unclaimed.values()] };
}
