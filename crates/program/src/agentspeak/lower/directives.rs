//! `include`, `namespace` and the other directives.

use fleece_logic::Kind;
use fleece_syntax::ast::{View, agentspeak as ast};
use fleece_syntax::{Parse, SyntaxError, TextRange};

use super::Lowering;
use crate::agentspeak::module::{Expr, ExprKind, Include, IncludeTarget, Item, Literal, LoadStep};
use crate::agentspeak::namespace::NamespaceExpr;

impl Lowering {
    fn call(&mut self, directive: &ast::Directive) -> Option<Box<Literal>> {
        match self.literal(&directive.call()?).kind {
            ExprKind::Literal(call) => Some(call),
            _ => None,
        }
    }

    pub(super) fn directive(&mut self, directive: &ast::Directive) -> Option<Item> {
        let (mut call, range) = (self.call(directive)?, directive.range());
        match call.name.as_str() {
            "namespace" => self.declare(&call, range).map(|(name, _)| Item::Namespace(name)),
            "include" => {
                let Some(index) = self.include(&mut call, self.current.clone(), false) else {
                    let error = SyntaxError::new(range, "`include` takes a file name in quotes");
                    self.module.errors.push(error.help("write `{ include(\"file.asl\") }`"));
                    return None;
                };
                self.module.outline.steps.push(LoadStep::Include(index));
                Some(Item::Include { index, namespace: call.arguments.get(1).cloned() })
            }
            name => {
                if let ("register_function", [function, rest @ ..]) = (name, &*call.arguments)
                    && let Some(function) =
                        function.as_text().filter(|name| name.find('.').is_some_and(|dot| dot > 0))
                {
                    self.functions.extend(match rest {
                        [] => Some((function.clone(), None)),
                        [Expr { kind: ExprKind::Number(arity), .. }, _] => {
                            Some((function.clone(), Some(*arity as usize)))
                        }
                        _ => None,
                    });
                }
                Some(Item::Directive { call, range, items: Vec::new() })
            }
        }
    }

    pub(super) fn directive_block(
        &mut self,
        block: &ast::DirectiveBlock,
        parse: &Parse,
        items: &mut Vec<Item>,
    ) {
        let head = block.head().and_then(|head| Some((self.call(&head)?, head.range())));
        let (outer, mut inner) = (self.this.clone(), Vec::new());
        let head = match head {
            Some((call, range)) if call.name == "namespace" => {
                if let Some((name, namespace)) = self.declare(&call, range) {
                    (self.this, self.current) = (namespace.clone(), namespace);
                    items.push(Item::Namespace(name));
                }
                None
            }
            other => other,
        };
        self.open_blocks += 1;
        for item in block.items() {
            self.item(&item, parse, &mut inner);
        }
        self.open_blocks -= 1;
        (self.this, self.current) = (outer.clone(), outer);
        match head {
            Some((call, range)) => items.push(Item::Directive { call, range, items: inner }),
            None => items.append(&mut inner),
        }
    }

    /// Carries out `namespace(name, kind)`. Returns the name as a term, and the namespace of a block that it heads.
    fn declare(&mut self, call: &Literal, range: TextRange) -> Option<(Expr, NamespaceExpr)> {
        let Some(first) = call.arguments.first() else {
            self.module.errors.push(
                SyntaxError::new(range, "`namespace` needs a name").help("write `namespace(name, local)`"),
            );
            return None;
        };
        if let ExprKind::Namespace(_, this) = &first.kind {
            return Some((first.clone(), this.clone()));
        }
        // Jason logs other arguments as mistakes, and goes on as if the directive were not there.
        let name = first.as_name()?.clone();
        let mut namespace = NamespaceExpr::Global(name.clone());
        match call.arguments.get(1).map(|kind| kind.as_name().map_or("", |kind| kind)) {
            None => {}
            Some("global") => self.locals.retain(|(local, _)| *local != name),
            Some("local") => {
                if self.locals.iter().all(|(local, _)| *local != name) {
                    self.locals.push((name.clone(), self.declared_locals));
                    self.declared_locals += 1;
                    self.module.outline.steps.push(LoadStep::DeclareLocal(name.clone()));
                }
                namespace = self.localised(namespace);
            }
            Some(_) => return None,
        }
        let term =
            Expr { kind: ExprKind::Namespace(name, self.localised(namespace.clone())), range: first.range };
        Some((term, namespace))
    }

    /// Records an include whose file is written out, and returns its index.
    pub(super) fn include(
        &mut self,
        call: &mut Literal,
        inherited: NamespaceExpr,
        at_run_time: bool,
    ) -> Option<usize> {
        let file = call.arguments.first()?;
        let (path, range) = (file.as_text()?.replace('\\', "/").into(), file.range);
        let target = match call.arguments.get_mut(1) {
            Some(Expr { kind: ExprKind::Literal(it), .. }) if it.kind == Kind::Variable => {
                IncludeTarget::Variable(it.name.clone())
            }
            Some(argument) => {
                // The name is taken as global, even where the file has a local of that name.
                if let Some(name) = argument.as_name().cloned() {
                    argument.kind = ExprKind::Namespace(name.clone(), NamespaceExpr::Global(name));
                }
                IncludeTarget::Namespace(if let ExprKind::Namespace(_, named) = &argument.kind {
                    named.clone()
                } else {
                    inherited
                })
            }
            None => IncludeTarget::Namespace(inherited),
        };
        let in_block = self.open_blocks > 0 && !at_run_time;
        self.module.outline.includes.push(Include { path, target, at_run_time, in_block });
        self.module.include_ranges.push(range);
        Some(self.module.include_ranges.len() - 1)
    }
}
