; A plan or rule is a function, and a `begin` block is a class.
[(plan) (plan_term) (rule)] @function.outer
(plan (body) @function.inner)
(plan_term (body) @function.inner)
(rule body: (_) @function.inner)

(directive_block) @class.outer

(if_statement) @conditional.outer
(if_statement (block (body) @conditional.inner))
[(for_statement) (while_statement)] @loop.outer
(for_statement (block (body) @loop.inner))
(while_statement (block (body) @loop.inner))
(block (body) @block.inner) @block.outer
(body (_) @statement.outer)
(literal (arguments)) @call.outer
(arguments (_) @parameter.inner @parameter.outer)

(comment) @comment.outer
