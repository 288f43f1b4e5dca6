//! The fields of a datatype's value. Values nest as deeply as input says, so nothing here recurses unguarded.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::Value;
use crate::base::deep;

#[derive(Clone, Debug)]
pub struct Fields(Arc<Hashed>);

#[derive(Debug)]
struct Hashed {
    hash: u64,
    values: Vec<Value>,
}

impl Drop for Hashed {
    fn drop(&mut self) {
        deep(|| self.values.clear());
    }
}

impl From<Vec<Value>> for Fields {
    fn from(values: Vec<Value>) -> Fields {
        Fields(Arc::new(Hashed { hash: FxBuildHasher.hash_one(&values), values }))
    }
}

impl FromIterator<Value> for Fields {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Fields {
        Vec::from_iter(values).into()
    }
}

impl std::ops::Deref for Fields {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.0.values
    }
}

impl Hash for Fields {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl PartialEq for Fields {
    fn eq(&self, other: &Fields) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Fields {}

/// By hash first, so that long values which differ only far inside are told apart at once.
impl Ord for Fields {
    fn cmp(&self, other: &Fields) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.0.hash.cmp(&other.0.hash).then_with(|| deep(|| self.0.values.cmp(&other.0.values)))
    }
}

impl PartialOrd for Fields {
    fn partial_cmp(&self, other: &Fields) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
