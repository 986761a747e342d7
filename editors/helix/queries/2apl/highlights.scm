; No node gets two different captures, since Helix 25.01 takes the first and later versions take the last.

(comment) @comment
[(string) (quoted_atom)] @string
(number) @constant.numeric
(variable) @variable
(header) @keyword.directive
(file_name) @string.special.path
(receiver) @namespace

; A capital starts a test or a belief update.
((capital_name) @keyword (#match? @keyword "^[BGP]$"))
((capital_name) @function.method (#not-match? @function.method "^[BGP]$"))

((action (compound (atom) @function.builtin))
  (#match? @function.builtin "^(skip|print|send|adopta|adoptz|dropgoal|dropsubgoals|dropsupergoals|updateBB|create|clone|release|include|seclude|exclude)$"))
((action (compound (atom) @function))
  (#not-match? @function "^(skip|print|send|adopta|adoptz|dropgoal|dropsubgoals|dropsupergoals|updateBB|create|clone|release|include|seclude|exclude)$"))
(qualified (compound (atom) @function.builtin))
(external_action "@" @namespace (compound (atom) @namespace))
"skip" @function.builtin

; Goals and procedures
(goal [(atom) @function (compound (atom) @function)])
(rule [(atom) @function (compound (atom) @function)])

; Beliefs
(interface_entry [(atom) @variable.other.member (compound (atom) @variable.other.member)])
(clause [(atom) @variable.other.member (compound (atom) @variable.other.member)])
(clause_body [(atom) @variable.other.member (compound (atom) @variable.other.member)])
(precondition [(atom) @variable.other.member (compound (atom) @variable.other.member)])
(effects [(atom) @variable.other.member (compound (atom) @variable.other.member)])
(belief_change [(atom) @variable.other.member (compound (atom) @variable.other.member)])
(query [(atom) @variable.other.member (compound (atom) @variable.other.member)])
(negation [(atom) @variable.other.member (compound (atom) @variable.other.member)])
(guard (compound (atom) @variable.other.member))
(binary (compound (atom) @variable.other.member))
((guard (atom) @variable.other.member) (#not-eq? @variable.other.member "true"))
((guard (atom) @constant.builtin.boolean) (#eq? @constant.builtin.boolean "true"))

; Data
(arguments [(atom) @constant (compound (atom) @constant)])
(list [(atom) @constant (compound (atom) @constant)])

["if" "then" "else"] @keyword.control.conditional
["while" "do"] @keyword.control.repeat
["not" "and" "or" "is" "mod" "rem" "div" "xor"] @keyword.operator
["<-" ":-" "?-" "?" "dynamic" "discontiguous" "multifile"] @keyword
(rule "|" @keyword)
(negated_test "!" @keyword)
(cut) @keyword

(comparison) @operator
["+" "-" "*" "/" "**" "^" "&" "&&" "\\+" "->" "<<" ">>" "/\\" "\\/" ":" "::"] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["." "," ";"] @punctuation.delimiter
