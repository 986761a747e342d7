if exists('b:current_syntax') | finish | endif

syntax keyword mas2jKeyword MAS agents environment infrastructure executionControl aslSourcePath classpath directives
syntax keyword mas2jKeyword agentClass agentArchClass beliefBaseClass at
syntax match mas2jNumber /#\=\<\d\+\(\.\d\+\)\=\>/
syntax match mas2jFile /[[:alnum:]_.\/-]\+\.asl\>/
syntax region mas2jString start=/"/ skip=/\\./ end=/"/ oneline
syntax match mas2jComment "//.*" contains=@Spell
syntax region mas2jComment start="/\*" end="\*/" contains=@Spell

highlight default link mas2jKeyword Keyword
highlight default link mas2jNumber Number
highlight default link mas2jFile String
highlight default link mas2jString String
highlight default link mas2jComment Comment

let b:current_syntax = 'mas2j'
