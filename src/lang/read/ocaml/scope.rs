//! Which names an OCaml file binds, and where each binding can be seen.
//!
//! A `let` is local if an `in` belongs to it. A local binding, a parameter or a pattern's variable is taken to reach to the
//! bracket around it or to the end of its phrase, which may be further than OCaml says. A term that uses the name there
//! is then refused, or names the local term.

use super::scan::{Class, Token};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The bindings of each name, in the order of the text.
pub struct Scopes<'t> {
    bindings: FxHashMap<&'t str, Vec<Binding<'t>>>,
    /// Each `open` or `include`, with its place.
    opened: Vec<(&'t str, usize)>,
    /// Whether each token is inside a module or an expression's `let`.
    is_nested: Vec<bool>,
}

struct Binding<'t> {
    /// The index of the token that names it.
    at: usize,
    /// The indices of the tokens that see it.
    reach: Range<usize>,
    /// The module at whose top it stands.
    module: Option<&'t str>,
}

/// What has been opened and not yet closed, with the bindings that end with it.
struct Block<'t> {
    kind: Kind<'t>,
    names: Vec<(&'t str, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind<'t> {
    Module(&'t str),
    /// One definition or expression at the top of a file or a module.
    Phrase,
    Bracket,
}

impl<'t> Scopes<'t> {
    pub fn of(tokens: &[Token<'t>]) -> Scopes<'t> {
        let mut scopes =
            Scopes { bindings: FxHashMap::default(), opened: vec![], is_nested: vec![false; tokens.len()] };
        let bodies = bodies(tokens);
        let mut blocks = vec![Block { kind: Kind::Module(""), names: vec![] }];
        // The index of the `in` of each `let` that an `and` may go on with, if it has one.
        let mut lets: Vec<Option<usize>> = Vec::new();
        let mut module_name = "";
        for (at, token) in tokens.iter().enumerate() {
            let starts_phrase = token.text == ";;" || (token.text == "let" && !bodies.contains_key(&at));
            if starts_phrase {
                scopes.close_to_module(&mut blocks, at);
                lets.clear();
            }
            if matches!(blocks.last(), Some(Block { kind: Kind::Module(_), .. })) {
                blocks.push(Block { kind: Kind::Phrase, names: vec![] });
            }
            match (token.class, token.text) {
                (Class::Name, "let" | "and") => {
                    lets.extend((token.text == "let").then(|| bodies.get(&at).copied()));
                    let Some(&body) = lets.last() else { continue };
                    scopes.is_nested[at] =
                        body.is_some() || blocks[1..].iter().any(|it| matches!(it.kind, Kind::Module(_)));
                    scopes.bind_definition(tokens, at, body, &mut blocks);
                }
                (Class::Name, "in") => drop(lets.pop()),
                (Class::Name, "fun" | "function" | "with") | (_, "|") => {
                    let pattern = head(tokens, at, "->");
                    pattern.for_each(|name| scopes.bind(tokens[name].text, name, name, &mut blocks, None));
                }
                (Class::Name, "module") => module_name = tokens.get(at + 1).map_or("", |name| name.text),
                (Class::Name, "open" | "include") => scopes.opened.extend(tokens.get(at + 1).map(|it| (it.text, at))),
                (Class::Name, "struct" | "sig") => {
                    blocks.push(Block { kind: Kind::Module(module_name), names: vec![] })
                }
                (Class::Open, _) | (Class::Name, "begin" | "object") => {
                    blocks.push(Block { kind: Kind::Bracket, names: vec![] });
                }
                (Class::Close, _) | (Class::Name, "end") => {
                    if blocks.last().is_some_and(|it| it.kind != Kind::Bracket) && token.text == "end" {
                        scopes.close_to_module(&mut blocks, at);
                    }
                    let is_open = blocks.len() > 1 && blocks.last().is_some_and(|it| it.kind != Kind::Phrase);
                    blocks.pop_if(|_| is_open).into_iter().for_each(|block| scopes.close(block, at));
                }
                _ => {}
            }
        }
        scopes
    }

    /// Binds the names between a `let` or an `and` and its `=`. `body` is the index of its `in`.
    fn bind_definition(&mut self, tokens: &[Token<'t>], at: usize, body: Option<usize>, blocks: &mut [Block<'t>]) {
        let mut names = head(tokens, at, "=").filter(|&name| tokens[name].text != "rec").peekable();
        let Some(first) = names.next() else { return };
        let is_tuple = tokens[first - 1].class == Class::Open || tokens.get(first + 1).is_some_and(|it| it.text == ",");
        let module =
            if body.is_none() { blocks.iter().rposition(|it| matches!(it.kind, Kind::Module(_))) } else { None };
        let start = body.unwrap_or(first);
        self.bind(tokens[first].text, first, start, blocks, module);
        for name in names {
            let (start, module) = if is_tuple { (start, module) } else { (name, None) };
            self.bind(tokens[name].text, name, start, blocks, module);
        }
    }

    /// The binding ends with the module that is given, or else with the innermost block.
    fn bind(&mut self, name: &'t str, at: usize, start: usize, blocks: &mut [Block<'t>], module: Option<usize>) {
        let block = &mut blocks[module.unwrap_or(blocks.len() - 1)];
        let module = if let Kind::Module(module) = block.kind { Some(module) } else { None };
        let bindings = self.bindings.entry(name).or_default();
        block.names.push((name, bindings.len()));
        bindings.push(Binding { at, reach: start..usize::MAX, module });
    }

    fn close(&mut self, block: Block<'t>, end: usize) {
        for (name, index) in block.names {
            self.bindings.entry(name).or_default()[index].reach.end = end;
        }
    }

    fn close_to_module(&mut self, blocks: &mut Vec<Block<'t>>, end: usize) {
        while let Some(block) = blocks.pop_if(|it| !matches!(it.kind, Kind::Module(_))) {
            self.close(block, end);
        }
    }

    /// The index of the token that binds a name. `place` is the index of the use, and `own` that of the name that is
    /// being defined there, which the use does not see.
    pub fn binder(&self, name: &Token, place: usize, own: Option<usize>) -> Option<usize> {
        let bindings = self.bindings.get(name.text)?;
        let earlier =
            bindings[..bindings.partition_point(|it| it.at < place)].iter().rev().filter(|it| Some(it.at) != own);
        let is_opened = |binding: &Binding| self.opened.iter().any(|it| Some(it.0) == binding.module && it.1 < place);
        let mut visible = earlier.filter(|binding| match name.module {
            Some(module) => binding.module == Some(module),
            None => binding.reach.contains(&place) || is_opened(binding),
        });
        visible.next().map(|binding| binding.at)
    }

    /// Whether the `let` or the `and` at an index is inside a module or an expression.
    pub fn is_nested(&self, at: usize) -> bool {
        self.is_nested[at]
    }
}

/// For each `let` that has an `in`, the index of that. An `in` belongs to the latest `let` that has none yet.
fn bodies(tokens: &[Token]) -> FxHashMap<usize, usize> {
    let mut open = Vec::new();
    let mut bodies = FxHashMap::default();
    for (at, token) in tokens.iter().enumerate() {
        match token.text {
            "let" => open.push(at),
            "in" => bodies.extend(open.pop().map(|start| (start, at))),
            ";;" => open.clear(),
            _ => {}
        }
    }
    bodies
}

/// The indices of the names between a token and a sign that soon follows it, without those of types.
fn head(tokens: &[Token], at: usize, sign: &str) -> impl Iterator<Item = usize> {
    const LONGEST: usize = 60;
    let is_end = |token: &Token| matches!(token.text, "=" | "->" | "|" | "let" | ";;");
    let len =
        tokens[at + 1..].iter().take(LONGEST).position(|token| is_end(token) && (token.text != "->" || sign == "->"));
    let len = len.filter(|&len| tokens[at + 1 + len].text == sign).unwrap_or(0);
    (at + 1..=at + len).filter(move |&name| tokens[name].class == Class::Name && tokens[name - 1].text != ":")
}
