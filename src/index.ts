// Everything here runs in a browser too. Files, gzip and encodings by name are in lpc-save/node.

export type { DialectName as Dialect } from "./dialects/table.js";
export type { Checked, CheckOptions } from "./edit/bound-file.js";
export {
  type Edited,
  getValue,
  getValues,
  type PathOptions,
  type PathValue,
  setValue,
  unsetValue,
} from "./edit/paths.js";
export { type Issue, type IssueCode, SavefileError } from "./issues/error.js";
export type { Limits } from "./issues/limits.js";
export type { Evolution, Refine } from "./lpc/evolution.js";
export { formatProgram } from "./lpc/format/program.js";
export { type ParseProgramOptions, parseProgram, type SourceOptions } from "./lpc/mudlib.js";
export { reloadObject } from "./persist/reload.js";
export type { BindOptions } from "./persist/restore/bind.js";
export type { Change, RestoreReport } from "./persist/restore/report.js";
export {
  type RestoreOptions,
  type RestoreValueOptions,
  restoreObject,
  restoreValue,
} from "./persist/restore/restore.js";
export { type SaveOptions, type SaveValueOptions, saveObject, saveValue } from "./persist/save/save.js";
export {
  type FormatOptions,
  formatValue,
  readSavefile,
  type Savefile,
  savefileFromJson,
  savefileToJson,
  type WriteOptions,
  writeSavefile,
} from "./persist/savefile.js";
export type { ReadOptions } from "./savefile/open.js";
export {
  defineProgram,
  type Inherit,
  type ProgramOptions,
  type StructOptions,
  type StructSlot,
  t,
} from "./schema/builder/builder.js";
export type { ClassOptions, ClassSlot } from "./schema/builder/javascript-slots.js";
export type { AnySlot, Converter, Infer, OptionalSlot, Slot } from "./schema/builder/slot.js";
export type { StandardSchema } from "./schema/checks.js";
export type { Host } from "./schema/host.js";
export type { Behaviour, Migrations, Program, State, UnknownPolicy, Variable } from "./schema/program.js";
export type { Member, StructType } from "./schema/struct-type.js";
export type { LpcType, TypeKind } from "./schema/type.js";
export type { Codec } from "./text/source/codec.js";
export type { Format, Style } from "./text/source/source.js";
export { checkSavefile } from "./tools/check.js";
export { type Consequence, comparePrograms, type ProgramComparison } from "./tools/compat.js";
export { type Difference, diffSavefiles } from "./tools/diff.js";
export { type MergedSavefile, type MergeOptions, mergeSavefiles } from "./tools/merge/files.js";
export { type Migrated, type MigrateOptions, migrateSavefile } from "./tools/migrate/migrate.js";
export { type Salvaged, salvageSavefile } from "./tools/salvage.js";
export {
  type ClosureTarget,
  type InertValue,
  LpcClosure,
  LpcLightweightObject,
  LpcNil,
  LpcPythonObject,
  LpcQuotedArray,
  LpcReference,
  LpcSymbol,
  LpcTypeValue,
  NIL,
} from "./values/inert.js";
export { WideMapping } from "./values/mapping.js";
export { LpcFloat } from "./values/number.js";
export type { JsonValue } from "./values/record.js";
export { type StructInfo, structInfo } from "./values/struct.js";
export type { LpcStruct, LpcValue, SavedVariable } from "./values/value.js";
