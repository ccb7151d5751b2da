//! Lowers F1VAE's functions, which stand before the expression, all see each other, and are no values.

use super::lower::Lowering;
use crate::forms::{Head, PhraseId};
use crate::lang::builder::{Builder, Lowered};
use crate::rules::family::REC;
use crate::syntax::{BinderRole, Callee, Diagnostic, Function, Kind, Mention, Span, nested};

impl Lowering<'_, '_> {
    /// A whole program. If it defines a name twice, its run is stuck at once.
    pub fn with_definitions(&mut self, mut root: PhraseId) -> Lowered {
        let tree = &*self.builder.tree;
        let known = tree.functions.iter().filter_map(|&it| Some((tree[tree.function(it).name?].name, it)));
        self.definitions.extend(known);
        let phrases = self.phrases;
        let mut duplicate = None;
        // Each function has its node before any body is lowered, since any body may call it.
        let mut functions = Vec::new();
        while phrases[root].head == Head::Form(REC) && phrases[root].span == phrases[root].outer {
            let parts = &phrases[root].parts;
            let span = Span { end: phrases[parts[2]].outer.end, ..phrases[root].span };
            let node = self.builder.written(Kind::Unit, span);
            let name = self.mention(parts[0]);
            if self.definitions.insert(name.name, node).is_some() && duplicate.is_none() {
                let message = format!("the function `{}` is defined twice", &self.builder.tree[name.name]);
                duplicate =
                    Some(self.builder.failure("duplicate-definition", name.span, message, "rename one of them"));
            }
            functions.push((node, parts));
            root = parts[3];
        }
        for (node, parts) in functions {
            let [name, parameter] =
                [(parts[0], BinderRole::Function), (parts[1], BinderRole::Parameter)].map(|(id, role)| {
                    let Mention { name, span } = self.mention(id);
                    Builder::add_binder(self.builder.tree, name, span, role)
                });
            let function = Function { name: Some(name), ..Function::new(vec![parameter], self.phrase(parts[2])?) };
            self.builder.tree.replace(node, Kind::function(function));
            self.builder.tree.functions.push(node);
        }
        let root = self.phrase(root)?;
        Ok(duplicate.unwrap_or(root))
    }

    /// A call, or a definition that is out of its place.
    pub fn first_order(&mut self, id: PhraseId) -> Lowered {
        let phrase = &self.phrases[id];
        if phrase.head == Head::Form(REC) {
            let head = Span { end: self.phrases[phrase.parts[2]].outer.end, ..phrase.span };
            let misplaced = Diagnostic::error(head, "F1VAE defines its functions before the expression");
            return Err(misplaced.help("move this to the top; RFAE has `def` anywhere").pointing_to("rfae"));
        }
        let callee = &self.phrases[phrase.parts[0]];
        if !matches!(callee.head, Head::Word(_)) || callee.outer != callee.span {
            let first_order = Diagnostic::error(callee.outer, "F1VAE calls functions by name only");
            return Err(first_order.help("functions are values in FVAE").pointing_to("fvae"));
        }
        let name = self.mention(phrase.parts[0]);
        let function = self.definitions.get(&name.name).copied();
        let argument = nested(|| self.phrase(phrase.parts[1]))?;
        Ok(self.builder.written(Kind::call(Callee::Known { name, function, block: None }, vec![argument]), phrase.span))
    }
}
