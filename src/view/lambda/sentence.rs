//! Tells a step of a lambda machine in words.

use crate::machine::Stepper;
use crate::machine::lambda::{Axiom, Contraction, Hole, Name, Reduction, Shape};
use crate::syntax::Reducer;
use crate::timeline::Moment;
use crate::view::{Outcome, Shown, Wording, text};

/// A redex that lies deeper than this is not placed, since counting would take long.
const DEEPEST: usize = 2000;

pub(super) fn tell(moment: &Moment<Reduction>, wording: Wording) -> String {
    let (state, tree) = (&moment.state, &moment.state.program.tree);
    let said = match moment.last.as_ref().map(|(before, event)| (before, before.focus.shape(), event.axiom)) {
        None => "Start: the next redex is marked in the term".to_owned(),
        Some((before, Shape::App(function, argument), Axiom::Fn { renamed, clashes })) => {
            let name = if let Shape::Fn(name, _) = function.shape() { name.spelling(tree) } else { String::new() };
            let (value, renamed) = (
                before.brief(argument, wording.other),
                renamed.map(|(old, new)| (old.spelling(tree), new.spelling(tree))),
            );
            match (state.reducer, renamed) {
                (Reducer::Substitution | Reducer::Normal, None) => format!("`{value}` is substituted for `{name}`"),
                (Reducer::Substitution | Reducer::Normal, Some((old, new))) => format!(
                    "`{value}` is substituted for `{name}`; `{old}` is renamed `{new}` so that it captures nothing"
                ),
                (_, Some((_, new))) => {
                    format!("`{name}` is taken, so the binder is renamed `{new}`, and ({new}, {value}) goes into E")
                }
                _ if clashes => format!(
                    "({name}, {value}) goes into E although `{name}` is taken; the premise of FN would forbid that"
                ),
                _ => format!("({name}, {value}) goes into E"),
            }
        }
        Some((before, _, Axiom::Num)) => {
            format!("{} is applied, so it becomes its Church numeral", before.written(&before.focus, None, 30))
        }
        Some((before, _, Axiom::Def { renamed })) => {
            let (name, term) =
                (before.written(&before.focus, None, 30), before.brief(&contractum(before).focus, wording.subject));
            let renaming = |(old, new): (Name, Name)| {
                format!("; `{}` is renamed `{}` so that it captures nothing", old.spelling(tree), new.spelling(tree))
            };
            format!("`{name}` is needed now, and is `{term}`{}", renamed.map_or(String::new(), renaming))
        }
        Some((before, ..)) => capture(moment).unwrap_or_else(|| {
            format!(
                "`{}` is `{}` in E",
                before.written(&before.focus, None, 30),
                before.brief(&contractum(before).focus, wording.subject)
            )
        }),
    };
    let ending = match state.outcome(Some(wording.subject)) {
        Some(Outcome::Value { text, .. }) => {
            let notes = if state.reducer == Reducer::Normal { state.remarks().notes } else { vec![] }.into_iter();
            format!(
                " The result is `{text}`.{}",
                notes.map(|it| format!(" {}.", text::capitalised(&it))).collect::<String>()
            )
        }
        Some(other) => other.diagnostic().map_or(String::new(), |it| format!(" Stuck: {}.", it.brief())),
        None => String::new(),
    };
    let claim = if state.is_halted() { state.verdict() } else { None };
    let ending = ending + &claim.map_or(String::new(), |it| it.sentence());
    let Some((before, event)) = &moment.last else { return format!("{said}.{ending}") };
    let (rule, place) = (before.rule(event), place(before));
    match event.axiom {
        Axiom::Fn { .. } if !state.reducer.has_environment() => {
            format!("{rule}: `{}` β-reduces{place}: {said}.{ending}", before.brief(&before.focus, wording.subject))
        }
        _ if place.is_empty() => format!("{rule}: {said}.{ending}"),
        _ => format!("{rule},{place}: {said}.{ending}"),
    }
}

/// Where the redex of a state is, after a space. Nothing is said of the whole term.
pub(super) fn place(state: &Reduction) -> String {
    if state.context.len() > DEEPEST {
        return String::new();
    }
    let binders = state.context.iter().filter(|around| matches!(around.hole, Hole::Body(_))).count();
    match (binders, state.context.last().map(|around| &around.hole)) {
        (0, Some(Hole::Left(_))) => " in a function's place".to_owned(),
        (0, Some(_)) => " in an argument".to_owned(),
        (0, None) => String::new(),
        (1, _) => " under a λ".to_owned(),
        (2, _) => " under two λs".to_owned(),
        (many, _) => format!(" under {many} λs"),
    }
}

/// The redex of a step and what it became, before the machine looked for the next one.
pub(super) fn contractum(before: &Reduction) -> Reduction {
    let mut alone = before.clone();
    alone.contract();
    alone
}

/// Why a lookup on the unsafe machine is wrong.
pub fn capture(moment: &Moment<Reduction>) -> Option<String> {
    let (before, Contraction { axiom: Axiom::Lookup { entry, is_captured: true }, .. }) = moment.last.as_ref()? else {
        return None;
    };
    let Shape::Var(name) = before.focus.shape() else { return None };
    let (spelling, found) = (name.spelling(&before.program.tree), before.written(&before.env[*entry].1, None, 30));
    let meant = before.env.iter().rev().find(|(it, _)| it == name).map(|(_, value)| before.written(value, None, 30));
    let meant = meant.map_or("is free".to_owned(), |value| format!("stands for {value}"));
    Some(format!(
        "this `{spelling}` {meant}, but LOOKUP finds the newest `{spelling}` in E ({found}), which another call left there. \
         The premise of FN would have had that binder renamed"
    ))
}
