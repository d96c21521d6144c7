//! Gives each value a place in storage. A place is used again once its value is dead, so that a batch stays in the L1
//! cache.

use rustc_hash::FxHashMap;

use super::{Broadcast, Layout};
use crate::code::{Code, Kind, Read, Value};
use crate::storage::{CHUNKS, Home};

pub struct Homes {
    /// By instruction. `None` for one that has no value, or whose value never leaves the CPU's registers.
    homes: Vec<Option<Home>>,
    /// For each read, the values that are its parts.
    parts: FxHashMap<usize, [Option<Value>; Read::MOST_PARTS]>,
    pub broadcasts: Vec<Broadcast>,
    /// The first chunk that no home uses.
    pub end: usize,
    /// The free scalar chunks and the free registers, the most recently freed last.
    free: [Vec<u32>; 2],
}

impl Homes {
    /// `transient` marks the values that need no home.
    pub fn new(code: &Code, layout: &Layout, transient: &[bool]) -> Homes {
        let mut homes = Homes {
            homes: vec![None; code.insts.len()],
            parts: FxHashMap::default(),
            broadcasts: Vec::new(),
            end: layout.end(),
            free: Default::default(),
        };
        for (at, inst) in code.insts.iter().enumerate() {
            match inst.kind {
                Kind::Literal(_) if transient[at] => {}
                Kind::Literal(bits) => homes.add_broadcast(at, Broadcast::Literal(bits)),
                Kind::Word(word) => homes.add_broadcast(at, Broadcast::Word(word)),
                Kind::Input(place) => homes.homes[at] = Some(Home { start: place * CHUNKS as u32, varies: true }),
                Kind::Part(part) => {
                    homes.parts.entry(inst.args()[0].index()).or_default()[usize::from(part)] = Some(Value(at as u32));
                }
                _ => {}
            }
        }

        let last_uses = last_uses(code);
        let mut dying: Vec<_> = (0..code.insts.len()).filter(|&at| !code.insts[at].is_constant()).collect();
        dying.sort_unstable_by_key(|&value| std::cmp::Reverse(last_uses[value]));
        for (at, inst) in code.insts.iter().enumerate() {
            // Every action reads a chunk of its operands before it writes that chunk, so a result may take the place of
            // an operand that dies here. Values that have no home yet are this instruction's own, and never read.
            while let Some(dead) = dying.pop_if(|dead| last_uses[*dead] <= at) {
                homes.release(dead);
            }
            match inst.kind {
                Kind::Op(_) | Kind::Variable | Kind::Load { .. } if !transient[at] => homes.take(at, inst.varies),
                Kind::Read(_) => {
                    for part in homes.parts_of(at).into_iter().flatten().filter(|part| !transient[part.index()]) {
                        homes.take(part.index(), inst.varies);
                    }
                }
                _ => {}
            }
        }
        homes
    }

    fn add_broadcast(&mut self, at: usize, broadcast: Broadcast) {
        self.broadcasts.push(broadcast);
        self.take(at, false);
    }

    fn take(&mut self, at: usize, varies: bool) {
        let start = self.free[usize::from(varies)].pop().unwrap_or_else(|| {
            let start = self.end;
            self.end += if varies { CHUNKS } else { 1 };
            start as u32
        });
        self.homes[at] = Some(Home { start, varies });
    }

    fn release(&mut self, at: usize) {
        if let Some(home) = self.homes[at] {
            self.free[usize::from(home.varies)].push(home.start);
        }
    }

    pub fn get(&self, value: Value) -> Option<Home> {
        self.homes[value.index()]
    }

    /// The home of a value that has one.
    pub fn of(&self, value: Value) -> Home {
        self.get(value).unwrap_or_default()
    }

    pub fn of_each(&self, values: &[Value]) -> [Home; 4] {
        std::array::from_fn(|index| values.get(index).map_or_else(Home::default, |&value| self.of(value)))
    }

    /// The value whose home an instruction writes: its own, or for an assignment the variable.
    pub fn written_by(code: &Code, at: usize) -> Value {
        if code.insts[at].kind == Kind::Assign { code.insts[at].args()[0] } else { Value(at as u32) }
    }

    pub fn result_of(&self, code: &Code, at: usize) -> Home {
        self.of(Homes::written_by(code, at))
    }

    /// The parts of a read that are used.
    pub fn parts_of(&self, read: usize) -> [Option<Value>; Read::MOST_PARTS] {
        self.parts.get(&read).copied().unwrap_or_default()
    }
}

/// For each value, the last instruction that needs it. Outputs never die.
fn last_uses(code: &Code) -> Vec<usize> {
    let closer = code.nesting().closer;
    let mut last_uses: Vec<usize> = (0..code.insts.len()).collect();
    let mut open_loops = Vec::new();
    for (at, inst) in code.insts.iter().enumerate() {
        for (index, &arg) in inst.args().iter().enumerate() {
            // A value from before a loop is needed again in the next round, so it lives until that loop ends.
            let born = if code[arg].is_hoisted() { None } else { Some(arg.index()) };
            let outermost = open_loops.partition_point(|&start| Some(start) <= born);
            let until = open_loops.get(outermost).map_or(at, |&start| closer[start]);
            // A variable must still be there to be assigned to.
            let is_written = inst.kind == Kind::Assign && index == 0;
            last_uses[arg.index()] = last_uses[arg.index()].max(until + usize::from(is_written));
        }
        match inst.kind {
            Kind::Loop => open_loops.push(at),
            Kind::Repeat => _ = open_loops.pop(),
            _ => {}
        }
    }
    for output in &code.outputs {
        last_uses[output.index()] = usize::MAX;
    }
    last_uses
}
