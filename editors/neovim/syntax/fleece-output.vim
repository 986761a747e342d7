if exists('b:current_syntax') | finish | endif

syntax match fleeceOutputAgent /^\[[^]]*\]/
syntax match fleeceOutputError /^error\>\|\<FAILED$/
syntax match fleeceOutputWarning /^warning\>/
syntax match fleeceOutputPassed /\(\.\.\. \)\@4<=ok$/

highlight default link fleeceOutputAgent Identifier
highlight default link fleeceOutputError DiagnosticError
highlight default link fleeceOutputWarning DiagnosticWarn
highlight default link fleeceOutputPassed DiagnosticOk

let b:current_syntax = 'fleece-output'
