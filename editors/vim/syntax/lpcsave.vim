" LPC savefiles: one set of rules for every dialect and form of grammar/savefile.peggy.
" Brackets keep no state, so depth costs nothing and damage stays on its line.
" Of two rules that match in one place, the later wins.
if exists('b:current_syntax')
  finish
endif

syntax case match
syntax spell notoplevel
" Not ccomment, which takes the /* in a line such as `# see /save/*` for a start.
syntax sync minlines=200

" Vim tries each rule on all the rest of a line, inside strings too, and keeps a state for each turn of a group.
" So a run of characters is one collection, which lists the ASCII that it leaves out.
let s:notInWord = '\x01-\x2f\x3a-\x40\x5b-\x5e\x60\x7b-\x7f\u2018-\u201d'
let s:name = '[^0-9' . s:notInWord . '][^' . s:notInWord . ']{,1023}'
let s:alias = s:name . '%(#\d+)?'
let s:inPath = '[^\x01-\x20()*,:;<>[\\\]\x60{}\x7f]'
let s:function = '[^\x01-\x22\x24-\x2f\x3a-\x40\x5b-\x5e\x60\x7b-\x7f]+'
let s:function .= '%([|-]' . s:inPath . '*%(\\[ -~]' . s:inPath . '*){,99})?'
let s:inType = '[^\x01-\x1f!-)+,\-:;=?@[\\\]^\x60{}~\x7f]'
" Where a match may start, for the rules that must not be tried past the last column that is coloured.
let s:inSight = '%<' . (1 + (&synmaxcol > 0 ? min([&synmaxcol, 3000]) : 3000)) . 'c'
let s:operator = '\([{[<]|,|\[,[<>]?%(\.\.%([<>]?\])?|\]\)@!)|\[[<>]?%(\.\.%([<>]?\]\)@!)?)?'
let s:operator .= '|%(%(/[*/])@![-+*/%&|^~!?=<>.]){1,4}'

" The backtracking engine, since the other is slow on the lines of a megabyte that drivers write.
function! s:Match(group, pattern, ...) abort
  execute 'syntax match lpcsave' . a:group '`\%#=1\v' . a:pattern . '`' join(a:000)
endfunction

call s:Match('Operator', '[=+]|\.\.')
call s:Match('Bracket', '\(\s*[{[]|\([<*%/]|\&\(|<saved\(|[]}>*%/]\s*\)|\)')
call s:Match('StructOpener', '\(\<\s*' . s:alias . '\s*\>', 'contains=lpcsaveStructName')
call s:Match('StructName', s:alias, 'contained')

call s:Match('Float', '[-+]?%(<\d+%(\.\d*)?|\.\d+)%([eE][-+]?\d+)?%(\=%(\x{12}|\x+%(:\x+)?))?')
call s:Match('Number', '[-+]?<%(0[xX]\x+|0[bB][01]+|0[oO]\o+|\d+%([0-9eE=]|\.\.@!)@!)')
call s:Match('Float', '[-+]?<0[xX]\x+%(\.\x*)?[pP][-+]?\d+')
call s:Match('Count', '<\d+\s*\|')

call s:Match('Member', s:inSight . '<' . s:name . '\ze\s*:')
call s:Match('Nil', '<nil>')
call s:Match('Shared', '\<\d+\>|[#@]\d+')
call s:Match('Symbol', '#\d+:\ze["(<]|''+%(' . s:name . ')?')
call s:Match('Closure', '#%(e:%(' . s:operator . ')|[esv]:' . s:name . '|l:' . s:function . '|c:' . s:function . ':\d+:)')
call s:Match('Type', '\[[A-Za-z<]' . s:inType . '*%("[^"]*"' . s:inType . '*){,99}\]')

" No string goes past its line, so a missing quote spoils one line only.
" A region would, where Neovim stops at 'synmaxcol'. The bound keeps the match within 'maxmempattern'.
call s:Match('String', 'b?"[^"\\]*%(\\.[^"\\]*){,1500}"?', 'contains=lpcsaveEscape')
call s:Match('Escape', '\\%(x\x{2}|u\x{4}|U\x{8}|.)', 'contained')

call s:Match('Variable', '^%(\s+%(nil>)@!)?' . s:name . '\ze%(\s+[^ \t:]|\s*\r?$)', 'nextgroup=lpcsaveRawString')
" Without a header a string has no escapes, and runs to the last quote of its line.
" This takes the lines that read in no other way, and are short enough to be coloured at all.
call s:Match('RawString', ' "%(.{3000}|%([^"\\]|\\.)*"\s*%(\r?$|\+|/[/*]))@!.*"\ze\r?$', 'contained')

call s:Match('Comment', '^\s*#%([escvl]:|\d)@!.*')
call s:Match('Header', '^#%(\d+:\d+|/[^:]{-1,}|[^ \t\r:"#]*)%(\s+readable%(\s+encoding\=\S+)?)?\ze%(\s+/[/*]|\s*%(\r|$))')
call s:Match('Directive', '^\s*#struct\ze\s', 'nextgroup=lpcsaveStructName skipwhite')
call s:Match('Directive', '^\s*#float\ze ')
call s:Match('Comment', '//.*')
" Past the last column Vim has forgotten whether it is in a string.
execute 'syntax region lpcsaveBlockComment start=`\%#=1\v/' . s:inSight . '\*` end=`\*/`'

" Most faults depend on the dialect, and are left to the language server.
if &encoding ==# 'utf-8'
  call s:Match('CurlyQuote', '[\u2018\u2019\u201c\u201d]')
endif

highlight default link lpcsaveBlockComment Comment
highlight default link lpcsaveBracket Delimiter
highlight default link lpcsaveClosure Function
highlight default link lpcsaveComment Comment
highlight default link lpcsaveCount Special
highlight default link lpcsaveCurlyQuote Error
highlight default link lpcsaveDirective PreProc
highlight default link lpcsaveEscape SpecialChar
highlight default link lpcsaveFloat Float
highlight default link lpcsaveHeader PreProc
highlight default link lpcsaveMember Label
highlight default link lpcsaveNil Constant
highlight default link lpcsaveNumber Number
highlight default link lpcsaveOperator Operator
highlight default link lpcsaveRawString String
highlight default link lpcsaveShared Tag
highlight default link lpcsaveString String
highlight default link lpcsaveStructName Type
highlight default link lpcsaveStructOpener Delimiter
highlight default link lpcsaveSymbol Constant
highlight default link lpcsaveType Type
highlight default link lpcsaveVariable Identifier

let b:current_syntax = 'lpcsave'
