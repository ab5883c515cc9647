// The declarations of an LPC program, for every driver alike. Functions are skipped.
//
// The input is the preprocessor's: no comments, one space after every token, strings spelt as in JSON,
// character literals as numbers, and every closure as `#'`. So a bracket here is always a bracket.
// A word is a keyword only where it can be one, since each driver's keywords are names in the other.

{
  // Throws an error at an offset; from src/lpc/parse.ts.
  const fault = options.fault;
}

Program "program"
  = items:Item* { return items.filter(Boolean); }

Condition "condition"
  = @Expression !.
  / "" { fault("this condition cannot be worked out", 0); }

Item
  = &. @("; " { return null; } / Inherit / Defaults / Section / StructDeclaration / Declaration)

Inherit
  = words:Qualifier* at:Here "inherit " path:(Label? @Expression "; " / InheritFault) { return { kind: "inherit", words, path, at }; }

// DGD's `inherit label object "path"`. Elsewhere such a word is a macro that is not defined.
Label
  = &{ return options.labelsInherits; } Name "object "?

Defaults
  = "default " words:Qualifier+ "; " { return { kind: "defaults", words }; }

// In MudOS, `private:` or `nosave:` holds for all that follows.
Section
  = words:Modifier+ ": " { return { kind: "section", words }; }

Qualifier
  = Modifier / @$("functions" / "variables" / "structs") " "

Modifier
  = @$("private" / "protected" / "public" / "visible" / "static" / "nosave" / "nomask" / "varargs" / "virtual"
    / "deprecated" / "async") " "
  / @"atomic" " " &Name

StructDeclaration
  = Modifier* StructKeyword Name "; " { return null; }
  / Modifier* StructKeyword name:Name base:("( " @Name ") ")? "{ " members:Members* ("} " / MemberFault)
    { return { kind: "struct", name, base, members: members.flat() }; }

StructKeyword
  = "struct " / "class "

Members
  = "; " { return []; }
  / Modifier* type:Type name:Name more:(", " @Stars @Name)* ("; " / EndFault)
    { return [{ type, name }, ...more.map(([stars, name]) => ({ type, stars, name }))]; }

Declaration
  = modifiers:Modifier* type:(@Type &Name / stars:Stars &{ return stars > 0; } { return { kind: "mixed", stars }; })?
    name:(OperatorName / Name / DeclarationFault)
    declared:(Function / &{ return type || modifiers.length > 0; } initialiser:Initialiser? more:MoreNames { return [{ name, initialiser }, ...more]; }
      / "" { fault("% is no type; is it misspelt, or a macro that is not defined?", name.at); })
    {
      const variables = declared.map((variable) => ({ ...variable, type }));
      return variables.length > 0 ? { kind: "variables", modifiers, variables } : null;
    }

OperatorName
  = "operator " ([-+*/%&|^~<>=.[\]]+ " ")+ &"( " { return { at: offset() }; }

// Prototypes and variables may stand in one list. It gives the variables.
Function
  = &"( " Parentheses @(&[,;] @MoreNames / (Braces / BodyFault) { return []; })

MoreNames
  = more:(", " @NextName)* ("; " / EndFault) { return more.filter(Boolean); }

NextName
  = Stars Name &"( " Parentheses { return null; }
  / stars:Stars name:(Name / DeclarationFault) initialiser:Initialiser? { return { stars, name, initialiser }; }

Initialiser
  = "= " @(@Expression &[,;] / (![,;] Skipped)+ { return { kind: "computed" }; } / ValueFault)

// ---- Types

Type
  = choices:Choice|1.., "| "| { return choices.length > 1 ? { kind: "union", choices, stars: 0 } : choices[0]; }

Choice
  = type:ElementType words:("array " &(Stars Name))* stars:Stars
    { return words.length > 0 ? { kind: "group", type: { ...type, stars: words.length }, stars } : { ...type, stars }; }

ElementType
  = "<" " "? type:Type ">" " "? { return { kind: "group", type }; }
  / StructKeyword name:Name &(Stars (Name / [|>])) { return { kind: "struct", name }; }
  / "array " { return { kind: "group", type: { kind: "mixed", stars: 1 } }; }
  / kind:$("object" / "lwobject") " " (Expression &(Stars Name) / Strings)? { return { kind }; }
  / kind:$("int" / "status" / "float" / "string" / "bytes" / "buffer" / "mapping" / "mixed" / "closure" / "function"
    / "symbol" / "coroutine" / "lpctype" / "void") " " { return { kind }; }

Stars
  = stars:"* "* { return stars.length; }

// ---- The type in an `@exactType` comment

ExactType
  = @ExactUnion !.
  / "" { fault("this is no type", 0); }

ExactUnion
  = choices:ExactChoice|1.., "| "| nones:("| " @("null" / "undefined") " ")*
    { return choices.length + nones.length > 1 ? { kind: "union", choices, nones } : choices[0]; }

ExactChoice
  = "nonzero " type:ExactArray { return { kind: "nonzero", type }; }
  / words:(@String !"* ")|1.., "| "| { return { kind: "enum", words }; }
  / ExactArray

ExactArray
  = type:ExactElement stars:Stars { return { ...type, stars }; }

ExactElement
  = "<" " "? type:ExactUnion ">" " "? { return { kind: "group", type }; }
  / "( [ " key:ExactUnion ": " element:ExactUnion "] ) " { return { kind: "typed mapping", key, element }; }
  / "( { " items:ExactUnion|1.., ", "| "} ) " { return { kind: "tuple", items }; }
  / meaning:$("boolean" / "date" / "timestamp") " " { return { kind: "int53", meaning }; }
  / StructKeyword name:Name { return { kind: "struct", name: { text: name.text } }; }
  / word:String { return { kind: "enum", words: [word] }; }
  / kind:$("int53" / "json" / "quoted_array" / "object" / "lwobject") " " { return { kind }; }
  / !"<" @ElementType

// ---- Constant expressions. Whatever else an initialiser holds is skipped.

Expression
  = test:Operations branches:("? " @Expression ": " @Expression)?
    { return branches ? { kind: "choice", test, branches } : test; }

// Precedence is applied when they are evaluated.
Operations
  = first:Operand rest:(@Operator " " @Operand)* { return rest.length > 0 ? { kind: "operations", first, rest } : first; }

Operator
  = $("||" / "&&" / "==" / "!=" / "<=" / ">=" / "<<" / ">>>" / ">>" / [|^&<>+\-*/%])

Operand
  = signs:(@[!~+\-] " ")* operand:Primary { return signs.length > 0 ? { kind: "signed", signs, operand } : operand; }

Primary
  = text:$([0-9] [^ ]*) " " { return { kind: "number", text }; }
  / value:Strings { return { kind: "string", value }; }
  / pieces:("b" @String)+ { return { kind: "bytes", value: pieces.join("") }; }
  / "' " name:Name { return { kind: "symbol", value: name.text }; }
  / "( { " items:Expression|.., ", "| ", "? "} ) " { return { kind: "array", items }; }
  / "( [ : " width:Expression "] ) " { return { kind: "mapping", width, rows: [] }; }
  / "( [ " rows:Row|.., ", "| ", "? "] ) " { return { kind: "mapping", rows }; }
  / "( < " name:Name "> " fields:Field|.., ", "| ", "? ") " { return { kind: "struct", name, fields }; }
  / "new ( class " name:Name fields:(", " @Field)* ") " { return { kind: "struct", name, fields }; }
  / "( " @Expression ") "

Row
  = key:Expression values:(": " @Expression|1.., "; "|)? { return [key, ...(values ?? [])]; }

Field
  = label:(@Name ": ")? value:Expression { return { label: label?.text, value }; }

Strings
  = pieces:String+ { return pieces.join(""); }

String
  = literal:Quoted " " { return JSON.parse(literal); }

Quoted
  = $('"' ([^"\\]|1..4096| {} / "\\" .)* '"')

// ---- Skipping

Skipped
  = Parentheses / Braces / "[ " (![\]] Skipped)* "] " {} / "b"? Quoted " " / [^ (){}[\]"]+ " " {}

Parentheses
  = "( " (!")" (Skipped / [\][}] " "))* ") " {}
  / &"( " OpenFault

// Only braces count in a function's body.
Braces
  = "{ " ([^{}"]|1..4096| {} / Quoted {} / Braces)* "} " {}
  / &"{ " OpenFault

Name
  = text:$([A-Za-z_\x80-\uffff] [A-Za-z0-9_$\x80-\uffff]*) " " { return { text, at: offset() }; }

Here
  = "" { return offset(); }

// ---- Faults. Each throws; its dot is never reached, and only shows Peggy that no loop can spin on it.

DeclarationFault = ("" { fault("a declaration cannot go on with %", offset()); }) .
EndFault         = ("" { fault("a ; or a comma is missing before %", offset()); }) .
ValueFault       = ("" { fault("a value is missing before %", offset()); }) .
MemberFault      = ("" { fault("a member's type and name, or a closing brace, should stand before %", offset()); }) .
BodyFault        = ("" { fault("a function's body, or a ;, should stand before %", offset()); }) .
OpenFault        = ("" { fault("this % is never closed", offset()); }) .
InheritFault     = ("" { fault("inherit needs a string and a ; but has %; is it a macro that is not defined?", offset()); }) .
