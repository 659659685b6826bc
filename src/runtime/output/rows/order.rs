//! `--sort` and `--limit`, on the side of `print`.
//!
//! An [`Order`] finds the cells that the sort keys name, and frames each rendered row with its key for the `Sorter`.
//! Under a limit without a sort, it counts rows instead. A worker counts those of its chunk, and the main VM runs the
//! chunk that reaches the limit itself.

use super::cell::{Cell, NumberReader, Row};
use super::signature::{Matching, RowNames};
use super::sort_key::{first_rank, push_key};
use super::sorter::Sorter;
use super::top::TopRows;
use super::varint::push_bytes;
use crate::config::{OutputOptions, SortKey};
use crate::input::{Header, Lookup, excerpt};
use crate::runtime::core::Core;
use crate::runtime::error::{Fallible, Stop, fail};
use crate::runtime::output::labels::quoted_list;
use crate::runtime::records::Name;
use crate::value::{is_amount, lossy};

/// Where the first row had a sort key.
#[derive(Clone, Copy, Default)]
struct KeyColumn {
    index: Option<usize>,
    /// Whether the key means that position in every row, because it is a number or a name in the program's own header.
    is_fixed: bool,
}

/// What a worker starts with.
#[derive(Clone, Default)]
pub struct OrderState {
    /// Whether standard output has had a row.
    has_started: bool,
    /// The names in a line of constants above the first row, or in the header that the row is printed under.
    header: Vec<Name>,
    first_names: Vec<Name>,
    columns: Vec<KeyColumn>,
    /// Under a limit without a sort, how many more rows are wanted.
    rows_left: Option<usize>,
    /// Whether an amount that sorts as text has been reported.
    has_warned: bool,
    /// Whether this is a worker that may roll back a record after it has printed.
    may_roll_back: bool,
}

#[derive(Clone, Copy, Default)]
pub struct OrderEffects {
    /// The rows that a worker's chunk has printed against the limit.
    rows: usize,
    /// A bit for each sort key that some row has had.
    found_keys: u64,
}

impl OrderEffects {
    pub fn join(&mut self, other: OrderEffects) {
        let OrderEffects { rows, found_keys } = other;
        self.rows += rows;
        self.found_keys |= found_keys;
    }
}

pub struct Order<'a> {
    keys: &'a [SortKey],
    state: OrderState,
    effects: OrderEffects,
    /// The key of the row that is being printed. It is empty between rows, and without a sort.
    key: Vec<u8>,
    scratch: Vec<u8>,
    /// Present under a sort with a limit, unless rows may be rolled back.
    pub top: Option<TopRows<'a>>,
}

/// The index of the name that `wanted` matches, as `@"name"` would.
fn find(names: &[Name], wanted: &[u8], matching: Matching) -> Option<usize> {
    if let Some(index) = names.iter().position(|name| **name == *wanted) {
        return Some(index);
    }
    if matching == Matching::ExactName {
        return None;
    }
    if let Lookup::Found(number) = Header::of_names(names).look_up(wanted) { Some(number - 1) } else { None }
}

impl<'a> Order<'a> {
    pub fn new(options: &'a OutputOptions) -> Order<'a> {
        let rows_left = if options.sort.is_empty() { options.limit } else { None };
        let state = OrderState { rows_left, ..OrderState::default() };
        let top =
            if options.sort.is_empty() { None } else { options.limit.map(|limit| TopRows::new(&options.sort, limit)) };
        Order {
            keys: &options.sort,
            state,
            effects: OrderEffects::default(),
            key: Vec::new(),
            scratch: Vec::new(),
            top,
        }
    }

    #[inline(always)]
    pub fn sorts(&self) -> bool {
        !self.keys.is_empty()
    }

    #[inline(always)]
    pub fn has_started(&self) -> bool {
        self.state.has_started
    }

    pub fn set_header(&mut self, names: Vec<Name>) {
        self.state.header = names;
    }

    /// Resolves the keys by the first row. A JSON record may lack a key that later ones have.
    #[cold]
    pub fn resolve_keys(&mut self, row: &RowNames) {
        self.state.first_names.clone_from(&row.names);
        self.state.columns.clear();
        for key in self.keys {
            let in_header = find(&self.state.header, &key.name, Matching::LooseName);
            let number = lossy(&key.name).parse::<usize>().ok().filter(|&number| number > 0);
            let column = match (find(&row.names, &key.name, row.matching), row.matching) {
                (index, Matching::ExactName) => KeyColumn { index, is_fixed: false },
                _ if in_header.is_some() => KeyColumn { index: in_header, is_fixed: true },
                (index @ Some(_), _) => KeyColumn { index, is_fixed: false },
                (None, _) => KeyColumn { index: number.map(|number| number - 1), is_fixed: true },
            };
            self.state.columns.push(column);
        }
    }

    /// Fails for the first key that the first row lacks.
    pub fn require_keys_in_first_row(&self) -> Fallible {
        self.require_keys(|index| self.state.columns[index].index.is_some())
    }

    /// Fails for the first key that no row has had.
    pub fn require_keys_in_some_row(&self) -> Fallible {
        self.require_keys(|index| !self.has_started() || self.effects.found_keys >> index & 1 != 0)
    }

    fn require_keys(&self, is_found: impl Fn(usize) -> bool) -> Fallible {
        let Some(missing) = (0..self.keys.len()).find(|&index| !is_found(index)) else { return Ok(()) };
        let OrderState { header, first_names, .. } = &self.state;
        let names = quoted_list(if header.is_empty() { first_names } else { header });
        fail(format!(
            "--sort: no column is named {:?}; the output's columns are {names}",
            lossy(&self.keys[missing].name)
        ))
    }

    /// Puts the sorter in front of standard output. What has been printed so far, such as the header, stays on top.
    #[cold]
    pub fn start(&mut self, core: &mut Core) -> Fallible {
        if self.sorts() {
            core.io().flush_stdout()?;
            let stdout = core.streams.stdout();
            stdout.stage =
                Some(Box::new(Sorter::new(core.settings.output.limit, core.settings.jobs, stdout.stage.take())));
        }
        self.state.has_started = true;
        Ok(())
    }

    /// The index of each key's cell in rows with these names. In an output with a header, printed values are named by
    /// the columns that they stand in.
    pub fn key_cells(&self, row: &RowNames, has_columns: bool) -> Vec<Option<usize>> {
        let is_positional = has_columns && row.matching == Matching::Position;
        let cell = |(key, column): (&SortKey, &KeyColumn)| {
            let by_position = column.index.filter(|&index| index < row.names.len());
            if is_positional && column.index.is_some() {
                return by_position;
            }
            find(&row.names, &key.name, row.matching).or(if column.is_fixed { by_position } else { None })
        };
        self.keys.iter().zip(&self.state.columns).map(cell).collect()
    }

    /// Computes the key for the next call of [`Self::frame_row`].
    #[inline]
    pub fn set_key(
        &mut self,
        key_cells: &[Option<usize>],
        row: &Row,
        numbers: &NumberReader,
        core: &mut Core,
    ) -> Fallible {
        self.key.clear();
        for (bit, (key, index)) in self.keys.iter().zip(key_cells).enumerate() {
            self.effects.found_keys |= u64::from(index.is_some()) << bit;
            let cell = index.map_or(Cell::NULL, |index| row.cells[index]);
            let text = &row.text[cell.span()];
            let is_text = push_key(cell.kind, text, key.is_descending, numbers, &mut self.key);
            if is_text && !self.state.has_warned && is_amount(text) {
                core.streams.warn_once(&format!(
                    "--sort: {} in column {:?} is not a plain number, so it is sorted as text; \
                     use --number-format, or print it as a number",
                    excerpt(text),
                    lossy(&key.name)
                ))?;
                self.state.has_warned = true;
            }
        }
        if let (Some(top), Some(rank)) = (&mut self.top, first_rank(&self.key)) {
            top.add(rank);
        }
        Ok(())
    }

    /// Wraps the row at `out[start..]` in a frame with its key, if one has been set.
    #[inline]
    pub fn frame_row(&mut self, start: usize, out: &mut Vec<u8>) {
        if self.key.is_empty() {
            return;
        }
        self.scratch.clear();
        self.scratch.extend_from_slice(&out[start..]);
        out.truncate(start);
        push_bytes(&self.key, out);
        push_bytes(&self.scratch, out);
        self.key.clear();
    }

    /// Counts a row against the limit. Returns whether it is still wanted.
    #[inline]
    pub fn admit(&mut self, core: &Core) -> Fallible<bool> {
        match &mut self.state.rows_left {
            None => {}
            Some(0) => return Ok(false),
            Some(_) if core.streams.is_worker() => {
                // The count would include the rows that are rolled back.
                if self.state.may_roll_back {
                    core.streams.require_main_vm()?;
                }
                self.effects.rows += 1;
            }
            Some(left) => *left -= 1,
        }
        Ok(true)
    }

    /// Ends the run as `exit` does, if the limit is reached and nothing else that the program does can be seen.
    #[inline]
    pub fn stop_at_limit(&self, core: &Core) -> Fallible {
        if self.state.rows_left == Some(0) && core.program.columns.only_prints && !core.settings.returns_variables {
            core.streams.require_main_vm()?;
            return Err(Box::new(Stop::Exit));
        }
        Ok(())
    }

    pub fn fork(&self, may_roll_back: bool) -> OrderState {
        // A worker has the same keys, and effects of its own. The rest are buffers and a cache.
        let Order { keys: _, state, effects: _, key: _, scratch: _, top: _ } = self;
        OrderState { may_roll_back, ..state.clone() }
    }

    pub fn adopt(&mut self, state: &OrderState) {
        self.state = state.clone();
        if state.may_roll_back {
            self.top = None;
        }
    }

    pub fn take_effects(&mut self) -> OrderEffects {
        std::mem::take(&mut self.effects)
    }

    pub fn can_merge(&self, effects: OrderEffects) -> bool {
        effects.rows == 0 || self.state.rows_left.is_none_or(|left| effects.rows < left)
    }

    pub fn merge(&mut self, effects: OrderEffects) {
        let OrderEffects { rows, found_keys } = effects;
        self.effects.found_keys |= found_keys;
        if let Some(left) = &mut self.state.rows_left {
            *left -= rows;
        }
    }
}
