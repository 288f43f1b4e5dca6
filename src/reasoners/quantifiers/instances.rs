//! The instances made so far, and what each depends on for its relevance.

use smallvec::SmallVec;

use crate::base::{Map, index_type};
use crate::term::TermId;
use crate::theory::euf::NodeId;

index_type!(QuantifierId);
index_type!(InstanceId);

/// How many instances in a row have led to something. The script's own terms have generation 0.
pub type Generation = u32;

pub type Tuple = SmallVec<[TermId; 4]>;

#[derive(Clone)]
pub struct Instance {
    pub quantifier: QuantifierId,
    pub values: Tuple,
    /// What the instance concludes, before translation.
    pub conclusion: TermId,
    pub generation: Generation,
}

/// An instance that could be made.
#[derive(Clone)]
pub struct Proposal {
    pub quantifier: QuantifierId,
    pub values: Tuple,
    pub generation: Generation,
    /// The youngest node that a trigger matched. With none, the instance is relevant whenever its quantifier is.
    pub support: Option<NodeId>,
}

#[derive(Clone, Default)]
pub struct Instances {
    pub all: Vec<Instance>,
    ids: Map<(QuantifierId, Tuple), InstanceId>,
    by_node: Vec<SmallVec<[InstanceId; 2]>>,
    by_quantifier: Map<QuantifierId, Vec<InstanceId>>,
}

impl Instances {
    pub fn find(&self, proposal: &Proposal) -> Option<InstanceId> {
        self.ids.get(&(proposal.quantifier, proposal.values.clone())).copied()
    }

    pub fn add(&mut self, proposal: &Proposal, conclusion: TermId) {
        let Proposal { quantifier, generation, .. } = *proposal;
        let id = InstanceId::new(self.all.len());
        self.ids.insert((quantifier, proposal.values.clone()), id);
        self.all.push(Instance { quantifier, values: proposal.values.clone(), conclusion, generation });
        self.support(id, proposal.support);
    }

    /// Gives an instance one more reason to be relevant. False if it had that one.
    pub fn support(&mut self, id: InstanceId, support: Option<NodeId>) -> bool {
        let is_new = match support {
            Some(node) => !self.supported_by(node).contains(&id),
            None => !self.unconditional(self.all[id].quantifier).contains(&id),
        };
        match support {
            _ if !is_new => {}
            Some(node) => {
                self.by_node.resize(self.by_node.len().max(node.index() + 1), SmallVec::new());
                self.by_node[node].push(id);
            }
            None => self.by_quantifier.entry(self.all[id].quantifier).or_default().push(id),
        }
        is_new
    }

    #[inline]
    pub fn supported_by(&self, node: NodeId) -> &[InstanceId] {
        self.by_node.get(node.index()).map_or(&[], |ids| ids)
    }

    pub fn unconditional(&self, quantifier: QuantifierId) -> &[InstanceId] {
        self.by_quantifier.get(&quantifier).map_or(&[], |ids| ids)
    }
}
