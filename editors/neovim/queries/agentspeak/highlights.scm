(comment) @comment @spell
(string) @string
(number) @number
(boolean) @boolean
(variable) @variable
(dotted_name) @function.builtin
(prefix (atom) @module)

(directive (literal (atom) @keyword.directive))
(directive_begin (literal (atom) @keyword.directive))
["begin" "end"] @keyword.directive

(label "@" @label)
(label (literal (atom) @label))
(annotations (literal (atom) @attribute))

; Goals
(trigger (goal_operator) (literal (atom) @function))
(initial_goal "!" @keyword (literal (atom) @function.call))
(achieve ["!" "!!"] @keyword (literal (atom) @function.call))
(goal_operator) @keyword

; Beliefs
(trigger ["+" "-" "^"] @keyword (literal (atom) @property))
(belief_change ["+" "-" "-+" "--" "++" "+<" "+>"] @keyword)
(test "?" @keyword)
(belief (literal (atom) @property))
(rule (literal (atom) @property))
(rule_term (literal (atom) @property))
(belief_change (literal (atom) @property))
(test (literal (atom) @property))
(context (literal (atom) @property))
(goal_condition (literal (atom) @property))
(condition (literal (atom) @property))
(negation (literal (atom) @property))
(parenthesized (literal (atom) @property))
(binary (literal (atom) @property) ["&" "|"])
(binary ["&" "|"] (literal (atom) @property))

(action (literal (atom) @function.method.call))

; Data
(arguments (literal (atom) @constant))
(list (literal (atom) @constant))
(binary (literal (atom) @constant) (comparison))
(binary (comparison) (literal (atom) @constant))

["if" "elif" "else"] @keyword.conditional
["for" "while"] @keyword.repeat
["not" "div" "mod"] @keyword.operator
["<-" ":-" ":" "<:"] @keyword

(comparison) @operator
(binary ["+" "-"] @operator)
(signed ["+" "-"] @operator)
["&" "|" "*" "/" "**" "~" "|&|" "|||"] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["." "," ";" "::"] @punctuation.delimiter
