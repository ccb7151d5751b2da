//! Lowers bc in the course's syntax, where statements are expressions and only `print` prints.

use super::statement::{self, Ending, Lowering, Place};
use super::{Grammar, Pair, Rule};
use crate::lang::builder::{Builder, Lowered, Parts};
use crate::lang::maude;
use crate::lang::precedence::Operators;
use crate::syntax::*;
use num_rational::BigRational;
use num_traits::Zero;

pub fn lower(builder: &mut Builder, code: &str) -> Lowered {
    let unwrapped = maude::unwrapped(builder, code)?;
    let one_line = unwrapped.replace('\n', " ");
    let parse = |rule| builder.parse::<Grammar, _>(rule, &one_line);
    let parsed = match parse(Rule::course_program) {
        Err(error) if unwrapped != code => {
            parse(Rule::with_input).map_err(|other| if other.span() > error.span() { other } else { error })
        }
        parsed => parsed,
    };
    let mut pairs = parsed.map_err(|error| statement::explained(error, &unwrapped.replace('\'', " ")))?;
    let (items, is_fragment) = (pairs.part(), builder.is_fragment());
    if let Some(input) = pairs.optional(Rule::input) {
        builder.tree.input = Some(input.into_inner().map(|it| rational(builder, it)).collect::<Lowered<_>>()?);
    }
    let (span, mut lowering) = (builder.span(&items), Lowering::new(builder, true));
    if is_fragment {
        return lowering.fragment(items.into_inner().optional(Rule::term));
    }
    lowering.block(items, span, Ending::With(Kind::Unit))
}

/// Whether a program shows that it is in the course's syntax, and not in GNU's.
pub fn prints_or_reads(tree: &Tree) -> bool {
    let defines_print = tree.binders().any(|(id, it)| it.role == BinderRole::Function && tree.name_of(id) == "print");
    let prints = tree.nodes().any(|node| matches!(tree[node], Kind::Unary(Unary::Print, _)));
    (prints && !defines_print) || tree.input.is_some()
}

fn rational(builder: &Builder, pair: Pair) -> Lowered<BigRational> {
    let (span, mut parts) = (builder.span(&pair), pair.into_inner());
    let numerator = builder.big_integer(&parts.part())?;
    let denominator = parts.next().map_or(Ok(1.into()), |it| builder.big_integer(&it))?;
    if denominator.is_zero() || numerator.bits().max(denominator.bits()) > 1 << 16 {
        return Err(Diagnostic::error(span, "this is no number that can be read")
            .help("write an integer, or a fraction such as 3/2"));
    }
    Ok(BigRational::new(numerator, denominator))
}

impl<'i> Lowering<'_, '_> {
    /// What is a statement in GNU's syntax.
    pub(super) fn construct(&mut self, pair: Pair<'i>) -> Lowered {
        let (span, mut parts) = (self.builder.span(&pair), pair.clone().into_inner());
        match pair.as_rule() {
            Rule::course_group | Rule::course_block => {
                let inner = nested(|| self.block(parts.part(), span, Ending::WithLast))?;
                Ok(self.builder.bracket(inner, span))
            }
            Rule::course_if => self.conditional(pair, Ending::WithLast),
            Rule::course_while | Rule::course_for => {
                let (outside, body) = (self.place, parts.next_back().unwrap_or_else(|| pair.clone()));
                self.place = Place { in_loop: true, ..outside };
                let body = self.expression(body)?;
                self.place = outside;
                self.repeat(pair, body)
            }
            _ => self.jump(pair, Ending::More),
        }
    }

    /// Each argument on a line of its own.
    pub(super) fn print(&mut self, arguments: Vec<NodeId>, span: Span) -> NodeId {
        match arguments[..] {
            [] => self.builder.implied(Kind::Int(0), span),
            [only] => self.builder.written(Kind::Unary(Unary::Print, only), span),
            _ => {
                let each =
                    |argument| self.builder.implied(Kind::Unary(Unary::Print, argument), self.builder.outer(argument));
                let prints = arguments.into_iter().map(each).collect();
                self.builder.sugar(Kind::Seq(prints), span, "print(a, b) is print(a); print(b)")
            }
        }
    }
}
