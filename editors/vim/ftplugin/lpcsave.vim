if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal comments=s1:/*,mb:*,ex:*/,:// commentstring=//\ %s
" A driver takes each line for one variable, however long it is.
setlocal textwidth=0 wrapmargin=0 formatoptions-=t formatoptions-=a
" Players write the strings, and one could pass for a modeline.
setlocal nomodeline
" Neovim would follow an .editorconfig that trims spaces, or changes the line ends or the encoding.
let b:editorconfig = v:false

" The readable form indents each level by two spaces. A fold runs from an opening line to its closing one.
function! LpcsaveFold(line) abort
  let [here, next] = [indent(a:line) / 2, indent(a:line + 1) / 2]
  if next > here
    return '>' . next
  endif
  return getline(a:line) =~# '^\s*[]}>/*%]\=)' ? '<' . (here + 1) : here
endfunction
setlocal foldmethod=expr foldexpr=LpcsaveFold(v:lnum) foldlevel=99

let b:undo_ftplugin = 'setlocal foldmethod< foldexpr< foldlevel< comments< commentstring< textwidth< wrapmargin< formatoptions< modeline<'
let b:undo_ftplugin .= ' | unlet! b:editorconfig'
