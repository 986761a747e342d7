if exists('b:current_syntax') | finish | endif

syntax keyword jcmKeyword mas uses agent workspace artifact organisation institution group scheme
syntax match jcmProperty /^\s*\zs\l[[:alnum:]_-]*\ze\s*:/
syntax match jcmNumber /\<\d\+\(\.\d\+\)\=\>/
syntax match jcmFile /[[:alnum:]_.\/-]\+\.\(asl\|jcm\|xml\)\>/
syntax region jcmString start=/"/ skip=/\\./ end=/"/ oneline
syntax match jcmComment "//.*" contains=@Spell
syntax region jcmComment start="/\*" end="\*/" contains=@Spell

highlight default link jcmKeyword Keyword
highlight default link jcmProperty Identifier
highlight default link jcmNumber Number
highlight default link jcmFile String
highlight default link jcmString String
highlight default link jcmComment Comment

let b:current_syntax = 'jcm'
