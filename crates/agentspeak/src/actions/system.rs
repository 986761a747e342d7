//! Time, chance and files.

use std::path::Path;

use fleece_logic::{Answer, Kind, Term};
use fleece_runtime::Random;

use super::{Call, Group, Outcome, strings};

pub(super) const ACTIONS: Group = &[
    (".date", |call| {
        let now = call.cycle.context.date_time();
        call.give_all(
            [now.year(), now.month().into(), now.day().into()].map(|part| Term::number(part.into())),
        )
    }),
    (".list_files", list_files),
    (".nano_time", |call| call.give(0, Term::number(call.cycle.context.elapsed().as_nanos() as f64))),
    (".random", random),
    (".set_random_seed", |call| {
        *call.cycle.context.random = Random::new(call.number(0)? as i64);
        Ok(Answer::Yes)
    }),
    (".time", |call| {
        let now = call.cycle.context.date_time();
        call.give_all(
            [now.hour().into(), now.minute().into(), now.second().into(), now.millisecond()]
                .map(|part| Term::number(part.into())),
        )
    }),
    (".version", |call| call.give(0, Term::text("3.3"))),
];

fn random(call: &mut Call<'_, '_, '_>) -> Outcome {
    let from = call.argument(0);
    let result = usize::from(from.is_list() && call.arity() > 1);
    call.require(result, "an unbound variable", Term::is_variable)?;
    if let Some(times) = call.arguments.get(result + 1) {
        let times = times.as_number().ok_or_else(|| call.wrong(result + 1, "a number"))? as i64;
        let once = Term::node(Kind::Action, call.node.functor, call.arguments[..=result].iter().cloned());
        return Ok(if from.is_nil() {
            Answer::No
        } else {
            Answer::Repeat(once, (times != 0).then_some(times.max(0) as u64))
        });
    }
    let random = &mut *call.cycle.context.random;
    let drawn = match from {
        Term::Nil => None,
        Term::Cons(_) => from.items().nth(random.below(from.items().count())).cloned(),
        _ => Some(Term::number(random.fraction())),
    };
    drawn.map_or(Ok(Answer::No), |drawn| call.give(result, drawn))
}

fn list_files(call: &mut Call<'_, '_, '_>) -> Outcome {
    let folder = call.text(0)?.to_owned();
    let pattern = strings::regex(&format!("^(?:{})$", if call.arity() == 3 { call.text(1)? } else { ".*" }))?;
    let base = fleece_program::search::join(&call.cycle.agent.program.root, &folder);
    let is_wanted = |path: &Path| {
        path.file_name().is_some_and(|name| pattern.is_match(&*name.to_string_lossy()).unwrap_or(false))
    };
    let as_named = |path: &Path| {
        Term::text(Path::new(&folder).join(path.strip_prefix(&base).unwrap_or(path)).to_string_lossy())
    };
    let files = fleece_workspace::discover::all_files_in(&base);
    call.give(
        call.arity() - 1,
        Term::list(files.iter().filter(|path| is_wanted(path)).map(|path| as_named(path))),
    )
}
