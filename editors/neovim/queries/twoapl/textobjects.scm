; A rule, clause or belief update is a function, and a section is a class.
[(rule) (clause) (belief_update)] @function.outer
(rule body: (_) @function.inner)
[(clause_body) (effects)] @function.inner

(source_file (_ (header)) @class.outer)

(if_statement) @conditional.outer
(if_statement (condition) . (_) @conditional.inner)
(while_statement (condition) . (_) @loop.inner) @loop.outer
[(block) (atomic_block)] @block.outer
(block (_) @statement.outer)
(compound) @call.outer
(arguments (_) @parameter.inner @parameter.outer)

(comment) @comment.outer
