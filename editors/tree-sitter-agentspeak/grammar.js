// AgentSpeak in the dialects of Jason 3, Jason 2 and python-agentspeak. It accepts more than fleece does, so that
// a program keeps its shape while it is typed. Finding errors is the language server's job.

/* global module, grammar, alias, choice, field, optional, prec, repeat, repeat1, seq, token */

const PRECEDENCE = { or: 1, element: 2, and: 3, not: 4, comparison: 5, sum: 6, product: 7, power: 8, sign: 9 };

const OPERATORS = {
  or: ["|"],
  and: ["&"],
  sum: ["+", "-"],
  product: ["*", "/", "div", "mod"],
  power: ["**"],
};

const commaSeparated = (rule) => optional(seq(rule, repeat(seq(",", rule))));

module.exports = grammar({
  name: "agentspeak",
  word: ($) => $.atom,
  extras: ($) => [/\s/, $.comment],

  conflicts: ($) => [
    // After a plan, `{` opens sub-plans or a directive.
    [$.plan],
    // `+b` is a belief change, a signed term or, in braces, a trigger.
    [$.belief_change, $._expression],
    [$.belief_change, $._expression, $.trigger],
  ],

  rules: {
    source_file: ($) => repeat($._item),
    _item: ($) => choice($.directive, $.directive_block, $.belief, $.rule, $.initial_goal, $.plan),

    directive: ($) => seq("{", $.literal, "}"),
    directive_block: ($) => seq($.directive_begin, repeat($._item), $.directive_end),
    directive_begin: ($) => seq("{", "begin", $.literal, "}"),
    directive_end: () => seq("{", "end", "}"),

    belief: ($) => seq($.literal, "."),
    initial_goal: ($) => seq("!", $.literal, "."),

    // Rules and plans may lack their `.`, so that an unfinished one does not swallow the next plan.
    rule: ($) => seq($._rule, optional(".")),
    _rule: ($) => prec.right(seq(field("head", $.literal), ":-", optional(field("body", $._expression)))),

    plan: ($) => seq($._plan, optional(seq(".", optional($.sub_plans)))),
    _plan: ($) =>
      prec.right(
        seq(
          optional($.label),
          $.trigger,
          optional($.context),
          optional($.goal_condition),
          optional(seq("<-", optional($.body))),
        ),
      ),
    sub_plans: ($) => seq("{", repeat($.plan), "}"),
    label: ($) => seq("@", choice($.literal, alias($.list, $.annotations))),
    trigger: ($) => seq(choice($.goal_operator, "+", "-", "^"), $.literal),
    // One token, since no body can hold it: it always starts a plan.
    goal_operator: () => /[-+^]\s*[!?]/,
    context: ($) => prec.right(seq(":", optional($._expression))),
    goal_condition: ($) => seq("<:", $._expression),

    // Jason 2 needs no `;`.
    body: ($) => prec.right(repeat1(choice($._statement, ";"))),
    _statement: ($) =>
      choice(
        $.achieve,
        $.test,
        $.belief_change,
        $.action,
        $.fork,
        $.group,
        $.if_statement,
        $.for_statement,
        $.while_statement,
      ),
    achieve: ($) => seq(choice("!", "!!"), $.literal),
    test: ($) => seq("?", $._expression),
    belief_change: ($) =>
      prec.dynamic(1, seq(choice("+", "-", "-+", "--", "++", "+<", "+>"), choice($.literal, $.braced))),
    action: ($) => $._expression,
    fork: ($) =>
      choice(
        prec.left(1, seq($._statement, "|||", $._statement)),
        prec.left(2, seq($._statement, "|&|", $._statement)),
      ),
    group: ($) => seq("(", $.body, ")"),

    if_statement: ($) => seq("if", $._guarded_block, repeat($.elif_clause), optional($.else_clause)),
    elif_clause: ($) => seq("elif", $._guarded_block),
    else_clause: ($) => seq("else", $.block),
    for_statement: ($) => seq("for", $._guarded_block),
    while_statement: ($) => seq("while", $._guarded_block),
    _guarded_block: ($) => seq($.condition, $.block),
    condition: ($) => seq("(", $._expression, ")"),
    block: ($) => seq("{", optional($.body), "}"),

    _expression: ($) =>
      choice(
        $.literal,
        $.boolean,
        $.number,
        $.string,
        $.list,
        $.braced,
        $.parenthesized,
        $.negation,
        $.signed,
        $.binary,
      ),
    binary: ($) =>
      choice(
        prec.left(PRECEDENCE.comparison, seq($._expression, field("operator", $.comparison), $._expression)),
        ...Object.entries(OPERATORS).map(([level, operators]) =>
          prec.left(PRECEDENCE[level], seq($._expression, field("operator", choice(...operators)), $._expression)),
        ),
      ),
    negation: ($) => prec(PRECEDENCE.not, seq("not", $._expression)),
    signed: ($) => prec(PRECEDENCE.sign, seq(choice("+", "-"), $._expression)),
    parenthesized: ($) => prec(1, seq("(", $._expression, ")")),
    braced: ($) => seq("{", optional(choice($.plan_term, $.rule_term, $.body)), "}"),
    plan_term: ($) => $._plan,
    rule_term: ($) => $._rule,

    literal: ($) =>
      prec.right(
        seq(
          optional($.prefix),
          optional("~"),
          $._name,
          optional($.arguments),
          optional(alias($.list, $.annotations)),
        ),
      ),
    prefix: ($) => seq(optional($._name), "::"),
    _name: ($) => choice($.atom, alias($._quoted_atom, $.atom), $.dotted_name, $.variable),
    arguments: ($) => seq("(", commaSeparated($._expression), ")"),
    list: ($) => seq("[", commaSeparated($._element), optional($.tail), "]"),
    // In a list, `|` starts the tail.
    _element: ($) => prec(PRECEDENCE.element, $._expression),
    tail: ($) => seq("|", $._expression),

    // One token, which keeps the parser small.
    comparison: () => token(choice("<", "<=", ">", ">=", "==", "\\==", "=", "=..")),
    boolean: () => choice("true", "false"),
    // It comes before the names, so that `.5` is a number.
    number: () => /(\d+|\d*\.\d+)([eE][+-]?\d+)?/,
    string: () => /"([^"\\\r\n]|\\[^\r\n])*"/,
    atom: () => /[a-z]\w*/,
    _quoted_atom: () => /'[^']*'/,
    dotted_name: () => /([a-z]\w*)?(\.\w+)+/,
    variable: () => /[A-Z_]\w*/,
    comment: () => token(choice(/(\/\/|#)[^\r\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
