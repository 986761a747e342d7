if exists('b:current_syntax') | finish | endif

" A project is in XML, or has a line `name : module` for each agent.
if getline(nextnonblank(1)) =~# '^\s*<'
  runtime! syntax/xml.vim
  finish
endif

syntax match masAgent /\<\w\+\ze\s*:/
syntax match masNumber /\<\d\+\>/
syntax match masEnvironment /@\s*\w\+\(\s*,\s*\w\+\)*/
syntax match masComment "\(//\|%\).*" contains=@Spell
syntax region masComment start="/\*" end="\*/" contains=@Spell

highlight default link masAgent Identifier
highlight default link masNumber Number
highlight default link masEnvironment Type
highlight default link masComment Comment

let b:current_syntax = '2apl-mas'
