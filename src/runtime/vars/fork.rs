//! What a parallel worker gets of the global variables. The runtime's `worker` folder tracks and merges their changes.

use super::globals::Variables;
use super::send_value::SendValue;
use crate::bytecode::{GlobalUsage, HeaderLabel, Slot, Special};
use crate::value::{Array, ArrayTypeState, Value};

const COUNTERS: [Special; 2] = [Special::Nr, Special::Fnr];

pub struct VariablesFork {
    values: Vec<(Slot, SendValue)>,
    /// The number of array elements in `values`.
    weight: usize,
    /// NR and FNR.
    counters: [f64; 2],
}

impl VariablesFork {
    pub fn element_count(&self) -> usize {
        self.weight
    }

    pub fn counters_after(&self, records: usize) -> [(Slot, f64); 2] {
        [0, 1].map(|index| (COUNTERS[index].slot(), self.counters[index] + records as f64))
    }
}

impl Variables<'_> {
    /// Copies the variables that the main rules read. `None` if a worker could not use them, or if they have over
    /// `budget` array elements.
    pub fn fork(&self, usage: &GlobalUsage, budget: usize) -> Option<VariablesFork> {
        use Special::*;
        // A reduction may rely on `NR == 1` being over, and on counting being exact.
        let is_usable = |counter: &Value| counter.is_number() && (1.0..1e15).contains(&counter.raw_number());
        if !COUNTERS.iter().all(|&counter| is_usable(self.special(counter))) {
            return None;
        }
        // Instructions read these without naming them.
        let implicit = [Ofs, Ors, Subsep, Fs, Fpat, Environ].map(Special::slot);
        let named = || usage.read_only.iter().chain(&usage.partitioned);
        let mut remaining = budget;
        let mut values = Vec::new();
        for &slot in implicit.iter().chain(named()) {
            values.push((slot, SendValue::new(self.get(slot), &mut remaining)?));
        }
        for &slot in &usage.shared_tables {
            if let Some(sample) = self.sample_for_outer_join(slot) {
                values.push((slot, SendValue::new(&sample, &mut remaining)?));
            }
        }
        let can_be_partitioned = |&slot: &Slot| self.get(slot).is_untyped() || self.get(slot).is_array();
        if !named().all(|&slot| has_fixed_type(self.get(slot), usage))
            || !usage.partitioned.iter().all(can_be_partitioned)
        {
            return None;
        }
        let counters = COUNTERS.map(|counter| self.special(counter).raw_number());
        Some(VariablesFork { values, weight: budget - remaining, counters })
    }

    /// What a worker's variable holds in the place of a shared table that `print` looks in. A failed lookup is padded
    /// to the width of the table's first row, so the sample has only that.
    fn sample_for_outer_join(&self, table: Slot) -> Option<Value> {
        let mut labels = self.program().columns.headers.iter().flatten();
        if !labels.any(|label| matches!(label, HeaderLabel::Lookup(slot, _) if *slot == table)) {
            return None;
        }
        let table = self.get(table).as_array()?.borrow();
        let (key, first) = table.iter().find(|(_, value)| !value.is_blank())?;
        first.annotation()?;
        let mut sample = Array::default();
        sample.set(&key, first.clone());
        Some(sample.into_value())
    }

    /// Starts a worker's variables from a fork. NR and FNR are set for each chunk.
    pub fn adopt(&mut self, fork: &VariablesFork) {
        for (slot, value) in &fork.values {
            *self.get_mut(*slot) = value.to_value();
        }
    }
}

/// True unless the value is an array in which reading could fix a type (scalar or array), which a worker cannot merge
/// back. That is so for an array that is still untyped, and for an untyped element if the program has subarrays.
fn has_fixed_type(value: &Value, usage: &GlobalUsage) -> bool {
    let Some(array) = value.as_array() else { return true };
    let array = array.borrow();
    let is_fixed =
        |element: &Value| !(usage.may_create_subarrays && element.is_untyped()) && has_fixed_type(element, usage);
    array.type_state == ArrayTypeState::Array && array.iter().all(|(_, element)| is_fixed(element))
}
