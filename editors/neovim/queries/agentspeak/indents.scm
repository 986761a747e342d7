[(plan) (rule) (directive_block) (block) (group) (braced) (arguments) (list) (annotations) (parenthesized)] @indent.begin

; Statements line up under the first.
((plan (body) @indent.align)
  (#set! indent.increment 0))

(plan "." @indent.end)
(rule "." @indent.end)
(directive_end) @indent.branch
["}" "]" ")"] @indent.branch @indent.end
(sub_plans "{" @indent.branch)

(comment) @indent.auto
