// Savefiles in all their hand-edited freedom: the driver form and the readable form, of every dialect.
//
// The header line has been read before a parse starts, since it decides how strings are spelt.
// No rule fails at the top. Where the text stops making sense, a rule ending in `Fault` throws a diagnosis
// that names the cause, so nobody ever sees a list of expected tokens.
// For an editor, the rules behind `Mending` step in before those, and keep what they can of the broken text.
// Long runs are matched in bounded pieces, because the generated parser keeps an array for each repetition.

{
  // A TreeBuilder, from src/text/grammar/tree-builder.ts.
  const tree = options.tree;
}

// ---- Start rules

File "savefile"
  = _ (!End Entry _)* End

SingleValue "value"
  = _ (StructDeclaration _)* Root _ (Definition _)* (End / Mending (Stray _)* / AfterValueFault)

Root
  = value:(EmptySlot / Value / Missing) { tree.addVariable("", value, range()); }

// The container that a fold stands for.
Unfolded
  = value:Value { peg$currPos = input.length; return value; }

Path "path"
  = @Steps Blank (End / PathFault)

// What follows the operator is a value or a pattern, which the caller reads.
Condition "condition"
  = steps:Steps Blank test:(operator:Comparison Blank { return { operator, at: range().end }; } / End { return {}; } / PathFault) .*
    { return { steps, ...test }; }

Comparison
  = "==" / "!=" / "<=" / ">=" / "=~" / "<" / ">"

// A file that holds one value has no variable to start from.
Steps
  = Blank name:(Name / &("[" / "." / End) { return ""; } / PathFault) occurrence:("#" @Count)? steps:PathStep*
    { return [{ kind: "variable", name, occurrence: occurrence ?? undefined }, ...steps]; }

PathStep
  = ("." / "->") name:(Name / Quoted / PathFault) { return { kind: "member", name }; }
  / "[" Blank "*" Blank ("]" / PathFault) { return { kind: "every" }; }
  / "[" Blank "key" [ \t] Blank key:(PathRow / PathFault) Blank ("]" / PathFault) { return { kind: "key", ...key }; }
  / "[" Blank fromEnd:("<" Blank)? key:(PathRow / PathFault) Blank column:("," Blank @Count Blank)? ("]" / PathFault)
    { return { kind: "entry", ...key, column: column ?? undefined, fromEnd: fromEnd !== null }; }

// A key that is a container has no spelling, so it goes by its position.
PathRow
  = key:PathKey { return { key }; }
  / "#" row:Count { return { key: undefined, row }; }

PathKey
  = node:(String / Number / Bytes / Symbol / Nil) { return node.value; }

// ---- Lines

Entry
  = Variable / Definition / StructDeclaration / HashLine / Mending Stray / EntryFault

Variable
  = name:VariableName value:VariableValue EndOfLine { tree.addVariable(name, value, range()); }

VariableName
  = name:Name { return tree.beginVariable(name, offset()); }

VariableValue
  = &{ return tree.emptySlots; } Blank &(LineBreak / End) @("" { return tree.scalar(0, range()); })
  / ([ \t] / Mending / NoValueFault) Blank @(RawString / !(LineBreak / End / "//") @Value / Missing / NoValueFault)

// A shared value on a line of its own, where deleting or moving an element cannot take it along.
Definition
  = &(Id _ "=") definition:Shared EndOfLine { tree.addDefinition(definition); }

StructDeclaration
  = &{ return tree.readable; } "#struct" Blank alias:(StructName / DeclarationFault) Blank ("=" / DeclarationFault) Blank
    header:(Quoted / DeclarationFault) EndOfLine
    { tree.declareStruct(alias, header, range()); }

// A change of format, a float's spelling, or a comment.
HashLine
  = "#" RestOfLine { tree.hashLine(text(), offset()); }

EndOfLine
  = Blank LineComment? (LineBreak / End / Mending / AfterValueFault)

// ---- Values. A level of nesting passes through few rules, since a thousand levels must fit on the stack.

Value
  = String / Number / Earlier / Array / Mapping / Struct / StructLiteral / Class / LightweightObject / PythonObject
  / Shared / Repeat / Symbol / QuotedArray / Closure / Bytes / Type / Reference / Nil / Saved / Broken / ValueFault

// A container that is as it was in the last version of the text, or that can stay folded.
Earlier
  = node:("(" { return tree.earlierAt(offset()); }) &{ return node; }
    { peg$currPos = tree.reached = node.end; return node; }

Shared
  = !CutOff id:Id head:(_ "=" _ { return range().end; }) !Id value:(Value / Missing)
    { return tree.define(id, head, value, range()); }
  / !CutOff id:Id { return tree.use(id, range()); }

// DGD names an array or a mapping by how many were opened before it. As a key it would pass for a symbol.
Repeat
  = &{ return tree.hasCounts; } sign:[#@] position:Count ![A-Za-z.#] { return tree.repeat(sign, position, range()); }

Nil
  = &{ return tree.hasNil; } "nil" ![A-Za-z0-9_] { return tree.nil(range()); }

// DGD starts an array or a mapping with its count.
StatedCount
  = count:(&{ return tree.hasCounts; } Spaces @Count Spaces "|")? { return { ...range(), count: count ?? undefined }; }

Id
  = &{ return !tree.hasCounts; } "<" @$[0-9]|1..30| ">"

Array
  = ("(" Spaces "{" { tree.open("array", offset()); }) count:StatedCount items:Elements
    { return tree.counted(count, tree.list("array", items, range())); }

Class
  = &{ return tree.hasClasses; } ("(/" { tree.open("class", offset()); }) items:Elements
    { return tree.list("class", items, range()); }

Elements
  = _ @(!Closer @(EmptySlot / Value))|.., Comma| Comma? _ Close

// FluffOS writes nothing at all for a value that it cannot save.
EmptySlot
  = &{ return tree.emptySlots; } &([,:] / End) { return tree.scalar(0, range()); }

Comma
  = "," _ / _ "," _

Separator
  = Comma / _ (&Closer / Mending / SeparatorFault)

Closer
  = ")" / [}\]>*%/] Spaces ")"

Close
  = Mending rest:(!Closer !CutOff @Leftover _)* closer:(text:$Closer &{ return tree.isClosedBy(text); })?
    { tree.closeAfter(rest, closer !== null); }
  / Closer { tree.close(text(), offset()); }
  / SeparatorFault

Mapping
  = ("(" Spaces "[" { tree.open("mapping", offset()); }) count:StatedCount _
    body:(EmptyOfWidth / @(!Closer @Row)|.., Comma| Comma? _) Close
    { return tree.counted(count, tree.mapping(body, range())); }

EmptyOfWidth
  = !{ return tree.emptySlots; } ":" _ @Count _

Row
  = key:(EmptySlot / Value) values:(_ ":" _ @(EmptySlot / Value)|1.., _ ";" _|)? { return values ? [key, ...values] : [key]; }

// (<"item obj/item.c #7 name,weight","axe",9,>)
Struct
  = ("(<" _ &["<] { tree.open("struct", offset()); }) header:(Value / Missing) Separator items:Elements
    { return tree.struct(header, items, range()); }

// (<item> name: "axe", weight: 9)
StructLiteral
  = ("(<" { tree.open("struct literal", offset()); }) _ alias:(!CutOff @StructName / Mending / StructNameFault) _
    (">" / Mending / StructNameFault) fields:Fields
    { return tree.literal(alias, fields, range()); }

StructName
  = Name ("#" Count)? { return tree.name(text(), range()); }

Fields
  = _ @(!Closer @Field)|.., Comma| Comma? _ Close

Field
  = label:(@Label _ ":" _)? value:Value { return { label, value }; }
  / Mending label:Label _ ":" value:Missing { return { label, value }; }

Label
  = name:(Name / Quoted) { return tree.name(name, range()); }

// (*"/imp.c hp,name",7,"imp",*) or (*"/imp.c" hp: 7, name: "imp" *)
LightweightObject
  = ("(*" { tree.open("lightweight object", offset()); }) _ header:(Quoted / Mending { return ""; } / ValueFault) _ ","? fields:Fields
    { return tree.lightweightObject(header, fields, range()); }

PythonObject
  = ("(%" { tree.open("python object", offset()); }) items:Elements { return tree.pythonObject(items, range()); }

Reference
  = ("&(" { tree.open("reference", offset()); }) _ target:(Value / Missing) Separator
    key:(!(Part Closer) !Closer @Value Separator)? part:Part? Close
    { return tree.reference(key ? [target, key] : [target], part, range()); }

Part
  = from:Count _ to:(".." _ @("-1" { return -1; } / Count) _)? { return { from, to: to ?? undefined }; }

Symbol
  = quotes:Quotes name:Quoted { return tree.symbol(name, quotes, range()); }
  / quotes:$"'"|1..9999| name:Name !([^,:;)'\n]|..200| "'") { return tree.symbol(name, quotes.length, range()); }

QuotedArray
  = quotes:(Quotes / ticks:$"'"|1..9999| { return ticks.length; }) array:(Array / &Id @Shared)
    { return tree.quotedArray(array, quotes, range()); }

Quotes
  = "#" @Count ":"

Closure
  = "#e:" name:$(Operator / BareName) { return tree.closure("efun", name, [], range()); }
  / "#s:" name:BareName { return tree.closure("simul_efun", name, [], range()); }
  / "#v:" name:BareName { return tree.closure("variable", name, [], range()); }
  / "#l:" name:FunctionName { return tree.closure("lfun", name, [], range()); }
  / "#c:" name:FunctionName ":" count:Count ":" context:Array
    { return tree.closure("lfun", name, (context.value ?? context).items, range(), count); }

// An inherited function carries the paths that lead to it.
FunctionName
  = $([A-Za-z0-9_#\x80-\uffff]|1..1024| ([|\-] ([A-Za-z0-9_./#+@~|!"$%&'=?^\x80-\uffff\-] / "\\" [ -~])|1..4096|)?)

// It may be in any encoding, and is decoded afterwards.
BareName
  = $([A-Za-z_\x80-\uffff] [A-Za-z0-9_\x80-\uffff]|..1023|)

Operator
  = "({" / "([" / "(<" / ","
  / "[," [<>]? (".." ([<>]? "]")? / "]" !")")
  / "[" [<>]? (".." ([<>]? "]" !")")?)?
  / (!("/*" / "//") [+\-*/%&|^~!?=<>.])|1..4|

Type
  = "[" &([A-Za-z<]) !Keyword name:$([A-Za-z0-9_ *|<>/.\x80-\uffff] / TypePath)|1..4096| "]"
    { return tree.typeValue(name, range()); }

TypePath
  = '"' ([ !#-[\]-~\x80-\uffff] / "\\" [ -~])|..1024| '"'

Keyword
  = ("true" / "false" / "null") ![A-Za-z0-9_]

// ---- Strings

String
  = first:Quoted more:(_ "+" _ @(Quoted / JoinFault))* { return tree.scalar(first + more.join(""), range()); }

// A string that holds a saved value or object: saved(({ 1 })), saved("#3:2", ({ 1 })) or saved("#/axe.c", count: 2)
Saved
  = ("saved(" &{ return tree.hasSavedStrings; } { tree.open("saved string", offset()); }) fields:Fields
    { return tree.saved(fields, range()); }

Bytes
  = 'b"' StringBody '"' { return tree.bytes(range()); }
  / 'b' OpenString { return tree.scalar(0, range()); }
  / 'b' &'"' OpenStringFault

Quoted
  = '"' StringBody '"' { return tree.string(range()); }
  / OpenString
  / &'"' OpenStringFault

StringBody
  = StringPiece* {}

StringPiece
  = [^"\\\n]|1..4096| {}
  / "\\" [^\n] {}
  / &{ return tree.stringsSpanLines; } "\n"

// Without a header, a variable's string has no escapes, and runs to the last quote on its line.
RawString
  = &{ return tree.rawStrings; } '"' length:("" { return tree.rawStringLength(offset()); }) .|length|
    { return tree.rawString(range()); }

// ---- Numbers

Number
  = &[0-9+\-.] @(HexFloat / RadixInt / Decimal) (![A-Za-z0-9_.=] / NumberFault)

HexFloat
  = Sign? "0x"i HexDigits ("." HexDigits?)? "p"i Sign? Digits { return tree.hexFloat(text(), range()); }

RadixInt
  = Sign? ("0x"i HexDigits / "0b"i [01]|1..99| / "0o"i [0-7]|1..99|) { return tree.int(text(), range()); }

// Formats 0 and 1 follow a float with its exponent and fraction in hex, and DGD with the top bits of a double.
Decimal
  = Sign? Digits ![.eE=] { return tree.int(text(), range()); }
  / &{ return tree.hasPackedFloats; } decimal:DecimalFloat hex:("=" @$HexDigits)? { return tree.packedFloat(decimal, hex, range()); }
  / decimal:DecimalFloat bits:("=" @$HexDigits ":" @$HexDigits)?
    { return tree.decimalFloat(decimal, bits, range()); }

DecimalFloat
  = $(Sign? (Digits ("." Digits?)? / "." Digits) ([eE] Sign? Digits)?)

Sign
  = [+\-]

Digits
  = [0-9]|1..1200|

HexDigits
  = [0-9a-fA-F]|1..1200|

Count
  = [0-9]|1..15| ![0-9] { return Number(text()); }

// ---- Names, gaps and comments

Name
  = @AsciiName ![\x80-\uffff]
  / $([\p{L}_] [\p{L}0-9_]|..1023|)

AsciiName
  = $([A-Za-z_] [A-Za-z0-9_]|..1023|)

_
  = ([ \t\r\n]|1..4096| {} / &"/" (LineComment / BlockComment))*

Blank
  = ([ \t]|1..4096| {} / BlockComment)*

Spaces
  = [ \t]|..80|

LineComment
  = "//" RestOfLine { tree.comment(range()); }

BlockComment
  = "/*" &{ return tree.closesComment(offset()); } (!"*/" . [^*]|..4096| {})* "*/" { tree.comment(range()); }
  / Mending "/*" (.|1..4096| {})* { tree.comment(range()); }
  / &"/*" OpenCommentFault

RestOfLine
  = ([^\r\n]|1..4096| {})*

LineBreak
  = "\r"? "\n" / "\r"

// DOS editors end a file with Ctrl-Z.
End
  = "\x1a"? !.

// ---- Broken text. `tree` is a MendingBuilder, from src/text/grammar/mend.ts.

Mending
  = &{ return tree.mends; }

// The next variable, or the end of the text, comes while brackets are open.
CutOff
  = &{ return tree.mends && tree.isCutOff(offset()); }

Missing
  = Mending { return tree.broken(range()); }

// A bare word, or whatever else runs up to the next separator.
Broken
  = Mending !Closer !CutOff !(&{ return tree.holds === "fields"; } Label _ ":")
    ([^ \t\r\n,:;"(){}[\]>/]|1..4096| {})+ { return tree.broken(range()); }

OpenString
  = Mending '"' @$(StringBody "\\"?)

// What stands in a container after a fault, such as a missing comma.
Leftover
  = &{ return tree.holds === "fields"; } @Field
  / &{ return tree.holds === "rows"; } key:Value values:(_ ":" _ @Value|1.., _ ";" _|)? { return [key, ...(values ?? [])]; }
  / Value
  / . {}

Stray
  = value:Value { tree.addVariable("", value, range()); }
  / .

// ---- Faults. Each throws, unless the text is being mended; its dot is never reached,
// and only shows Peggy that no loop can spin on it.

EntryFault       = ("" { tree.unexpected("entry", offset()); }) .
NoValueFault     = ("" { tree.unexpected("no value", offset()); }) .
ValueFault       = !Mending ("" { tree.unexpected("value", offset()); }) .
AfterValueFault  = ("" { tree.unexpected("after value", offset()); }) .
SeparatorFault   = ("" { tree.unexpected("separator", offset()); }) .
NumberFault      = !Mending ("" { tree.unexpected("number", offset()); }) .
JoinFault        = !Mending ("" { tree.unexpected("join", offset()); }) .
StructNameFault  = ("" { tree.unexpected("struct name", offset()); }) .
DeclarationFault = !Mending ("" { tree.unexpected("declaration", offset()); }) .
OpenStringFault  = ("" { tree.unexpected("open string", offset()); }) .
OpenCommentFault = ("" { tree.unexpected("open comment", offset()); }) .
PathFault        = ("" { tree.unexpected("path", offset()); }) .
