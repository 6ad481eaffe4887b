//! The least delay with which a search has reached each [joint state](super::team).
//!
//! The successors of a state mostly differ only in the cell of the member that has just moved. So
//! states that differ only a little in that cell share a block, and one look into a hash table and
//! into memory serves several of them.

use rustc_hash::FxHashMap;

use super::team::{State, Team};

const BLOCK: usize = 32;
const UNREACHED: u16 = u16::MAX;

#[derive(Default)]
pub(super) struct Reached {
    places: FxHashMap<u64, u32>,
    blocks: Vec<[u16; BLOCK]>,
}

impl Reached {
    /// It is the greatest number if the state has not been reached.
    #[inline]
    pub fn delay(&self, team: &Team, state: &State) -> u16 {
        let (key, offset) = locate(team, state);
        self.places.get(&key).map_or(UNREACHED, |&place| self.blocks[place as usize][offset])
    }

    /// The same, to be changed.
    #[inline]
    pub fn entry(&mut self, team: &Team, state: &State) -> &mut u16 {
        let (key, offset) = locate(team, state);
        let place = *self.places.entry(key).or_insert_with(|| {
            self.blocks.push([UNREACHED; BLOCK]);
            self.blocks.len() as u32 - 1
        });
        &mut self.blocks[place as usize][offset]
    }

    pub fn bytes(&self) -> usize {
        self.blocks.len() * size_of::<([u16; BLOCK], u64, u32)>()
    }
}

/// The key of a state's block, and its place in that.
#[inline]
fn locate(team: &Team, state: &State) -> (u64, usize) {
    let mover = team.last_mover(state);
    let offset = state.parts[mover] % BLOCK as u32;
    let parts = state.parts[..team.agents.len()].iter().enumerate();
    let first_of_block =
        parts.map(|(member, &part)| if member == mover { part - offset } else { part });
    (team.number(state.turn, first_of_block), offset as usize)
}
