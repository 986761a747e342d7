; A rule, clause or belief update is a function, and a section is a class.
[(rule) (clause) (belief_update)] @function.around
(rule body: (_) @function.inside)
[(clause_body) (effects)] @function.inside

(source_file (_ (header)) @class.around)

(list (_) @entry.around)
(arguments ((_) @parameter.inside . ","? @parameter.around) @parameter.around)

(comment) @comment.inside
(comment)+ @comment.around
