; No node gets two different captures, since Helix 25.01 takes the first and later versions take the last.

(comment) @comment
(string) @string
(number) @constant.numeric
(boolean) @constant.builtin.boolean
(variable) @variable
(dotted_name) @function.builtin
(prefix (atom) @namespace)

(directive (literal (atom) @keyword.directive))
(directive_begin (literal (atom) @keyword.directive))
["begin" "end"] @keyword.directive

(label "@" @label)
(label (literal (atom) @label))
(annotations (literal (atom) @attribute))

; Goals
(trigger (goal_operator) (literal (atom) @function))
(initial_goal "!" @keyword (literal (atom) @function))
(achieve ["!" "!!"] @keyword (literal (atom) @function))
(goal_operator) @keyword

; Beliefs
(trigger ["+" "-" "^"] @keyword (literal (atom) @variable.other.member))
(belief_change ["+" "-" "-+" "--" "++" "+<" "+>"] @keyword)
(test "?" @keyword)
(belief (literal (atom) @variable.other.member))
(rule (literal (atom) @variable.other.member))
(rule_term (literal (atom) @variable.other.member))
(belief_change (literal (atom) @variable.other.member))
(test (literal (atom) @variable.other.member))
(context (literal (atom) @variable.other.member))
(goal_condition (literal (atom) @variable.other.member))
(condition (literal (atom) @variable.other.member))
(negation (literal (atom) @variable.other.member))
(parenthesized (literal (atom) @variable.other.member))
(binary (literal (atom) @variable.other.member) ["&" "|"])
(binary ["&" "|"] (literal (atom) @variable.other.member))

(action (literal (atom) @function.method))

; Data
(arguments (literal (atom) @constant))
(list (literal (atom) @constant))
(binary (literal (atom) @constant) (comparison))
(binary (comparison) (literal (atom) @constant))

["if" "elif" "else"] @keyword.control.conditional
["for" "while"] @keyword.control.repeat
["not" "div" "mod"] @keyword.operator
["<-" ":-" ":" "<:"] @keyword

(comparison) @operator
(binary ["+" "-"] @operator)
(signed ["+" "-"] @operator)
["&" "|" "*" "/" "**" "~" "|&|" "|||"] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["." "," ";" "::"] @punctuation.delimiter
