//! A table of forms as tries, so that what forms share is parsed once. Expressions and types have two each: one for
//! the forms that start an operand, and one for those that go on after a phrase.

use super::form::{Binding, Category, Form, FormId, Item, Power};
use super::token::is_letter;

#[derive(Debug)]
pub struct Grammar {
    entries: Vec<Entry>,
    states: Vec<Branching>,
    /// The terminals that are no words.
    pub signs: Vec<String>,
    /// The words that cannot be names.
    pub keywords: Vec<String>,
    /// Whether a rules file lets a name be a type.
    pub has_type_names: bool,
}

#[derive(Debug)]
struct Entry {
    form: Form,
    /// The other way to write it, which is the paper's.
    on_paper: Option<Form>,
    is_active: bool,
    is_new: bool,
    /// The state after each of its holes.
    holes: Vec<Option<StateId>>,
}

pub type StateId = usize;

/// A place in the forms that start alike.
#[derive(Debug, Default)]
pub struct Branching {
    /// The items that lead here.
    pub trail: Vec<Item>,
    pub edges: Vec<(Item, StateId)>,
    pub complete: Option<FormId>,
    /// If a phrase leads here, the tightest hold that any form asks for.
    pub hold: Power,
    /// The strongest pull of the forms that go through here.
    pub pull: Power,
    /// Whether any of them is the rules file's, and whether any ends without an open hole.
    pub has_new: bool,
    pub has_closed: bool,
}

impl Category {
    pub fn operand(self) -> StateId {
        2 * self as usize
    }

    pub fn operator(self) -> StateId {
        self.operand() + 1
    }
}

impl Grammar {
    pub fn new() -> Grammar {
        let states = std::iter::repeat_with(Branching::default).take(Category::Type.operator() + 1).collect();
        Grammar { entries: vec![], states, signs: vec![], keywords: vec![], has_type_names: false }
    }

    /// A form that is not active has its number, and cannot be written.
    pub fn add_built_in(&mut self, form: Form, on_paper: Option<Form>, is_active: bool) {
        self.entries.push(Entry { form, on_paper, is_active, is_new: false, holes: vec![] });
    }

    /// Its words become keywords, unless it is a type.
    pub fn add_new(&mut self, form: Form) -> FormId {
        if form.category == Category::Expression {
            self.keywords.extend(form.terminals().filter(|it| it.starts_with(is_letter)).map(str::to_owned));
        }
        self.entries.push(Entry { form, on_paper: None, is_active: true, is_new: true, holes: vec![] });
        FormId(self.entries.len() as u32 - 1)
    }

    /// Makes a built-in form that is not active the file's own.
    pub fn adopt(&mut self, id: FormId) {
        let entry = &mut self.entries[id.0 as usize];
        (entry.is_active, entry.is_new) = (true, true);
        self.keywords.extend(entry.form.terminals().map(str::to_owned));
    }

    /// Gives a built-in form to a language that does not have it, or takes one away.
    pub fn set_active(&mut self, id: FormId, is_active: bool) {
        let entry = &mut self.entries[id.0 as usize];
        entry.is_active = is_active;
        if is_active && entry.form.category == Category::Expression {
            self.keywords.extend(entry.form.terminals().filter(|it| it.starts_with(is_letter)).map(str::to_owned));
        }
    }

    /// Makes the tries, once all forms are there. They leave out what the parser reads `by_hand`.
    pub fn finish(&mut self, by_hand: impl Fn(FormId, &Form) -> bool) {
        let mut paths = Vec::new();
        for id in self.active().collect::<Vec<_>>() {
            let entry = &self.entries[id.0 as usize];
            for form in entry.on_paper.clone().into_iter().chain([entry.form.clone()]) {
                for sign in form.terminals().filter(|it| !it.starts_with(is_letter)) {
                    if !self.signs.iter().any(|known| known == sign) {
                        self.signs.push(sign.to_owned());
                    }
                }
                if !by_hand(id, &form) {
                    paths.push((id, self.insert(id, &form), form));
                }
            }
        }
        for (id, path, form) in paths {
            let mut holes = Vec::new();
            for (at, state) in path.into_iter().enumerate() {
                if let (Item::Phrase | Item::Type, Some(state)) = (&form.items[at], state) {
                    self.states[state].hold = self.states[state].hold.max(self.hold_asked(&form, at));
                }
                if !matches!(form.items[at], Item::Terminal(_)) {
                    holes.push(state);
                }
            }
            self.entries[id.0 as usize].holes = holes;
        }
    }

    /// Returns the state after each item; there is none after a leading phrase.
    fn insert(&mut self, id: FormId, form: &Form) -> Vec<Option<StateId>> {
        let mut state = if form.starts_open() { form.category.operator() } else { form.category.operand() };
        let mut path = vec![None; usize::from(form.starts_open())];
        for item in &form.items[path.len()..] {
            state = self.follow(state, item).unwrap_or_else(|| {
                let (trail, next) =
                    ([&self.states[state].trail[..], std::slice::from_ref(item)].concat(), self.states.len());
                self.states[state].edges.push((item.clone(), next));
                self.states.push(Branching { trail, ..Branching::default() });
                next
            });
            let reached = &mut self.states[state];
            reached.pull = reached.pull.max(form.binding.pull);
            reached.has_new |= self.entries[id.0 as usize].is_new;
            reached.has_closed |= !form.ends_open();
            path.push(Some(state));
        }
        self.states[state].complete = Some(id);
        path
    }

    fn hold_asked(&self, form: &Form, at: usize) -> Power {
        let is_type = form.items[at] == Item::Type;
        let operators = if is_type { Category::Type.operator() } else { form.category.operator() };
        match form.items.get(at + 1) {
            _ if form.items[at - 1] == Item::Phrase => Binding::TIGHT.hold,
            Some(Item::Phrase) => Binding::TIGHT.hold,
            Some(next) => self.follow(operators, next).map_or(0, |operator| self.states[operator].pull),
            None if is_type => 0,
            None => form.binding.hold,
        }
    }

    pub fn follow(&self, state: StateId, item: &Item) -> Option<StateId> {
        self.states[state].edges.iter().find(|(edge, _)| edge == item).map(|&(_, next)| next)
    }

    pub fn state(&self, state: StateId) -> &Branching {
        &self.states[state]
    }

    pub fn form(&self, id: FormId) -> &Form {
        &self.entries[id.0 as usize].form
    }

    pub fn on_paper(&self, id: FormId) -> &Form {
        self.entries[id.0 as usize].on_paper.as_ref().unwrap_or(self.form(id))
    }

    /// How many forms have a number.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn active(&self) -> impl Iterator<Item = FormId> {
        (0..).map(FormId).zip(&self.entries).filter(|(_, entry)| entry.is_active).map(|(id, _)| id)
    }

    pub fn is_active(&self, id: FormId) -> bool {
        self.entries[id.0 as usize].is_active
    }

    pub fn is_new(&self, id: FormId) -> bool {
        self.entries[id.0 as usize].is_new
    }

    /// The active form that is written like this one, in either of its spellings.
    pub fn find(&self, form: &Form) -> Option<FormId> {
        let is_like = |own: &Form| own.items == form.items && own.category == form.category;
        let alike = self.active().filter(|&id| is_like(self.form(id)) || is_like(self.on_paper(id)));
        alike.min_by_key(|&id| self.form(id).repeat.is_some() != form.repeat.is_some())
    }

    pub fn has_terminal(&self, text: &str) -> bool {
        self.active().any(|id| self.form(id).terminals().chain(self.on_paper(id).terminals()).any(|it| it == text))
    }

    pub fn has_new_terminal(&self, text: &str) -> bool {
        self.entries.iter().any(|entry| entry.is_new && entry.form.terminals().any(|it| it == text))
    }

    /// How tightly a hole that does not lead its form is parsed.
    pub fn hold(&self, id: FormId, hole: usize) -> Power {
        let Entry { holes, form, .. } = &self.entries[id.0 as usize];
        match holes.get(hole) {
            Some(&Some(state)) => self.states[state].hold,
            _ if hole + 1 == form.sorts.len() && form.ends_open() => form.binding.hold,
            _ => 0,
        }
    }

    pub fn is_keyword(&self, word: &str) -> bool {
        self.keywords.iter().any(|keyword| keyword == word)
    }
}
