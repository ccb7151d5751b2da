//! Chooses the language of a text that names none, by what each grammar makes of it.
//!
//! A reading that leaves no name free wins, and of several such the first. If every reading has a free name, those are
//! dropped that take another's keyword for one. Two readings that group the text differently are refused.

use super::request::Request;
use super::{blame, ocaml, paste};
use crate::lang::{Language, Program, Read, Rejection, b, bc, eopl, fae, fun, imp, lambda, proc, typed};
use crate::syntax::bindings::{Bindings, Role};
use crate::syntax::{Callee, Diagnostic, Kind, NodeId, Severity, Source, Span, Symbol, Tree};
use rustc_hash::{FxHashMap, FxHashSet};

/// The members of the FAE family that are not here have no text that one of these lacks.
static IN_TURN: [&Language; 22] = [
    &fae::FACE,
    &fae::BMFAE,
    &fae::MFAE,
    &fae::BFAE,
    &fae::RFAE,
    &fae::KFAE,
    &fae::F1VAE,
    &fun::FUN,
    &b::B,
    &lambda::LAMBDA,
    &imp::IMP,
    &bc::BC322,
    &bc::BC,
    &typed::TFAE,
    &typed::TRFAE,
    &typed::ATFAE,
    &typed::PTFAE,
    &typed::STFAE,
    &typed::TIFAE,
    &b::K,
    &eopl::EOPL,
    &proc::PROC,
];

struct Reading {
    program: Program,
    bindings: Bindings,
    /// The names that it leaves without a meaning, with their places.
    loose: Vec<(Symbol, Span)>,
}

pub fn in_language(source: &Source, language: &'static Language, request: &Request) -> Read {
    if request.term.is_some() && !language.has_terms() {
        let needless =
            Diagnostic::new(Severity::Error, format!("a file of {} has no terms to choose from", language.title));
        return Err(Rejection::whole(needless.help("leave --term out")));
    }
    let blank = Program::blank(source.clone(), language, request.rules, request.added);
    if language.is_of_fae_family() {
        return paste::read(blank);
    }
    if language.constructors.is_none() {
        return blank.lowered(request.term);
    }
    match blank.lowered(None) {
        Ok(program) if request.term.is_none() && !has_free_constructor(&program) => Ok(program),
        _ if request.term.is_some() || ocaml::has_terms(source) => ocaml::program(source, Some(language), request.term),
        Err(_) if ocaml::is_marked(source.text()) => ocaml::program(source, Some(language), None),
        concrete => concrete,
    }
}

fn has_free_constructor(program: &Program) -> bool {
    Bindings::of(&program.tree).free().any(|it| ocaml::is_constructor(&program.tree[it.name]))
}

pub fn best_reading(source: &Source, request: &Request) -> Read {
    match request.candidates {
        [] => best_among(source, &IN_TURN, request),
        &[only] => in_language(source, only, request),
        // A program of another language is read as that, so that the command can say what the language lacks.
        several => {
            best_among(source, several, request).or_else(|why| best_among(source, &IN_TURN, request).or(Err(why)))
        }
    }
}

fn best_among(source: &Source, languages: &[&'static Language], request: &Request) -> Read {
    let read = |language: &'static Language| {
        let blank = Program::blank(source.clone(), language, None, request.added);
        let program = if language.is_of_fae_family() { paste::read(blank) } else { blank.lowered(request.term) };
        program.map(|program| Reading::of(program, request.givens))
    };
    let mut open = Vec::new();
    let mut rejections = Vec::new();
    for &language in languages.iter().filter(|it| request.term.is_none() || **it == &lambda::LAMBDA) {
        match read(language) {
            Ok(reading) if !is_likely(&reading.program) => {}
            Ok(reading) if reading.loose.is_empty() => {
                let rival = rival_of(language).filter(|it| languages.contains(it)).and_then(|it| read(it).ok());
                return unrivalled(reading, rival.filter(|it| it.loose.is_empty()).as_ref());
            }
            Ok(reading) => open.push(reading),
            Err(rejection) if rejection.diagnostic.severity == Severity::Limit => return Err(rejection),
            Err(rejection) => rejections.push(*rejection),
        }
    }
    if ocaml::has_terms(source) || (open.is_empty() && ocaml::is_marked(source.text())) {
        return ocaml::program(source, None, request.term);
    }
    let first = open.iter().position(|reading| !open.iter().any(|other| reading.misreads(other)));
    match first.or((!open.is_empty()).then_some(0)) {
        Some(first) => Ok(open.swap_remove(first).program),
        None => Err(blame::likeliest(source, rejections)),
    }
}

/// Two grammars take almost any row of words, so their programs must show something of their own.
fn is_likely(program: &Program) -> bool {
    let tree = &program.tree;
    if program.language == &lambda::LAMBDA {
        return tree.nodes().any(|node| matches!(tree[node], Kind::Function(_)));
    }
    program.language != &bc::BC322 || bc::prints_or_reads(tree)
}

/// The language that is known to group some of another's texts differently.
fn rival_of(language: &Language) -> Option<&'static Language> {
    [(&fun::FUN, &eopl::EOPL), (&b::B, &b::K)].into_iter().find(|pair| pair.0 == language).map(|pair| pair.1)
}

fn unrivalled(reading: Reading, rival: Option<&Reading>) -> Read {
    let own = reading.program;
    let Some(other) = rival.map(|it| &it.program) else { return Ok(own) };
    let clash = if other.language == &b::K {
        b::second_declaration(&other.tree, other.source.text()).map(|it| (it, "an assignment", "a declaration"))
    } else {
        let is_name_or_procedure = |node| matches!(other.tree[node], Kind::Name(_) | Kind::Function(_) | Kind::Call(_));
        let is_call = |&node: &NodeId| callee_of(&other.tree, node).is_some_and(|it| is_name_or_procedure(it.0));
        let node = other.tree.difference(other.tree.root, &own.tree, own.tree.root).filter(is_call);
        node.map(|node| (other.tree.span(node), "an expression in brackets", "a call"))
    };
    let Some((span, first, second)) = clash else { return Ok(own) };
    let (language, rival) = (own.language, other.language);
    let message = format!("in {} this is {first}, and in {} it is {second}", language.title, rival.title);
    let cure = format!("choose with --lang {} or --lang {}", language.name, rival.name);
    let rejection = Rejection::new(own.source, Diagnostic::error(span, message).help(cure), None);
    Err(Box::new(Rejection { rivals: vec![language, rival], ..*rejection }))
}

impl Reading {
    fn of(program: Program, givens: &[String]) -> Reading {
        let tree = &program.tree;
        let bindings = Bindings::of(tree);
        let assigned: FxHashSet<Symbol> = tree.nodes().filter_map(|node| assigned_by(tree, node)).collect();
        // eopl's initial environment and imp's variables are bound, but by nothing that the text shows.
        let is_loose = |role: Role, name: Symbol| match role {
            Role::Free => true,
            Role::Predefined if program.language == &imp::IMP => !assigned.contains(&name),
            Role::Predefined => program.language == &eopl::EOPL && !tree.is_receiver(name),
            Role::Bound(_) | Role::Binding { .. } => false,
        };
        let is_given = |name: Symbol| {
            let is_assumed = tree.assumed.iter().any(|it| it.name() == name);
            is_assumed || givens.iter().any(|it| Program::split_given(it).is_some_and(|it| it.0.trim() == &tree[name]))
        };
        let loose = bindings.occurrences.iter().filter(|it| is_loose(it.role, it.name) && !is_given(it.name));
        let loose = loose.map(|it| (it.name, it.span)).chain(miscalled(tree, &bindings, &assigned)).collect();
        Reading { program, bindings, loose }
    }

    /// Whether it leaves a word free that is part of the other reading's language, as fun does with B's `write`.
    fn misreads(&self, other: &Reading) -> bool {
        self.loose.iter().any(|&(name, span)| {
            other.program.language.has_word(&self.program.tree[name]) && other.bindings.at(span.start).is_none()
        })
    }
}

fn assigned_by(tree: &Tree, node: NodeId) -> Option<Symbol> {
    if let Kind::Assign { target, .. } = tree[node] { Some(target.name) } else { None }
}

/// The callee of a call, and the number of its arguments.
fn callee_of(tree: &Tree, node: NodeId) -> Option<(NodeId, usize)> {
    let Kind::Call(call) = &tree[node] else { return None };
    if let Callee::Expr(callee) = call.callee { Some((callee, call.args.len())) } else { None }
}

/// The calls that cannot work, since a `let` binds the name to a number, or to a procedure of another arity.
/// A name that is assigned may hold anything by then.
fn miscalled(tree: &Tree, bindings: &Bindings, assigned: &FxHashSet<Symbol>) -> Vec<(Symbol, Span)> {
    let mut values: FxHashMap<Span, NodeId> = FxHashMap::default();
    for node in tree.nodes() {
        if let Kind::Let { bindings, .. } | Kind::LetRec { bindings, .. } = &tree[node] {
            values.extend(bindings.iter().map(|&(binder, value)| (tree[binder].span, value)));
        }
    }
    let miscall = |(callee, arguments): (NodeId, usize)| {
        let Kind::Name(name) = tree[callee] else { return None };
        let binder = bindings.binder_of(bindings.at(tree.span(callee).start)?)?;
        let is_wrong = match &tree[*values.get(&bindings.occurrences[binder].span)?] {
            Kind::Function(function) => function.params.len() != arguments,
            other => matches!(other, Kind::Int(_)),
        };
        (is_wrong && !assigned.contains(&name)).then_some((name, tree.span(callee)))
    };
    tree.nodes().filter_map(|node| callee_of(tree, node)).filter_map(miscall).collect()
}
