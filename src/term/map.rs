//! A map from terms, for passes that visit most of a problem.
//!
//! Terms made together are visited together, so pages of neighbouring ids keep such a pass in the cache.
//! Unlike a hash table, this never copies its entries in order to grow.

use super::TermId;

const PAGE: usize = 64;

#[derive(Clone)]
pub struct TermMap<V> {
    pages: Vec<Option<Box<[Option<V>; PAGE]>>>,
    len: usize,
}

impl<V> Default for TermMap<V> {
    fn default() -> Self {
        TermMap { pages: Vec::new(), len: 0 }
    }
}

impl<V> TermMap<V> {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, term: &TermId) -> Option<&V> {
        self.pages.get(term.index() / PAGE)?.as_ref()?[term.index() % PAGE].as_ref()
    }

    #[inline]
    pub fn contains_key(&self, term: &TermId) -> bool {
        self.get(term).is_some()
    }

    /// Returns the value that the term had.
    #[inline]
    pub fn insert(&mut self, term: TermId, value: V) -> Option<V> {
        let number = term.index() / PAGE;
        if number >= self.pages.len() {
            self.pages.resize_with(number + 1, || None);
        }
        let page = self.pages[number].get_or_insert_with(|| Box::new([const { None }; PAGE]));
        let old = page[term.index() % PAGE].replace(value);
        self.len += usize::from(old.is_none());
        old
    }

    /// In ascending order of ids.
    pub fn iter(&self) -> impl Iterator<Item = (TermId, &V)> {
        let pages = self.pages.iter().enumerate().filter_map(|(number, page)| Some((number, page.as_ref()?)));
        pages.flat_map(|(number, page)| {
            let slots = page.iter().zip(number * PAGE..);
            slots.filter_map(|(slot, index)| Some((TermId::new(index), slot.as_ref()?)))
        })
    }
}

impl<V> std::ops::Index<&TermId> for TermMap<V> {
    type Output = V;

    fn index(&self, term: &TermId) -> &V {
        self.get(term).expect("the term has an entry")
    }
}

impl<V> FromIterator<(TermId, V)> for TermMap<V> {
    fn from_iter<I: IntoIterator<Item = (TermId, V)>>(entries: I) -> Self {
        let mut map = TermMap::default();
        entries.into_iter().for_each(|(term, value)| _ = map.insert(term, value));
        map
    }
}
