import type { LpcType } from "../../schema/type.js";
import { COLON, COMMA, LF, SLASH } from "../../text/spelling/ascii.js";
import { GIVE_UP } from "../../text/spelling/give-up.js";
import { STRUCT, ZERO } from "../../values/kind.js";
import { CLASS_SHAPE } from "../../values/struct.js";
import { Reader } from "../reader.js";

export class FluffosReader extends Reader {
  protected otherContainer(opener: number | undefined, type: LpcType, id: number): unknown {
    if (opener !== SLASH || !(type.direct & STRUCT)) throw GIVE_UP;
    const declared = type.soleStruct?.shape;
    return this.struct(declared ?? CLASS_SHAPE, declared?.types, SLASH, id);
  }

  /** The driver writes nothing at all for a value that it cannot save. */
  protected otherValue(code: number | undefined, type: LpcType): unknown {
    if ((code === COMMA || code === COLON || code === LF) && type.direct & ZERO) return 0;
    throw GIVE_UP;
  }
}
