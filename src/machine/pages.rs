//! A vector in copy-on-write pages, so that a clone costs only what is later changed in it.

use std::ops::{Index, IndexMut};

const PAGE: usize = 32;

/// The newest items are kept out of the shared pages, where pushing, popping and writing cost what they do in a
/// `Vec`. Up to two pages' worth stay there, so that a stack that hovers at a page's edge copies nothing.
#[derive(Clone)]
pub struct Pages<T> {
    pages: Option<rpds::Vector<Vec<T>>>,
    /// How many items are in `pages`.
    paged: usize,
    /// Empty only if there are no items at all.
    newest: Vec<T>,
}

impl<T> Default for Pages<T> {
    fn default() -> Self {
        Pages { pages: None, paged: 0, newest: Vec::new() }
    }
}

impl<T: Clone> Pages<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.paged + self.newest.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.newest.is_empty()
    }

    #[inline]
    pub fn last(&self) -> Option<&T> {
        self.newest.last()
    }

    #[inline]
    pub fn last_mut(&mut self) -> Option<&mut T> {
        self.newest.last_mut()
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        if self.newest.len() == 2 * PAGE {
            self.spill();
        }
        self.newest.push(item);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if self.newest.len() == 1 && self.paged > 0 {
            self.refill();
        }
        self.newest.pop()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.pages.iter().flatten().flatten().chain(&self.newest)
    }

    #[cold]
    fn spill(&mut self) {
        self.pages.get_or_insert_default().push_back_mut(self.newest.drain(..PAGE).collect());
        self.paged += PAGE;
    }

    #[cold]
    fn refill(&mut self) {
        let Some(pages) = &mut self.pages else { return };
        self.newest.splice(..0, pages.last().into_iter().flatten().cloned());
        pages.drop_last_mut();
        self.paged -= PAGE;
    }
}

impl<T> Index<usize> for Pages<T> {
    type Output = T;

    #[inline]
    fn index(&self, at: usize) -> &T {
        match &self.pages {
            Some(pages) if at < self.paged => &pages[at / PAGE][at % PAGE],
            _ => &self.newest[at - self.paged],
        }
    }
}

impl<T: Clone> IndexMut<usize> for Pages<T> {
    #[inline]
    fn index_mut(&mut self, at: usize) -> &mut T {
        match &mut self.pages {
            Some(pages) if at < self.paged => &mut pages[at / PAGE][at % PAGE],
            _ => &mut self.newest[at - self.paged],
        }
    }
}

impl<T: Clone> FromIterator<T> for Pages<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut pages = Pages::default();
        items.into_iter().for_each(|item| pages.push(item));
        pages
    }
}
