; A project file has AgentSpeak's tokens, so that grammar serves, though its tree means nothing here.

(comment) @comment
(string) @string
(number) @constant.numeric
(([(atom) (variable)] @keyword)
  (#match? @keyword "^(MAS|agents|environment|infrastructure|executionControl|aslSourcePath|classpath|directives|agentClass|agentArchClass|beliefBaseClass|at)$"))
