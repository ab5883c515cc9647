import { printTypes } from "../../lpc/typescript.js";
import { printJson } from "../../text/json/encode.js";
import { type Flags, Settings } from "../settings.js";
import { print } from "../terminal.js";

export function types(file: string, flags: Flags): number {
  const program = new Settings(flags, file).load(file);
  const variables = program.variables.map(({ name, key, program, type, nosave }) => ({
    name,
    key,
    program,
    type: `${type}`,
    nosave,
  }));
  const structs = program.structs.map(({ name, program, base, members }) => {
    return { name, program, base: base?.name, members: members.map(({ name, type }) => ({ name, type: `${type}` })) };
  });
  print(flags.json ? `${printJson({ name: program.name, variables, structs })}\n` : printTypes(program));
  return 0;
}
