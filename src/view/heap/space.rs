//! Rectangles on the diagram's grid, and finding room among them.

pub type Point = (usize, usize);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

/// The part of the grid in which boxes of one kind go, and how far apart.
#[derive(Clone, Copy)]
pub struct Zone {
    pub area: Rect,
    /// Across, and down.
    pub gap: (usize, usize),
}

impl Rect {
    pub fn at((x, y): Point, (width, height): (usize, usize)) -> Rect {
        Rect { x, y, width, height }
    }

    pub fn right(&self) -> usize {
        self.x + self.width
    }

    pub fn bottom(&self) -> usize {
        self.y + self.height
    }

    pub fn holds(&self, (x, y): Point) -> bool {
        (self.x..self.right()).contains(&x) && (self.y..self.bottom()).contains(&y)
    }

    pub fn distance(&self, (x, y): Point) -> usize {
        let along = |at: usize, start: usize, end: usize| start.saturating_sub(at) + (at + 1).saturating_sub(end);
        along(x, self.x, self.right()) + along(y, self.y, self.bottom())
    }

    /// Whether the two overlap, or leave less than a gap between them.
    pub fn crowds(&self, other: &Rect, (across, down): (usize, usize)) -> bool {
        let is_beside = self.right() + across <= other.x || other.right() + across <= self.x;
        !is_beside && self.y < other.bottom() + down && other.y < self.bottom() + down
    }
}

impl Zone {
    pub fn contains(&self, rect: &Rect) -> bool {
        rect.x >= self.area.x && rect.right() <= self.area.right() && rect.bottom() <= self.area.bottom()
    }

    pub fn is_free(&self, rect: &Rect, taken: &[Rect]) -> bool {
        self.contains(rect) && taken.iter().all(|other| !rect.crowds(other, self.gap))
    }

    /// The heights at which a box may start, from the top.
    fn levels(&self, taken: &[Rect]) -> Vec<usize> {
        let mut levels: Vec<usize> =
            taken.iter().flat_map(|it| [it.y, it.bottom() + self.gap.1]).chain([self.area.y]).collect();
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// The first free place in reading order, from a point on.
    pub fn in_rows(&self, size: (usize, usize), from: Point, taken: &[Rect]) -> Option<Rect> {
        for y in self.levels(taken).into_iter().filter(|&y| y >= from.1) {
            let mut rect = Rect::at((if y == from.1 { from.0.max(self.area.x) } else { self.area.x }, y), size);
            while self.contains(&rect) {
                match taken.iter().find(|other| rect.crowds(other, self.gap)) {
                    Some(other) => rect.x = other.right() + self.gap.0,
                    None => return Some(rect),
                }
            }
        }
        None
    }

    /// The first free place from the top, in the first of so many columns that has one.
    pub fn in_columns(&self, size: (usize, usize), columns: usize, taken: &[Rect]) -> Option<Rect> {
        let (levels, lefts) = (self.levels(taken), (self.area.x..self.area.right()).step_by(size.0 + self.gap.0));
        let mut places = lefts.take(columns).flat_map(|x| levels.iter().map(move |&y| Rect::at((x, y), size)));
        places.find(|rect| self.is_free(rect, taken))
    }
}
