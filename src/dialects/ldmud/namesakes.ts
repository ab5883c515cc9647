import type { Program, Variable } from "../../schema/program.js";
import { indexOfSpan } from "../../text/source/lines.js";

/**
 * Imitates LDMud's search for a line's variable, which starts after the variable restored last and then wraps around.
 */
export class NamesakeSearch {
  private readonly positions: Map<Variable, number>;
  private readonly starts = new Map<string, number[]>();
  private last = -1;

  /**
   * After a failed search, the driver starts again from the first variable. But it only searches for a name that some
   * loaded program has as a string, which cannot be known here. `restarts` assumes that it does search.
   */
  constructor(
    private readonly program: Program<object>,
    private readonly restarts = false,
  ) {
    this.positions = new Map(program.indexes.unshadowed.list.map((variable, position) => [variable, position]));
  }

  find(name: string): Variable | undefined {
    const { unshadowed, all } = this.program.indexes;
    const namesakes = unshadowed.byName.get(name);
    if (!namesakes || namesakes[0]?.name !== name) {
      if (this.restarts || all.byName.get(name)?.[0]?.name === name) this.last = -1;
      return undefined;
    }
    const starts = this.starts.get(name) ?? [
      -1,
      ...namesakes.map((variable) => this.positions.get(variable) as number),
    ];
    this.starts.set(name, starts);
    const found = namesakes[indexOfSpan(starts, this.last)] ?? namesakes[0];
    this.last = this.positions.get(found) as number;
    return found;
  }
}
