" A .o may as well be object code, so the first line decides.
" The VS Code extension has the same rule, as firstLine in its package.json.
function! s:Detect(name) abort
  let driver = '\d+:\d+|%(/[^:]*|[^ \t:"#!<]+)\.%(c|lpc)'
  let readable = '%(\d+:\d+|/[^:]+|[^ \t:"#!<]+)[ \t]+readable%([ \t]+encoding\=[[:alnum:]_.:-]+)?'
  if strpart(getline(1), 0, 1000) !~# '\v^#%(' . driver . '|' . readable . ')%([ \t]+/[/*].*)?[ \t\r]*$'
    return
  elseif a:name =~# '\v\.o%(\.[^./]+)*$'
    setlocal filetype=lpcsave
  else
    " Another language's ending wins.
    setfiletype lpcsave
  endif
endfunction

autocmd BufRead,StdinReadPost * call s:Detect(expand('<afile>'))
autocmd BufRead,BufNewFile *.lpcsave setlocal filetype=lpcsave
