; A project file has AgentSpeak's tokens, so that grammar serves, though its tree means nothing here.

(comment) @comment
(string) @string
(number) @constant.numeric
(([(atom) (variable)] @keyword)
  (#match? @keyword "^(mas|uses|agent|workspace|artifact|organisation|institution|group|scheme|beliefs|goals|instances|join|focus|roles|players|platform)$"))
