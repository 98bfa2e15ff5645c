//! The parts of a family's calls that have turned out to vary: counters, registers, tapes and stacks.
//!
//! The whistle finds them in one loop. Forgetting them in the family's other calls saves finding
//! them again at each point of an object program, which would take time in its square.

use rustc_hash::{FxHashMap, FxHashSet};

use super::abstraction::is_read_ahead;
use super::policy::Family;
use crate::specialize::terms::key::Key;
use crate::specialize::terms::{Functor, Id, Terms};
use crate::specialize::thresholds::VARYING_EVIDENCE;

/// The way from a goal to one of its parts. All the items of a list have the same.
type Place = Vec<(Functor, usize)>;

#[derive(Clone, Default)]
struct Places {
    numbers: FxHashSet<Place>,
    lists: FxHashSet<Place>,
}

#[derive(Clone, Default)]
pub struct Varying {
    places: FxHashMap<Family, Places>,
    /// The first few keys that took each course.
    by_course: FxHashMap<(Family, u64), Vec<Key>>,
}

impl Varying {
    /// Notes which numbers and lists a goal lost to the whistle.
    pub fn learn(&mut self, terms: &Terms, family: Family, goal: Id, general: Id) {
        let places = self.places.entry(family).or_default();
        each_loss(terms, goal, general, &mut Vec::new(), &mut |place, lost| {
            if terms.is_number(lost) {
                places.numbers.insert(place.clone());
            } else if terms.is_cons(lost) || terms.is_nil(lost) {
                places.lists.insert(place.clone());
            }
        });
    }

    /// Notes that a call took a course. Numbers in which several such calls differ are no part of
    /// the control, though no loop may show it.
    pub fn observe(&mut self, terms: &mut Terms, family: Family, course: u64, key: &Key) {
        let keys = self.by_course.entry((family, course)).or_default();
        if keys.len() == VARYING_EVIDENCE || keys.iter().any(|other| other.goal == key.goal) {
            return;
        }
        keys.push(key.clone());
        if keys.len() < VARYING_EVIDENCE {
            return;
        }

        let general = keys.iter().fold(key.clone(), |general, other| general.join(other, terms));
        let places = self.places.entry(family).or_default();
        each_loss(terms, key.goal, general.goal, &mut Vec::new(), &mut |place, lost| {
            places.numbers.extend(terms.is_number(lost).then(|| place.clone()));
        });
    }

    /// Whether numbers vary in this argument of the family's calls.
    pub fn is_counter(&self, family: Family, position: usize) -> bool {
        let mut places = self.places.get(&family).into_iter().flat_map(|own| &own.numbers);
        places.any(|place| matches!(place[..], [(_, at)] if at == position))
    }

    /// The goal, with a variable for each part that varies.
    pub fn shape(&self, terms: &mut Terms, family: Family, goal: Id) -> Id {
        match self.places.get(&family) {
            Some(places) => places.blank(terms, goal, goal, &mut Vec::new()),
            None => goal,
        }
    }
}

impl Places {
    fn blank(&self, terms: &mut Terms, goal: Id, part: Id, place: &mut Place) -> Id {
        let is_list = terms.is_cons(part) || terms.is_nil(part);
        let is_computed_list = || {
            is_list
                && !terms.is_literal(part)
                && !is_read_ahead(terms, goal, part)
                && !terms.is_record(part)
        };
        if terms.is_number(part) && self.numbers.contains(place)
            || self.lists.contains(place) && is_computed_list()
        {
            return Id::var(0);
        }

        let is_text = part != goal && terms.is_literal(part) && terms.is_structured(part);
        let leads_on = self.numbers.iter().chain(&self.lists).any(|own| own.starts_with(place));
        if is_text || !leads_on {
            return part;
        }

        let mut args = terms.args(part).to_vec();
        for (position, arg) in args.iter_mut().enumerate() {
            let depth = place.len();
            place.extend(step(terms, part, position));
            *arg = self.blank(terms, goal, *arg, place);
            place.truncate(depth);
        }
        terms.rebuild(part, &args)
    }
}

fn step(terms: &Terms, parent: Id, position: usize) -> Option<(Functor, usize)> {
    let is_tail = terms.is_cons(parent) && position == 1;
    terms.functor(parent).filter(|_| !is_tail).map(|functor| (functor, position))
}

/// Visits each part of `term` for which `general` has a variable.
fn each_loss(
    terms: &Terms,
    term: Id,
    general: Id,
    place: &mut Place,
    visit: &mut impl FnMut(&Place, Id),
) {
    if general.is_var() {
        return visit(place, term);
    }
    if term != general {
        let (args, generals) = (terms.args(term), terms.args(general));
        for (position, (&arg, &inner)) in args.iter().zip(generals.iter()).enumerate() {
            let depth = place.len();
            place.extend(step(terms, term, position));
            each_loss(terms, arg, inner, place, visit);
            place.truncate(depth);
        }
    }
}
