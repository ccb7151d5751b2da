//! The words for a typing that fails: what is wrong, the places that disagree, and what to do.

use super::writing::Writer;
use crate::analysis::checker::*;
use crate::analysis::table::Type;
use crate::lang::Feature;
use crate::lang::typed::typing::Law;
use crate::syntax::{BinderRole, Call, Diagnostic, Kind, NodeId, Origin, Relation, Severity, Simple, Span, Symbol};
use crate::syntax::{grouped, listed, nearest, plural};
use crate::view::typing::gamma;
use crate::view::{Outcome, expression, text};

/// Of each type in a message.
const SHOWN: usize = 70;
/// More rules than this are not told of.
const LISTED: usize = 8;

/// A kind of error, and its words.
type Words = (&'static str, Diagnostic);

struct Telling<'a> {
    checker: &'a Checker,
    frame: &'a Frame,
}

pub fn outcome(checker: &Checker, frame: &Frame) -> Outcome {
    let frame = frame.cause().map_or(frame, |cause| cause);
    let (kind, diagnostic) = Telling { checker, frame }.words();
    match diagnostic.severity {
        Severity::Limit => Outcome::Limit { kind, diagnostic, endless: None },
        Severity::Error | Severity::Warning | Severity::Note => Outcome::Error { kind, diagnostic },
    }
}

/// `τ-Fst fails at premise 1, …`, for each of the rules that a frame has tried, from one on.
pub fn failures(checker: &Checker, frame: &Frame, first: usize) -> Vec<String> {
    frame.failures.iter().skip(first).take(LISTED).map(|it| Telling { checker, frame }.verdict(it)).collect()
}

/// What would have had to hold, on paper. A mistake that is no condition of one rule has none.
pub fn condition(checker: &Checker, frame: &Frame, failure: &RejectedRule, width: usize) -> Option<String> {
    let (writer, tree) = (Writer::on_paper(checker), &checker.program.tree);
    let (of, scope) = (|of| writer.of(of, width), frame.goal.scope().unwrap_or_default());
    Some(match failure.mistake {
        Mistake::Free(name) => format!("{} ∈ Domain({})", &tree[name], gamma(scope.0)),
        Mistake::Differ(blame, ..) => format!("{} = {}", of(blame.found), of(blame.wanted)),
        Mistake::LacksField(name) => format!("the left has the field {}", &tree[name]),
        Mistake::Occurs { variable, within } => format!("{} does not occur in {}", of(variable), of(within)),
        Mistake::NotA { sought, found, .. } => format!("{} is {}", of(found), described(sought)),
        Mistake::Arity { callee, given } => format!("{} has {}", of(callee), plural(given as u64, "parameter")),
        Mistake::NoField { record, name } => format!("{} has the field {}", of(record), &tree[name]),
        Mistake::UnknownType(name) => format!("{} ∈ Domain({})", of(name), gamma(scope.0)),
        Mistake::InUse { name, .. } => format!("{name} ∉ Domain({})", gamma(scope.0)),
        Mistake::Case(subject, _) => format!("the cases are the variants of {}", of(subject)),
        Mistake::Premise(line, _) => {
            let Way::File(rule) = failure.way else { return None };
            let subject = writer.part(Part::Code(frame.node), width);
            format!(
                "{}: {}",
                checker.file_rules()[rule].name,
                writer.line(rule, line, &failure.meanings, Some(&subject), width)
            )
        }
        Mistake::Unrelated | Mistake::Circular | Mistake::Untyped(_) | Mistake::NoRule | Mistake::TooLarge => {
            return None;
        }
    })
}

fn described(sought: Sought) -> &'static str {
    match sought {
        Sought::Function => "a function type",
        Sought::Forall => "a ∀ type",
        Sought::Record => "a record type",
        Sought::Enum => "an enum",
    }
}

impl Telling<'_> {
    fn of(&self, of: Type) -> String {
        Writer::as_interpreter(self.checker).of(of, SHOWN)
    }

    fn name(&self, name: Symbol) -> &str {
        &self.checker.program.tree[name]
    }

    fn span(&self, node: NodeId) -> Span {
        self.checker.program.tree.span(node)
    }

    fn code(&self, node: NodeId) -> String {
        format!("`{}`", text::balanced(&expression(&self.checker.program, node, 40), 40))
    }

    /// An error at an expression that has a type, and at the place that gave it that, if it is another.
    fn having(&self, message: String, site: Span, found: Type) -> Diagnostic {
        let error = Diagnostic::new(Severity::Error, message).mark(site, format!("this has type {}", self.of(found)));
        also(error, self.checker.table.origin(found), "which comes from here".to_owned())
    }

    fn words(&self) -> Words {
        let failures = &self.frame.failures;
        let is_by_file = failures.iter().any(|it| matches!(it.way, Way::File(_)));
        match (&failures[..], failures.last()) {
            (_, Some(last)) if matches!(last.mistake, Mistake::TooLarge) => self.one(last),
            ([_, _, ..], _) if is_by_file && matches!(self.frame.goal, Goal::Typing(..)) => {
                let verdicts = self::failures(self.checker, self.frame, 0).join(". ");
                let message = format!("no typing rule applies to {}. {verdicts}", self.code(self.frame.node));
                let cure = "change the program, or add a rule for this case";
                ("no-rule", Diagnostic::error(self.span(self.frame.node), message).help(cure))
            }
            (_, Some(last)) => self.one(last),
            (_, None) => self.no_rule(),
        }
    }

    fn no_rule(&self) -> Words {
        let error = Diagnostic::error(
            self.span(self.frame.node),
            format!("no typing rule is for {}", self.code(self.frame.node)),
        );
        ("no-rule", error.help("add one to the rules file; a rule with a built-in rule's name replaces that rule"))
    }

    fn verdict(&self, failure: &RejectedRule) -> String {
        let name = self.checker.rule(self.frame.goal, failure.way).name;
        let (Way::File(rule), &Mistake::Premise(line, shortfall)) = (failure.way, &failure.mistake) else {
            return match failure.mistake {
                Mistake::Untyped(_) => format!("{name} fails, since a part of the expression has no type"),
                Mistake::Circular => format!("{name} leads back to a judgment that is still open"),
                Mistake::Unrelated => format!("{name} fails, since a premise does not hold"),
                _ => format!("{name} fails: {}", self.one(failure).1.message),
            };
        };
        let (writer, subject) =
            (Writer::on_paper(self.checker), expression(&self.checker.program, self.frame.node, 32));
        let is_premise = line < self.checker.file_rules()[rule].premises.len();
        let place = if is_premise { format!("premise {}", line + 1) } else { "its conclusion".to_owned() };
        let why = match shortfall {
            Shortfall::Unmatched(found, Some(_)) => format!("the type is {}", writer.part(found, 32)),
            Shortfall::Unmatched(found, None) => format!("{} does not match", writer.part(found, 32)),
            Shortfall::Untrue => "that does not hold".to_owned(),
            Shortfall::Unbound(name) => format!("`{}` is not bound", self.name(name)),
        };
        format!("{name} fails at {place}, `{}`: {why}", writer.line(rule, line, &failure.meanings, Some(&subject), 32))
    }

    fn one(&self, failure: &RejectedRule) -> Words {
        let whole = self.span(self.frame.node);
        match (failure.mistake.clone(), failure.blame) {
            (Mistake::TooLarge, _) => {
                let message = format!("a type has grown past the limit of {} parts", grouped(MAX_PARTS.into()));
                let cure = "a type that uses an earlier one twice doubles at each step";
                ("size", Diagnostic::new(Severity::Limit, message).mark(whole, "").help(cure))
            }
            (Mistake::Free(name), _) => self.free(name),
            (Mistake::Differ(blame, found, wanted), _) => self.mismatch(blame, Some((found, wanted))),
            (Mistake::Occurs { variable, within }, blame) => {
                let [variable_text, text] =
                    [variable, within].map(|it| Writer::as_interpreter(self.checker).solved(false).of(it, SHOWN));
                let error = Diagnostic::error(
                    blame.map_or(whole, |it| it.site),
                    format!("the occurs check fails: {variable_text} would have to be {text}"),
                );
                let error =
                    also(error, self.checker.table.origin(variable), format!("{variable_text} comes from here"));
                ("occurs-check", error.help("no finite type contains itself"))
            }
            (Mistake::NotA { sought, site, found }, _) => self.not_a(sought, site, found),
            (Mistake::Arity { callee, given }, _) => {
                let message =
                    format!("a function of type {} is given {}", self.of(callee), plural(given as u64, "argument"));
                let error = also(
                    Diagnostic::error(whole, message),
                    self.checker.table.origin(callee),
                    "its parameters are here".to_owned(),
                );
                ("arity", error.help("pass one argument for each parameter"))
            }
            (Mistake::NoField { record, name }, _) => {
                let TypeShape::Record(fields) = self.checker.table.shape(record) else { return self.no_rule() };
                let near = nearest(self.name(name), fields.iter().map(|it| self.name(it.0)));
                let error = Diagnostic::error(
                    whole,
                    format!("the type {} has no field `{}`", self.of(record), self.name(name)),
                );
                let cure = near
                    .map_or("only the fields of the type can be read, whatever the value has".to_owned(), |it| {
                        format!("did you mean `{it}`?")
                    });
                (
                    "no-field",
                    also(error, self.checker.table.origin(record), "the type comes from here".to_owned()).help(cure),
                )
            }
            (Mistake::UnknownType(name), blame) => self.unknown_type(name, blame),
            (Mistake::InUse { name, place, first }, _) => {
                let error = Diagnostic::error(place, format!("the type name `{name}` is in use already"));
                (
                    "duplicate-definition",
                    also(error, first, "it is declared here".to_owned()).help("rename one of them"),
                )
            }
            (Mistake::Case(subject, mistake), _) => self.case(subject, mistake),
            (Mistake::Premise(_, Shortfall::Unmatched(Part::Type(found), Some(site))), _) => {
                let error = Diagnostic::new(Severity::Error, self.verdict(failure));
                let error = error.mark(self.span(site), format!("this has type {}", self.of(found)));
                (
                    "type-mismatch",
                    also(error, whole, "the rule is for this".to_owned())
                        .help("change the program, or add a rule for this case"),
                )
            }
            (Mistake::Unrelated | Mistake::LacksField(_) | Mistake::Circular | Mistake::Premise(..), Some(blame)) => {
                self.unrelated(failure, blame)
            }
            (Mistake::Premise(..) | Mistake::Untyped(_), _) => (
                "no-rule",
                Diagnostic::error(whole, self.verdict(failure)).help("change the program, or add a rule for this case"),
            ),
            (Mistake::Unrelated | Mistake::LacksField(_) | Mistake::Circular | Mistake::NoRule, _) => self.no_rule(),
        }
    }

    fn free(&self, name: Symbol) -> Words {
        let (program, word) = (&self.checker.program, self.name(name));
        let known = self.frame.goal.scope().unwrap_or_default();
        let near = nearest(word, self.checker.context(known).names.keys().take(10_000).map(|&it| self.name(it)));
        let is_variable = |role| role != BinderRole::Field;
        let cure = match (program.tree.binders().find(|(_, it)| it.name == name && is_variable(it.role)), near) {
            (Some((_, it)), _) => {
                format!("the `{word}` of line {} is not in scope here", program.source.line_of(it.span.start))
            }
            (None, Some(near)) => format!("did you mean `{near}`?"),
            (None, None) => "nothing binds it, and unused code is typed too".to_owned(),
        };
        (
            "free-identifier",
            Diagnostic::error(self.span(self.frame.node), format!("free identifier `{word}`")).help(cure),
        )
    }

    fn not_a(&self, sought: Sought, site: NodeId, found: Type) -> Words {
        let cure = match (sought, self.checker.table.shape(found)) {
            (_, TypeShape::Simple(Simple::Bottom)) => "no rule widens a type by itself; give it one with `val x: τ`",
            (Sought::Function, TypeShape::Forall(..)) => {
                "nothing is instantiated for you; give it a type, as in `f[Number](1)`"
            }
            (Sought::Function, _) => "only functions can be applied; check for a missing operator or `;`",
            (Sought::Enum, TypeShape::Function(..)) => "a constructor must be applied, as in `Nil()`",
            (Sought::Enum, _) => "only a variant can be matched",
            (Sought::Forall, _) => "only `forall[T] e` takes a type",
            (Sought::Record, _) => "only a record has fields",
        };
        let kind = if sought == Sought::Function { "not-a-function" } else { "type-mismatch" };
        (
            kind,
            self.having(format!("{} is not {}", self.of(found), described(sought)), self.span(site), found).help(cure),
        )
    }

    fn unknown_type(&self, name: Type, blame: Option<Blame>) -> Words {
        let word = self.of(name);
        if let Some(Blame { occasion: Occasion::Escape, site, found, asker, .. }) = blame {
            let error = Diagnostic::new(Severity::Error, format!("the type `{word}` would escape its `enum`"));
            let error = error
                .mark(site, format!("this has type {}", self.of(found)))
                .mark(asker, "and means nothing outside this");
            return ("unknown-type", error.help("end with something of another type, as a `match` gives"));
        }
        let scope = self.frame.goal.scope().unwrap_or_default();
        let known = self.checker.context(scope).type_names.keys().copied().chain(["Number", "Boolean"]);
        let declarer = if self.checker.has(Feature::Enums) { "an `enum` before it" } else { "a `forall` around it" };
        let is_number = ["int", "integer", "nat", "float", "double", "real"].contains(&&*word.to_lowercase());
        let cure = nearest(if is_number { "Number" } else { &word }, known)
            .map_or(format!("{declarer} must declare it"), |near| format!("did you mean `{near}`?"));
        (
            "unknown-type",
            Diagnostic::error(self.checker.table.origin(name), format!("there is no type `{word}` here")).help(cure),
        )
    }

    fn case(&self, subject: Type, mistake: CaseMistake) -> Words {
        let (own, declared) = (self.of(subject), self.checker.table.origin(subject));
        let error = |span, message| also(Diagnostic::error(span, message), declared, "the subject's type".to_owned());
        match mistake {
            CaseMistake::Repeated(case, first) => {
                let error = Diagnostic::error(case.span, format!("there are two cases for `{}`", self.name(case.name)));
                ("bad-match", error.mark(first, "the first").help("remove one of them"))
            }
            CaseMistake::Unknown(case) => {
                let message = format!("`{own}` has no variant `{}`", self.name(case.name));
                ("bad-match", error(case.span, message).help(format!("its variants are {}", self.variants_of(subject))))
            }
            CaseMistake::Missing(name) => {
                let message = format!("this match has no case for `{}`", self.name(name));
                (
                    "bad-match",
                    error(self.span(self.frame.node), message)
                        .help(format!("it needs one for each of {}", self.variants_of(subject))),
                )
            }
            CaseMistake::Variables { case, given, fields } => {
                let (given, fields) = (plural(given as u64, "variable"), plural(fields as u64, "field"));
                let message = format!("the case `{}` has {given}, and the variant has {fields}", self.name(case.name));
                ("arity", error(case.span, message).help("give the case one variable for each field"))
            }
        }
    }

    fn variants_of(&self, subject: Type) -> String {
        let (Goal::Typing(scope, _), TypeShape::Named(name)) = (self.frame.goal, self.checker.table.shape(subject))
        else {
            return String::new();
        };
        let variants = self.checker.context(scope).type_names.get(name).and_then(|it| it.1.as_ref());
        let names = variants.into_iter().flat_map(|it| it.iter().enumerate().take(LISTED + 1));
        listed(
            names.map(|(at, it)| if at == LISTED { "more".to_owned() } else { format!("`{}`", self.name(it.0)) }),
            "and",
        )
    }

    /// For a judgment about two types, which may be parts of the two that the program compares.
    fn unrelated(&self, failure: &RejectedRule, blame: Blame) -> Words {
        let (Goal::Related(_, left, right) | Goal::Unified(left, right)) = self.frame.goal else {
            return self.mismatch(blame, None);
        };
        let is_whole = [left, right]
            .map(|it| self.of(it))
            .iter()
            .all(|it| [blame.found, blame.wanted].map(|it| self.of(it)).contains(it));
        let (left_text, right_text) = (self.of(left), self.of(right));
        let relation = match self.frame.goal {
            Goal::Related(Relation::Subtype, ..) => "is not a subtype of",
            Goal::Related(..) => "is not equivalent to",
            _ => "does not unify with",
        };
        let detail = match failure.mistake {
            Mistake::LacksField(name) if is_whole => Some(format!("it has no field `{}`", self.name(name))),
            Mistake::LacksField(name) => Some(format!("{left_text} has no field `{}`", self.name(name))),
            _ => (!is_whole).then(|| format!("{left_text} {relation} {right_text}")),
        };
        let detail = detail.map_or(String::new(), |it| format!(" ({it})"));
        let (kind, mut diagnostic) = self.mismatch(blame, None);
        if blame.occasion == Occasion::Question {
            let [left, right] = [left, right].map(|it| self.checker.table.origin(self.checker.table.resolve(it)));
            diagnostic = Diagnostic::new(
                Severity::Error,
                format!("{} {relation} {}", self.of(blame.found), self.of(blame.wanted)),
            );
            diagnostic =
                also(diagnostic.mark(left, format!("this {relation} {right_text}")), right, "which is here".to_owned());
        }
        diagnostic.message += &detail;
        if self.frame.failures.iter().any(|it| matches!(it.way, Way::File(_))) {
            diagnostic.help = Some(failures(self.checker, self.frame, 0).join(". "));
        } else if self.is_reversed() {
            diagnostic.help = Some("between function types the parameters are compared the other way round".to_owned());
        }
        (kind, diagnostic)
    }

    /// Whether the failed judgment is the first premise of a subtyping of functions.
    fn is_reversed(&self) -> bool {
        let parent = self.checker.frames.iter().rev().nth(1);
        parent.is_some_and(|it| it.way == Way::Law(Law::SubFun) && it.journal.len() == 1)
    }

    /// Marks the expression, and the place that asks for something else. `inner` are the parts that differ.
    fn mismatch(&self, blame: Blame, inner: Option<(Type, Type)>) -> Words {
        let (found, wanted, tree) = (self.of(blame.found), self.of(blame.wanted), &self.checker.program.tree);
        let inner =
            inner.map(|(left, right)| (self.of(left), self.of(right))).filter(|it| (&it.0, &it.1) != (&found, &wanted));
        let detail = inner.map_or(String::new(), |(left, right)| format!(" ({left} is not {right})"));
        let (message, label) = match blame.occasion {
            Occasion::Branches => {
                (format!("the branches have different types, {wanted} and {found}"), format!("this has type {wanted}"))
            }
            Occasion::Demand | Occasion::Escape | Occasion::Question => {
                (format!("type mismatch: {found} where {wanted} is needed"), format!("this asks for {wanted}"))
            }
        };
        let error = Diagnostic::new(Severity::Error, message + &detail);
        let error = also(error.mark(blame.site, format!("this has type {found}")), blame.asker, label);
        let is_callee = |call: &Call| call.callee.operand().map(|it| tree.span(it)) == Some(blame.site);
        let kind = if matches!(&tree[self.frame.node], Kind::Call(call) if is_callee(call)) {
            "not-a-function"
        } else {
            "type-mismatch"
        };
        (kind, error.help(self.sugar().unwrap_or_else(|| "change one of the two, so that they agree".to_owned())))
    }

    /// The equation of the sugar that the expression is, or is a part of.
    fn sugar(&self) -> Option<String> {
        let (tree, frames) = (&self.checker.program.tree, self.checker.frames.iter().rev());
        let mut origins = [self.frame].into_iter().chain(frames).map(|frame| tree.surface(frame.node).origin);
        match origins.find(|&origin| origin != Origin::Implied)? {
            Origin::Sugar(equation) => Some(format!("this is sugar, and is typed as what it stands for: {equation}")),
            Origin::Written | Origin::Implied => None,
        }
    }
}

/// With a second place, if it is another.
fn also(diagnostic: Diagnostic, place: Span, label: String) -> Diagnostic {
    if place.len() == 0 || diagnostic.span() == Some(place) { diagnostic } else { diagnostic.mark(place, label) }
}
