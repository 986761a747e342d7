[(plan) (rule)] @indent @extend
"." @extend.prevent-once

[(directive_block) (block) (group) (braced) (arguments) (list) (annotations) (parenthesized)] @indent
(directive_end) @outdent
(block "}" @outdent)
(braced "}" @outdent)
(sub_plans "}" @outdent)
[")" "]"] @outdent

; Statements line up under the first.
(plan (body . (_) @anchor) @align @extend)
