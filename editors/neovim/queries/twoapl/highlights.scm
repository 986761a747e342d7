(comment) @comment @spell
[(string) (quoted_atom)] @string
(number) @number
(variable) @variable
(header) @keyword.directive
(file_name) @string.special.path
(receiver) @module

; A capital starts a test or a belief update.
((capital_name) @keyword (#match? @keyword "^[BGP]$"))
((capital_name) @function.method.call (#not-match? @function.method.call "^[BGP]$"))

((action (compound (atom) @function.builtin))
  (#match? @function.builtin "^(skip|print|send|adopta|adoptz|dropgoal|dropsubgoals|dropsupergoals|updateBB|create|clone|release|include|seclude|exclude)$"))
((action (compound (atom) @function.call))
  (#not-match? @function.call "^(skip|print|send|adopta|adoptz|dropgoal|dropsubgoals|dropsupergoals|updateBB|create|clone|release|include|seclude|exclude)$"))
(qualified (compound (atom) @function.builtin))
(external_action "@" @module (compound (atom) @module))
"skip" @function.builtin

; Goals and procedures
(goal [(atom) @function (compound (atom) @function)])
(rule [(atom) @function (compound (atom) @function)])

; Beliefs
(interface_entry [(atom) @property (compound (atom) @property)])
(clause [(atom) @property (compound (atom) @property)])
(clause_body [(atom) @property (compound (atom) @property)])
(precondition [(atom) @property (compound (atom) @property)])
(effects [(atom) @property (compound (atom) @property)])
(belief_change [(atom) @property (compound (atom) @property)])
(query [(atom) @property (compound (atom) @property)])
(negation [(atom) @property (compound (atom) @property)])
(guard (compound (atom) @property))
(binary (compound (atom) @property))
((guard (atom) @property) (#not-eq? @property "true"))
((guard (atom) @boolean) (#eq? @boolean "true"))

; Data
(arguments [(atom) @constant (compound (atom) @constant)])
(list [(atom) @constant (compound (atom) @constant)])

["if" "then" "else"] @keyword.conditional
["while" "do"] @keyword.repeat
["not" "and" "or" "is" "mod" "rem" "div" "xor"] @keyword.operator
["<-" ":-" "?-" "?" "dynamic" "discontiguous" "multifile"] @keyword
(rule "|" @keyword)
(negated_test "!" @keyword)
(cut) @keyword

(comparison) @operator
["+" "-" "*" "/" "**" "^" "&" "&&" "\\+" "->" "<<" ">>" "/\\" "\\/" ":" "::"] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["." "," ";"] @punctuation.delimiter
