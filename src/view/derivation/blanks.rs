//! Makes an exercise of a derivation or of a sequence, by leaving parts of it out.

use super::{Definition, Derivation, Inference, Standing};
use crate::syntax::intern;
use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

/// More blanks were asked for than there are places for.
pub struct TooManyBlanks {
    pub most: usize,
}

fn label(number: usize) -> String {
    ('A'..='Z').nth(number).map_or("?".to_owned(), |letter| format!("({letter})"))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !"_'′".contains(c))
}

/// The entries of a legend that some texts mention, directly or through other entries.
pub fn mentioned<'a>(legend: &'a [Definition], texts: impl Iterator<Item = &'a str>) -> Vec<Definition> {
    let mut unmentioned: FxHashMap<&str, &str> = legend.iter().map(|entry| (entry.name(), &*entry.text)).collect();
    let mut pending: Vec<&str> = texts.collect();
    while let Some(text) = pending.pop() {
        pending.extend(words(text).filter_map(|word| unmentioned.remove(word)));
    }
    legend.iter().filter(|entry| !unmentioned.contains_key(entry.name())).cloned().collect()
}

impl Inference {
    /// Whether it only stands for a premise that is left out.
    pub fn is_blank(&self) -> bool {
        self.standing == Standing::Blank
    }
}

impl Derivation {
    /// Whether it is a sequence whose steps have no premises.
    pub fn is_flat(&self) -> bool {
        self.start.is_some() && self.inferences.iter().all(|it| it.premises.is_empty())
    }

    /// The rules of one of a sequence's steps, from the outermost in.
    pub fn rules_of_step(&self, root: usize) -> String {
        let above = |it: &&Inference| Some(&self.inferences[*it.premises.first()?]);
        std::iter::successors(Some(&self.inferences[root]), above).map(|it| it.rule).collect::<Vec<_>>().join(" over ")
    }

    /// A sequence without the trees of its steps.
    pub fn flattened(self) -> Derivation {
        let step = |&root: &usize| {
            let Inference { expr, value, standing, .. } = self.inferences[root].clone();
            Inference { standing, ..Inference::reduction(intern(&self.rules_of_step(root)), expr, value) }
        };
        Derivation { inferences: self.roots.iter().map(step).collect(), roots: (0..self.roots.len()).collect(), ..self }
    }

    /// Leaves out so many configurations of a flat sequence, or else so many premises with all that is above them.
    pub fn with_blanks(mut self, count: usize, seed: u64) -> Result<Derivation, TooManyBlanks> {
        let mut rng = Rng::with_seed(seed);
        if self.is_flat() {
            self.blank_steps(count, &mut rng)?;
        } else {
            let chosen = self.choose_premises(count, &mut rng)?;
            self.blank_premises(&chosen);
        }
        let conditions = self.inferences.iter().flat_map(|it| &it.conditions).map(|it| it.text.clone());
        let texts: Vec<String> =
            self.inferences.iter().map(Inference::text).chain(conditions).chain(self.start.clone()).collect();
        Ok(Derivation { legend: mentioned(&self.legend, texts.iter().map(String::as_str)), ..self })
    }

    fn blank_steps(&mut self, count: usize, rng: &mut Rng) -> Result<(), TooManyBlanks> {
        let most = self.inferences.len();
        if count > most {
            return Err(TooManyBlanks { most });
        }
        // The last configuration shows where the work is to get, so it stays if it can.
        let mut chosen = rng.choose_multiple(0..most.saturating_sub(1).max(count), count);
        chosen.sort_unstable();
        for (number, at) in chosen.into_iter().enumerate() {
            self.inferences[at] = Inference::reduction("", self.inferences[at].expr.clone(), label(number));
            self.inferences.get_mut(at + 1).into_iter().for_each(|next| next.expr = label(number));
        }
        Ok(())
    }

    /// None is above another, and together they have no more than half of the derivation's leaves, if that can be.
    fn choose_premises(&self, count: usize, rng: &mut Rng) -> Result<FxHashSet<usize>, TooManyBlanks> {
        let mut leaves = vec![0; self.inferences.len()];
        for (index, inference) in self.inferences.iter().enumerate().rev() {
            leaves[index] = inference.premises.iter().map(|&above| leaves[above]).sum::<usize>().max(1);
        }
        let premises_of = |index: &usize| self.inferences[*index].premises.iter().copied();
        let mut pending: Vec<usize> = self.roots.iter().flat_map(premises_of).collect();
        let most = pending.iter().map(|&premise| leaves[premise]).sum();
        if count > most {
            return Err(TooManyBlanks { most });
        }
        let (largest, mut places) = ((most / count.max(1) / 2).max(1), Vec::new());
        while let Some(premise) = pending.pop() {
            if leaves[premise] <= largest && (self.inferences[premise].premises.is_empty() || rng.bool()) {
                places.push(premise);
            } else {
                pending.extend(premises_of(&premise));
            }
        }
        Ok(rng.choose_multiple(places, count).into_iter().collect())
    }

    fn blank_premises(&mut self, chosen: &FxHashSet<usize>) {
        let (old, mut labels) = (std::mem::take(&mut self.inferences), (0..).map(label));
        let mut pending: Vec<(usize, Option<usize>)> = self.roots.drain(..).rev().map(|root| (root, None)).collect();
        while let Some((index, below)) = pending.pop() {
            let new = self.inferences.len();
            below.map_or(&mut self.roots, |below| &mut self.inferences[below].premises).push(new);
            if chosen.contains(&index) {
                let expr = labels.next().unwrap_or_default();
                self.inferences.push(Inference { expr, standing: Standing::Blank, ..Inference::default() });
            } else {
                pending.extend(old[index].premises.iter().rev().map(|&premise| (premise, Some(new))));
                self.inferences.push(Inference { premises: vec![], ..old[index].clone() });
            }
        }
    }
}
