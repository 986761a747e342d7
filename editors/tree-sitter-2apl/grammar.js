// 2APL in the dialects of the thesis and the platform, with N-2APL's norms. It accepts more than fleece does, so
// that a program keeps its shape while it is typed. Finding errors is the language server's job.

/* global module, grammar, alias, choice, field, optional, prec, repeat, repeat1, seq, token */

const PRECEDENCE = { arrow: 1, or: 2, and: 3, not: 4, comparison: 5, sum: 6, product: 7, power: 8, sign: 9 };

const COMPARISONS = ["=", "\\=", "==", "\\==", "<", ">", "=<", "<=", ">=", "=:=", "=\\=", "=..", "@<", "@>", "@=<", "@>="];

const OPERATORS = {
  arrow: ["->", "::"],
  or: ["or"],
  and: ["and"],
  comparison: ["is"],
  sum: ["+", "-", "/\\", "\\/", "xor"],
  product: ["*", "/", "mod", "rem", "div", "<<", ">>"],
  power: ["**", "^", ":"],
};

const separated = (rule, separator) => seq(rule, repeat(seq(separator, rule)));

/** The newer dialect's spelling of a header. */
const newer = (header) => header.replace("-", "").toLowerCase();

/** A section that both dialects write alike, but for its header. */
const section = ($, headers, ...entries) =>
  seq(alias(choice(...headers, ...headers.map(newer)), $.header), repeat(choice(...entries)));

/** Nothing marks the end of a rule, so only the header's dialect tells whether a `;` ends it. */
const ruleSection = ($, header, olderRule, newerRule) =>
  choice(
    seq(alias(header, $.header), repeat(alias(olderRule, $.rule))),
    seq(alias(newer(header), $.header), repeat(alias(newerRule, $.rule))),
  );

module.exports = grammar({
  // A C name cannot start with a digit.
  name: "twoapl",
  word: ($) => $.atom,
  extras: ($) => [/\s/, $.comment],

  conflicts: ($) => [
    // A step is a query only if a `?` ends it.
    [$.action, $._term],
    [$.belief_change, $._term],
    [$.atomic_block, $.list],
    // In the newer dialect, `else` follows a `;`.
    [$.if_statement],
  ],

  rules: {
    source_file: ($) =>
      repeat(
        choice(
          $.includes,
          $.interface,
          $.belief_updates,
          $.beliefs,
          $.goals,
          $.plans,
          $.pg_rules,
          $.pc_rules,
          $.pr_rules,
          $.norms,
        ),
      ),

    includes: ($) => section($, ["Include:"], $.file_name, ",", ";"),
    interface: ($) => section($, ["Interface:"], $.interface_entry, ","),
    belief_updates: ($) => section($, ["BeliefUpdates:"], $.belief_update),
    beliefs: ($) => section($, ["Beliefs:"], $.clause),
    goals: ($) => section($, ["Goals:"], $.goal, ",", "."),
    norms: ($) => section($, ["Sanctions:", "Obligations:", "Prohibitions:"], $.goal, ",", "."),
    plans: ($) => section($, ["Plans:"], $._step, ";", ","),
    pg_rules: ($) => ruleSection($, "PG-rules:", $._rule, $._newer_rule),
    pc_rules: ($) => ruleSection($, "PC-rules:", $._rule, $._newer_rule),
    pr_rules: ($) => ruleSection($, "PR-rules:", $._repair_rule, $._newer_repair_rule),

    interface_entry: ($) => choice($.atom, $.quoted_atom, $.compound),
    goal: ($) => $._term,

    belief_update: ($) => seq(alias($.formulas, $.precondition), $.compound, alias($.formulas, $.effects)),
    formulas: ($) => seq("{", optional(separated($._term, ",")), "}"),

    clause: ($) =>
      seq(choice($._clause_head, seq(optional($._clause_head), choice(":-", "?-"), $.clause_body)), "."),
    _clause_head: ($) => field("head", choice($.atom, $.quoted_atom, $.compound)),
    clause_body: ($) =>
      seq(optional(choice("dynamic", "discontiguous", "multifile")), separated($._term, choice(",", ";"))),

    _rule: ($) => seq(optional(field("head", $._term)), $._guard, $._body),
    _repair_rule: ($) => seq(field("head", $.plan), $._guard, $._body),
    _newer_rule: ($) => seq(optional(field("head", $._term)), $._guard, $._newer_body),
    _newer_repair_rule: ($) => seq(field("head", alias($._newer_plan, $.plan)), $._guard, $._newer_body),
    _guard: ($) => seq("<-", $.guard, "|"),
    guard: ($) => $._term,
    _body: ($) => seq(field("body", $.plan), optional($.norm)),
    _newer_body: ($) => field("body", alias($._newer_step, $.plan)),
    norm: ($) => seq(choice(":", "::", ">>", "->"), $._term),

    plan: ($) => separated($._step, ";"),
    _newer_plan: ($) => repeat1($._newer_step),
    _newer_step: ($) => seq($._step, optional(";")),

    _step: ($) =>
      choice(
        $.block,
        $.atomic_block,
        $.if_statement,
        $.while_statement,
        $.external_action,
        $.belief_change,
        $.action,
        $.test,
        $.query,
      ),
    block: ($) => seq("{", repeat(choice($._step, ";")), "}"),
    atomic_block: ($) => seq("[", repeat(choice($._step, ";")), "]"),
    if_statement: ($) =>
      seq("if", $.condition, optional("then"), $._step, optional(seq(optional(";"), "else", $._step))),
    while_statement: ($) => seq("while", $.condition, optional("do"), $._step),
    external_action: ($) => seq("@", $.compound),
    belief_change: ($) => seq(choice("+", "-"), choice($.atom, $.compound)),
    // `B(…)` alone is here too, since a belief update may have that name.
    action: ($) => choice("skip", $.compound, $.qualified, $.variable, $.negated_test, $.parenthesized),
    query: ($) => seq($._term, "?"),

    condition: ($) => choice($._test_part, $.test),
    test: ($) => seq($._test_part, repeat1(seq(choice("&", "&&"), $._test_part))),
    _test_part: ($) => choice($.compound, $.qualified, $.negated_test, $.parenthesized),
    negated_test: ($) => prec(1, seq("!", $.compound)),
    qualified: ($) => seq($.receiver, choice($.compound, $.negated_test)),

    _term: ($) =>
      choice(
        $.atom,
        $.quoted_atom,
        $.variable,
        $.number,
        $.string,
        $.cut,
        $.compound,
        $.list,
        $.parenthesized,
        $.negated_test,
        $.negation,
        $.signed,
        $.binary,
      ),
    binary: ($) =>
      choice(
        prec.left(PRECEDENCE.comparison, seq($._term, field("operator", $.comparison), $._term)),
        ...Object.entries(OPERATORS).map(([level, operators]) =>
          prec.left(PRECEDENCE[level], seq($._term, field("operator", choice(...operators)), $._term)),
        ),
      ),
    negation: ($) => prec(PRECEDENCE.not, seq(choice("not", "\\+"), $._term)),
    signed: ($) => prec(PRECEDENCE.sign, seq(choice("+", "-"), $._term)),
    compound: ($) =>
      prec(1, seq(choice($.atom, $.quoted_atom, alias($.variable, $.capital_name), $.comparison), $.arguments)),
    arguments: ($) => seq("(", optional($._enclosed), ")"),
    parenthesized: ($) => seq("(", $._enclosed, ")"),
    _enclosed: ($) => separated(choice($._term, $.qualified, $.test), choice(",", ";", ":-")),
    list: ($) => seq("[", optional(separated($._term, ",")), optional($.tail), "]"),
    tail: ($) => seq("|", $._term),
    cut: () => "!",

    // One token, which keeps the parser small.
    comparison: () => token(choice(...COMPARISONS)),
    number: () => /\d+(\.\d+([eE][+-]?\d+)?)?|\.\d+/,
    string: () => /"([^"\\\r\n]|\\[^\r\n])*"/,
    atom: () => /[a-z]\w*/,
    quoted_atom: () => /('([^'\\\r\n]|\\[^\r\n])*')+/,
    variable: () => /[A-Z_]\w*/,
    // It holds its `.`, which elsewhere ends a clause.
    receiver: () => /[a-zA-Z_]\w*[ \t]*\./,
    file_name: () => /[\w.]([^\s,;:@%/]|\/[^\s,;:@%/*])*/,
    comment: () => token(choice(/(\/\/|%)[^\r\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
