//! A parsed command. Names in it are not resolved yet, because a breakpoint's commands run later, in another frame.

use std::ops::RangeInclusive;

/// The result of a command or a part of one. An error is the message to show.
pub type Checked<T = ()> = Result<T, String>;

/// The numbers of breakpoints, watchpoints or displays. An empty list stands for all of them.
pub type Numbers = Vec<RangeInclusive<usize>>;

#[derive(Clone)]
pub enum Command {
    Backtrace(Option<isize>),
    Break { location: Option<Location>, condition: Option<String>, disposition: Disposition },
    Clear(Option<Location>),
    Commands(Option<usize>),
    Condition(usize, Option<String>),
    Continue(Option<usize>),
    Delete(Numbers),
    Disable(Numbers),
    Display(Option<Place>),
    Down(usize),
    Dump(Option<String>),
    Enable(Option<Disposition>, Numbers),
    End,
    Eval { locals: Vec<String>, statements: String },
    Finish,
    Frame(Option<usize>),
    Help(Option<String>),
    Ignore(usize, usize),
    Info(Topic),
    List(ListRange),
    Option { name: Option<String>, value: Option<String> },
    Print(Vec<Printed>),
    Printf(Vec<Argument>),
    Quit,
    Return(Option<Argument>),
    Run,
    Save(String),
    Set(Place, Argument),
    Silent,
    Source(String),
    Step { stride: Stride, count: usize },
    Trace(bool),
    Undisplay(Numbers),
    Until(Option<Location>),
    Unwatch(Numbers),
    Up(usize),
    Watch(Place, Option<String>),
}

impl Command {
    /// What an empty line means after this command.
    pub fn repetition(&self) -> Option<Command> {
        match *self {
            Command::List(ListRange::Before) => Some(Command::List(ListRange::Before)),
            Command::List(_) => Some(Command::List(ListRange::After)),
            Command::Continue(_) => Some(Command::Continue(None)),
            Command::Step { stride, .. } => Some(Command::Step { stride, count: 1 }),
            _ => None,
        }
    }
}

/// What becomes of a breakpoint when the program stops at it.
#[derive(Clone, Copy, PartialEq)]
pub enum Disposition {
    Keep,
    Disable,
    Delete,
}

/// How far one step goes.
#[derive(Clone, Copy)]
pub struct Stride {
    /// True for one instruction, and false for one line.
    pub is_instruction: bool,
    pub enters_calls: bool,
}

#[derive(Clone)]
pub enum Location {
    /// A line, in the current file unless another is named.
    Line(Option<String>, usize),
    Function(String),
}

#[derive(Clone)]
pub enum ListRange {
    After,
    Before,
    Around(Location),
    Lines(Option<String>, RangeInclusive<usize>),
}

#[derive(Clone, Copy)]
pub enum Topic {
    Arguments,
    Breakpoints,
    Displays,
    Frame,
    Functions,
    Locals,
    Source,
    Sources,
    Variables,
    Watchpoints,
}

#[derive(Clone)]
pub enum Constant {
    /// A number as it is written, so that `-M` loses no digit.
    Number(String),
    Text(Vec<u8>),
}

/// Something that holds a value.
#[derive(Clone)]
pub enum Place {
    /// A variable, with a list of subscripts for each pair of brackets.
    Variable(String, Vec<Vec<Constant>>),
    Field(usize),
    /// `@"name"`
    Column(Vec<u8>),
}

#[derive(Clone)]
pub enum Argument {
    Constant(Constant),
    Place(Place),
}

/// An argument of `print`.
#[derive(Clone)]
pub enum Printed {
    Value(Place),
    /// `@array`
    Elements(Place),
}

/// Whether a list includes a number.
pub fn selects(numbers: &Numbers, number: usize) -> bool {
    numbers.is_empty() || numbers.iter().any(|range| range.contains(&number))
}

/// The start of the first range in a list that includes none of the `known` numbers.
pub fn first_unknown(numbers: &Numbers, known: impl Iterator<Item = usize> + Clone) -> Option<usize> {
    let unknown = numbers.iter().find(|range| !known.clone().any(|number| range.contains(&number)));
    unknown.map(|range| *range.start())
}
