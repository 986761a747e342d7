//! Records and views as the tuples that the page reads. `page/types.d.ts` names their fields.

use fleece_runtime::{
    BeliefChange, Cause, FrameView, ImportView, IntentionView, LoadView, ModuleView, OptionsView, Place,
    Record,
};
use indexmap::IndexMap;
use serde_json::Value;

use super::pool::{Node, Pool};
use super::slots::Slots;

pub(super) trait ToNode {
    fn node(&self, pool: &mut Pool) -> Node;
}

macro_rules! tuple {
    ($pool:ident; $($field:expr),+) => {{
        let fields = [$($field.node($pool)),+];
        $pool.list(&fields)
    }};
}
pub(super) use tuple;

macro_rules! to_node {
    ($($type:ty: |$it:ident, $pool:pat_param| $node:expr;)+) => {$(
        impl ToNode for $type {
            fn node(&self, $pool: &mut Pool) -> Node {
                let $it = self;
                $node
            }
        }
    )+};
}

to_node! {
    Node: |it, _| it.clone();
    bool: |it, _| Node::Flag(*it);
    i64: |it, _| Node::Number(*it);
    u64: |it, _| Node::Number(it.cast_signed());
    usize: |it, _| Node::Number(*it as i64);
    str: |it, pool| pool.text(it);
    String: |it, pool| pool.text(it);
    Place: |it, pool| tuple![pool; it.file.to_string_lossy(), u64::from(it.line), u64::from(it.column)];
    OptionsView: |it, pool| tuple![pool; it.variables, it.rows, it.count];
    LoadView: |it, pool| tuple![pool; it.file, it.namespace, it.locals];
    ImportView: |it, pool| tuple![pool; it.text, it.from, it.on_demand];
    IndexMap<String, String>: |it, pool| {
        it.iter().map(|(name, value)| tuple![pool; name, value]).collect::<Vec<_>>().node(pool)
    };
    Cause: |it, pool| match it {
        Cause::Start => pool.text("start"),
        Cause::Percept => pool.text("percept"),
        Cause::Message => pool.text("message"),
        Cause::Console => pool.text("console"),
        Cause::Step | Cause::Other => Node::Null,
    };
    // Taken apart, so that the states of an environment share what did not change.
    Value: |it, pool| match it {
        Value::Array(values) => tuple![pool; "array", values],
        Value::Object(fields) => {
            let fields: Vec<Node> = fields.iter().map(|(name, value)| tuple![pool; name, value]).collect();
            tuple![pool; "object", fields]
        }
        scalar => pool.text(&scalar.to_string()),
    };
}

impl<T: ToNode> ToNode for Option<T> {
    fn node(&self, pool: &mut Pool) -> Node {
        self.as_ref().map_or(Node::Null, |it| it.node(pool))
    }
}

impl<T: ToNode> ToNode for Vec<T> {
    fn node(&self, pool: &mut Pool) -> Node {
        let nodes: Vec<Node> = self.iter().map(|it| it.node(pool)).collect();
        pool.list(&nodes)
    }
}

/// What the log tells of a record. Those that only restate a mind have nothing to tell.
pub(super) fn happening(record: &Record, slots: &Slots, pool: &mut Pool) -> Option<Node> {
    Some(match record {
        Record::Birth => tuple![pool; "birth"],
        Record::Death => tuple![pool; "death"],
        Record::Event { trigger, plan, module, .. } => tuple![pool; "event", trigger, plan, module],
        Record::Post { trigger, by, .. } => tuple![pool; "post", trigger, by],
        Record::Step { step, place, module, failure, .. } => {
            tuple![pool; "step", step, place, module, failure]
        }
        Record::Failure { message, place, notes, is_handled, .. } => {
            tuple![pool; "failure", message, place, notes, is_handled]
        }
        Record::Discard { intention, module } => tuple![pool; "discard", intention, module],
        Record::Loss { reason, cause, place, options, .. } => {
            tuple![pool; "loss", reason, cause, place, options]
        }
        Record::Action { environment, action, result, failure, .. } => {
            tuple![pool; "action", environment, action, result, failure]
        }
        Record::Message { from, to, performative, content, id, .. } => {
            let to = pool.text(to);
            tuple![pool; "message", from, to, slots.holder(&to), performative, content, id]
        }
        Record::Receive { id } => tuple![pool; "receive", id],
        Record::Print { text } => tuple![pool; "print", text],
        Record::Report { message, place, notes } => tuple![pool; "report", message, place, notes],
        Record::Belief(it) => tuple![pool; "belief", it.text, it.was, it.by, it.place, it.module],
        _ => return None,
    })
}

pub(super) fn belief(it: &BeliefChange, pool: &mut Pool) -> Node {
    tuple![pool; "belief", it.module, it.namespace, it.predicate, it.rank, it.text, it.is_rule, it.place]
}

pub(super) fn intention(it: &IntentionView, pool: &mut Pool) -> Node {
    tuple![pool; "intention", it.id, it.waits_for, it.module]
}

/// `level` counts from the bottom of the intention.
pub(super) fn frame(intention: u64, level: usize, it: &FrameView, pool: &mut Pool) -> Node {
    tuple![pool; "frame", intention, level, it.trigger, it.step, it.place, it.bindings, it.options]
}

pub(super) fn module(it: &ModuleView, pool: &mut Pool) -> Node {
    tuple![
        pool; "module", it.id, it.file, it.parent, it.link, it.scope, it.until, it.interface, it.goals,
        it.imported_beliefs, it.imported_goals, it.mail
    ]
}

/// Whole instances, as the items of one mind.
pub(super) fn instances(modules: &[ModuleView], pool: &mut Pool) -> Node {
    let mut items = Vec::new();
    for it in modules {
        items.push(module(it, pool));
        for (texts, is_rule) in [(&it.beliefs, false), (&it.rules, true)] {
            for (rank, text) in texts.iter().enumerate() {
                items.push(tuple![pool; "belief", it.id, "", "", rank, text, is_rule, Node::Null]);
            }
        }
        for plan in &it.plans {
            items.push(tuple![pool; "intention", plan.id, plan.waits_for, it.id]);
            let frames = plan.plans.iter().rev().enumerate();
            items.extend(frames.map(|(level, view)| frame(plan.id, level, view, pool)));
        }
    }
    pool.list(&items)
}
