; A plan or rule is a function, and a `begin` block is a class.
[(plan) (plan_term) (rule)] @function.around
(plan (body) @function.inside)
(plan_term (body) @function.inside)
(rule body: (_) @function.inside)

(directive_block) @class.around
(directive_block [(belief) (rule) (initial_goal) (plan) (directive) (directive_block) (comment)]+ @class.inside)

((plan (label) @_label (body) @test.inside) @test.around
  (#match? @_label "[\\[, ]test[\\], ]"))

(list (_) @entry.around)
(arguments ((_) @parameter.inside . ","? @parameter.around) @parameter.around)

(comment) @comment.inside
(comment)+ @comment.around
