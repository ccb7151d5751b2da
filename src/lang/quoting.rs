//! Quotes a part of a program on one line.

use super::Program;
use crate::syntax::{NodeId, Origin, Span};

impl Program {
    /// The text of a span with its white space collapsed, up to a little past `width`.
    pub fn as_written(&self, span: Span, width: usize) -> String {
        let respellings = &self.respellings[self.respellings.partition_point(|(it, _)| it.start < span.start)..];
        let (mut out, mut count, mut at) = (String::new(), 0, span.start);
        let end = (Span { start: span.end, end: span.end }, String::new());
        for (respelled, spelling) in respellings.iter().take_while(|(it, _)| it.start < span.end).chain([&end]) {
            if respelled.start < at && *respelled != end.0 {
                continue;
            }
            for c in self
                .source
                .slice(Span { start: at.min(respelled.start), end: respelled.start })
                .chars()
                .chain(spelling.chars())
            {
                if !(c.is_whitespace() && out.ends_with(' ')) {
                    out.push(if c.is_whitespace() { ' ' } else { c });
                    count += 1;
                }
                if count > width.saturating_add(2) {
                    return out;
                }
            }
            at = respelled.end;
        }
        out
    }

    /// What a file's sugar stands for, which may be of any depth. Sugar that was written in it stays as it was.
    pub fn by_forms(&self, node: NodeId, width: usize, given: &dyn Fn(NodeId) -> Option<String>) -> String {
        let instead = |part: NodeId| {
            let surface = self.tree.surface(part);
            let is_sugar = part != node && matches!(surface.origin, Origin::Sugar(_));
            let written = || self.as_written(surface.span, width);
            given(part)
                .or_else(|| is_sugar.then(written).map(|it| if it.contains(' ') { format!("({it})") } else { it }))
        };
        self.rules.as_ref().map_or(String::new(), |rules| rules.code(self, node, width, &instead))
    }

    /// Whether its rules file has a `rewrite`, which may or may not have changed it.
    pub fn has_rewrites(&self) -> bool {
        self.rules.as_ref().is_some_and(|rules| !rules.rewrites.is_empty())
    }
}
