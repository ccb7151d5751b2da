//! A vector in copy-on-write pages, so that a clone costs only what is later changed in it.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

const PAGE: usize = 32;
/// The pages in a chapter, and the chapters in a volume.
const FAN: usize = 64;
const CHAPTER: usize = PAGE * FAN;
const VOLUME: usize = CHAPTER * FAN;

type Page<T> = Rc<[T; PAGE]>;
type Table<Part> = Rc<[Option<Part>; FAN]>;

/// The newest items are kept out of the shared pages, where pushing, popping and writing cost what they do in a
/// `Vec`. Up to two pages' worth stay there, so that a stack that hovers at a page's edge copies nothing.
///
/// The tables over the pages have a fixed height, so an old item is four loads away. A general persistent vector
/// takes several times as long, and a program's globals are among its oldest cells.
#[derive(Clone)]
pub struct Pages<T> {
    volumes: Vec<Table<Table<Page<T>>>>,
    /// How many items are in `volumes`.
    paged: usize,
    /// Empty only if there are no items at all.
    newest: Vec<T>,
}

impl<T> Default for Pages<T> {
    fn default() -> Self {
        Pages { volumes: Vec::new(), paged: 0, newest: Vec::new() }
    }
}

fn empty_table<Part>() -> Table<Part> {
    Rc::new(std::array::from_fn(|_| None))
}

impl<T> Pages<T> {
    #[inline(always)]
    fn page(&self, at: usize) -> &Page<T> {
        let chapter = self.volumes[at / VOLUME][at / CHAPTER % FAN].as_ref();
        let page = chapter.and_then(|chapter| chapter[at / PAGE % FAN].as_ref());
        page.unwrap_or_else(|| unreachable!("every page below `paged` exists"))
    }

    /// The places at which it may differ from an earlier or a later version of itself: those in no shared page.
    pub fn unshared(&self, other: &Pages<T>) -> Vec<usize> {
        let paged = self.paged.min(other.paged);
        let chapter =
            |pages: &Pages<T>, at: usize| pages.volumes[at / VOLUME][at / CHAPTER % FAN].as_ref().map(Rc::as_ptr);
        let chapters = (0..paged).step_by(CHAPTER).filter(|&at| chapter(self, at) != chapter(other, at));
        let pages = chapters.flat_map(|at| (at..paged.min(at + CHAPTER)).step_by(PAGE));
        let pages = pages.filter(|&at| !Rc::ptr_eq(self.page(at), other.page(at)));
        let end = (self.paged + self.newest.len()).max(other.paged + other.newest.len());
        pages.flat_map(|at| at..at + PAGE).chain(paged..end).collect()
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

    #[inline(always)]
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
        (0..self.paged / PAGE).flat_map(|page| self.page(page * PAGE).iter()).chain(&self.newest)
    }

    /// How many items pass a test that only the first ones pass.
    pub fn partition_point(&self, passes: impl Fn(&T) -> bool) -> usize {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            if passes(&self[middle]) { low = middle + 1 } else { high = middle }
        }
        low
    }

    /// The place of an item's page, in tables that no clone shares.
    #[inline(always)]
    fn place(&mut self, at: usize) -> &mut Option<Page<T>> {
        let chapter = Rc::make_mut(&mut self.volumes[at / VOLUME])[at / CHAPTER % FAN].get_or_insert_with(empty_table);
        &mut Rc::make_mut(chapter)[at / PAGE % FAN]
    }

    #[inline(never)]
    fn old_mut(&mut self, at: usize) -> &mut T {
        let Some(page) = self.place(at) else { unreachable!("every page below `paged` exists") };
        &mut Rc::make_mut(page)[at % PAGE]
    }

    #[inline(never)]
    fn spill(&mut self) {
        if self.paged / VOLUME == self.volumes.len() {
            self.volumes.push(empty_table());
        }
        let page: Rc<[T]> = self.newest.drain(..PAGE).collect();
        *self.place(self.paged) = page.try_into().ok();
        self.paged += PAGE;
    }

    #[inline(never)]
    fn refill(&mut self) {
        self.paged -= PAGE;
        let page = self.place(self.paged).take();
        self.newest.splice(..0, page.into_iter().flat_map(Rc::unwrap_or_clone));
    }
}

impl<T> Index<usize> for Pages<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: usize) -> &T {
        if at < self.paged { &self.page(at)[at % PAGE] } else { &self.newest[at - self.paged] }
    }
}

impl<T: Clone> IndexMut<usize> for Pages<T> {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut T {
        if at < self.paged { self.old_mut(at) } else { &mut self.newest[at - self.paged] }
    }
}

impl<T: Clone> FromIterator<T> for Pages<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut pages = Pages::default();
        items.into_iter().for_each(|item| pages.push(item));
        pages
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clones_keep_their_items_across_every_kind_of_edge() {
        let (mut rng, mut pages, mut plain) = (fastrand::Rng::with_seed(1), Pages::default(), Vec::new());
        let mut kept = Vec::new();
        for len in [PAGE + 1, 3 * PAGE, CHAPTER + 99, 5, VOLUME + CHAPTER, VOLUME - 99, 2 * VOLUME + 1, 0] {
            while plain.len() < len {
                let item = rng.u32(..);
                pages.push(item);
                plain.push(item);
            }
            while plain.len() > len {
                assert_eq!(pages.pop(), plain.pop());
            }
            kept.push((pages.clone(), plain.clone()));
            for at in (0..len).step_by(len / 50 + 1) {
                pages[at] = rng.u32(..);
                plain[at] = pages[at];
            }
        }
        for (pages, plain) in kept {
            assert!(pages.iter().eq(&plain) && pages.iter().rev().eq(plain.iter().rev()));
            assert!((0..pages.len()).map(|at| &pages[at]).eq(&plain));
        }
    }
}
