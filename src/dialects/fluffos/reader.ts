import type { LpcType } from "../../schema/type.js";
import { BACKSLASH, COLON, COMMA, LF, SLASH } from "../../text/spelling/ascii.js";
import { GIVE_UP } from "../../text/spelling/give-up.js";
import { detach } from "../../text/spelling/strings.js";
import { ZERO } from "../../values/kind.js";
import { CLASS_SHAPE } from "../../values/struct.js";
import { Reader } from "../reader.js";
import { MARK, markedText } from "./marked-text.js";

export class FluffosReader extends Reader {
  /** The offset of the next `MARK`, or of the window's end. It is stale if it lies before the current string. */
  private nextMark = -1;
  // The window starts empty, because input that was given as a string has no markers yet.
  protected override windowEnd = 0;

  protected override decodeWindow(bytes: Uint8Array): string {
    this.nextMark = -1;
    return markedText(bytes);
  }

  /** Builds the string from the plain runs between its markers. */
  protected override longString(start: number): string {
    const { bytes } = this;
    const end = this.closingQuote(start);
    if (this.spelling.codec) return this.unquote(this.decodedAt(start - 1, end + 1));
    if (end > this.windowEnd || start < this.windowStart) this.moveWindow(start, end);
    const [window, offset] = [this.window as string, this.windowStart];
    let text = "";
    for (let at = start; ; ) {
      if (this.nextMark < at) this.nextMark = offset + (window.indexOf(MARK, at - offset) + 1 || window.length + 1) - 1;
      const mark = this.nextMark;
      if (mark >= end) return detach(text + window.slice(at - offset, end - offset));
      const [first, second] = [bytes[mark] as number, bytes[mark + 1] as number];
      const isEscape = first === BACKSLASH && second < 0x80 && second !== LF;
      const isTwoBytes = first >= 0xc2 && first < 0xe0 && second >> 6 === 2;
      if (!isEscape && !isTwoBytes)
        return this.decodedString(start) ?? this.unquote(this.decodedAt(start - 1, end + 1));
      text += window.slice(at - offset, mark - offset);
      text += String.fromCharCode(isEscape ? second : ((first & 0x1f) << 6) | (second & 0x3f));
      at = mark + 2;
    }
  }

  protected otherContainer(opener: number | undefined, type: LpcType, id: number): unknown {
    if (opener !== SLASH) throw GIVE_UP;
    const declared = type.soleStruct?.shape;
    if (!declared && type.alternatives.some(({ struct }) => struct?.hostClass)) throw GIVE_UP;
    const struct = this.struct(declared ?? CLASS_SHAPE, type, SLASH, id);
    this.at++;
    return struct;
  }

  /** The driver writes nothing at all for a value that it cannot save. */
  protected otherValue(code: number | undefined, type: LpcType): unknown {
    if ((code === COMMA || code === COLON || code === LF) && type.direct & ZERO) return 0;
    throw GIVE_UP;
  }
}
