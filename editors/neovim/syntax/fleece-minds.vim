if exists('b:current_syntax') | finish | endif

syntax match fleeceMindsTitle /^\S.*/
syntax match fleeceMindsHeading /^  \S.*/
syntax match fleeceMindsNamespace /#\=\w\+::/
syntax match fleeceMindsNumber /\<\d\+\(\.\d\+\)\=\>/
syntax match fleeceMindsSource /\[source([^()]*)\]/
syntax region fleeceMindsString start=/"/ skip=/\\./ end=/"/ oneline

highlight default link fleeceMindsTitle Title
highlight default link fleeceMindsHeading Function
highlight default link fleeceMindsNamespace Identifier
highlight default link fleeceMindsNumber Number
highlight default link fleeceMindsSource Comment
highlight default link fleeceMindsString String

let b:current_syntax = 'fleece-minds'
