// Everything here runs in a browser too. Files, gzip and encodings by name are in lpc-save/node.

// Editing.
export { type Difference, diffSavefiles } from "./edit/diff.js";
export type { PathOptions } from "./edit/document.js";
export { savefileFromJson } from "./edit/from-json.js";
export { type Edited, getValue, setValue, unsetValue } from "./edit/paths.js";
export { type Salvaged, salvageSavefile } from "./edit/salvage.js";
export { savefileToJson } from "./edit/to-json.js";
// Declarations.
export type { Evolution, Refine } from "./lpc/evolution.js";
export { type ParseProgramOptions, parseProgram, type SourceOptions } from "./lpc/mudlib.js";
// With declarations: what a driver calls.
export type { BindOptions } from "./persist/bind.js";
export { reloadObject } from "./persist/reload.js";
export type { Change, RestoreReport } from "./persist/report.js";
export { type RestoreOptions, type RestoreValueOptions, restoreObject, restoreValue } from "./persist/restore.js";
export { type SaveOptions, type SaveValueOptions, saveObject, saveValue } from "./persist/save.js";
export {
  defineProgram,
  type Inherit,
  type ProgramOptions,
  type StructOptions,
  type StructSlot,
  t,
} from "./schema/builder.js";
export type { Host } from "./schema/host.js";
export type { Behaviour, Dialect, Migrations, Program, State, UnknownPolicy, Variable } from "./schema/program.js";
export type { AnySlot, Converter, Infer, Slot } from "./schema/slot.js";
export type { Member, StructType } from "./schema/struct-type.js";
export type { LpcType, TypeKind } from "./schema/type.js";
// Without declarations: what a tool calls.
export type { Codec } from "./text/codec.js";
export type { SavedVariable } from "./text/compose.js";
export type { Format, Style } from "./text/header.js";
export { readSavefile, type Savefile, type WriteOptions, writeSavefile } from "./text/savefile.js";
export type { ReadOptions } from "./text/source.js";
export { type FormatOptions, formatValue } from "./text/write.js";
// Values and errors.
export { type Issue, type IssueCode, SavefileError } from "./values/error.js";
export {
  type ClosureTarget,
  type InertValue,
  LpcClosure,
  LpcLightweightObject,
  LpcPythonObject,
  LpcQuotedArray,
  LpcReference,
  LpcSymbol,
  LpcTypeValue,
} from "./values/inert.js";
export type { Limits } from "./values/limits.js";
export { WideMapping } from "./values/mapping.js";
export { LpcFloat } from "./values/number.js";
export { type StructInfo, structInfo } from "./values/struct.js";
export type { LpcStruct, LpcValue } from "./values/value.js";
